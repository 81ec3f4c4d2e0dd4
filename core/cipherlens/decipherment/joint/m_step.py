"""The M step of the joint search: clusters and a key that suit the E step's best path."""

import numpy as np

from ...features.clustering import Grain, ward_tree
from ...features.transcriber import Evidence, Grouping, clusterer_for, fits_of
from ..key_search.polishing import polish
from ..knowledge import Knowledge, cipher_of
from ..reading import majority_key
from ..solution import Solution
from .e_step import OUTLIER, BestPath


class _Tuning:
    """All by hand."""

    leniency: float = 0.7  # see `polish`
    smallest_part: int = 3  # glyphs, of a cluster that is split
    glyphs_per_part: int = 30  # beyond two parts
    grain: Grain = "fine"  # of the clusters that are redrawn
    most_parts: int = 4


_TUNING = _Tuning()


def with_outliers_clustered(best: BestPath, key: np.ndarray, first_new: int) -> tuple[Grouping, np.ndarray]:
    """Give each outlier a cluster, shared with the others that were read the same way. Also returns their key."""
    labels, outliers = best.clusters.copy(), best.clusters == OUTLIER
    texts, numbers = np.unique(best.units[outliers], return_inverse=True)
    labels[outliers] = len(key) + numbers
    kept = np.union1d(np.arange(first_new), labels)
    return Grouping(best.path, np.searchsorted(kept, labels)), np.r_[key, texts][kept]


def redrawn_clusters(evidence: Evidence, grouping: Grouping, knowledge: Knowledge) -> Grouping:
    """Clusters drawn anew by shape, in the metric that the reading taught, undo the reading's own bias."""
    clusterer = clusterer_for(evidence, grouping.path, fits_of(evidence, grouping).vectors)
    return knowledge.regrouped(clusterer.grouping(_TUNING.grain), evidence)


def refitted_key(
    evidence: Evidence, grouping: Grouping, glyph_units: np.ndarray, before: Solution, knowledge: Knowledge
) -> Solution:
    clusters, known = grouping.clusters(evidence.examples), evidence.examples.symbols
    cipher = cipher_of(evidence, grouping, knowledge)
    key = majority_key(grouping.labels, glyph_units, clusters)
    key[:known] = before.key[:known]
    return polish(cipher, before.units, before.spacing, key, leniency=_TUNING.leniency)


def _parts(grouping: Grouping, vectors: np.ndarray, first_new: int, clusters: int) -> tuple[np.ndarray, list[int]]:
    """Each glyph's part (glyphs,), and each part's cluster. A cluster's largest part keeps its number."""
    labels, parents = grouping.labels.copy(), list(range(clusters))
    for cluster in range(first_new, clusters):
        members = np.flatnonzero(grouping.labels == cluster)
        if len(members) < 2 * _TUNING.smallest_part:
            continue
        count = min(2 + len(members) // _TUNING.glyphs_per_part, _TUNING.most_parts)
        parts = ward_tree(vectors[grouping.path[members]]).cut(count)
        for part in np.argsort(-(sizes := np.bincount(parts)))[1:]:
            if sizes[part] >= _TUNING.smallest_part:
                labels[members[parts == part]] = len(parents)
                parents.append(cluster)
    return labels, parents


def split_clusters(
    evidence: Evidence, grouping: Grouping, solution: Solution, vectors: np.ndarray, knowledge: Knowledge
) -> tuple[Grouping, Solution]:
    """Divide every cluster by its looks, and keep apart the parts that the language reads differently."""
    parts, parents = _parts(grouping, vectors, evidence.examples.symbols, len(solution.key))
    units, spacing = solution.units, solution.spacing
    divided = cipher_of(evidence, Grouping(grouping.path, parts), knowledge)
    key = polish(divided, units, spacing, solution.key[parents]).key
    kept, labels = np.unique(np.where(key == key[parents], parents, np.arange(len(key))), return_inverse=True)
    grouping = Grouping(grouping.path, labels[parts])
    cipher = cipher_of(evidence, grouping, knowledge)
    return grouping, polish(cipher, units, spacing, key[kept], leniency=_TUNING.leniency)
