"""Ink one symbol as a given writer would."""

from dataclasses import dataclass
from functools import lru_cache

import cv2
import numpy as np

from .symbols import Symbol

_OVERSAMPLING = 2


@dataclass(frozen=True)
class Pen:
    """Lengths are in body heights."""

    width: float = 0.11
    flatness: float = 1.0  # the nib's thin side over its broad side
    nib_degrees: int = 45
    slant: float = 0.0
    tremor: float = 0.02


@dataclass(frozen=True)
class Inked:
    """A drawn glyph, in pixels. Its core is the span of its ink near the middle of the row."""

    ink: np.ndarray
    middle_y: float
    core_left: float
    core_right: float


def random_pen(rng: np.random.Generator) -> Pen:
    broad = rng.random() < 0.45
    return Pen(
        width=rng.uniform(0.14, 0.33) if broad else rng.uniform(0.06, 0.21),
        flatness=rng.uniform(0.1, 0.55) if broad else 1.0,
        nib_degrees=int(rng.choice([0, 150, 135, 165, 30])),
        slant=float(rng.choice([0, rng.normal(0.05, 0.08), rng.uniform(0.1, 0.45)], p=[0.35, 0.45, 0.2])),
        tremor=rng.uniform(0.005, 0.06),
    )


@lru_cache(maxsize=4096)
def _nib(broad: int, thin: int, degrees: int) -> np.ndarray:
    y, x = np.mgrid[:broad, :broad] - (broad - 1) / 2
    cos, sin = np.cos(np.radians(degrees)), np.sin(np.radians(degrees))
    along, across = (x * cos + y * sin) / (broad / 2 + 0.1), (y * cos - x * sin) / (thin / 2 + 0.2)
    return np.asarray(along**2 + across**2 <= 1, np.uint8)


def _unsteady(points: np.ndarray, tremor: float, rng: np.random.Generator) -> np.ndarray:
    noise = rng.standard_normal((4, 2, 2), dtype=np.float32)
    points = points + points @ (noise[0] * np.float32(1.4 * tremor))
    waves = np.sin(points @ (3 * noise[1]) + 3 * noise[2, 0])
    return np.asarray(points + waves @ (noise[3] * np.float32(0.8 * tremor)))


def ink_symbol(symbol: Symbol, pen: Pen, body_pixels: float, rng: np.random.Generator, slope: float = 0.0) -> Inked:
    solid = symbol.shape.solid
    scale = body_pixels * _OVERSAMPLING
    points = _unsteady(symbol.points(rng), pen.tremor * (0.6 if solid else 1), rng)
    x, y = (points[:, 0] - pen.slant * points[:, 1]) * scale, points[:, 1] * scale
    y = y + slope * x
    broad = max(2, round(scale * pen.width * rng.uniform(0.88, 1.12) * (0.3 if solid else 1)))
    broad = max(broad, int(scale / 30) + 1)
    thin = broad if solid else max(2, round(broad * pen.flatness))
    margin = broad // 2 + 3
    x, top = x + (margin - x.min()), y.min() - margin
    size = [(int(extent) + margin) // _OVERSAMPLING + 1 for extent in (x.max(), y.max() - top)]
    canvas = np.zeros((size[1] * _OVERSAMPLING, size[0] * _OVERSAMPLING), np.uint8)
    canvas[(y - top).astype(np.intp), x.astype(np.intp)] = 255
    if not solid:
        # Nobody draws an intricate sign with a pen that would clog it.
        clogging = cv2.countNonZero(canvas) * (broad + thin) / 2 / max(canvas.size, 1.3 * scale**2)
        broad, thin = (max(2, round(side * min(1, 0.42 / clogging))) for side in (broad, thin))
    canvas = cv2.dilate(canvas, _nib(broad, thin, pen.nib_degrees))
    core = x[np.abs(y) < 0.6 * scale]
    if len(core) < 0.2 * len(x):
        core = x
    return Inked(
        cv2.resize(canvas, (size[0], size[1]), interpolation=cv2.INTER_AREA),
        float(-top / _OVERSAMPLING),
        float(core.min() - broad / 2) / _OVERSAMPLING,
        float(core.max() + broad / 2) / _OVERSAMPLING,
    )
