"""One cluster for each symbol, whether it is drawn a hundred times or once.

Ward's criterion suits a key search, which wants clusters of a useful size. But it splits frequent symbols and merges
rare ones. Here small clusters merge while the hand's unsteadiness explains the distance between their means.
"""

from dataclasses import dataclass

import numpy as np

from .clustering import WardTree, means_of, renumbered, sums_of
from .gaussians import squared_distances


@dataclass(frozen=True)
class _Tuning:
    """By a grid search on glyphs of five real ciphers and of twelve held-out book hands."""

    most_parts: int = 240  # to start from
    # Two forms of one symbol lie apart by this squared distance, and so many times a glyph's usual one from its mean.
    forms_apart: float = 0.15
    forms_spreads: float = 1.0
    glyphs_per_stray: int = 300  # a cluster with at most one glyph in so many may be only a blot or a bad cut
    most_strays: float = 0.35  # for each other cluster
    rare_symbols: float = 3.5  # or so many, over the glyphs to a cluster
    shortest: int = 150  # glyphs; in fewer, every stray may be a symbol


_TUNING = _Tuning()


def _usual_spread(tree: WardTree) -> float:
    labels = tree.cut(tree.size_at("usual"))
    sizes = np.bincount(labels)[labels]
    distances = np.sum((tree.vectors - means_of(tree.vectors, labels, labels.max() + 1)[labels]) ** 2, axis=1)
    return (
        max(float(np.median((distances * sizes / np.maximum(sizes - 1, 1))[sizes > 1])), 1e-3)
        if any(sizes > 1)
        else 1e-3
    )


class _Merger:
    """Arrays are by part. A part that has gone into another has no glyphs."""

    def __init__(self, tree: WardTree, parts: np.ndarray, noise: np.ndarray, meanings: np.ndarray) -> None:
        spread, count = _usual_spread(tree), parts.max() + 1
        precision = (np.median(noise) / noise / spread).astype(np.float32)
        self.sizes, self.precisions = np.bincount(parts), np.bincount(parts, precision)
        self.means = sums_of(tree.vectors * precision[:, None], parts, count) / self.precisions[:, None]
        self.meanings, self.into = np.zeros(count, int), np.arange(count)
        self.meanings[parts] = meanings
        self.forms = _TUNING.forms_apart + _TUNING.forms_spreads * spread
        self.apart = self._apart(self.into)

    def _apart(self, some: np.ndarray) -> np.ndarray:
        """(some, parts): squared distance, over the most that one symbol's would be."""
        most = 1 / self.precisions[some, None] + 1 / self.precisions + self.forms
        barred = (self.meanings[some, None] != self.meanings) | (self.sizes == 0)
        barred[np.arange(len(some)), some] = True
        return np.where(barred, np.inf, squared_distances(self.means[some], self.means) / most)

    def merge_nearest(self, among: np.ndarray, within: float) -> bool:
        """One of the pair is `among` these parts. False if no pair is near enough."""
        apart = self.apart[among]
        if not apart.size or apart.min() >= within:
            return False
        row, kept = divmod(int(apart.argmin()), len(self.into))
        pair = [kept, gone := among[row]]
        self.means[kept] = self.precisions[pair] @ self.means[pair] / self.precisions[pair].sum()
        self.precisions[kept], self.sizes[pair] = self.precisions[pair].sum(), (self.sizes[pair].sum(), 0)
        self.into[self.into == gone] = kept
        self.apart[gone] = self.apart[:, gone] = np.inf
        self.apart[kept] = self.apart[:, kept] = self._apart(np.array([kept]))[0]
        return True

    def excess_strays(self) -> np.ndarray:
        """All the smallest clusters, if they are more than an alphabet has rare symbols; else none."""
        small = self.sizes <= max(self.sizes.sum() // _TUNING.glyphs_per_stray, 1)
        strays = np.flatnonzero(small & (self.sizes > 0))
        others, glyphs = np.sum(~small), self.sizes.sum()
        # The fewer glyphs there are to a symbol, the more symbols occur only once.
        most = others * max(_TUNING.most_strays, _TUNING.rare_symbols * others / glyphs)
        return strays if glyphs >= _TUNING.shortest and len(strays) > most else strays[:0]


def symbols_by_looks(tree: WardTree, noise: np.ndarray, meanings: np.ndarray | None = None) -> np.ndarray:
    """(glyphs,) clusters. `noise` is the embedder's for each glyph. Glyphs with different `meanings` stay apart."""
    meanings = np.zeros(len(noise), int) if meanings is None else meanings
    parts = tree.cut(min(max(len(noise) // 2, 30), _TUNING.most_parts))
    merger = _Merger(tree, parts := renumbered(parts * (meanings.max() + 1) + meanings), noise, meanings)
    while merger.merge_nearest(np.flatnonzero(merger.sizes), 1):
        pass
    while merger.merge_nearest(merger.excess_strays(), np.inf):
        pass
    return renumbered(merger.into[parts])
