"""Symbols on a grid make rows both ways, so their looks cannot show that a photo lies on its side."""

from itertools import groupby, pairwise

import numpy as np

from .glyph import Glyph

_FEWEST_ROWS = 3
_IN_LINE = 0.15  # of the step from glyph to glyph. Real grids gave up to 0.08, and free hands 0.23 or more.


def stand_on_a_grid(glyphs: list[Glyph]) -> bool:
    """Whether most have another straight below them."""
    rows = [np.array([sum(glyph.core) / 2 for glyph in row]) for _, row in groupby(glyphs, lambda g: g.source)]
    if len(rows := [row for row in rows if len(row) > 1]) < _FEWEST_ROWS:
        return False
    steps = np.concatenate([np.abs(np.diff(row)) for row in rows])
    offsets = np.concatenate([np.abs(above[:, None] - below).min(axis=1) for above, below in pairwise(rows)])
    return bool(np.median(offsets) < _IN_LINE * np.median(steps))
