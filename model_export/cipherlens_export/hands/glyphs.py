"""From aligned lines to labelled glyphs: which pixels of a page are whose."""

from dataclasses import dataclass

import cv2
import numpy as np
from scipy.ndimage import find_objects, uniform_filter1d
from scipy.spatial import KDTree
from skimage.segmentation import watershed

from .aligner import LineAlignment
from .forced_alignment import FRAME_PIXELS
from .pages import CORE, TranscribedPage

_SEED_ROWS = np.arange(-5, 8)[:, None]  # pixels below the middle where a glyph's span settles whose the ink is
_INK_SHARE = 0.42  # of the darkness of the line's strokes, from which a pixel is ink
_ACCENT_REACH = 11  # pixels
# The aligner's probability of a character, for the glyph itself and over its neighbourhood. By hand; nine in ten pass.
_SURE, _SURE_NEARBY = 0.2, 0.4


@dataclass(frozen=True)
class RealGlyph:
    character: str
    row: int
    left: float  # on the middle of its row
    right: float
    box: tuple[slice, slice]
    space_before: bool
    sure: bool


@dataclass(frozen=True)
class LabelledPage:
    name: str
    manuscript: str
    dark: np.ndarray  # (height, width) uint8
    owner: np.ndarray  # (height, width) int16: an index into `glyphs`, NO_GLYPH or UNKNOWN
    glyphs: list[RealGlyph]
    middles: list[np.ndarray]  # for each row (points, 2): x and y along its middle
    glyph_size: float  # the root of a usual glyph's width times height
    slant: float
    drawings: list[np.ndarray]  # polygons

    def ink_of(self, first: int, last: int | None = None) -> tuple[np.ndarray, int, int]:
        """The ink of one glyph or a run of them alone, and the x and y of its corner."""
        boxes = [glyph.box for glyph in self.glyphs[first : (last or first) + 1]]
        top, left = (max(min(box[axis].start for box in boxes) - 1, 0) for axis in (0, 1))
        window = np.s_[top : max(box[0].stop for box in boxes) + 1, left : max(box[1].stop for box in boxes) + 1]
        own = (self.owner[window] >= first) & (self.owner[window] <= (last or first))
        return self.dark[window] * cv2.dilate(own.view(np.uint8), np.ones((3, 3), np.uint8)), left, top

    def middle_of(self, glyph: RealGlyph) -> float:
        return float(np.interp((glyph.left + glyph.right) / 2, *self.middles[glyph.row].T))


NO_GLYPH, UNKNOWN = -1, -2


def _filled(shape: tuple[int, ...], polygons: list[np.ndarray], values: list[int], grown: int) -> np.ndarray:
    canvas = np.zeros(shape, np.uint8)
    for polygon, value in zip(polygons, values, strict=True):
        cv2.fillPoly(canvas, [np.rint(polygon).astype(np.int32)], value)
    return np.where(canvas > 0, canvas, cv2.dilate(canvas, np.ones((2 * grown + 1,) * 2, np.uint8)))


def _seeds(page: TranscribedPage, lines: list[LineAlignment]) -> np.ndarray:
    height, width = page.dark.shape
    seeds, number = np.zeros((height, width), np.int32), 0
    for found in lines:
        owners = np.zeros(len(found.line.middle), np.int32)
        for start, end in FRAME_PIXELS * found.spans:
            number += 1
            owners[start + 1 : end - 1] = number
        along = np.flatnonzero(owners)
        x = np.rint(found.line.left + along - page.slant * _SEED_ROWS).astype(int).clip(0, width - 1)
        y = np.rint(found.line.middle[along] + _SEED_ROWS).astype(int).clip(0, height - 1)
        seeds[y, x] = owners[along]
    return seeds


def _adopt_accents(owner: np.ndarray, ink: np.ndarray) -> None:
    """A dot or stroke that touches no glyph goes to the nearest, and rather to one below it."""
    _, blots, stats, centres = cv2.connectedComponentsWithStats((ink & (owner == 0)).view(np.uint8))
    y, x = (axis[::3] for axis in np.nonzero(owner))
    distances, nearest = KDTree(np.column_stack([x, y])).query(np.nan_to_num(centres) + (0, 3))
    adopted = np.where((distances < _ACCENT_REACH) & (stats[:, 4] >= 5), owner[y[nearest], x[nearest]], 0)
    adopted[0] = 0
    owner += adopted[blots]


def label_page(page: TranscribedPage, lines: list[LineAlignment]) -> LabelledPage:
    """Each glyph's ink is flooded from its span, so that an ascender stays with its own letter and row."""
    shape, polygons = page.dark.shape, [found.line.polygon for found in lines]
    levels = [int(max(_INK_SHARE * np.percentile(found.strip[CORE], 91), 25)) for found in lines]
    threshold = _filled(shape, polygons, levels, 7)
    ink = (page.dark >= threshold) & (threshold > 0)
    owner = watershed(255 - page.dark, _seeds(page, lines) * ink, connectivity=2, mask=ink, compactness=12)
    _adopt_accents(owner, ink)
    boxes = iter(find_objects(owner, sum(len(found.spans) for found in lines)))
    glyphs = []
    for row, found in enumerate(lines):
        sure = (found.agreement > _SURE) & (uniform_filter1d(found.agreement, 5) > _SURE_NEARBY)
        edges = (found.line.left + FRAME_PIXELS * found.spans).tolist()
        for at, (character, box) in enumerate(zip(found.line.characters, boxes, strict=False)):
            spaced, nowhere = bool(found.line.space_before[at]), (slice(0, 1), slice(0, 1))
            glyphs.append(
                RealGlyph(character, row, edges[at][0], edges[at][1], box or nowhere, spaced, bool(sure[at] and box))
            )
    unknown = _filled(shape, page.unread, [1] * len(page.unread), 5) > 0
    unknown |= (_filled(shape, polygons, [1] * len(lines), 16) > 0) & (page.dark > np.median(levels))
    owner = np.where((owner == 0) & unknown, UNKNOWN, owner - 1).astype(np.int16)
    sizes = [np.sqrt((g.box[0].stop - g.box[0].start) * (g.box[1].stop - g.box[1].start)) for g in glyphs]
    middles = [np.column_stack([x.left + np.arange(len(x.middle)), x.middle])[::8] for x in page.lines]
    size = float(np.median(sizes))
    return LabelledPage(page.name, page.manuscript, page.dark, owner, glyphs, middles, size, page.slant, page.drawings)
