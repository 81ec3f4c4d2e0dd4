"""Divide a page's writing into columns, and the headings and footers that span them."""

from itertools import groupby, pairwise

import numpy as np

from .maps import GLYPH_PIXELS
from .rows import Line, Row, link_rows

# All by hand.
_BUSY = 0.2  # share of the most rows that cross any x; a gutter has fewer
_NARROWEST_GUTTER, _NARROWEST_COLUMN = 1.3 * GLYPH_PIXELS, 4.5 * GLYPH_PIXELS
_FEWEST_ROWS = 4  # of a column
_WIDEST_WORD_GAP = 2 * GLYPH_PIXELS
_SPANNING_GAP = 0.6  # share of a gutter's width: a row with no such gap there runs across it
_FULL = 0.8  # share of a column's width that an ordinary row of it has, at least


def busy_spans(pieces: list[Line]) -> list[tuple[int, int]]:
    """The left and right of each column's body."""
    cover = np.zeros(max(piece.right for piece in pieces))
    for piece in pieces:
        cover[piece.left : piece.right] += 1
    busy = np.flatnonzero(cover > _BUSY * cover.max())
    spans = np.split(busy, np.flatnonzero(np.diff(busy) > _NARROWEST_GUTTER) + 1)
    return [(s[0], s[-1] + 1) for s in spans if len(s) > _NARROWEST_COLUMN and cover[s].max() >= _FEWEST_ROWS]


def _runs_across(row: Row, left: int, right: int) -> bool:
    gaps = [
        after.left - before.right
        for before, after in pairwise(row.pieces)
        if before.right < right and after.left > left
    ]
    middle = (left + right) / 2
    return row.line.left < middle - GLYPH_PIXELS < middle + GLYPH_PIXELS < row.line.right and max(
        gaps, default=0
    ) < min(_SPANNING_GAP * (right - left), _WIDEST_WORD_GAP)


def _is_two_rows(row: Row, first: tuple[int, int], second: tuple[int, int]) -> bool:
    """Full rows of two columns, which a note in the gutter nearly joins. Their widest gap still lies there."""
    gaps = [(before.right, after.left) for before, after in pairwise(row.pieces)]
    left, right = max(gaps, key=lambda gap: gap[1] - gap[0], default=(0, 0))
    shares = (first[1] - row.line.left) / (first[1] - first[0]), (row.line.right - second[0]) / (second[1] - second[0])
    return first[1] < (left + right) / 2 < second[0] and min(shares) > _FULL


def _side_by_side(pieces: list[Line], gutters: list[int]) -> list[list[Line]]:
    columns: list[list[Line]] = [[] for _ in range(len(gutters) + 1)]
    for piece in pieces:
        # A row that ran into the next column is cut at the gutter.
        cuts = [g for g in gutters if piece.left + 3 * GLYPH_PIXELS < g < piece.right - 3 * GLYPH_PIXELS]
        for left, y in zip([piece.left, *cuts], np.split(piece.y, np.array(cuts, int) - piece.left), strict=True):
            columns[int(np.searchsorted(gutters, left + len(y) / 2))].append(Line(int(left), y, piece.ridge))
    return [column for column in columns if column]


def split_columns(pieces: list[Line]) -> list[list[list[Line]]]:
    """Bands from top to bottom, each with its columns from left to right, each with its pieces."""
    columns = busy_spans(pieces)
    gutters = [(before[1], after[0]) for before, after in pairwise(columns)]
    if not gutters:
        return [[pieces]]
    rows = link_rows(pieces)
    spanning = np.array([all(_runs_across(row, *gutter) for gutter in gutters) for row in rows])
    # Amid the columns, one row that reaches across is only a long one, or an initial in the gutter.
    long = np.flatnonzero([row.written > 0.2 * max(r.written for r in rows) for row in rows])
    at_an_end = (np.arange(len(rows)) <= long[0]) | (np.arange(len(rows)) >= long[-1])
    threes = np.convolve(np.convolve(spanning, np.ones(3), "same") == 3, np.ones(3), "same") > 0
    at_an_end |= np.logical_and.accumulate(spanning) | np.logical_and.accumulate(spanning[::-1])[::-1]
    two_rows = np.array([any(_is_two_rows(row, *pair) for pair in pairwise(columns)) for row in rows])
    spanning &= threes | (at_an_end & ~two_rows)
    bands = []
    for spans, run in groupby(zip(spanning, rows, strict=True), lambda pair: pair[0]):
        own = [piece for _, row in run for piece in row.pieces]
        bands.append([own] if spans else _side_by_side(own, [sum(gutter) // 2 for gutter in gutters]))
    return bands
