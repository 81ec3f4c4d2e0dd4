"""Tell columns from rows that run on across a gap, such as a fold. Only the language can."""

from itertools import groupby

import numpy as np

from ..decipherment.reading import Reading
from ..decipherment.units import surprises
from ..segmentation.lattice import Lattice

_NATS = 4.0  # by which reading across must win, since what looks like columns mostly is; by hand
_MOST_SURPRISE = 5.0  # nats for one glyph, so that a misread one cannot decide


def pages_read_across(lattice: Lattice, reading: Reading) -> frozenset[int]:
    """The pages whose rows, read column by column, join up better across the gutters."""

    def cost(order: np.ndarray) -> float:
        nats = surprises(reading.units, reading.glyph_units[order], reading.spaces[order])
        return float(np.minimum(nats, _MOST_SURPRISE).sum())

    glyphs, pages = [lattice.glyphs[edge] for edge in reading.grouping.path], set()
    for page, own in groupby(range(len(glyphs)), lambda at: glyphs[at].page):
        down = np.array(list(own))
        across = down[np.argsort([glyphs[at].source.place.row_across for at in down], kind="stable")]
        if not np.array_equal(down, across) and cost(across) < cost(down) - _NATS:
            pages.add(page)
    return frozenset(pages)
