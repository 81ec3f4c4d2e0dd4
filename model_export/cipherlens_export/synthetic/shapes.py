"""Glyph shapes as point clouds, which any pen can ink at any size."""

from dataclasses import dataclass
from pathlib import Path

import numpy as np
from scipy.interpolate import make_interp_spline
from skimage.morphology import skeletonize


@dataclass(frozen=True)
class Shape:
    """Several drawings of one symbol. Each is an array of (x, y) with y down and its longer side 1."""

    name: str
    drawings: list[np.ndarray]
    solid: bool = False  # the points fill the ink, rather than follow the pen's middle


def unit_box(points: np.ndarray) -> np.ndarray:
    low, high = points.min(axis=0), points.max(axis=0)
    return ((points - (low + high) / 2) / max(float((high - low).max()), 1e-6)).astype(np.float32)


def points_of(mask: np.ndarray) -> np.ndarray:
    return np.argwhere(mask)[:, ::-1].astype(np.float32)


def drawn_alphabets(archive: Path, most_drawings: int = 24) -> list[list[Shape]]:
    """The alphabets in a packed set of 105-pixel drawings, such as Omniglot or Detexify."""
    with np.load(archive) as data:
        images, characters, alphabets = data["images"], data["character"], data["alphabet"]
    grouped: dict[str, list[Shape]] = {}
    for character in np.unique(characters):
        rows = np.flatnonzero(characters == character)[:most_drawings]
        traces = [points_of(skeletonize(m)) for m in np.unpackbits(images[rows], axis=-1)[..., :105]]
        drawings = [unit_box(trace) for trace in traces if len(trace) > 12]
        if len(drawings) >= 4:
            shape = Shape(f"{archive.stem}/{character}", drawings)
            grouped.setdefault(str(alphabets[rows[0]]), []).append(shape)
    return [shapes for shapes in grouped.values() if len(shapes) >= 12]


def invented_shape(rng: np.random.Generator, drawings: int = 6) -> Shape:
    """A symbol of two or three joined strokes, which needs no data set."""
    strokes = [rng.integers(0, 4, (rng.integers(3, 6), 2)) / 3]
    while np.ptp(strokes[0], axis=0).min() < 0.6:
        strokes[0] = rng.integers(0, 4, strokes[0].shape) / 3
    for _ in range(rng.integers(1, 3)):
        stroke = rng.integers(0, 4, (rng.integers(2, 4), 2)) / 3
        stroke[0] = strokes[0][rng.integers(len(strokes[0]))]
        strokes.append(stroke)
    degrees = [min(len(stroke) - 1, int(rng.choice([1, 2]))) for stroke in strokes]

    def drawing() -> np.ndarray:
        traces = [
            make_interp_spline(np.arange(len(knots)), knots + rng.normal(0, 0.025, knots.shape), degree)(
                np.linspace(0, len(knots) - 1, 45 * len(knots))
            )
            for knots, degree in zip(strokes, degrees, strict=True)
        ]
        return unit_box(np.concatenate(traces))

    return Shape(f"invented/{rng.integers(1 << 40)}", [drawing() for _ in range(drawings)])


def stave_shape(rng: np.random.Generator) -> Shape:
    """One or two upright staves with straight twigs, as in runes, ogham and tally signs."""
    staves = [0.0] if rng.random() < 0.7 else [0.0, 0.8]
    strokes = [((x, 0), (x, 1)) for x in staves]
    for level in rng.integers(5, size=rng.integers(len(staves) - 1, 4)) / 4:
        reach = staves[-1] or rng.choice([-0.5, 0.6, 0.6])
        strokes.append(((0, level), (reach, np.clip(level + rng.choice([-0.5, -0.25, 0, 0.25, 0.5]), 0, 1))))
    points = np.concatenate([np.linspace(start, end, 90) for start, end in strokes])
    return Shape(f"stave/{sorted(strokes)}", [unit_box(points)])


def invented_alphabet(rng: np.random.Generator, size: int) -> list[Shape]:
    return [invented_shape(rng) for _ in range(size)]
