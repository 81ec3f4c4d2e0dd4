"""Trace the rows, however they curve, and put them in reading order, column by column."""

from dataclasses import dataclass
from functools import cmp_to_key

import cv2
import numpy as np
from scipy.ndimage import gaussian_filter1d

from .maps import GLYPH_PIXELS, Maps

_SAME_ROW = 0.55 * GLYPH_PIXELS
_NARROWEST_COLUMN = 6 * GLYPH_PIXELS


@dataclass(frozen=True)
class Line:
    """The middle of a row, or of a piece of one: a y for each x from `left` on."""

    left: int
    y: np.ndarray

    @property
    def right(self) -> int:
        return self.left + len(self.y)

    @property
    def x(self) -> np.ndarray:
        return np.arange(self.left, self.right)

    def at(self, x: np.ndarray) -> np.ndarray:
        return np.asarray(self.y[np.clip(np.asarray(x, int) - self.left, 0, len(self.y) - 1)])


def _pieces(maps: Maps) -> list[Line]:
    heat = cv2.blur(maps.row_line, (7, 3))
    ridge = (heat > 0.25) & (heat >= cv2.dilate(heat, np.ones((15, 1), np.uint8)))
    count, labels = cv2.connectedComponents(cv2.dilate(ridge.view(np.uint8), np.ones((3, 3), np.uint8)))
    ys, xs = np.nonzero(ridge)
    order = np.argsort(labels[ys, xs], kind="stable")
    pieces = []
    for group in np.split(order, np.searchsorted(labels[ys, xs][order], np.arange(2, count))):
        x, y = xs[group], ys[group]
        if len(x) < 5 or heat[y, x].max() < 0.5 or abs(np.median(maps.log_scale[y, x])) > 0.5:
            continue
        by_x = np.argsort(x, kind="stable")
        pieces.append(Line(int(x.min()), np.interp(np.arange(x.min(), x.max() + 1), x[by_x], y[by_x])))
    return pieces


def _columns(pieces: list[Line]) -> list[list[Line]]:
    """Split at gutters: strips that few rows cross, with a block of rows on either side."""
    cover = np.zeros(max(piece.right for piece in pieces))
    for piece in pieces:
        cover[piece.left : piece.right] += 1
    busy = np.flatnonzero(cover > 0.2 * cover.max())
    blocks = np.split(busy, np.flatnonzero(np.diff(busy) > 1.3 * GLYPH_PIXELS) + 1)
    blocks = [block for block in blocks if len(block) > _NARROWEST_COLUMN and cover[block].max() >= 4]
    if len(blocks) < 2:
        return [pieces]
    gutters = [(a[-1] + b[0]) // 2 for a, b in zip(blocks, blocks[1:], strict=False)]
    columns: list[list[Line]] = [[] for _ in blocks]
    for piece in pieces:
        # A row that the network ran across the gutter is cut there.
        cuts = [g for g in gutters if piece.left + 3 * GLYPH_PIXELS < g < piece.right - 3 * GLYPH_PIXELS]
        for left, y in zip([piece.left, *cuts], np.split(piece.y, np.array(cuts, int) - piece.left), strict=True):
            columns[int(np.searchsorted(gutters, left + len(y) / 2))].append(Line(int(left), y))
    return columns


def _step(first: Line, second: Line) -> float:
    """How far `second` lies below `first`, where they overlap or come closest."""
    left, right = max(first.left, second.left), min(first.right, second.right)
    if right > left:
        x = np.arange(left, right, 4)
        return float(np.mean(second.at(x) - first.at(x)))
    reach = np.arange(0, GLYPH_PIXELS, 4)
    before, after = (right - 1 - reach, left + reach)[:: 1 if first.left < second.left else -1]
    return float(np.mean(second.at(after)) - np.mean(first.at(before)))


def _mismatch(row: Line, piece: Line) -> float:
    """How far a piece lies from where the row would go on, level or at the slope of the two facing ends."""
    step, ends = _step(row, piece), (row.y[-3 * GLYPH_PIXELS :], piece.y[: 3 * GLYPH_PIXELS])
    slope = sum(end[-1] - end[0] for end in ends) / (sum(map(len, ends)) + GLYPH_PIXELS)
    gap = float(np.clip(piece.left - row.right, 0, 200))
    return min(abs(step), abs(step - slope * (min(gap, 3 * GLYPH_PIXELS) + GLYPH_PIXELS))) - 0.03 * gap


def _linked(pieces: list[Line]) -> list[Line]:
    rows: list[Line] = []
    for piece in sorted(pieces, key=lambda piece: piece.left):
        near = [i for i, row in enumerate(rows) if abs(row.y[-1] - piece.y[0]) < 3 * GLYPH_PIXELS]
        steps = {i: _mismatch(rows[i], piece) for i in near}
        if not steps or min(steps.values()) > _SAME_ROW:
            rows.append(piece)
        elif piece.right > (row := rows[best := min(steps, key=steps.__getitem__)]).right:
            beyond = piece.x >= row.right
            y = np.interp(
                np.arange(row.left, piece.right), np.r_[row.x, piece.x[beyond]], np.r_[row.y, piece.y[beyond]]
            )
            rows[best] = Line(row.left, y)
    return [Line(row.left, gaussian_filter1d(row.y, 0.7 * GLYPH_PIXELS, mode="nearest")) for row in rows]


def _main_text(pieces: list[Line]) -> list[Line]:
    """The rows, without scraps in the margins or far from the text: notes, labels, bits of a drawing."""
    rows = _linked(pieces)
    usual = np.percentile([len(row.y) for row in rows], 80)
    body = [row for row in rows if len(row.y) >= 0.45 * usual]
    if len(body) < 3:
        return [row for row in rows if len(row.y) >= min(2 * GLYPH_PIXELS, usual)]
    left, right = np.percentile([row.left for row in body], 15), np.percentile([row.right for row in body], 85)
    margins = left - GLYPH_PIXELS, right + 2 * GLYPH_PIXELS
    rows = _linked([p for p in pieces if len(p.y) > 5 * GLYPH_PIXELS or margins[0] < p.x.mean() < margins[1]])
    pitch = max(float(np.median(np.diff(np.sort([row.y.mean() for row in body])))), GLYPH_PIXELS)
    rows.sort(key=lambda row: row.y.mean())
    kept: list[Line] = []
    for block in np.split(np.arange(len(rows)), np.flatnonzero(np.diff([r.y.mean() for r in rows]) > 4.2 * pitch) + 1):
        if any(len(rows[index].y) >= 0.45 * usual for index in block):
            kept += [rows[index] for index in block]
    longer = [row for row in kept if len(row.y) > 4 * GLYPH_PIXELS]
    # What is written between two rows is a gloss or an accent, not a row.
    return [
        row
        for row in kept
        if len(row.y) > 4 * GLYPH_PIXELS or all(abs(_step(row, other)) > 0.62 * pitch for other in longer)
    ]


def _downwards(first: Line, second: Line) -> int:
    return -1 if _step(first, second) > 0 else 1


def find_rows(maps: Maps, right_to_left: bool = False) -> list[Line]:
    if not (pieces := _pieces(maps)):
        return []
    columns = [_main_text(column) for column in _columns(pieces) if column]
    return [
        row for column in columns[:: -1 if right_to_left else 1] for row in sorted(column, key=cmp_to_key(_downwards))
    ]
