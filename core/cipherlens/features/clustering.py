"""Group glyph vectors into symbols, and estimate how many symbols there are."""

from dataclasses import dataclass
from typing import Literal

import numpy as np
import scipy

from .gaussians import Covariance, fit_gaussians, squared_distances
from .ward import Merges, ward_merges

# All by hand, watching generated pages and real ciphers.
_SAMPLE = 1600  # the tree is grown on at most this many glyphs; the others join the nearest cluster
# A split is a new symbol if it explains this share of all the variation.
_SHARES = {"coarse": 0.005, "usual": 0.0026, "fine": 0.0014}
_LEAST_SPLIT = 0.22  # squared distance that a split must explain, however little the page varies
# Splits are also weighed against a glyph's usual variation within its symbol: so many times that always
# count, and so many are plain enough to count in a short text.
_VARIATIONS, _PLAIN = 16, 4
_GLYPHS_EACH = {"coarse": 12, "usual": 7, "fine": 6}  # the fewest glyphs to a cluster, on average
Grain = Literal["coarse", "usual", "fine"]


@dataclass(frozen=True)
class WardTree:
    vectors: np.ndarray
    sample: np.ndarray
    merges: Merges

    def size_at(self, grain: Grain) -> int:
        costs = self.merges.costs
        least = _SHARES[grain] * costs.sum()
        # Where a symbol hardly varies, as in print, even a small difference marks another one.
        variation = costs[costs <= _SHARES["usual"] * costs.sum()].sum() / max(len(costs), 1)
        least = min(least, _VARIATIONS * _SHARES[grain] / _SHARES["usual"] * variation)
        size = 1 + int(np.sum(costs > max(least, _LEAST_SPLIT)))
        # Splits that are plain to see always count. Beyond them, a short text cannot afford many small clusters.
        return min(size, max(len(self.vectors) // _GLYPHS_EACH[grain], 1 + int(np.sum(costs > _PLAIN * variation))))

    def cut(self, clusters: int) -> np.ndarray:
        if len(self.sample) < 2:
            return np.zeros(len(self.vectors), np.int64)
        labels = self.merges.labels(clusters)
        if len(self.sample) == len(self.vectors):
            return labels
        centres = means_of(self.vectors[self.sample], labels, labels.max() + 1)
        return renumbered(squared_distances(self.vectors, centres).argmin(axis=1))


def ward_tree(vectors: np.ndarray) -> WardTree:
    sample = np.sort(np.random.default_rng(0).permutation(len(vectors))[:_SAMPLE])
    return WardTree(vectors, sample, ward_merges(vectors[sample]))


def renumbered(labels: np.ndarray) -> np.ndarray:
    return np.unique(labels, return_inverse=True)[1]


def sums_of(vectors: np.ndarray, labels: np.ndarray, clusters: int) -> np.ndarray:
    sums, order = np.zeros((clusters, vectors.shape[1]), vectors.dtype), np.argsort(labels, kind="stable")
    present, starts = np.unique(labels[order], return_index=True)
    if len(present):
        sums[present] = np.add.reduceat(vectors[order], starts)
    return sums


def means_of(vectors: np.ndarray, labels: np.ndarray, clusters: int) -> np.ndarray:
    counts = np.maximum(np.bincount(labels, minlength=clusters), 1).astype(vectors.dtype)
    return sums_of(vectors, labels, clusters) / counts[:, None]


def gmm_clusters(vectors: np.ndarray, start: np.ndarray, covariance: Covariance, iterations: int = 15) -> np.ndarray:
    """The paper's clustering: EM for a Gaussian mixture. Ward's clusters start it better than k-means does."""
    responsibilities = np.eye(start.max() + 1, dtype=vectors.dtype)[start]
    for _ in range(iterations):
        weights = np.log(responsibilities.mean(axis=0) + 1e-12)
        responsibilities = scipy.special.softmax(
            fit_gaussians(vectors, responsibilities, covariance).log_density(vectors) + weights, axis=1
        )
    return renumbered(responsibilities.argmax(axis=1))
