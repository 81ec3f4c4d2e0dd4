"""Photographed digits as signs, and as a lattice of other cuts and readings."""

from dataclasses import replace

import numpy as np

from ..codes.digit_shapes import DigitPage, digit_scores
from ..codes.sign_lattice import SignLattice
from ..codes.signs import NO_MARK, ROW_END, SPACE, Signs
from ..features.transcriber import Evidence

_READINGS = 3  # digits offered for each glyph
_NATS_PER_GLYPH = 1.2  # the cuts' scores offset naming one symbol of an alphabet, and a digit costs this much less
_BLOT_NATS = 5.0  # to pass over a glyph as no digit at all, besides how ill that fits


def page_signs(evidence: Evidence, page: DigitPage, names: tuple[str, ...]) -> Signs:
    lattice = evidence.lattice
    cuts = lattice.starts[page.path]
    marks = np.where(lattice.row_starts[cuts], ROW_END, np.where(lattice.word_gaps[cuts] > 0.5, SPACE, NO_MARK))
    return Signs(page.digits, marks, names, np.array([name != "." for name in names]))


class DigitLattice:
    """Every glyph of the page's lattice, as each of the digits that it looks most like."""

    def __init__(self, evidence: Evidence, page: DigitPage, digits: int, fixed: dict[int, int]) -> None:
        """`fixed` gives the digit of some glyphs, by their edge."""
        fits, lattice = page.fits(evidence), evidence.lattice
        scores, self._shapes = digit_scores(page, fits, digits)
        for edge, digit in fixed.items():
            scores[edge] = np.where(np.arange(digits) == digit, 0, -99)
        best, kinds = scores.max(axis=1), np.argsort(-scores, axis=1)[:, :_READINGS]
        # A glyph's size decides how much its fit says about the cuts, but not about which digit it is.
        cut_costs = _NATS_PER_GLYPH - evidence.cut_scores(np.maximum(best, fits.outlier))
        costs = cut_costs[:, None] + best[:, None] - np.take_along_axis(scores, kinds, axis=1)
        blots = cut_costs + _BLOT_NATS + np.maximum(best - fits.outlier, 0)
        kinds, costs = np.column_stack([kinds, np.full(len(best), -1)]), np.column_stack([costs, blots])
        self._page, self._glyphs = page, np.repeat(np.arange(len(best)), kinds.shape[1])
        self.signs = SignLattice(lattice.starts[self._glyphs], lattice.ends[self._glyphs], kinds.ravel(), costs.ravel())

    def page_along(self, edges: np.ndarray) -> DigitPage:
        edges = edges[self.signs.kinds[edges] >= 0]
        path = self._glyphs[edges]
        return replace(self._page, path=path, shapes=self._shapes[path, self.signs.kinds[edges]])
