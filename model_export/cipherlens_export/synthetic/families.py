"""Alphabets whose symbols are all built from a few parts, so that most differ from another in one part only."""

from collections.abc import Callable
from itertools import combinations, product

import numpy as np

from .shapes import Shape, unit_box

Part = list[np.ndarray]  # strokes, each (knots, 2) with y down; the body of a symbol spans -1 to 1
_DRAWINGS = 4
_STEP = 0.02  # between a stroke's points
_SQUARE = np.array([(-1, -1), (1, -1), (1, 1), (-1, 1), (-1, -1)], float)
_DIAMOND = np.array([(0, -1.2), (1.1, 0), (0, 1.2), (-1.1, 0), (0, -1.2)])
_TRIANGLE = np.array([(0, -1.3), (1.2, 0.9), (-1.2, 0.9), (0, -1.3)])
_CIRCLE = np.array([(np.cos(turn), np.sin(turn)) for turn in np.linspace(0, 2 * np.pi, 17)])
_WAYS = np.array([(0, -1), (1, 0), (0, 1), (-1, 0), (0.7, -0.7), (-0.7, 0.7)])


def _dot(x: float, y: float, radius: float = 0.07) -> Part:
    return [_CIRCLE * radius * share + (x, y) for share in (0.5, 1)]


def _corners(rng: np.random.Generator) -> list[list[Part]]:
    """Two to four sides of a box, or two of a diamond, with up to two dots."""
    outlines = [[_SQUARE[side : side + 2] for side in sides] for n in (2, 3, 4) for sides in combinations(range(4), n)]
    for across, along in zip(_WAYS[:4], np.roll(_WAYS[:4], 1, axis=0), strict=True):
        outlines.append([np.array([across - along, along, -across - along])])
    radius, shift = rng.uniform(0.04, 0.17), rng.uniform(-0.3, 0.3, 2) * (rng.random() < 0.4)
    dots = [[], _dot(shift[0], shift[1], radius), _dot(-0.35, 0, radius) + _dot(0.35, 0, radius)]
    return [[outlines[index] for index in rng.permutation(len(outlines))], dots[: rng.integers(2, 4)]]


def _outlines(rng: np.random.Generator) -> list[list[Part]]:
    """A closed outline, with a dot, strokes or a filling inside, and perhaps a stem."""
    outlines = [[outline] for outline in (_CIRCLE, _SQUARE, _TRIANGLE, _DIAMOND)]
    reach = rng.choice([0.85, 1.45])
    level, upright, rising, falling = (np.outer([-reach, reach], way) for way in (*_WAYS[[1, 0, 4]], (0.7, 0.7)))
    filled = [_CIRCLE * radius for radius in np.arange(0.05, 0.8, 0.05)]
    insides = [_dot(0, 0, 0.1), [level], [upright], [rising], [level, upright], [rising, falling], filled]
    insides += [[np.maximum(ring, limits) for ring in filled] for limits in ((0, -1), (-1, 0))]  # half filled
    stem = [np.outer([1, rng.uniform(1.9, 2.6)], _WAYS[rng.integers(len(_WAYS))])]
    chosen = [insides[index] for index in rng.permutation(len(insides))[:5]]
    return [[outlines[index] for index in rng.permutation(4)], [[], *chosen], [[], stem]]


def _limbs(rng: np.random.Generator) -> list[list[Part]]:
    """A trunk with a few limbs, each in one of three poses."""
    trunk = [np.array([(0, -1.0), (0, rng.uniform(0.4, 0.9))])] + _dot(0, -1.15, 0.18) * int(rng.random() < 0.5)
    slots = [[trunk]]
    for side, level in list(product((-1, 1), (-0.7, trunk[0][1, 1])))[: rng.integers(3, 5)]:
        poses: list[Part] = []
        for heading in rng.permutation([-0.9, 0, 0.9]) + rng.normal(0.4 * np.sign(level), 0.15):
            turns = heading + np.array([0, rng.choice([-1.6, 0, 0, 1.6])])
            steps = rng.uniform(0.5, 0.65) * np.column_stack([side * np.cos(turns), np.sin(turns)])
            poses.append([np.cumsum([(0, level), *steps], axis=0)])
        slots.append(poses)
    return slots


_FAMILIES: tuple[Callable[[np.random.Generator], list[list[Part]]], ...] = (_corners, _outlines, _limbs)


def _drawn(strokes: Part, rng: np.random.Generator) -> np.ndarray:
    traces = []
    for knots in strokes:
        knots = knots + rng.normal(0, 0.03, 2) + rng.normal(0, 0.04, knots.shape) * (len(knots) < len(_CIRCLE))
        along = np.r_[0, np.cumsum(np.linalg.norm(np.diff(knots, axis=0), axis=1))]
        places = np.arange(0, along[-1] + _STEP, _STEP)
        traces.append(np.column_stack([np.interp(places, along, axis) for axis in knots.T]))
    return unit_box(np.concatenate(traces))


def family_shapes(rng: np.random.Generator, count: int) -> list[Shape]:
    """At most `count`. Each one after the first is an earlier one with one part changed."""
    slots, name = _FAMILIES[rng.integers(len(_FAMILIES))](rng), rng.integers(1 << 40)
    choices = [(0,) * len(slots)]
    for slot in rng.integers(len(slots), size=20 * count):
        model = choices[rng.integers(len(choices))]
        changed = (*model[:slot], int(rng.integers(len(slots[slot]))), *model[slot + 1 :])
        if changed not in choices and len(choices) < count:
            choices.append(changed)
    built = [[stroke for parts, at in zip(slots, choice, strict=True) for stroke in parts[at]] for choice in choices]
    return [
        Shape(f"family/{name}/{number}", [_drawn(strokes, rng) for _ in range(_DRAWINGS)])
        for number, strokes in enumerate(built)
    ]
