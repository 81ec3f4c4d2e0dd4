"""Trace the rows along the middles that the segmenter marks, however they curve."""

from dataclasses import dataclass
from functools import cmp_to_key

import cv2
import numpy as np

from ..numerics import smoothed
from .maps import GLYPH_PIXELS, INK, Maps

_SAME_ROW = 0.55 * GLYPH_PIXELS  # how far up or down a piece may lie from where its row would go on
_BLANK = GLYPH_PIXELS  # a piece ends at so much blank paper, though its row may go on
_BAND = np.arange(-8, 9, 2)[:, None]  # pixels below a row's middle, where any glyph has some ink


@dataclass(frozen=True, eq=False)
class Line:
    """The middle of a row, or of a piece of one."""

    left: int
    y: np.ndarray  # (length,) for each x from `left` on
    ridge: int | None = None  # pieces that the segmenter traced as one share the number

    @property
    def right(self) -> int:
        return self.left + len(self.y)

    @property
    def x(self) -> np.ndarray:
        return np.arange(self.left, self.right)

    def at(self, x: np.ndarray) -> np.ndarray:
        return self.y.take(np.asarray(x, int) - self.left, mode="clip")

    def sample(self, values: np.ndarray, x: np.ndarray | None = None, below: np.ndarray | int = 0) -> np.ndarray:
        """A map's values along the line, or so many pixels below it."""
        x = np.clip(self.x if x is None else x, 0, values.shape[1] - 1)
        return np.asarray(values[np.clip(np.rint(self.at(x)).astype(int) + below, 0, len(values) - 1), x])

    def blots(self, maps: Maps) -> np.ndarray:
        """The number of the blot that each pixel of ink near the middle belongs to."""
        found = self.sample(maps.blots, below=_BAND // 2)
        return np.asarray(found[found > 0])

    def height(self, maps: Maps) -> float:
        """Of its writing: twice the distance from the middle within which two thirds of its own ink lie."""
        below, x = np.arange(-GLYPH_PIXELS, GLYPH_PIXELS + 1), self.x[::2]
        own = np.abs(self.sample(maps.to_row, x, below[:, None]) + below[:, None]) < _SAME_ROW
        by_distance = np.bincount(np.abs(below), (self.sample(maps.ink, x, below[:, None]) * own).sum(axis=1) + 1e-6)
        return 2 * float(
            np.interp(2 / 3 * by_distance.sum(), np.cumsum(by_distance), np.arange(len(by_distance)) + 0.5)
        )


def _inked_parts(line: Line, maps: Maps) -> list[Line]:
    inked = np.flatnonzero(line.sample(maps.ink, below=_BAND).max(axis=0) > INK)
    parts = np.split(inked, np.flatnonzero(np.diff(inked) > _BLANK) + 1)
    return [
        Line(line.left + int(part[0]), line.y[part[0] : part[-1] + 1], line.ridge) for part in parts if len(part) > 1
    ]


def find_pieces(maps: Maps) -> list[Line]:
    """Unbroken stretches of writing."""
    heat = cv2.blur(maps.row_line, (7, 3))
    ridge = (heat > 0.25) & (heat >= cv2.dilate(heat, np.ones((15, 1), np.uint8)))
    count, labels = cv2.connectedComponents(cv2.dilate(ridge.view(np.uint8), np.ones((3, 3), np.uint8)))
    ys, xs = np.divmod(np.flatnonzero(ridge), ridge.shape[1])
    order = np.argsort(labels[ys, xs], kind="stable")
    pieces = []
    for number, group in enumerate(np.split(order, np.searchsorted(labels[ys, xs][order], np.arange(2, count)))):
        x, y = xs[group], ys[group]
        if len(x) >= 5 and heat[y, x].max() >= 0.5:
            by_x = np.argsort(x, kind="stable")
            pieces += _inked_parts(
                Line(int(x.min()), np.interp(np.arange(x.min(), x.max() + 1), x[by_x], y[by_x]), number), maps
            )
    return pieces


def step_down(first: Line, second: Line) -> float:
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
    step, ends = step_down(row, piece), (row.y[-3 * GLYPH_PIXELS :], piece.y[: 3 * GLYPH_PIXELS])
    slope = sum(end[-1] - end[0] for end in ends) / (sum(map(len, ends)) + GLYPH_PIXELS)
    gap = min(max(piece.left - row.right, 0), 200)
    miss = min(abs(step), abs(step - slope * (min(gap, 3 * GLYPH_PIXELS) + GLYPH_PIXELS))) - 0.03 * gap
    # Two long pieces that meet end to end are one row on a bend, even if they miss by more, or another row is in line.
    meet = 0 < gap < 2 * GLYPH_PIXELS and min(map(len, ends)) == 3 * GLYPH_PIXELS
    return 0.6 * miss - 2 * _SAME_ROW if meet and 0.6 * miss <= _SAME_ROW else miss


@dataclass(frozen=True, eq=False)
class Row:
    line: Line
    pieces: tuple[Line, ...]  # from left to right

    @property
    def written(self) -> int:
        """Pixels of its length."""
        return sum(len(piece.y) for piece in self.pieces)


def _extended(row: Line, piece: Line) -> Line:
    if piece.right <= row.right:
        return row
    gap = np.interp(np.arange(row.right, piece.left), (row.right - 1, piece.left), (row.y[-1], piece.y[0]))
    return Line(row.left, np.concatenate([row.y, gap, piece.y[max(row.right - piece.left, 0) :]]))


def _goes_on(row: Row, piece: Line) -> bool:
    return piece.ridge is not None and piece.ridge == row.pieces[-1].ridge


def _downwards(first: Row, second: Row) -> int:
    return -1 if step_down(first.line, second.line) > 0 else 1


def link_rows(pieces: list[Line]) -> list[Row]:
    """From top to bottom."""
    rows: list[Row] = []
    for piece in sorted(pieces, key=lambda piece: piece.left):
        near = [i for i, row in enumerate(rows) if abs(row.line.y[-1] - piece.y[0]) < 3 * GLYPH_PIXELS]
        steps = {i: -np.inf if _goes_on(rows[i], piece) else _mismatch(rows[i].line, piece) for i in near}
        if not steps or min(steps.values()) > _SAME_ROW:
            rows.append(Row(piece, (piece,)))
        else:
            best = min(steps, key=steps.__getitem__)
            rows[best] = Row(_extended(rows[best].line, piece), (*rows[best].pieces, piece))
    smooth = (smoothed(row.line.y, 0.7 * GLYPH_PIXELS) for row in rows)
    rows = [Row(Line(row.line.left, y), row.pieces) for row, y in zip(rows, smooth, strict=True)]
    rows.sort(key=lambda row: row.line.y.mean())
    return sorted(rows, key=cmp_to_key(_downwards))
