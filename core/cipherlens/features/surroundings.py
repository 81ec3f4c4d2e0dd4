"""The page itself around each possible glyph, as the directions of its strokes.

The embedder sees only the ink that a glyph was given. This also has the hairlines that were too faint to count,
and the strokes that went to a neighbour.
"""

from collections.abc import Sequence

import cv2
import numpy as np

from ..segmentation.glyph import Glyph

# In pixels of the level page, and by hand.
_DIRECTIONS = 8
_ACROSS = np.linspace(-1, 1, 7)  # where the page is sampled: in half widths, from a glyph's centre
_DOWN = np.linspace(-28, 28, 12)  # and from the middle of its row
_MARGIN, _LEAST_HALF_WIDTH = 3, 10
_BLUR = 1.9


def _edge_maps(shades: np.ndarray) -> list[np.ndarray]:
    """For each direction, how strongly the ink's edges face that way. At half the page's size."""
    soft = cv2.GaussianBlur(shades, (0, 0), 1)
    right, down = cv2.Sobel(soft, cv2.CV_32F, 1, 0), cv2.Sobel(soft, cv2.CV_32F, 0, 1)
    strength, maps = cv2.magnitude(right, down) + 1e-3, []
    for angle in np.linspace(0, 2 * np.pi, _DIRECTIONS, endpoint=False):
        facing = np.maximum(cv2.addWeighted(right, np.cos(angle), down, np.sin(angle), 0), 0) / strength
        halved = cv2.resize(cv2.pow(facing, 4) * strength, None, fx=0.5, fy=0.5, interpolation=cv2.INTER_AREA)
        maps.append(cv2.GaussianBlur(halved, (0, 0), _BLUR / 2))
    return maps


def _on_one_page(glyphs: Sequence[Glyph]) -> np.ndarray:
    lefts, rights = np.array([glyph.core for glyph in glyphs]).T[:, :, None]
    x = (lefts + rights) / 2 + _ACROSS * np.maximum((rights - lefts) / 2 + _MARGIN, _LEAST_HALF_WIDTH)
    y = np.array([glyph.box[1] + glyph.middle for glyph in glyphs])[:, None] + _DOWN
    maps = _edge_maps(glyphs[0].source.shades)
    # The shades have a border of one pixel, and a pixel of the maps lies between two of theirs.
    rows, columns = (
        np.rint((places + 0.5) / 2).astype(int).clip(0, size - 1)
        for places, size in zip((y, x), maps[0].shape, strict=True)
    )
    samples = [strengths[rows[:, :, None], columns[:, None]].reshape(len(glyphs), -1) for strengths in maps]
    return np.sqrt(np.hstack(samples))  # the root lets a hairline count beside a broad stroke


def surroundings_of(glyphs: Sequence[Glyph]) -> np.ndarray:
    """(glyphs, features), at half precision, since a long cipher has many."""
    features = np.empty((len(glyphs), _DIRECTIONS * len(_ACROSS) * len(_DOWN)), np.float16)
    pages = np.array([id(glyph.source.shades) for glyph in glyphs])
    for page in np.unique(pages):
        features[pages == page] = _on_one_page([glyphs[at] for at in np.flatnonzero(pages == page)])
    return features
