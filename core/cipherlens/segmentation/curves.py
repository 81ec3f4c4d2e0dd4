"""The curves that may part two glyphs: vertical, slanted and cubic, x = a y³ + b y + c."""

import numpy as np

from .maps import GLYPH_PIXELS
from .strips import Strip

# (a, b), simplest first, so that the simplest wins a tie. Lengths are in glyph sizes.
CURVES = np.array(
    [(0, b) for b in (0, -0.15, 0.15, -0.3, 0.3, -0.5)] + [(a, b) for b in (0, -0.25) for a in (-0.4, 0.4, -1.0, 1.0)]
)
REACH = 1.1  # beyond this height a curve runs straight on


def sideways(curve: int, below: np.ndarray) -> np.ndarray:
    """How far right of its cutting point a curve runs, at so many pixels below the row's middle."""
    y = np.clip(below / GLYPH_PIXELS, -REACH, REACH)
    return np.asarray(GLYPH_PIXELS * (CURVES[curve, 0] * y**3 + CURVES[curve, 1] * y))


def cheapest_curves(strip: Strip) -> tuple[np.ndarray, np.ndarray]:
    """For each cutting point along the row, the curve that crosses the least ink, and how much."""
    crossed = np.empty((len(CURVES), len(strip.gap)))
    for curve in range(len(CURVES)):
        through = np.rint(strip.x - strip.left - sideways(curve, strip.below)).astype(int)
        crossed[curve] = np.bincount(np.clip(through + 1, 0, len(strip.gap) + 1), minlength=len(strip.gap) + 2)[1:-1]
    # A bent curve must save some ink to be worth it.
    best = (crossed + np.abs(CURVES).sum(axis=1)[:, None] * 1.5).argmin(axis=0)
    return best, crossed[best, np.arange(len(best))]
