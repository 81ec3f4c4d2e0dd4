"""Find the ink that a label means: the glyph at its point, or what its polygon holds. And that of a box."""

from collections.abc import Sequence
from itertools import groupby
from typing import NamedTuple

import cv2
import numpy as np
import scipy

from ..imaging.page import Page, transformed
from ..options import Region
from .cuts import Atoms, RowModel, glyph_scores, shortfalls
from .glyph import Glyph
from .maps import GLYPH_PIXELS


class _Tuning:
    """All by hand."""

    leeway: float = 20.0  # nats by which a glyph's cuts may trail the best ones; more than any search is offered
    reach: float = 0.6  # glyphs by which a point may miss
    farthest: float = 6.0  # glyphs from a point to the middle of a glyph that it is on
    unlikely: float = 0.15  # glyphs of distance that count against a glyph off the best cuts
    held: float = 0.9  # share of a glyph's ink that a polygon holds, if it is that glyph's outline


_TUNING = _Tuning()


class Span(NamedTuple):
    row: int
    first_atom: int
    end_atom: int


class Outline:
    """A polygon on the photo, as a test of the page's pixels."""

    def __init__(self, polygon: np.ndarray, page: Page) -> None:
        height, width = page.dark.shape
        corners = np.nan_to_num(transformed(polygon, np.linalg.inv(page.to_photo)) - 0.5).clip(-1e5, 1e5)
        self.low = np.clip(np.floor(corners.min(axis=0)), 0, (width - 1, height - 1)).astype(int)
        high = np.clip(np.ceil(corners.max(axis=0)), 0, (width - 1, height - 1)).astype(int)
        self.mask = np.zeros((high - self.low + 1)[::-1], np.uint8)
        cv2.fillPoly(self.mask, [np.rint(16 * (corners - self.low)).astype(np.int32)], 1, shift=4)

    def holds(self, x: np.ndarray, y: np.ndarray) -> np.ndarray:
        x, y, (height, width) = x - self.low[0], y - self.low[1], self.mask.shape
        near = (x >= 0) & (x < width) & (y >= 0) & (y < height)
        return np.asarray(near & (self.mask[y * near, x * near] > 0))


def _ranked_by_box(spans: np.ndarray, boxes: np.ndarray, behind: np.ndarray, merits: np.ndarray) -> np.ndarray:
    """Glyphs with one and the same box differ by a crumb inside it. That of most merit takes their best rank."""
    same = np.unique(np.column_stack([spans[:, 0], boxes.reshape(-1, 4)]), axis=0, return_inverse=True)[1].ravel()
    best, most = np.full(len(spans), np.inf), np.full(len(spans), -np.inf)
    np.minimum.at(best, same, behind)
    np.maximum.at(most, same, merits)
    return np.where(merits == most[same], best[same], behind + 1e-3)


