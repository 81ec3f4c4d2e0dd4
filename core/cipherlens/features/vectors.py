"""A vector for each glyph: its shape, and the size and height in the row that cropping takes away."""

import math
from collections.abc import Callable

import numpy as np

from .crops import Bounds, ink_bounds, square_crop
from .embedder import embed_crops
from .simmat import simmat_vectors

_GEOMETRY_WEIGHTS = np.array([0.25, 0.35, 0.3, 0.3], np.float32)
_CHUNK = 512


def _geometry(bounds: Bounds, middle: float, glyph_size: float) -> tuple[float, ...]:
    _, top, width, height = bounds
    sizes = math.log(width / glyph_size + 0.3), math.log(height / glyph_size + 0.3)
    return *sizes, (top - middle) / glyph_size, (top + height - middle) / glyph_size


def describe_glyphs(
    inks: list[np.ndarray],
    middles: list[float],
    glyph_size: float,
    simmat: bool = False,
    report: Callable[[float], None] = lambda share: None,
) -> tuple[np.ndarray, np.ndarray]:
    """The vectors (glyphs, dimensions), and the log odds that `embed_crops` gives."""
    parts, step, bounds = [], len(inks) if simmat else _CHUNK, [ink_bounds(ink) for ink in inks]
    for start in range(0, len(inks), step):
        report(start / len(inks))
        chunk = range(start, min(start + step, len(inks)))
        crops = np.stack([square_crop(inks[at], glyph_size, bounds[at]) for at in chunk])
        parts.append((simmat_vectors(crops), np.zeros((len(crops), 3))) if simmat else embed_crops(crops))
    shapes, odds = map(np.concatenate, zip(*parts, strict=True))
    geometry = np.array([_geometry(own, middle, glyph_size) for own, middle in zip(bounds, middles, strict=True)])
    return np.hstack([shapes, geometry * _GEOMETRY_WEIGHTS], dtype=np.float32), odds


def glyph_vectors(inks: list[np.ndarray], middles: list[float], glyph_size: float) -> np.ndarray:
    return describe_glyphs(inks, middles, glyph_size)[0]
