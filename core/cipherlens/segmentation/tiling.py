"""Choose the parts of a page that the segmenter is run on. Tiles bound its memory, and blank paper is left out."""

import math
from collections.abc import Iterator

import cv2
import numpy as np

Part = tuple[slice, slice]  # rows, and columns
CONTEXT = 48  # pixels that the network is shown on every side of a part
_CELL = 16  # pixels; the network's stride
_TILE = 64  # cells
_BLANK = 0.25  # darkness below which nothing is ink
_BRIDGED = 5  # cells; a narrower gap along a row is not left out, since its maps tell how the row goes on
_RUN = 30  # cells that take as long as starting one more run of the network


def _inked_cells(dark: np.ndarray) -> np.ndarray:
    inked = cv2.dilate((dark > _BLANK).view(np.uint8), None)
    cells = inked.reshape(-1, _CELL, dark.shape[1]).max(axis=1).reshape(len(dark) // _CELL, -1, _CELL).max(axis=2)
    bridged = cv2.morphologyEx(np.pad(cells, [(0, 0), (_BRIDGED,) * 2]), cv2.MORPH_CLOSE, np.ones((1, _BRIDGED)))
    return np.asarray(bridged[:, _BRIDGED:-_BRIDGED] > 0)


def _spans(length: int) -> list[slice]:
    step = math.ceil(length / math.ceil(length / _TILE))
    return [slice(start, start + step) for start in range(0, length, step)]


def _costs_up_to(along: np.ndarray, across: np.ndarray) -> np.ndarray:
    """(cells,): the work of one part that holds the first so many cells, which are in order `along` one axis."""
    width = np.maximum.accumulate(across) - np.minimum.accumulate(across) + 1
    length, rim = np.abs(along - along[0]) + 1, 2 * CONTEXT // _CELL
    return np.asarray((width + rim) * (length + rim) + _RUN)


def _parts_holding(cells: np.ndarray) -> Iterator[Part]:
    """One box around `cells` (2, count), unless a straight cut into two boxes spares work."""
    least, halves = math.inf, []
    for axis in (0, 1):
        ordered = cells[:, np.argsort(cells[axis])]
        along, across = ordered[axis], ordered[1 - axis]
        before, after = _costs_up_to(along, across), _costs_up_to(along[::-1], across[::-1])[::-1]
        costs = np.where(np.diff(along) > 0, before[:-1] + after[1:], np.inf)
        if costs.min(initial=np.inf) < min(least, before[-1]):
            least, halves = costs.min(), np.hsplit(ordered, [int(costs.argmin()) + 1])
    for half in halves:
        yield from _parts_holding(half)
    if not halves:
        (top, left), (bottom, right) = (_CELL * cells.min(axis=1)).tolist(), (_CELL * (cells.max(axis=1) + 1)).tolist()
        yield slice(top, bottom), slice(left, right)


def inked_parts(dark: np.ndarray) -> Iterator[Part]:
    """They hold all the ink, and do not overlap. The page's sides are multiples of the network's stride."""
    inked = _inked_cells(dark)
    for y in _spans(inked.shape[0]):
        for x in _spans(inked.shape[1]):
            if inked[y, x].any():
                yield from _parts_holding(np.transpose(np.argwhere(inked[y, x]) + (y.start, x.start)))
