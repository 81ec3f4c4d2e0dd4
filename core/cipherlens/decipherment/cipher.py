"""A run of numbered symbols, as the key search takes it."""

from dataclasses import dataclass, field, replace
from enum import Enum

import numpy as np

JOINED, GAP, MAYBE_GAP = 0, 1, 2  # before a symbol; the end of a row may or may not end a word


class Spacing(Enum):
    """How a cipher marks the end of a word."""

    NONE = "none"
    GAPS = "gaps"
    SYMBOLS = "symbols"


@dataclass(frozen=True)
class Origin:
    """The reading that a key's entry came from."""

    count: int  # of the symbol in it
    confidence: float | None


@dataclass(frozen=True)
class Belief:
    """What is known of a symbol beforehand."""

    text: str | None
    nats: float  # the evidence that it takes to overturn it
    pinned: bool = False  # the user's word, which the search starts from and holds to
    origin: Origin | None = None  # None for what a person said

    @property
    def locked(self) -> bool:
        return self.nats >= LOCKED


LOCKED = 1e8
FIRM = 3.0  # nats from which a belief may stand in for a search; by hand


class _SpaceTuning:
    """All by hand."""

    lost_space: float = 4.0  # nats for a space whose symbol is missing
    row_end: float = 1.0  # nats for the rarer way to end a row: in mid-word, or with no symbol for the space
    surest_gap: float = 0.996  # probability


_SPACES = _SpaceTuning()


def space_scores(spacing: Spacing, word_gaps: np.ndarray, row_starts: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """For each cut, the log probability of what is seen there if it is a space, and if it is not."""
    if spacing is Spacing.NONE:
        return np.full(len(word_gaps), -np.inf), np.zeros(len(word_gaps))
    if spacing is Spacing.SYMBOLS:
        return -np.where(row_starts, _SPACES.row_end, _SPACES.lost_space), np.zeros(len(word_gaps))
    seen = np.clip(word_gaps, 1 - _SPACES.surest_gap, _SPACES.surest_gap)
    return np.where(row_starts, 0, np.log(seen)), np.where(row_starts, -_SPACES.row_end, np.log1p(-seen))


@dataclass(frozen=True, eq=False)
class Cipher:
    symbols: np.ndarray  # (glyphs,): numbers under `kinds`
    breaks: np.ndarray  # (glyphs,): JOINED, GAP or MAYBE_GAP
    kinds: int
    beliefs: dict[int, Belief] = field(default_factory=dict)
    kinship: np.ndarray | None = None  # (kinds, kinds): nats in favour of two being one symbol, by their looks
    backwards: bool = False  # read from the end, as a page that is upside down would need
    script: bool = False  # its symbols look like ordinary writing
    points: np.ndarray | None = None  # (kinds,): whether each has as little ink as a dot or a comma

    def __len__(self) -> int:
        return len(self.symbols)

    @property
    def counts(self) -> np.ndarray:
        return np.bincount(self.symbols, minlength=self.kinds)

    def excerpt(self, length: int) -> "Cipher":
        start = max(0, (len(self) - length) // 2)
        return replace(self, symbols=self.symbols[start : start + length], breaks=self.breaks[start : start + length])

    def reversed(self) -> "Cipher":
        return replace(self, symbols=self.symbols[::-1].copy(), breaks=np.roll(self.breaks[::-1], 1), backwards=True)

    def tokens(self, spacing: Spacing) -> np.ndarray:
        """The symbols, with `kinds` put in for a gap and `kinds + 1` where the context is unknown."""
        if spacing is Spacing.NONE:
            return self.symbols.astype(np.int64)
        breaks = self.breaks if spacing is Spacing.GAPS else np.where(self.breaks == MAYBE_GAP, MAYBE_GAP, JOINED)
        places = np.flatnonzero(breaks)
        return np.insert(self.symbols.astype(np.int64), places, self.kinds - 1 + breaks[places].astype(np.int64))
