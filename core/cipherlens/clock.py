"""One call's progress reports, timings and deadline."""

import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from .result import Progress

# Each stage's usual share of the whole.
_SPANS = {
    "prepare": (0.0, 0.05),
    "segment": (0.05, 0.35),
    "embed": (0.35, 0.5),
    "language": (0.5, 0.6),
    "search": (0.6, 0.8),
    "refine": (0.8, 0.99),
}
_REPORT_SECONDS = 0.25


class Clock:
    """An exception from `report` ends the call, which is how a caller cancels it."""

    def __init__(self, report: Callable[[Progress], None] | None = None, deadline_seconds: float = float("inf")):
        self._report, self._stage, self._fraction = report, "", 0.0
        self._started = self._marked = self._reported = time.monotonic()
        self._deadline = self._started + deadline_seconds
        self._seconds: dict[str, float] = {}
        self._repeating = ""
        self.cut_short = False

    def step(self, stage: str, share: float, message: str) -> None:
        if self._repeating:
            stage, share, message = self._stage, 0, self._repeating
        changed, now = stage != self._stage, self._mark()
        first, last = _SPANS[stage]
        self._stage, self._fraction = stage, max(self._fraction, first + (last - first) * min(share, 1))
        if self._report and (changed or now - self._reported > _REPORT_SECONDS):
            self._reported = now
            self._report(Progress(stage=stage, fraction=round(self._fraction, 3), message=message))

    @contextmanager
    def repeating(self, message: str) -> Iterator[None]:
        """Earlier stages that run again count as the present one, so progress never goes back."""
        outer, self._repeating = self._repeating, message
        try:
            yield
        finally:
            self._repeating = outer

    def out_of_time(self) -> bool:
        """Ask only where work would be skipped: a yes is noted, and the result then warns of it."""
        self.cut_short = self.cut_short or time.monotonic() > self._deadline
        return self.cut_short

    def timings_ms(self) -> dict[str, int]:
        total = self._mark() - self._started
        return {stage: round(1000 * seconds) for stage, seconds in (self._seconds | {"total": total}).items()}

    def _mark(self) -> float:
        now = time.monotonic()
        if self._stage:
            self._seconds[self._stage] = self._seconds.get(self._stage, 0) + now - self._marked
        self._marked = now
        return now
