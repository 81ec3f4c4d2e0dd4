"""Match the glyphs of two cuttings of the same photos, by the ink that they share."""

from typing import NamedTuple

import numpy as np
import scipy

from ..imaging.page import transformed
from .glyph import Glyph
from .maps import GLYPH_PIXELS

_SPOTS = 32  # pixels that stand for a glyph's ink
_REACH = 0.25 * GLYPH_PIXELS  # from a spot to one of the same stroke
_PAGES_APART = 1e7


class Footprints(NamedTuple):
    """Where some glyphs' ink is, on the photos laid side by side."""

    spots: np.ndarray  # (glyphs, spots, 2)
    areas: np.ndarray  # (glyphs,)
    pixel_sizes: np.ndarray  # (glyphs,)


def _pixel_size(glyph: Glyph) -> float:
    """Of a pixel of its level page, on the photo."""
    left, top, _, _ = glyph.box
    here, beside = transformed(np.array([(left, top), (left + 1, top)], float), glyph.source.to_photo)
    return float(np.linalg.norm(beside - here))


def footprints_of(glyphs: list[Glyph]) -> Footprints:
    spots, pixel_sizes = np.empty((len(glyphs), _SPOTS, 2)), np.array([_pixel_size(glyph) for glyph in glyphs])
    counts = np.empty(len(glyphs))
    for at, glyph in enumerate(glyphs):
        x, y = glyph.pixels
        chosen, counts[at] = np.arange(_SPOTS) * len(x) // _SPOTS, len(x)
        spots[at] = transformed(np.column_stack([x[chosen], y[chosen]]) + 0.5, glyph.source.to_photo)
        spots[at, :, 0] += _PAGES_APART * glyph.page
    return Footprints(spots, counts * pixel_sizes**2, pixel_sizes)


def counterparts(glyphs: Footprints, others: Footprints) -> tuple[np.ndarray, np.ndarray]:
    """(glyphs,) twice: the one of the `others` that has most of each one's ink, and the share of both's ink that they
    have in common. Where most of its ink is in none of them, the first is -1, and the second is how much.
    """
    distances, nearest = scipy.spatial.KDTree(others.spots.reshape(-1, 2)).query(glyphs.spots)
    owners = np.where(distances < _REACH * glyphs.pixel_sizes[:, None], nearest // _SPOTS, -1)
    agreeing = (owners[:, :, None] == owners[:, None]).sum(axis=2)
    owner, share = owners[np.arange(len(owners)), agreeing.argmax(axis=1)], agreeing.max(axis=1) / _SPOTS
    common = np.minimum(share * glyphs.areas, others.areas[owner])
    return owner, np.where(owner < 0, share, common / (glyphs.areas + others.areas[owner] - common))
