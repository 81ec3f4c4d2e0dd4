"""What a wrong cut makes of real writing: part of a glyph, or parts of two or three."""

import numpy as np

from ..synthetic.pen import Inked
from ..synthetic.real_symbols import RealSymbol
from .alphabets import BODY_SHARE
from .glyphs import LabelledPage

_LEAST_PART = 4  # pixels of a glyph's width; a cut nearer to the true border than this is not wrong
_RUNS = {1: 0.4, 2: 0.54, 3: 0.06}  # glyphs touched, and how often


def _thin_place(ink: np.ndarray, across: np.ndarray, left: float, right: float, rng: np.random.Generator) -> float:
    """Where a segmenter might be tempted to part a glyph."""
    places = np.arange(left + _LEAST_PART, right - _LEAST_PART + 1)
    crossed = np.array([ink[np.abs(across - place) < 1].sum() for place in places])
    return float(places[(crossed * rng.lognormal(0, 0.35, len(places))).argmin()])


def miscut(page: LabelledPage, rng: np.random.Generator) -> RealSymbol | None:
    """None where the place drawn does not lend itself to one."""
    first, length = int(rng.integers(len(page.glyphs))), int(rng.choice(list(_RUNS), p=list(_RUNS.values())))
    run = page.glyphs[first : first + length]
    if len(run) < length or not all(g.sure for g in run) or any(g.space_before for g in run[1:]):
        return None
    ink, left, top = page.ink_of(first, first + length - 1)
    y, x = np.mgrid[top : top + ink.shape[0], left : left + ink.shape[1]]
    across = x + page.slant * (y - page.middle_of(run[0]))
    trimmed = rng.random(2) < 0.45
    trimmed &= [glyph.right - glyph.left >= 2 * _LEAST_PART + 1 for glyph in (run[0], run[-1])]
    if length == 1 and trimmed.sum() != 1:
        return None
    kept = np.ones(ink.shape, bool)
    if trimmed[0]:
        kept &= across > _thin_place(ink, across, run[0].left, run[0].right, rng)
    if trimmed[1]:
        kept &= across < _thin_place(ink, across, run[-1].left, run[-1].right, rng)
    if np.count_nonzero((ink := ink * kept) > 60) < 12:
        return None
    return RealSymbol("miscut", [Inked(ink, page.middle_of(run[0]) - top, 0, 0)], BODY_SHARE * page.glyph_size)
