"""A dot beside a glyph may be a symbol of its own, even where no curve can part the two."""

import numpy as np

from .maps import GLYPH_PIXELS
from .strips import Strip

# All by hand.
_PIXELS = (5, 45)  # of a dot
_HEIGHT = 0.55 * GLYPH_PIXELS  # from the row's middle; further off, it is an accent
_BAND = 2  # pixels above and below the dot, in which the rest of the ink must lie to one side of it


def _dot_pixels(strip: Strip) -> np.ndarray:
    """(pixels,) whether each is in a small blot near the row's middle."""
    blots = strip.blot - strip.blot.min()
    sizes, far = np.bincount(blots), np.bincount(blots, np.abs(strip.below) > _HEIGHT)
    return np.asarray(((sizes >= _PIXELS[0]) & (sizes <= _PIXELS[1]) & (far == 0))[blots])


def _parted(strip: Strip, own: np.ndarray, dots: np.ndarray) -> list[np.ndarray]:
    """The atom's pixels, in two parts if a dot stands at its left or right."""
    for blot in np.unique(strip.blot[dots]):
        dot, rest = own[strip.blot[own] == blot], own[strip.blot[own] != blot]
        if len(dot) < _PIXELS[0] or len(rest) < 2 * len(dot):
            continue
        level = strip.x[rest[np.abs(strip.y[rest] - strip.y[dot].mean()) <= np.ptp(strip.y[dot]) / 2 + _BAND]]
        x, (left, right) = strip.x[dot].mean(), np.percentile(strip.x[rest], (8, 92))
        if x > max(right, level.max(initial=0)):
            return [rest, dot]
        if x < min(left, level.min(initial=strip.x.max())):
            return [dot, rest]
    return [own]


def with_dots_apart(strip: Strip, pixels: list[np.ndarray]) -> list[list[np.ndarray]]:
    """For each atom, its one or two parts."""
    is_dot = _dot_pixels(strip)
    return [_parted(strip, own, own[is_dot[own]]) if is_dot[own].any() else [own] for own in pixels]
