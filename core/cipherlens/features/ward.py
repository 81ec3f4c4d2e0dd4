"""Ward's hierarchical clustering, by chains of nearest neighbours (Murtagh, 1983).

SciPy has the same, but is slow to import.
"""

from typing import NamedTuple

import cv2
import numpy as np

from ..compiled import compiled, compiled_part
from .gaussians import squared_distances

_FAR = np.float32(1e30)  # from a cluster to itself


class Merges(NamedTuple):
    """Each array is (points - 1,). A cluster is named by one of its points."""

    gone: np.ndarray
    kept: np.ndarray
    costs: np.ndarray  # the squared distance from the clusters' means that each merge adds

    def labels(self, clusters: int) -> np.ndarray:
        """(points,): of so many clusters, or fewer where merges cost the same."""
        into = np.arange(len(self.costs) + 1)
        if clusters < len(into):
            done = self.costs <= self.costs[len(self.costs) - max(clusters, 1)]
            into[self.gone[done]] = self.kept[done]
        while np.any(into[into] != into):
            into = into[into]
        return np.unique(into, return_inverse=True)[1]


@compiled_part
def _merge(distances: np.ndarray, sizes: np.ndarray, living: np.ndarray, gone: int, kept: int) -> None:
    """The update of Lance and Williams. It also closes up `living`, whose last entry is then spare."""
    between, both, place = distances[gone, kept], sizes[gone] + sizes[kept], 0
    for other in living:
        living[place], place, size = other, place + (other != gone), sizes[other]
        if other != gone and other != kept:
            weighted = (sizes[gone] + size) * distances[gone, other] + (sizes[kept] + size) * distances[kept, other]
            nearer = min(distances[gone, other], distances[kept, other])  # rounding below it would break the chain
            distances[kept, other] = distances[other, kept] = max((weighted - size * between) / (both + size), nearer)
    sizes[kept] = both


@compiled
def _agglomerate(
    distances: np.ndarray, sizes: np.ndarray, clusters: np.ndarray, chain: np.ndarray, merges: Merges
) -> None:
    length, done = 1, 0  # point 0 is never the one that goes, so it can start every chain
    while done < len(merges.costs):
        last, nearest, living = chain[length - 1], chain[max(length - 2, 0)], clusters[: len(clusters) - done]
        least = distances[last, nearest]
        for other in living:
            if distances[last, other] < least:
                nearest, least = other, distances[last, other]
        if length > 1 and nearest == chain[length - 2]:
            merges.gone[done], merges.kept[done], merges.costs[done] = max(last, nearest), min(last, nearest), least / 2
            _merge(distances, sizes, living, merges.gone[done], merges.kept[done])
            length, done = max(length - 2, 1), done + 1
        else:
            chain[length], length = nearest, length + 1


def ward_merges(vectors: np.ndarray) -> Merges:
    """From the cheapest on."""
    distances, count = squared_distances(vectors, vectors).astype(np.float32, copy=False), max(len(vectors) - 1, 0)
    if count:  # rounding must not let a chain run in a circle
        np.minimum(distances, cv2.transpose(distances), out=distances)
    np.fill_diagonal(distances, _FAR)
    merges = Merges(np.zeros(count, np.int64), np.zeros(count, np.int64), np.zeros(count))
    sizes, chain = np.ones(len(vectors), np.float32), np.zeros(count + 2, np.int64)
    _agglomerate(distances, sizes, np.arange(len(vectors)), chain, merges)
    order = np.argsort(merges.costs, kind="stable")
    return Merges(*(values[order] for values in merges))
