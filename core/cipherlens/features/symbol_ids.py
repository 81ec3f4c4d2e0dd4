"""One cluster for each symbol, whether it is drawn a hundred times or once.

Ward's criterion suits a key search, which wants clusters of a useful size. But it splits frequent symbols and merges
rare ones. Here small clusters merge while the hand's unsteadiness explains the distance between their means,
unless they are twins: symbols that differ little, but always in the same way.
"""

import numpy as np

from .clustering import WardTree, means_of, renumbered, sums_of
from .gaussians import squared_distances


class _Tuning:
    """By a grid search on glyphs of five real ciphers and of twelve held-out book hands."""

    most_parts: int = 240  # to start from
    # Two forms of one symbol lie apart by this squared distance, and so many times a glyph's usual one from its mean.
    forms_apart: float = 0.15
    forms_spreads: float = 1.0
    glyphs_per_stray: int = 300  # a cluster with at most one glyph in so many may be only a blot or a bad cut
    most_strays: float = 0.35  # for each other cluster
    rare_symbols: float = 3.5  # or so many, over the glyphs to a cluster
    most_foreign: float = 0.5  # clusters of unread glyphs, for each other cluster
    shortest: int = 150  # glyphs; in fewer, every stray may be a symbol
    # Twins have so many glyphs each, and such a share of the text. With fewer, a gap may be chance.
    twin_glyphs: int = 3
    twin_share: float = 0.0075
    frequent_share: float = 0.1  # a pair with more is likelier two forms of one common symbol
    twins_apart: float = 0.5  # of the distance up to which clusters merge
    twin_gap: float = 4.0  # standard deviations; the two halves of one Gaussian are 2.7 apart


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


def _towards(own: np.ndarray, other: np.ndarray) -> np.ndarray:
    """Where each glyph lies, from 0 at the mean of the rest of its own cluster to 1 at the other's mean."""
    rest = (own.sum(axis=0) - own) / (len(own) - 1)
    line = other.mean(axis=0) - rest
    return np.asarray(np.sum((own - rest) * line, axis=1) / np.maximum(np.sum(line**2, axis=1), 1e-9))


def _gap(first: np.ndarray, second: np.ndarray) -> float:
    """Between two clusters, in standard deviations along the line that joins them."""
    near, far = _towards(first, second), 1 - _towards(second, first)
    variance = (near.var() * len(near) + far.var() * len(far)) / (len(near) + len(far) - 2)
    return float((far.mean() - near.mean()) / np.sqrt(variance + 1e-9))


class _Merger:
    """Arrays are by part. A part that has gone into another has no glyphs."""

    def __init__(self, tree: WardTree, parts: np.ndarray, noise: np.ndarray, meanings: np.ndarray) -> None:
        self.vectors, self.parts = tree.vectors, parts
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

    @property
    def labels(self) -> np.ndarray:
        return np.asarray(self.into[self.parts])

    def nearest(self, among: np.ndarray, within: float) -> tuple[int, int] | None:
        """The nearest pair whose second is `among` these parts, if it is near enough."""
        if not len(among):
            return None
        apart = self.apart[among]
        row, other = divmod(int(apart.argmin()), len(self.into))
        return (other, int(among[row])) if apart[row, other] < within else None

    def are_twins(self, first: int, second: int) -> bool:
        sizes, glyphs = self.sizes[[first, second]], len(self.parts)
        attested = sizes.min() >= max(_TUNING.twin_glyphs, _TUNING.twin_share * glyphs)
        frequent = sizes.sum() > _TUNING.frequent_share * glyphs
        if frequent or not attested or self.apart[first, second] <= _TUNING.twins_apart:
            return False
        return _gap(self.vectors[self.labels == first], self.vectors[self.labels == second]) > _TUNING.twin_gap

    def keep_apart(self, first: int, second: int) -> None:
        self.apart[first, second] = self.apart[second, first] = np.inf

    def merge(self, kept: int, gone: int) -> None:
        pair = [kept, gone]
        self.means[kept] = self.precisions[pair] @ self.means[pair] / self.precisions[pair].sum()
        self.precisions[kept], self.sizes[pair] = self.precisions[pair].sum(), (self.sizes[pair].sum(), 0)
        self.into[self.into == gone] = kept
        self.apart[gone] = self.apart[:, gone] = np.inf
        self.apart[kept] = self.apart[:, kept] = self._apart(np.array([kept]))[0]

    def excess_foreign(self, foreign: int) -> np.ndarray:
        """All the clusters with that meaning, if they would swamp the others; else none."""
        theirs = np.flatnonzero((self.meanings == foreign) & (self.sizes > 0))
        return (
            theirs if len(theirs) > _TUNING.most_foreign * (np.count_nonzero(self.sizes) - len(theirs)) else theirs[:0]
        )

    def excess_strays(self, foreign: int) -> np.ndarray:
        """All the smallest clusters, if they are more than an alphabet has rare symbols; else none."""
        sizes = np.where(self.meanings == foreign, 0, self.sizes)
        small = sizes <= max(sizes.sum() // _TUNING.glyphs_per_stray, 1)
        strays = np.flatnonzero(small & (sizes > 0))
        others, glyphs = np.sum(~small), max(sizes.sum(), 1)
        # The fewer glyphs there are to a symbol, the more symbols occur only once.
        most = others * max(_TUNING.most_strays, _TUNING.rare_symbols * others / glyphs)
        return strays if glyphs >= _TUNING.shortest and len(strays) > most else strays[:0]


def unlikeness(tree: WardTree, parts: np.ndarray, noise: np.ndarray) -> np.ndarray:
    """(parts, parts), given each glyph's part and noise. Under 1, two are probably drawings of one symbol."""
    return _Merger(tree, parts, noise, np.zeros(len(parts), int)).apart


def symbols_by_looks(
    tree: WardTree, noise: np.ndarray, meanings: np.ndarray | None = None, foreign: int = -1
) -> np.ndarray:
    """(glyphs,) clusters. `noise` is the embedder's for each glyph.

    Glyphs with different `meanings` stay apart. That parts twins too, so their looks count only without meanings.
    A lone glyph whose meaning is `foreign` is of another alphabet, so it is not taken for a blotted copy of any other.
    """
    unread, meanings = meanings is None, np.zeros(len(noise), int) if meanings is None else meanings
    parts = tree.cut(min(max(len(noise) // 2, 30), _TUNING.most_parts))
    merger = _Merger(tree, renumbered(parts * (meanings.max() + 1) + meanings), noise, meanings)
    while pair := merger.nearest(np.flatnonzero(merger.sizes), 1):
        if unread and merger.are_twins(*pair):
            merger.keep_apart(*pair)
        else:
            merger.merge(*pair)
    while pair := merger.nearest(merger.excess_strays(foreign), np.inf):
        merger.merge(*pair)
    while pair := merger.nearest(merger.excess_foreign(foreign), np.inf):
        merger.merge(*pair)
    return renumbered(merger.labels)
