"""Take up the cuts of the reading that a key came from, where the photo is the very same."""

from dataclasses import replace

import numpy as np

from ..features.transcriber import best_path
from ..key import KeySymbol
from ..options import Label
from ..segmentation.fingerprints import fingerprints_of
from ..segmentation.lattice import Lattice
from .labels import labelled_edges
from .mends import likes_of_mends

_LEAST_COVER = 0.3  # share of a page's atoms; on another page, a few fingerprints match by chance
_SURE = 100.0  # nats


def clusters_by_fingerprint(lattice: Lattice, symbols: tuple[KeySymbol, ...]) -> np.ndarray:
    """(edges,): each one's place among the symbols, or -1 if it was no glyph then."""
    known = {mark: cluster for cluster, symbol in enumerate(symbols) for mark in symbol.fingerprints}
    if not known:
        return np.full(len(lattice.glyphs), -1)
    clusters = np.array([known.get(mark, -1) for mark in fingerprints_of(lattice.glyphs).tolist()])
    pages, atoms = np.array([glyph.page for glyph in lattice.glyphs]), lattice.ends - lattice.starts
    whole = np.bincount(pages[lattice.likeliest], atoms[lattice.likeliest])
    return np.where((np.bincount(pages, atoms * (clusters >= 0)) > _LEAST_COVER * whole)[pages], clusters, -1)


def _touching(lattice: Lattice, edges: np.ndarray) -> np.ndarray:
    """(edges,): whether each has an atom of one of these."""
    size = lattice.ends.max() + 1
    held = np.cumsum(
        np.bincount(lattice.starts[edges], minlength=size) - np.bincount(lattice.ends[edges], minlength=size)
    )
    before = np.r_[0, np.cumsum(held)]
    return np.asarray(before[lattice.ends] > before[lattice.starts])


def resumed(lattice: Lattice, symbols: tuple[KeySymbol, ...], labels: tuple[Label, ...], settled: bool) -> Lattice:
    """The likeliest path becomes the earlier one, and the likes of the user's mended cuts are favoured.

    The cuts of a `settled` reading change only at such likes, and beside glyphs that are new.
    """
    clusters, labelled = clusters_by_fingerprint(lattice, symbols), labelled_edges(lattice, labels)[0]
    new = drawn = {edge for edge, label in labelled.items() if label.polygon}
    if seen := bool(np.any(clusters >= 0)):
        scores = lattice.scores + _SURE * (clusters >= 0) * (lattice.ends - lattice.starts)
        lattice = replace(lattice, likeliest=best_path(lattice.starts, lattice.ends, scores))
        new = set(lattice.likeliest[clusters[lattice.likeliest] < 0].tolist())
    likes = likes_of_mends(lattice, drawn, new)
    scores, shortfalls = lattice.scores.copy(), lattice.shortfalls.copy()
    scores[list(likes)] += list(likes.values())
    shortfalls[list(likes)] = -np.inf  # so they are surely embedded
    lattice = replace(lattice, scores=scores, shortfalls=shortfalls)
    if not (seen and settled):
        return lattice
    kept = np.union1d(np.flatnonzero(_touching(lattice, np.array(list(new), int))), [*lattice.likeliest, *likes])
    return lattice.only(kept)
