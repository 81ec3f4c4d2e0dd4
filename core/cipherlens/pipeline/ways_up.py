"""Rows cannot show which end is up, but glyphs can: the right way up, they are like those of the rest of the page."""

from dataclasses import replace
from functools import cached_property

import cv2
import numpy as np

from ..features.gaussians import distance_from
from ..segmentation.askew import AskewBlock
from ..segmentation.cuts import Atoms
from ..segmentation.glyph import Glyph
from ..segmentation.maps import GLYPH_PIXELS
from ..segmentation.page_cutting import LevelWriting, PageAtoms, ViewAtoms
from .glyph_samples import some_glyphs, thumbnails_of, turned_vectors, vectors_of


class _Tuning:
    """By hand, on real pages with a passage turned. Lengths are in glyphs."""

    sampled: int = 300  # of a page, and of a block that is known to be sideways
    # Every page is searched for rows that are upside down, so far fewer are compared for that.
    middle: int = 70
    of_a_row: int = 20
    shortest_row: int = 10
    fewest_rows: int = 2
    # The share of their distance from the page's glyphs that such rows have left, once they are turned.
    row_nearer: float = 0.92
    block_nearer: float = 0.8  # clear writing is far from a cipher either way up, and now and then passes row by row
    plainly_upright: float = 1.1  # the same share by pixels. No row that the network finds turned came above 1.05.


_TUNING = _Tuning()


def sample_vectors(atoms: PageAtoms) -> np.ndarray:
    return vectors_of(some_glyphs(atoms, _TUNING.sampled))


def likest(ways_up: list[PageAtoms], known: np.ndarray) -> PageAtoms:
    return min(ways_up, key=lambda atoms: distance_from(sample_vectors(atoms), known))


def _length(row: Atoms) -> float:
    return len(row.strip.gap) / GLYPH_PIXELS


def _glance(view: ViewAtoms, rows: list[Atoms], glyphs: int) -> list[Glyph]:
    return some_glyphs(PageAtoms([replace(view, rows=rows)], []), glyphs)


def _middle_glyphs(view: ViewAtoms, rows: list[Atoms]) -> list[Glyph]:
    outwards = [rows[at] for at in sorted(range(len(rows)), key=lambda at: abs(at - len(rows) // 2))]
    enough = 1 + np.searchsorted(np.cumsum([_length(row) for row in outwards]), _TUNING.middle)
    return _glance(view, outwards[:enough], 2 * _TUNING.middle)


def _share(upright: np.ndarray, turned: np.ndarray, known: np.ndarray) -> float:
    return distance_from(turned, known) / (distance_from(upright, known) + 1e-6)


class _Middle:
    """A sample of the page's middle rows. Most rows are plainly upright by their pixels, and spare the network."""

    def __init__(self, glyphs: list[Glyph]) -> None:
        self._glyphs, self._thumbnails = glyphs, thumbnails_of(glyphs)

    @cached_property
    def _vectors(self) -> np.ndarray:
        return vectors_of(self._glyphs)

    def share_left(self, glyphs: list[Glyph]) -> float:
        """Of these glyphs' distance from it, once they are turned."""
        thumbnails = thumbnails_of(glyphs)
        if (rough := _share(thumbnails, thumbnails[:, ::-1], self._thumbnails)) > _TUNING.plainly_upright:
            return rough
        return _share(vectors_of(glyphs), turned_vectors(glyphs), self._vectors)


def _leading_turned_rows(view: ViewAtoms, rows: list[Atoms], middle: _Middle) -> list[Atoms]:
    """A short row cannot tell, and goes with the next."""
    count, shares = 0, list[float]()
    for at, row in enumerate(rows):
        if _length(row) >= _TUNING.shortest_row:
            if (share := middle.share_left(_glance(view, [row], _TUNING.of_a_row))) > _TUNING.row_nearer:
                break
            count, shares = at + 1, [*shares, share]
    return rows[:count] if len(shares) >= _TUNING.fewest_rows and np.mean(shares) < _TUNING.block_nearer else []


def _upside_down_rows(view: ViewAtoms) -> list[Atoms]:
    """At the head or the foot of the page."""
    if (half := len(view.rows) // 2) <= _TUNING.fewest_rows:
        return []
    downwards = sorted(view.rows, key=lambda row: row.strip.y.mean())
    middle = _Middle(_middle_glyphs(view, downwards))
    return [row for rows in (downwards, downwards[::-1]) for row in _leading_turned_rows(view, rows[:half], middle)]


def without_upside_down_rows(level: LevelWriting) -> LevelWriting:
    """They become one more askew block. A letter may end so, in the room above its first row."""
    views = level.atoms.views
    if not (rows := _upside_down_rows(views[0]) if views else []):
        return level
    page, mask = views[0].page, np.zeros(views[0].page.dark.shape, np.uint8)
    for strip in (row.strip for row in rows):
        cv2.fillConvexPoly(mask, cv2.convexHull(np.column_stack([strip.x, strip.y])), 1)
    survey = level.survey.within(cv2.dilate(mask, np.ones((GLYPH_PIXELS,) * 2, np.uint8)), page.to_photo)
    if not len(survey.centres):
        return level
    block = AskewBlock(survey.turned(180), survey.pixels_in(page), sideways=False, comes_first=False)
    turned = {row.strip.line for row in rows}
    upright = replace(views[0], rows=[row for row in views[0].rows if row.strip.line not in turned])
    return replace(level, atoms=replace(level.atoms, views=[upright, *views[1:]]), askew=[*level.askew, block])
