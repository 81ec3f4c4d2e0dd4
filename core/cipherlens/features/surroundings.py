"""The page itself around each possible glyph, as the directions of its strokes.

The embedder sees only the ink that a glyph was given. This also has the hairlines that were too faint to count,
and the strokes that went to a neighbour.
"""

from collections import defaultdict
from collections.abc import Sequence

import cv2
import numpy as np

from ..half_precision import to_half
from ..segmentation.glyph import Glyph

# In pixels of the level page, and by hand.
_DIRECTIONS = 8
_ACROSS = np.linspace(-1, 1, 7)  # where the page is sampled: in half widths, from a glyph's centre
_DOWN = np.linspace(-28, 28, 12)  # and from the middle of its row
_MARGIN, _LEAST_HALF_WIDTH = 3, 10
_BLUR = 1.9
_BAND, _BORDER = 600, 10  # a page is worked in bands, which bounds the memory; the border is beyond the blurs' reach


def _edge_maps(shades: np.ndarray) -> list[np.ndarray]:
    """For each direction, how strongly the ink's edges face that way. At half the size."""
    soft = cv2.GaussianBlur(shades, (0, 0), 1)
    right, down = cv2.Sobel(soft, cv2.CV_32F, 1, 0), cv2.Sobel(soft, cv2.CV_32F, 0, 1)
    # Not cv2.magnitude, whose rounding depends on where the arrays lie in memory.
    strength, maps = np.sqrt(right * right + down * down) + 1e-3, []
    for angle in np.linspace(0, 2 * np.pi, _DIRECTIONS, endpoint=False):
        facing = np.maximum(cv2.addWeighted(right, np.cos(angle), down, np.sin(angle), 0), 0) / strength
        halved = cv2.resize(cv2.pow(facing, 4) * strength, None, fx=0.5, fy=0.5, interpolation=cv2.INTER_AREA)
        maps.append(cv2.GaussianBlur(halved, (0, 0), _BLUR / 2))
    return maps


def _middle(glyph: Glyph) -> float:
    return glyph.box[1] + glyph.middle


def _window(places: np.ndarray, size: int) -> tuple[slice, np.ndarray]:
    """Along one axis: the part of the shades that these places need, and each one's pixel in its maps."""
    # The shades have a border of one pixel, and a pixel of the maps lies between two of theirs.
    pixels = np.rint((places + 0.5) / 2).astype(int).clip(0, size // 2 - 1)
    first = max(int(pixels.min()) - _BORDER // 2, 0)
    return slice(2 * first, 2 * int(pixels.max()) + _BORDER), pixels - first


def _in_one_band(glyphs: Sequence[Glyph]) -> np.ndarray:
    shades, (lefts, rights) = glyphs[0].source.shades, np.array([glyph.core for glyph in glyphs]).T[:, :, None]
    half_widths = np.maximum((rights - lefts) / 2 + _MARGIN, _LEAST_HALF_WIDTH)
    across, columns = _window((lefts + rights) / 2 + _ACROSS * half_widths, shades.shape[1])
    down, rows = _window(np.array([*map(_middle, glyphs)])[:, None] + _DOWN, shades.shape[0])
    samples = [strengths[rows[:, :, None], columns[:, None]] for strengths in _edge_maps(shades[down, across])]
    return np.sqrt(np.hstack(samples)).reshape(len(glyphs), -1)  # the root lets a hairline count beside a broad stroke


def surroundings_of(glyphs: Sequence[Glyph]) -> np.ndarray:
    """(glyphs, features), at half precision, since a long cipher has many."""
    bands = defaultdict(list)
    for number, glyph in enumerate(glyphs):
        bands[id(glyph.source.shades), _middle(glyph) // _BAND].append(number)
    features = np.empty((len(glyphs), _DIRECTIONS * len(_ACROSS) * len(_DOWN)), np.float16)
    for numbers in bands.values():
        features[numbers] = to_half(_in_one_band([glyphs[number] for number in numbers]))
    return features
