"""Match the glyphs of two cuttings of the same photos, by the ink that they share."""

import numpy as np
import scipy

from ..imaging.page import transformed
from .glyph import Glyph
from .maps import GLYPH_PIXELS

_SPOTS = 32  # pixels that stand for a glyph's ink
_REACH = 0.25 * GLYPH_PIXELS  # from a spot to one of the same stroke
_PAGES_APART = 1e7


def _pixel_size(glyph: Glyph) -> float:
    """Of a pixel of its level page, on the photo."""
    left, top, _, _ = glyph.box
    here, beside = transformed(np.array([(left, top), (left + 1, top)], float), glyph.source.to_photo)
    return float(np.linalg.norm(beside - here))


def _spots_and_areas(glyphs: list[Glyph]) -> tuple[np.ndarray, np.ndarray]:
    """(glyphs, spots, 2) and (glyphs,), on the photos laid side by side."""
    spots, areas = np.empty((len(glyphs), _SPOTS, 2)), np.empty(len(glyphs))
    for at, glyph in enumerate(glyphs):
        x, y = glyph.pixels
        chosen = np.arange(_SPOTS) * len(x) // _SPOTS
        spots[at] = transformed(np.column_stack([x[chosen], y[chosen]]) + 0.5, glyph.source.to_photo)
        spots[at, :, 0] += _PAGES_APART * glyph.page
        areas[at] = len(x) * _pixel_size(glyph) ** 2
    return spots, areas


def counterparts(glyphs: list[Glyph], others: list[Glyph]) -> tuple[np.ndarray, np.ndarray]:
    """(glyphs,) twice: the one of the `others` that has most of each one's ink, and the share of both's ink that they
    have in common. Where most of its ink is in none of them, the first is -1, and the second is how much.
    """
    (spots, areas), (their_spots, their_areas) = _spots_and_areas(glyphs), _spots_and_areas(others)
    distances, nearest = scipy.spatial.KDTree(their_spots.reshape(-1, 2)).query(spots)
    reach = _REACH * np.array([_pixel_size(glyph) for glyph in glyphs])
    owners = np.where(distances < reach[:, None], nearest // _SPOTS, -1)
    agreeing = (owners[:, :, None] == owners[:, None]).sum(axis=2)
    owner, share = owners[np.arange(len(glyphs)), agreeing.argmax(axis=1)], agreeing.max(axis=1) / _SPOTS
    common = np.minimum(share * areas, their_areas[owner])
    return owner, np.where(owner < 0, share, common / (areas + their_areas[owner] - common))
