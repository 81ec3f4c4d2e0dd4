"""Carry a user's mended cuts over to their likes: other ink that is cut as the mended ink was, and looks the same."""

from collections import defaultdict
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from ..features.vectors import glyph_vectors
from ..segmentation.lattice import Lattice
from ..segmentation.maps import GLYPH_PIXELS


@dataclass(frozen=True)
class _Tuning:
    """All by hand, on generated pages."""

    ink_ratio: float = 1.4  # by which a like's ink may differ from the mended glyph's
    reach: float = 0.35  # squared distance, up to which a glyph is a like
    most_nats: float = 16.0  # in favour of an exact like, falling to none at that distance
    most_mends: int = 40  # of each kind
    most_compared: int = 3000  # edges, for each kind


_TUNING = _Tuning()


def _ink(lattice: Lattice, edges: np.ndarray) -> np.ndarray:
    glyphs = [lattice.glyphs[edge] for edge in edges.ravel()]
    pixels = [sum(map(len, glyph.source.atoms.pixels[glyph.first_atom : glyph.end_atom])) for glyph in glyphs]
    return np.log(pixels).reshape(edges.shape)


def _vectors(lattice: Lattice, edges: np.ndarray) -> np.ndarray:
    distinct, places = np.unique(edges, return_inverse=True)
    glyphs = [lattice.glyphs[edge] for edge in distinct]
    return glyph_vectors([g.ink for g in glyphs], [g.middle for g in glyphs], GLYPH_PIXELS)[places.reshape(edges.shape)]


def _likes(lattice: Lattice, mends: np.ndarray, others: np.ndarray) -> dict[int, float]:
    """Both are (ways, parts) of edges. Returns the nats in favour of the edges of the ways that resemble a mend."""
    if not len(mends) or not len(others):
        return {}
    mends = mends[: _TUNING.most_mends]
    misfits = np.abs(_ink(lattice, others)[:, None] - _ink(lattice, mends)).max(axis=2).min(axis=1)
    order = np.argsort(misfits, kind="stable")[: _TUNING.most_compared]
    if not len(others := others[order[misfits[order] < np.log(_TUNING.ink_ratio)]]):
        return {}
    vectors = _vectors(lattice, others)
    distances = np.min([np.sum((vectors - mend) ** 2, axis=2).max(axis=1) for mend in _vectors(lattice, mends)], axis=0)
    nats = _TUNING.most_nats * (1 - distances / _TUNING.reach) / others.shape[1]
    return {edge: float(nats[way]) for way in np.argsort(nats) if nats[way] > 0 for edge in others[way].tolist()}


def _other_divisions(lattice: Lattice, on_path: np.ndarray) -> np.ndarray:
    """(ways, 2): pairs of edges that begin and end at cuts of the path, and meet off it."""
    seconds = defaultdict(list)
    for edge in np.flatnonzero(~on_path[lattice.starts] & on_path[lattice.ends]).tolist():
        seconds[lattice.starts[edge]].append(edge)
    firsts = np.flatnonzero(on_path[lattice.starts] & ~on_path[lattice.ends]).tolist()
    return np.array([(first, second) for first in firsts for second in seconds[lattice.ends[first]]], int).reshape(
        -1, 2
    )


def likes_of_mends(lattice: Lattice, drawn: set[int], new: set[int]) -> dict[int, float]:
    """Nats in favour of edges off the likeliest path. Its `new` edges were not read before, and the user has `drawn`
    some of them. One such edge alone joins glyphs. Two in a row split a glyph, or move a cut.
    """
    if not (drawn := drawn & new):
        return {}
    path = lattice.likeliest.tolist()
    on_path = np.isin(np.arange(lattice.ends.max() + 1), np.r_[0, lattice.ends[path]])
    pairs = [(a, b) for a, b in pairwise(path) if {a, b} <= new and {a, b} & drawn]
    joins = sorted(drawn.difference(*pairs))
    unions = np.setdiff1d(np.flatnonzero(on_path[lattice.starts] & on_path[lattice.ends]), path)
    splits = _likes(lattice, np.array(pairs), _other_divisions(lattice, on_path)) if pairs else {}
    return _likes(lattice, np.array(joins)[:, None], unions[:, None]) | splits
