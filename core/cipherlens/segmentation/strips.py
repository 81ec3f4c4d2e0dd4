"""Give every pixel of ink to its row, so that an ascender stays with its own glyph."""

from dataclasses import dataclass

import cv2
import numpy as np

from .maps import GLYPH_PIXELS, INK, Maps
from .rows import Line
from .rules import without_rules

_CRUMB = 14  # pixels
_TIP = 36  # pixels of a stroke that reach into the next row
_REACH = round(0.6 * GLYPH_PIXELS)
_CORE = 0.25 * GLYPH_PIXELS
_MARGIN = round(0.7 * GLYPH_PIXELS)


@dataclass(frozen=True)
class Strip:
    """One row's ink, a value for each pixel, and the segmenter's evidence along the row."""

    x: np.ndarray
    y: np.ndarray
    below: np.ndarray  # pixels below the middle of the row
    centre: np.ndarray  # the x of its glyph's centre, in the segmenter's opinion
    blot: np.ndarray  # which connected piece of ink it is part of
    left: int
    gap: np.ndarray  # from x = `left` on, the probability of a border between glyphs
    line: int | None = None  # which of the page's lines it follows; None for a row that a label added


def settle_blots(choice: np.ndarray, blots: np.ndarray, most_strays: float) -> np.ndarray:
    """Where a connected piece of ink is nearly of one mind, its few stray pixels follow."""
    keys = blots.astype(np.int64) << 24 | choice
    runs = np.flatnonzero(np.diff(keys, prepend=-1))  # far fewer to sort than pixels
    pairs, pair = np.unique(keys[runs], return_inverse=True)
    votes = np.bincount(pair, lengths := np.diff(runs, append=len(keys)))
    _, blot = np.unique(pairs >> 24, return_inverse=True)
    by_votes = np.lexsort((votes, blot))
    winner = by_votes[np.r_[np.flatnonzero(np.diff(blot[by_votes])), len(pairs) - 1]][blot]
    stray = (votes <= most_strays) & (votes < 0.25 * votes[winner])
    return np.repeat(np.where(stray, pairs[winner], pairs)[pair] & (1 << 24) - 1, lengths)


def _nearest_row(lines: list[Line], shape: tuple[int, ...]) -> np.ndarray:
    """For each pixel the number, from 1, of the row whose middle is near; else 0."""
    rows = np.zeros(shape, np.int16)
    spans = [np.arange(max(line.left - _MARGIN, 0), min(line.right + _MARGIN, shape[1])) for line in lines]
    y = np.rint(np.concatenate([line.at(x) for line, x in zip(lines, spans, strict=True)])).astype(int)
    x, numbers = np.concatenate(spans), np.repeat(np.arange(len(lines)) + 1, [len(span) for span in spans])
    for offset in sorted(range(-_REACH, _REACH + 1), key=abs, reverse=True):
        rows[(y + offset).clip(0, shape[0] - 1), x] = numbers
    return rows


def _with_their_strokes(rows: np.ndarray, blots: np.ndarray, cores: np.ndarray) -> np.ndarray:
    """A blot that reaches the middle of one row alone is all that row's. `cores` is that row for a pixel, or 0."""
    first, last = np.full(blots.max() + 1, cores.max() + 1), np.zeros(blots.max() + 1, int)
    np.minimum.at(first, blots[cores > 0], cores[cores > 0])
    np.maximum.at(last, blots[cores > 0], cores[cores > 0])
    return np.where((first == last)[blots], last[blots], rows)


def strips_of(lines: list[Line], maps: Maps, dark: np.ndarray) -> list[Strip]:
    height, width = dark.shape
    ink = without_rules((maps.ink > INK) & (dark > 0.06), dark)
    ys, xs = np.divmod(np.flatnonzero(ink).astype(np.int32), width)
    if not lines or not len(xs):
        return []
    blots = cv2.connectedComponents(ink.view(np.uint8))[1][ys, xs]
    aimed = np.clip(np.rint(ys + maps.to_row[ys, xs]), 0, height - 1).astype(int)
    nearest = _nearest_row(lines, dark.shape)
    rows = settle_blots(nearest[aimed, xs], blots, _TIP)
    rows = _with_their_strokes(rows, blots, np.where(np.abs(aimed - ys) < _CORE, nearest[ys, xs], 0))
    order = np.argsort(rows, kind="stable")
    strips = []
    by_row = np.split(order, np.searchsorted(rows[order], np.arange(1, len(lines) + 1)))[1:]
    for number, (line, own) in enumerate(zip(lines, by_row, strict=True)):
        # A crumb far above or below the row is no accent; it would only stretch its glyph's crop.
        far = np.abs(ys[own] - line.at(xs[own])) > 1.8 * GLYPH_PIXELS
        own = own[~far | (np.bincount(blots[own], far)[blots[own]] > _CRUMB)]
        if len(own) < 12:
            continue
        x, y = xs[own], ys[own]
        along = np.arange(x.min(), x.max() + 1)
        band = np.clip(np.rint(line.at(along)).astype(int) + np.arange(-2, 3)[:, None], 0, height - 1)
        gap = maps.gap[band, along].mean(axis=0)
        centre, below = np.array([x + maps.to_centre[y, x].astype(float), y - line.at(x)], np.float32)
        strips.append(Strip(x, y, below, centre, blots[own], int(along[0]), gap, number))
    return strips
