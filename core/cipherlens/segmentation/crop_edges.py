"""Keep glyphs whole where the edge of a region or an exclusion runs through them.

The page shows a rim of writing beyond the caller's crop. A row that lies mostly inside is completed from that rim,
and one that lies mostly outside is left out. Half a glyph would be read as some other symbol.
"""

from dataclasses import replace

import cv2
import numpy as np

from ..imaging.page import Page
from ..numerics import numbered_runs
from .maps import GLYPH_PIXELS, Maps
from .peaks import summits
from .strips import Strip

_HALF_BODY = GLYPH_PIXELS // 2  # pixels that a usual glyph reaches above and below the middle of its row
_FEWEST_PIXELS = 12  # of ink in a row, as in `strips_of`


def rows_near_crop(maps: Maps, page: Page) -> Maps:
    """Without the rows that the crop does not touch, which must have no say in the layout."""
    if page.crop is None:
        return maps
    return replace(maps, row_line=maps.row_line * cv2.dilate(page.crop, np.ones((2 * _HALF_BODY + 1,) * 2, np.uint8)))


def _inside_along(strip: Strip, crop: np.ndarray) -> np.ndarray:
    """(len(strip.gap),): whether the glyph at each x of the row belongs to the crop."""
    along, order = strip.left + np.arange(len(strip.gap)), np.argsort(strip.x)
    middles = np.rint(np.interp(along, strip.x[order], (strip.y - strip.below)[order])).astype(int)
    body = np.clip(middles + np.arange(-_HALF_BODY, _HALF_BODY + 1)[:, None], 0, len(crop) - 1)
    cover = crop[body, along].mean(axis=0)
    # Where an edge runs along the row, that whole stretch goes one way, or every other glyph would be lost.
    stretches = numbered_runs((cover > 0) & (cover < 1))
    inside = np.where(stretches > 0, _means(cover, stretches) >= 0.5, cover == 1)
    # Where an edge crosses the row, it moves to the nearest border between two glyphs.
    borders = np.r_[0, summits(strip.gap, 0.5), len(inside)]
    for edge in np.flatnonzero(np.diff(inside)) + 1:
        border = borders[np.abs(borders - edge).argmin()]
        if abs(border - edge) < GLYPH_PIXELS:
            inside[min(edge, border) : max(edge, border)] = inside[edge if border < edge else edge - 1]
    return inside


def _means(values: np.ndarray, groups: np.ndarray) -> np.ndarray:
    """For each value, the mean of its group."""
    return np.asarray(np.bincount(groups, values)[groups] / np.bincount(groups)[groups])


def _kept_pixels(strip: Strip, crop: np.ndarray) -> np.ndarray:
    inside = _inside_along(strip, crop)
    own = inside[np.clip(np.rint(strip.centre).astype(int) - strip.left, 0, len(inside) - 1)]
    share = _means(own, strip.blot)
    own = np.where(np.abs(share - 0.5) > 0.4, share > 0.5, own)  # a blot's few stray pixels follow the rest
    # Ink that lies wholly outside and clear of the row is what the caller cropped away, such as a gloss.
    reaches_in = _means(crop[strip.y, strip.x], strip.blot) > 0
    return np.asarray(own & (reaches_in | (np.abs(_means(strip.below, strip.blot)) <= _HALF_BODY)))


def whole_glyphs_in_crop(strips: list[Strip], page: Page) -> list[Strip]:
    if page.crop is None:
        return strips
    trimmed = []
    for strip in strips:
        kept = _kept_pixels(strip, page.crop)
        if kept.sum() >= _FEWEST_PIXELS:
            x = strip.x[kept]
            gap = strip.gap[x.min() - strip.left : x.max() + 1 - strip.left]
            pixels = {name: getattr(strip, name)[kept] for name in ("y", "below", "centre", "blot")}
            trimmed.append(replace(strip, x=x, left=int(x.min()), gap=gap, **pixels))
    return trimmed
