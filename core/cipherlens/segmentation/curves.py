"""The curves that may part two glyphs: vertical, slanted and cubic, x = a y³ + b y + c."""

import numpy as np

from ..compiled import compiled, compiled_part
from .maps import GLYPH_PIXELS
from .strips import Strip

# (a, b), simplest first, so that the simplest wins a tie. Lengths are in glyph sizes.
CURVES = np.array(
    [(0, b) for b in (0, -0.15, 0.15, -0.3, 0.3, -0.5)] + [(a, b) for b in (0, -0.25) for a in (-0.4, 0.4, -1.0, 1.0)]
)
_REACH = 1.1  # beyond this height a curve runs straight on


@compiled_part
def sideways(shape: np.ndarray, below: float) -> float:
    """How far right of its cutting point a curve runs, at so many pixels below the row's middle."""
    y = min(max(below / GLYPH_PIXELS, -_REACH), _REACH)
    return float(GLYPH_PIXELS * y * (shape[0] * y * y + shape[1]))


@compiled
def _crossings(x: np.ndarray, below: np.ndarray, shapes: np.ndarray, crossed: np.ndarray) -> None:
    for curve in range(len(shapes)):
        for pixel in range(len(x)):
            through = round(x[pixel] - sideways(shapes[curve], below[pixel]))
            if 0 <= through < crossed.shape[1]:
                crossed[curve, through] += 1


def cheapest_curves(strip: Strip) -> tuple[np.ndarray, np.ndarray]:
    """For each cutting point along the row, the curve that crosses the least ink, and how much."""
    _crossings(strip.x - strip.left, strip.below, CURVES, crossed := np.zeros((len(CURVES), len(strip.gap))))
    # A bent curve must save some ink to be worth it.
    best = (crossed + np.abs(CURVES).sum(axis=1)[:, None] * 1.5).argmin(axis=0)
    return best, crossed[best, np.arange(len(best))]
