"""Each real page's letters as symbols, with every form of a letter apart."""

from collections import defaultdict

import numpy as np
from scipy.cluster.hierarchy import fcluster, linkage

from cipherlens.features.vectors import glyph_vectors

from ..synthetic.pen import Inked
from ..synthetic.real_symbols import RealSymbol
from .glyphs import LabelledPage
from .pages import FULL_INK

BODY_SHARE = 0.8  # of the usual glyph's size: the height of a small letter
_MOST_DRAWINGS, _FEWEST_DRAWINGS = 120, 2
# The text does not tell long s from round. Pairing those would teach the embedder the alphabet, so a letter's
# drawings are split where groups lie this far apart (mean squared distance). By hand.
_OTHER_FORM = 1.15
_STRAY_SHARE = 0.06  # a smaller group is misaligned glyphs


def _drawing(page: LabelledPage, number: int) -> Inked:
    ink, left, top = page.ink_of(number)
    glyph, ink = page.glyphs[number], np.minimum(ink * (255 / FULL_INK), 255).astype(np.uint8)
    return Inked(ink, page.middle_of(glyph) - top, glyph.left - left, glyph.right - left)


def letters_of(page: LabelledPage) -> list[RealSymbol]:
    """A symbol's name is its character, a slash and the number of its form."""
    by_character: defaultdict[str, list[Inked]] = defaultdict(list)
    for number, glyph in enumerate(page.glyphs):
        if glyph.sure and len(by_character[glyph.character]) < _MOST_DRAWINGS:
            by_character[glyph.character].append(_drawing(page, number))
    letters = []
    for character, drawings in by_character.items():
        if len(drawings) < _FEWEST_DRAWINGS:
            continue
        vectors = glyph_vectors([d.ink for d in drawings], [d.middle_y for d in drawings], page.glyph_size)
        forms = fcluster(linkage(vectors, "average", "sqeuclidean"), _OTHER_FORM, "distance")
        for form in np.flatnonzero(np.bincount(forms) >= max(_FEWEST_DRAWINGS, _STRAY_SHARE * len(drawings))):
            own = [drawings[index] for index in np.flatnonzero(forms == form)]
            letters.append(RealSymbol(f"{character}/{form}", own, BODY_SHARE * page.glyph_size))
    return letters
