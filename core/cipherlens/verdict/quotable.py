"""The passages that can be trusted in a reading that as a whole cannot."""

import numpy as np

from ..result import Passage, Result, Segment

# By hand, on passages of held-out real pages.
_EVEN = 0.92  # a glyph that is surer than this speaks for its passage, and any other against it
_MOST_DOUBT = 0.2  # in all, since the passage's best point; one doubtful glyph ends it
_FEWEST_LETTERS = 16


def _sure_runs(confidences: np.ndarray) -> list[range]:
    runs, start, end, total, best = [], 0, 0, 0.0, 0.0
    for at, confidence in enumerate([*confidences.tolist(), 0.0]):
        total += confidence - _EVEN
        if total > best:
            best, end = total, at + 1
        elif total < max(best - _MOST_DOUBT, 0):
            runs += [range(start, end)] * (end > start)
            start, total, best = at + 1, 0.0, 0.0
    return runs


def _whole_words(run: range, starts_word: list[bool]) -> range:
    """Where the cipher marks its words. `starts_word` has one more entry than there are glyphs."""
    borders = [at for at in range(run.start, run.stop + 1) if starts_word[at]]
    return range(borders[0], borders[-1]) if len(borders) > 2 else run


def _passage(run: range, segments: tuple[Segment, ...]) -> Passage:
    own = segments[run.start : run.stop]
    text = " ".join("".join(" " * s.gap_before + (s.text or "") for s in own).split())
    confidence = round(float(np.mean([s.confidence or 0 for s in own])), 3)
    return Passage(first_segment=run.start, last_segment=run.stop - 1, text=text, confidence=confidence)


def quotable_passages(result: Result) -> tuple[Passage, ...] | None:
    """Only a partial reading has any. None runs across clear writing."""
    if result.verdict != "partial":
        return None
    segments, confidences = result.segments, np.array([s.confidence or 0 for s in result.segments])
    after_space = [True, *(segment.text == " " for segment in segments[:-1])]
    starts_word = [*(s.gap_before or after for s, after in zip(segments, after_space, strict=True)), True]
    bounds = sorted({0, *(block.first_segment for block in result.blocks if block.kind == "clear")})
    passages = (
        _passage(_whole_words(range(start + run.start, start + run.stop), starts_word), segments)
        for start, part in zip(bounds, np.split(confidences, bounds[1:]), strict=True)
        for run in _sure_runs(part)
    )
    return tuple(passage for passage in passages if len(passage.text.replace(" ", "")) >= _FEWEST_LETTERS)
