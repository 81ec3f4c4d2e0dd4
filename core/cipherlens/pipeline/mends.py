"""Carry a user's mended cuts over to their likes: other ink that is cut as the mended ink was, and looks the same."""

from collections import defaultdict
from itertools import pairwise

import numpy as np

from ..segmentation.glyph import KeptAtoms
from ..segmentation.lattice import Lattice
from ..segmentation.maps import GLYPH_PIXELS
from .likeness import Likeness, vectors_of


class _Tuning:
    """All by hand, on generated and real pages."""

    most_nats: float = 16.0  # in favour of an exact like, falling to none at the reach of likeness
    # So many times that against a glyph that is unread or has several letters, where the language cannot judge.
    # Against any glyph, it cut a book hand's every m in two once the user had cut one "ni".
    against_no_letter: float = 2.25
    most_mends: int = 40  # of each kind
    compared_share: float = 0.08  # of the likeliest glyphs: so many ways of each kind are embedded, at most


_TUNING = _Tuning()
_BANDS = np.linspace(-0.75, 0.75, 6) * GLYPH_PIXELS  # borders of the bands that a row is sketched in


def _running_moments(atoms: KeptAtoms) -> np.ndarray:
    """(atoms + 1, 3, bands): the sums of 1, x and x² over the ink of each band before each cut."""
    x, shape = atoms.x / GLYPH_PIXELS, (len(atoms.firsts), len(_BANDS) + 1)
    atom = np.repeat(np.arange(len(atoms.middles)), np.diff(atoms.firsts))
    cells = (atom + 1) * shape[1] + np.digitize(atoms.y - atoms.middles[atom], _BANDS)
    return np.cumsum(np.stack([np.bincount(cells, x**n, np.prod(shape)).reshape(shape) for n in range(3)], 1), axis=0)


def _sketches(lattice: Lattice, edges: np.ndarray) -> np.ndarray:
    """(*edges.shape, 3 * bands): how much ink a glyph has in each band, where, and how widely spread. That is far
    cheaper than its vector."""
    glyphs = [lattice.glyphs[edge] for edge in edges.ravel()]
    moments = {source: _running_moments(source.atoms) for source in {glyph.source for glyph in glyphs}}
    own = np.array([moments[g.source][g.end_atom] - moments[g.source][g.first_atom] for g in glyphs])
    ink, (x, square) = own[:, 0], own[:, 1:].swapaxes(0, 1) / np.maximum(own[:, 0], 1)
    offsets, widths = x - (own[:, 1].sum(axis=1) / ink.sum(axis=1))[:, None], np.sqrt(np.abs(square - x * x))
    return np.asarray(np.sqrt(ink) * [np.full_like(x, 0.5), offsets, widths]).swapaxes(0, 1).reshape(*edges.shape, -1)


def _to_nearest(ways: np.ndarray, mends: np.ndarray) -> np.ndarray:
    """(ways,): the squared distance to the nearest mend, over its parts. Both are (ways, parts, dimensions)."""
    return np.asarray(np.min([np.sum((ways - mend) ** 2, axis=2).mean(axis=1) for mend in mends], axis=0))


def _vectors(lattice: Lattice, edges: np.ndarray) -> np.ndarray:
    distinct, places = np.unique(edges, return_inverse=True)
    return vectors_of([lattice.glyphs[edge] for edge in distinct])[places.reshape(edges.shape)]


def _likes(lattice: Lattice, mends: np.ndarray, others: np.ndarray, likeness: Likeness) -> dict[int, float]:
    """Both are (ways, parts) of edges. Returns the nats in favour of the edges of the ways that resemble a mend."""
    if not len(mends) or not len(others):
        return {}
    mends = mends[-_TUNING.most_mends :]
    misfits = _to_nearest(_sketches(lattice, others), _sketches(lattice, mends))
    others = others[np.argsort(misfits, kind="stable")[: int(np.ceil(_TUNING.compared_share * len(lattice.likeliest)))]]
    distances = _to_nearest(_vectors(lattice, others), _vectors(lattice, mends))
    nats = _TUNING.most_nats * (1 - distances / likeness.reach) / others.shape[1]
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


def likes_of_mends(
    lattice: Lattice, drawn: set[int], new: set[int], letters: list[int], likeness: Likeness
) -> dict[int, float]:
    """Nats in favour of edges off the likeliest path. Its `new` edges were not read before, and the user has `drawn`
    some of them. One such edge alone joins glyphs. Two in a row split a glyph, or move a cut.
    `letters` are the edges that were read as one letter.
    """
    if not (drawn := drawn & new):
        return {}
    path = lattice.likeliest.tolist()
    on_path = np.isin(np.arange(lattice.ends.max() + 1), np.r_[0, lattice.ends[path]])
    pairs = [(a, b) for a, b in pairwise(path) if {a, b} <= new and {a, b} & drawn]
    joins = sorted(drawn.difference(*pairs))
    unions = np.setdiff1d(np.flatnonzero(on_path[lattice.starts] & on_path[lattice.ends]), path)
    splits = _likes(lattice, np.array(pairs), _other_divisions(lattice, on_path), likeness) if pairs else {}
    likes = _likes(lattice, np.array(joins)[:, None], unions[:, None], likeness) | splits
    weights = np.where(lattice.touching(letters or path), 1, _TUNING.against_no_letter)
    return {edge: nats * float(weights[edge]) for edge, nats in likes.items()}
