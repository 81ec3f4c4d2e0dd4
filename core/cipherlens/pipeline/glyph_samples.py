"""How like the rest of its page a passage is, by a sample of its glyphs."""

import numpy as np

from ..features.crops import square_crop
from ..features.vectors import glyph_vectors
from ..imaging.ink import shrunk
from ..segmentation.glyph import Glyph
from ..segmentation.maps import GLYPH_PIXELS
from ..segmentation.page_cutting import Cutting, PageAtoms, cut_page


def some_glyphs(atoms: PageAtoms, most: int) -> list[Glyph]:
    lattice = cut_page(atoms, 0, Cutting(leeway=-1))
    assert lattice
    return [lattice.glyphs[edge] for edge in lattice.likeliest[:: 1 + len(lattice.likeliest) // most]]


def vectors_of(glyphs: list[Glyph]) -> np.ndarray:
    return glyph_vectors([glyph.ink for glyph in glyphs], [glyph.middle for glyph in glyphs], GLYPH_PIXELS)


def turned_vectors(glyphs: list[Glyph]) -> np.ndarray:
    inks, middles = [np.rot90(g.ink, 2).copy() for g in glyphs], [len(g.ink) - g.middle for g in glyphs]
    return glyph_vectors(inks, middles, GLYPH_PIXELS)


def mirrored_vectors(glyphs: list[Glyph]) -> np.ndarray:
    return glyph_vectors([np.fliplr(g.ink).copy() for g in glyphs], [g.middle for g in glyphs], GLYPH_PIXELS)


def thumbnails_of(glyphs: list[Glyph]) -> np.ndarray:
    """(glyphs, pixels). Read backwards, one is of its glyph upside down."""
    crops = (square_crop(glyph.ink, GLYPH_PIXELS) for glyph in glyphs)
    return np.array([shrunk(crop, 0.25).ravel() for crop in crops], np.float32)
