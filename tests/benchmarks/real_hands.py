"""Hands composed from glyphs cut out of real manuscripts. For measuring and calibrating only."""

import numpy as np

from cipherlens_export.synthetic.pen import Pen
from cipherlens_export.synthetic.shapes import Shape, points_of
from cipherlens_export.synthetic.symbols import Symbol
from cipherlens_export.synthetic.writing import Hand


def real_symbols(path):
    with np.load(path) as glyphs:
        clouds, labels = [points_of(mask)[::2] for mask in glyphs["ink"]], glyphs["label"]
    # The set's rows were stretched upstream; this gives the usual glyph a usual shape again.
    scale = np.array([1.05, 1.25]) / np.median([np.ptp(cloud, axis=0) for cloud in clouds], axis=0)
    drawings = [((cloud - np.median(cloud, axis=0)) * scale).astype(np.float32) for cloud in clouds]
    shapes = [
        Shape(str(label), [d for d, own in zip(drawings, labels, strict=True) if own == label], True)
        for label in np.unique(labels)
    ]
    return [Symbol(shape, placed=True) for shape in shapes if len(shape.drawings) >= 3]


def composed_hand(symbols, rng):
    pen = Pen(width=0.05, tremor=rng.uniform(0.03, 0.07))
    return Hand(symbols, pen, gap=rng.uniform(-0.04, 0.15), unevenness=0.06, row_pitch=2.7, bend=rng.uniform(0, 0.5))
