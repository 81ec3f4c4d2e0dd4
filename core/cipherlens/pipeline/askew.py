"""Read a page's askew blocks at their own angle, and give their rows a place among the others."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from ..features.gaussians import squared_distances
from ..features.vectors import glyph_vectors
from ..segmentation.layout import Place
from ..segmentation.maps import GLYPH_PIXELS
from ..segmentation.page_cutting import Cutting, LevelWriting, PageAtoms, block_atoms, cut_page
from ..segmentation.sight import Sight

_SAMPLED = 300  # glyphs, to tell which way up a block is


def _some_vectors(atoms: PageAtoms) -> np.ndarray:
    lattice = cut_page(atoms, 0, Cutting(leeway=-1))
    assert lattice
    glyphs = [lattice.glyphs[edge] for edge in lattice.likeliest[:: 1 + len(lattice.likeliest) // _SAMPLED]]
    return glyph_vectors([glyph.ink for glyph in glyphs], [glyph.middle for glyph in glyphs], GLYPH_PIXELS)


def _likest(ways_up: list[PageAtoms], known: np.ndarray | None) -> PageAtoms:
    """Rows cannot show which end is up, but glyphs can, beside the `known` vectors of the page's own."""
    if len(ways_up) == 1 or known is None:
        return ways_up[0]
    return min(ways_up, key=lambda atoms: squared_distances(_some_vectors(atoms), known).min(axis=1).mean())


def _placed(atoms: PageAtoms, move: Callable[[Place], Place]) -> PageAtoms:
    views = [replace(view, places={line: move(place) for line, place in view.places.items()}) for view in atoms.views]
    return replace(atoms, views=views)


def _joined(first: PageAtoms, second: PageAtoms) -> PageAtoms:
    places = [place for view in first.views for place in view.places.values()]
    rows, passages = (1 + max((getattr(place, name) for place in places), default=0) for name in ("row", "passage"))
    later = _placed(second, lambda at: Place(rows + at.row, rows + at.row_across, passages + at.passage, at.aside))
    return PageAtoms(first.views + later.views, first.scraps + later.scraps, first.missed + later.missed)


def with_askew_blocks(level: LevelWriting, cutting: Cutting) -> PageAtoms:
    page = level.atoms
    known = _some_vectors(page) if page.views and any(block.sideways for block in level.askew) else None
    for block in level.askew:
        surveys = [block.survey, block.survey.turned(180)] if block.sideways else [block.survey]
        found = (block_atoms(Sight.at(survey, block.glyph_pixels), cutting) for survey in surveys)
        if ways_up := [atoms for atoms in found if atoms.views]:
            # It stands aside, since it may as well be a clerk's note in clear writing.
            atoms = _placed(_likest(ways_up, known), lambda place: replace(place, aside=True))
            page = _joined(atoms, page) if block.comes_first else _joined(page, atoms)
    return page
