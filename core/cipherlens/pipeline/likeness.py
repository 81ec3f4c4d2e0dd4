"""How alike glyphs are before there is a reading, measured against how much this hand varies."""

from functools import cached_property

import numpy as np

from ..features.gaussians import squared_distances
from ..features.symbol_model import Examples
from ..features.vectors import glyph_vectors
from ..key import KeySymbol
from ..language.alphabet import Alphabet
from ..segmentation.glyph import Glyph
from ..segmentation.lattice import Lattice
from ..segmentation.maps import GLYPH_PIXELS

_SAMPLE = (60, 300)  # drawings that the spread is measured on, at least and at most; by hand
_REACH = 0.7  # of the way; by hand
_LEAST_SPREAD = 0.03  # share of the usual squared distance between any two; even print varies so much; by hand


def vectors_of(glyphs: list[Glyph]) -> np.ndarray:
    return glyph_vectors([glyph.ink for glyph in glyphs], [glyph.middle for glyph in glyphs], GLYPH_PIXELS)


class Likeness:
    def __init__(
        self, lattice: Lattice, examples: Examples, symbols: tuple[KeySymbol, ...], alphabet: Alphabet
    ) -> None:
        self._lattice, self._examples, self._symbols, self._alphabet = lattice, examples, symbols, alphabet

    @cached_property
    def _usual_distances(self) -> tuple[float, float]:
        """Squared: from a drawing to its likest, and to any other. Among the key's pictures, or else on the page."""
        vectors, (fewest, most) = self._examples.vectors, _SAMPLE
        if len(vectors) < fewest:
            vectors = vectors_of([self._lattice.glyphs[edge] for edge in self._lattice.likeliest[:most]])
        distances = np.sort(squared_distances(vectors[:most], vectors[:most]))
        to_any = max(float(np.median(distances)), 1e-6)
        return max(float(np.median(distances[:, :2].max(axis=1))), _LEAST_SPREAD * to_any), to_any

    @property
    def spread(self) -> float:
        """The squared distance by which drawings of one symbol usually differ."""
        return self._usual_distances[0]

    @property
    def reach(self) -> float:
        """The squared distance up to which two glyphs are alike: in ratio, between the spread and any two's."""
        spread, to_any = self._usual_distances
        return float(spread * (to_any / spread) ** _REACH)

    def plain(self, text: str) -> str:
        """Texts that are the same letters have the same plain form."""
        return text if text == " " else self._alphabet.fold(text).strip()

    def to_texts(self, glyphs: list[Glyph]) -> dict[str, np.ndarray]:
        """For each plain text in the key (glyphs,): the squared distance to its likest picture, in spreads."""
        if not len(self._examples.labels):
            return {}
        distances = squared_distances(vectors_of(glyphs), self._examples.vectors) / self.spread
        nearest: dict[str, np.ndarray] = {}
        for number, symbol in enumerate(self._symbols):
            if symbol.text is not None and (own := self._examples.labels == number).any():
                text = self.plain(symbol.text)
                nearest[text] = np.minimum(nearest.get(text, np.inf), distances[:, own].min(axis=1))
        return nearest
