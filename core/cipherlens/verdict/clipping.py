"""Glyphs that the photo's own edge cuts. What is left of one may look just like another symbol."""

from collections.abc import Sequence

import numpy as np

from ..result import PageInfo, Segment

_TOUCHING = 1  # pixels from the edge
# A glyph at the edge that shows at most the first share of the usual glyph's extent is surely cut. One that shows
# the second share may have lost an ascender or a dot, or nothing. Both are set by hand, as are the ceilings.
_SHOWN = (0.6, 1.0)
_CEILINGS = (0.3, 0.75)
_SURELY_CUT = 0.85


def edges_touched(low: np.ndarray, high: np.ndarray, page: PageInfo) -> np.ndarray:
    """(..., 2) like the boxes' two corners: whether each reaches a side of the photo, and its top or foot."""
    return np.asarray((low <= _TOUCHING) | (high >= np.array([page.width, page.height]) - _TOUCHING))


def shown_shares(segments: Sequence[Segment], pages: Sequence[PageInfo]) -> np.ndarray:
    """(glyphs,): for one that touches an edge, its extent from there as a share of the usual; else infinite."""
    shown = np.full(len(segments), np.inf)
    numbers = np.array([segment.page for segment in segments])
    for number, page in enumerate(pages):
        if len(own := np.flatnonzero(numbers == number).tolist()):
            boxes = np.array([segments[index].box for index in own])
            corners, sizes = boxes[:, :2], boxes[:, 2:]
            touches = edges_touched(corners, corners + sizes, page)
            clear = ~touches.any(axis=1)
            usual = np.median(sizes[clear] if clear.any() else sizes, axis=0)
            shown[own] = np.where(touches, sizes / usual, np.inf).min(axis=1)
    return shown


def confidence_ceilings(shown: np.ndarray) -> np.ndarray:
    return np.where(np.isfinite(shown), np.interp(shown, _SHOWN, _CEILINGS), 1.0)


def surely_cut(shown: np.ndarray) -> np.ndarray:
    return shown < _SURELY_CUT


def clipping_warnings(segments: Sequence[Segment], shown: np.ndarray) -> tuple[str, ...]:
    pages, counts = np.unique(np.array([segment.page for segment in segments])[surely_cut(shown)], return_counts=True)
    return tuple(
        f"Photo {page + 1}: its edge cuts through {count} glyphs, which are doubtful. Leave a margin around the text."
        for page, count in zip(pages.tolist(), counts.tolist(), strict=True)
        if count > 2
    )