class PossibleGlyphs:
    """Every run of atoms that an earlier reading of the page may have shown as a glyph."""

    def __init__(self, rows: list[Atoms], model: RowModel, page: Page) -> None:
        self._rows, spans, boxes, behind = rows, [], [], []
        for number, atoms in enumerate(rows):
            points = transformed(np.column_stack([atoms.strip.x, atoms.strip.y]) + 0.5, page.to_photo)
            points = points[np.concatenate(atoms.pixels)]
            firsts = np.cumsum([0, *map(len, atoms.pixels[:-1])])
            lows, highs = np.minimum.reduceat(points, firsts), np.maximum.reduceat(points, firsts)
            trailing = shortfalls(glyph_scores(atoms, model))
            first, extra = np.nonzero(trailing < _TUNING.leeway)
            held = first[:, None] + np.minimum(np.arange(trailing.shape[1]), extra[:, None])  # the last atom repeats
            spans.append(np.column_stack([np.full(len(first), number), first, first + extra + 1]))
            boxes.append(np.stack([lows[held].min(axis=1), highs[held].max(axis=1)], axis=1))
            behind.append(trailing[first, extra])
        self._spans = np.vstack(spans)  # (glyphs, 3)
        self._boxes = np.vstack(boxes)  # (glyphs, 2, 2): the low and the high corner on the photo
        self._middles = scipy.spatial.KDTree(self._boxes.mean(axis=1))
        # (glyphs,) nats. A point takes the crumb. An outline leaves it until its neighbours have had their turn.
        lengths = self._spans[:, 2] - self._spans[:, 1]
        self._behind, self._behind_as_outline = (
            _ranked_by_box(self._spans, self._boxes, np.concatenate(behind), merits) for merits in (lengths, -lengths)
        )
        middle = np.array(page.dark.shape[::-1]) / 2
        self._pixel = float(np.linalg.norm(np.subtract(*transformed(middle + [(0, 0), (1, 0)], page.to_photo))))
        self._rounding = 0.75 + 0.75 * self._pixel  # of a result's coordinates, on the photo

    def outlined_by(self, polygon: np.ndarray, outline: Outline) -> Span | None:
        """The glyph whose own polygon or box this is. It may hold a neighbour's ink too, which is not meant."""
        # A result's outlines lie one pixel of the page outside the ink.
        corners = np.array([polygon.min(axis=0) + self._pixel, polygon.max(axis=0) - self._pixel])
        misfits = np.abs(self._boxes - corners).max(axis=(1, 2))
        near = np.flatnonzero(misfits <= self._rounding + self._pixel)
        for glyph in near[np.argsort(self._behind_as_outline[near] / _TUNING.leeway + misfits[near] / self._rounding)]:
            span = Span(*self._spans[glyph].tolist())
            atoms = self._rows[span.row]
            own = np.concatenate(atoms.pixels[span.first_atom : span.end_atom])
            if outline.holds(atoms.strip.x[own], atoms.strip.y[own]).mean() >= _TUNING.held:
                return span
        return None

    def is_centre(self, point: np.ndarray) -> bool:
        """Whether the point is the very middle of a glyph's box, as a client sends it."""
        return bool(self._middles.query(point, p=np.inf)[0] <= self._rounding)

    def at(self, point: np.ndarray) -> list[Span]:
        """The glyphs that the point may mean, likeliest first. Where it is on some, those only."""
        size = GLYPH_PIXELS * self._pixel
        near = np.array(self._middles.query_ball_point(point, _TUNING.farthest * size, return_sorted=True), int)
        outside = np.linalg.norm(np.maximum(self._boxes[near, 0] - point, point - self._boxes[near, 1]).clip(0), axis=1)
        reached = outside <= min(outside.min(initial=np.inf) + self._rounding, _TUNING.reach * size)
        near, outside = near[reached], outside[reached]
        offsets, behind = np.abs(self._boxes[near].mean(axis=1) - point).max(axis=1), self._behind[near]
        distances = offsets + 3 * outside + _TUNING.unlikely * size * (behind > 1e-6) * (1 + behind / 4)
        # A glyph whose very middle it is comes first, however unlikely.
        misses = np.maximum(offsets / self._rounding - 0.5, 0)  # less is only the rounding of a box
        ranks = np.where(offsets <= self._rounding, behind / _TUNING.leeway + misses - 2, distances)
        return [Span(*span) for span in self._spans[near[np.argsort(ranks, kind="stable")]].tolist()]


def glyphs_in_boxes(glyphs: Sequence[Glyph], regions: Sequence[Region]) -> np.ndarray:
    """(glyphs,). A row that runs along a box's edge goes one way, so a box round a sloping row spares the next."""
    held = []
    for source, own in groupby(glyphs, lambda glyph: glyph.source):
        middles = np.array([glyph.centre for glyph in own])
        along = int(np.abs(source.to_photo[:2, 0]).argmax())  # the photo's axis that the rows follow
        held.append(np.zeros(len(middles), bool))
        for box in (np.array(region.box) for region in regions if region.page == source.page):
            within = (middles >= box[:2]) & (middles <= box[:2] + box[2:])  # (glyphs, 2), by axis
            if 2 * within.all(axis=1).sum() > within[:, along].sum():
                held[-1] |= within[:, along]
    return np.concatenate(held)
