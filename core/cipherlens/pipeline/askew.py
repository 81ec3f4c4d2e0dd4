"""Read a page's askew blocks at their own angle, and give their rows a place among the others."""

from collections.abc import Callable
from dataclasses import replace

from ..segmentation.layout import Place
from ..segmentation.page_cutting import Cutting, LevelWriting, PageAtoms, block_atoms
from ..segmentation.sight import Sight
from .ways_up import likest, sample_vectors, without_upside_down_rows


def _placed(atoms: PageAtoms, move: Callable[[Place], Place]) -> PageAtoms:
    views = [replace(view, places={line: move(place) for line, place in view.places.items()}) for view in atoms.views]
    return replace(atoms, views=views)


def _joined(first: PageAtoms, second: PageAtoms) -> PageAtoms:
    places = [place for view in first.views for place in view.places.values()]
    rows, passages = (1 + max((getattr(place, name) for place in places), default=0) for name in ("row", "passage"))
    later = _placed(second, lambda at: Place(rows + at.row, rows + at.row_across, passages + at.passage, at.aside))
    return PageAtoms(first.views + later.views, first.scraps + later.scraps, first.missed + later.missed)


def with_askew_blocks(level: LevelWriting, cutting: Cutting) -> PageAtoms:
    level = without_upside_down_rows(level)
    page = level.atoms
    known = sample_vectors(page) if page.views and any(block.sideways for block in level.askew) else None
    for block in level.askew:
        surveys = [block.survey, block.survey.turned(180)] if block.sideways else [block.survey]
        found = (block_atoms(Sight.at(survey, block.glyph_pixels), cutting) for survey in surveys)
        if ways_up := [atoms for atoms in found if atoms.views]:
            atoms = likest(ways_up, known) if len(ways_up) > 1 and known is not None else ways_up[0]
            # It stands aside, since it may as well be a clerk's note in clear writing.
            atoms = _placed(atoms, lambda place: replace(place, aside=True))
            page = _joined(atoms, page) if block.comes_first else _joined(page, atoms)
    return page
