"""Blocks whose rows run another way than the page's, such as a postscript up the margin.

Their ink is *loose*: it lies on no level row that the segmenter is sure of. Turned to their own angle, it does.
"""

from dataclasses import dataclass

import cv2
import numpy as np

from ..imaging.page import Survey, transformed
from ..imaging.skew import angle_of_rows
from ..numerics import smoothed
from .maps import GLYPH_PIXELS, INK
from .rows import link_rows
from .scaling import best_sight, scaled_sight
from .sight import Sight

MOST_BLOCKS = 2  # on a page
_SHRINK = 4  # masks are so much smaller than the page
_FROM_MASK = np.diag([_SHRINK, _SHRINK, 1.0])
_GLYPH = GLYPH_PIXELS / _SHRINK


class _Tuning:
    """By hand, on real pages with a block turned. Lengths are in glyphs."""

    sure: float = 0.68  # the probability of a row, along some glyphs of it
    shortest_row: int = 6
    steepest_row: float = 0.11  # from end to end
    row_height: float = 1.7
    gathering: float = 2.0  # ink so near to other ink is of the same patch
    row_gap: float = 5.0  # and rows so near are of the same block
    thinnest_block: float = 3.0  # two rows; a single one may be a column of initials, or of the facing page's letters
    least_ink: float = 5.0  # squares of a glyph's size; about 20 glyphs have so much
    least_degrees: float = 10.0  # the segmenter follows rows that slope by less
    head: float = 0.05  # share of the level rows that may lie above a block that heads the page; some are its own
    least_in_rows: float = 0.6  # share of a patch's ink, once it is turned


_TUNING = _Tuning()


@dataclass(frozen=True)
class AskewBlock:
    survey: Survey  # of it alone, turned level
    glyph_pixels: float  # to draw it at
    sideways: bool  # then it may be upside down
    comes_first: bool


def _sure_rows(sight: Sight) -> list[np.ndarray]:
    """Stretches that are level, each as (points, 2)."""
    found = []
    for line in (row.line for row in link_rows(sight.pieces)):
        sure = np.flatnonzero(smoothed(line.sample(sight.maps.row_line), 1.5 * GLYPH_PIXELS) > _TUNING.sure)
        for run in np.split(sure, np.flatnonzero(np.diff(sure) > 1) + 1):
            is_long = len(run) >= _TUNING.shortest_row * GLYPH_PIXELS
            if is_long and abs(line.y[run[-1]] - line.y[run[0]]) < _TUNING.steepest_row * len(run):
                found.append(np.column_stack([line.x, line.y])[run[::_SHRINK]])
    return found


def _drawn(rows: list[np.ndarray], like: np.ndarray) -> np.ndarray:
    points = [(row // _SHRINK).astype(np.int32) for row in rows]
    return np.asarray(
        cv2.polylines(np.zeros(like.shape, np.uint8), points, False, 1, round(_TUNING.row_height * _GLYPH)) > 0
    )


def _morphed(mask: np.ndarray, operation: int, glyphs: float) -> np.ndarray:
    disc = cv2.getStructuringElement(cv2.MORPH_ELLIPSE, (round(glyphs * _GLYPH) | 1,) * 2)
    return cv2.morphologyEx(mask.view(np.uint8), operation, disc, borderValue=0) > 0


class _Finder:
    """Masks and rows are on the level page. It keeps none of that page's maps, since it makes others."""

    def __init__(self, sight: Sight) -> None:
        self.rest, self.page, ink = sight.survey, sight.page, sight.maps.ink[::_SHRINK, ::_SHRINK] > INK
        self.level = _drawn(_sure_rows(sight), ink)
        self.loose = ink & ~self.level & (self.page.crop is None or self.page.crop[::_SHRINK, ::_SHRINK] > 0)
        gathered = _morphed(self.loose, cv2.MORPH_DILATE, _TUNING.gathering) & ~self.level
        self.patches = cv2.connectedComponents(gathered.view(np.uint8))[1]
        self.suspects = self._slanting_patches() if self.level.any() else {}

    def _slanting_patches(self) -> dict[int, float]:
        """The largest, with their degrees."""
        sizes, angles = np.bincount(self.patches[self.loose]), {}
        for patch in np.argsort(-sizes, kind="stable")[:MOST_BLOCKS].tolist():
            if sizes[patch] >= _TUNING.least_ink * _GLYPH**2:
                y, x = np.nonzero(self.loose & (self.patches == patch))
                angles[patch] = angle_of_rows(x / _GLYPH, y / _GLYPH)
        return {patch: degrees for patch, degrees in angles.items() if abs(degrees) >= _TUNING.least_degrees}

    def _rows_seen(self, turned: Sight) -> np.ndarray:
        """But for those along the level rows' ink: glyphs on a grid line up both ways."""
        to_level = np.linalg.inv(self.page.to_photo) @ turned.page.to_photo
        last = np.subtract(self.level.shape, 1)[::-1]
        rows = [transformed(row, to_level) for row in _sure_rows(turned)]
        places = ((row // _SHRINK).astype(int).clip(0, last).T for row in rows)
        rows = [row for row, (x, y) in zip(rows, places, strict=True) if self.level[y, x].mean() < 0.5]
        return _morphed(_drawn(rows, self.level), cv2.MORPH_CLOSE, _TUNING.row_gap)

    def _block_with(self, patch: int, degrees: float) -> AskewBlock | None:
        """All the writing that runs as this patch does. It is then no longer loose."""
        y, x = np.nonzero(self.loose & (self.patches == patch))
        turned, to_photo = self.rest.turned(degrees), self.page.to_photo @ _FROM_MASK
        if not len(x) or not len((alone := turned.within(self.patches == patch, to_photo)).centres):
            return None
        close = scaled_sight(alone)
        if self._rows_seen(close)[y, x].mean() < _TUNING.least_in_rows:
            return None
        pixels = close.glyph_pixels
        del close
        rows = _morphed(self._rows_seen(Sight.at(turned, pixels)), cv2.MORPH_OPEN, _TUNING.thinnest_block)
        if rows[y, x].mean() < _TUNING.least_in_rows:
            return None
        block = rows | np.isin(self.patches, np.append(self.patches[rows & self.loose], patch))
        self.loose &= ~block
        sideways, above = abs(degrees) > 45, y.mean() < np.quantile(np.nonzero(self.level)[0], _TUNING.head)
        return AskewBlock(turned.within(block, to_photo), pixels, sideways, above and not sideways)

    def take_blocks(self) -> list[AskewBlock]:
        """Out of the survey of the `rest`."""
        blocks = []
        for patch, degrees in self.suspects.items():
            if (block := self._block_with(patch, degrees)) and len((rest := self.rest.without(block.survey)).centres):
                self.rest = rest
                blocks.append(block)
        return blocks


def level_sight(survey: Survey) -> tuple[Sight, list[AskewBlock]]:
    """The best sight of a page's level writing, and the blocks that were kept out of it."""
    sight = best_sight(survey)
    if not (finder := _Finder(sight)).suspects:
        return sight, []
    kept = sight.if_small()
    del sight
    if blocks := finder.take_blocks():
        return scaled_sight(finder.rest), blocks
    return kept or Sight.of(finder.rest, finder.page), []
