"""Some ciphers end a word with a flag, a tick or a dot on its last glyph, and leave no gap.

In a short text each such glyph would be one more symbol, and the words would be lost too.
"""

from dataclasses import replace

import numpy as np

from ..numerics import windows
from ..segmentation.glyph import Glyph
from ..segmentation.maps import GLYPH_PIXELS
from .crops import ink_bounds
from .gaussians import distance_from
from .transcriber import Evidence
from .vectors import glyph_vectors


class _Tuning:
    """By hand. Lengths are in glyphs."""

    neighbours: int = 9  # whose median shows how far the row's glyphs reach
    flag: float = 0.13  # how far it stands out, at least
    even: float = 0.07  # within which a glyph reaches as far as they do
    least_even: float = 0.75  # share of the glyphs with no flag
    shares: tuple[float, float] = (0.08, 0.35)  # of the glyphs, that may end words
    nearer: float = 0.8  # their distance from the other glyphs without their flags, over that with them
    sure: float = 0.98


_TUNING = _Tuning()


def _overhangs(glyphs: list[Glyph], row_starts: np.ndarray) -> np.ndarray:
    """(2, glyphs): pixels by which each reaches above its neighbours, and below."""
    bounds = np.array([ink_bounds(glyph.ink) for glyph in glyphs])
    tops, firsts = bounds[:, 1] + [glyph.box[1] for glyph in glyphs], np.flatnonzero(row_starts[1:]) + 1

    def beyond_usual(reach: np.ndarray) -> np.ndarray:
        usual = [np.median(windows(row, _TUNING.neighbours), axis=1) for row in np.split(reach, firsts)]
        return np.asarray(reach - np.concatenate(usual))

    return np.array([beyond_usual(-tops), beyond_usual(tops + bounds[:, 3])])


def _trimmed(glyph: Glyph, above: float, below: float) -> np.ndarray:
    ink, (_, top, _, height) = glyph.ink.copy(), ink_bounds(glyph.ink)
    ink[np.s_[: top + int(above)] if above > below else np.s_[top + height - int(below) :]] = 0
    return ink


def with_flags_as_gaps(evidence: Evidence, path: np.ndarray) -> Evidence | None:
    """With the flags along this path cut off, and word gaps after them. None if it does not look flagged."""
    lattice, vectors = evidence.lattice, evidence.vectors.copy()
    glyphs = [lattice.glyphs[edge] for edge in path]
    overhangs = _overhangs(glyphs, lattice.row_starts[lattice.starts[path]])
    flagged, (fewest, most) = overhangs.max(axis=0) >= _TUNING.flag * GLYPH_PIXELS, _TUNING.shares
    if not fewest <= flagged.mean() <= most or np.mean(lattice.word_gaps[lattice.starts[path]] > 0.5) > fewest:
        return None
    if np.mean(np.abs(overhangs[:, ~flagged]) <= _TUNING.even * GLYPH_PIXELS) < _TUNING.least_even:
        return None
    places, edges = np.flatnonzero(flagged), path[flagged]
    inks, middles = [_trimmed(glyphs[at], *overhangs[:, at]) for at in places], [glyphs[at].middle for at in places]
    vectors[edges] = glyph_vectors(inks, middles, GLYPH_PIXELS)
    before, after = (distance_from(each[edges], each[path[~flagged]]) for each in (evidence.vectors, vectors))
    if after > _TUNING.nearer * before:
        return None
    gaps = np.full(len(lattice.word_gaps) + 1, 1 - _TUNING.sure)
    gaps[lattice.ends[edges]] = _TUNING.sure
    return replace(evidence, lattice=replace(lattice, word_gaps=gaps[:-1] * ~lattice.row_starts), vectors=vectors)
