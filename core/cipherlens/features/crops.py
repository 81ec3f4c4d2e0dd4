"""Fit a glyph's ink into the square that the embedder sees. Training and serving share this."""

import cv2
import numpy as np

CROP_PIXELS = 48
_INNER_PIXELS = 42
# Magnification is capped, so that a dot stays smaller than a filled circle.
_SMALLEST_SIDE = 0.7
Bounds = tuple[int, int, int, int]


def ink_bounds(ink: np.ndarray) -> Bounds:
    """x, y, width and height of the clearly dark part of a patch."""
    x, y, width, height = cv2.boundingRect((ink > 0.3 * ink.max()).view(np.uint8))
    return (x, y, width, height) if width else (0, 0, ink.shape[1], ink.shape[0])


def square_crop(ink: np.ndarray, glyph_size: float, bounds: Bounds | None = None) -> np.ndarray:
    """Centre and scale a patch (0 is paper) to uint8, given the page's usual glyph size."""
    ink = np.asarray(ink, np.float32)
    x, y, width, height = bounds or ink_bounds(ink)
    side = max(width, height, _SMALLEST_SIDE * glyph_size)
    # The shorter axis is stretched part of the way: narrow glyphs need the pixels.
    scale_x = _INNER_PIXELS / (side * max(width / side, 0.3) ** 0.4)
    scale_y = _INNER_PIXELS / (side * max(height / side, 0.3) ** 0.4)
    if max(width, height) < _SMALLEST_SIDE * glyph_size:
        scale_x = scale_y = _INNER_PIXELS / side
    if (shrink := min(scale_x, scale_y)) < 0.8:
        ink = cv2.GaussianBlur(ink, (0, 0), 0.4 / shrink)
    middle = (CROP_PIXELS - 1) / 2
    matrix = np.array(
        [
            [scale_x, 0, middle - scale_x * (x + (width - 1) / 2)],
            [0, scale_y, middle - scale_y * (y + (height - 1) / 2)],
        ]
    )
    crop = cv2.warpAffine(ink, matrix, (CROP_PIXELS, CROP_PIXELS))
    return cv2.convertScaleAbs(crop, alpha=255 / max(float(crop.max()), 1e-3))
