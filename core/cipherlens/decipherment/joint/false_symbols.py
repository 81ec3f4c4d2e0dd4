"""Find clusters that are no symbol, but narrow letters that were left uncut, such as "it" or "illi".

The segmenter errs the same way each time, so such glyphs look alike and vouch for each other in every E step.
Only the language can tell, summed over all their uses: the text reads better without them.
"""

from dataclasses import replace

import numpy as np

from ...features.clustering import means_of
from ...features.transcriber import Evidence, Grouping
from ..knowledge import Knowledge
from ..reading import commonest_synonyms
from ..solution import Solution
from ..units import LETTER, surprises
from .e_step import OUTLIER, BestPath, e_step


class _Tuning:
    """In nats unless said, and all by hand, watching real ciphers and book hands."""

    fewest_uses: int = 10  # a rarer one may be a capital, and its few words tell little
    wider: float = 1.35  # times the commonest cluster of its letter
    barred: float = 25.0  # against its glyphs, to see how the text reads without them
    discouraged: float = 12.0  # and from then on, if it reads better
    outlier: float = 3.0  # for a glyph of no symbol, which may take any letter that suits
    context: int = 3  # glyphs after a change, whose reading counts too
    most_for_a_use: float = 8.0


_TUNING = _Tuning()


def _suspects(evidence: Evidence, best: BestPath, solution: Solution) -> np.ndarray:
    """(clusters,)"""
    key, in_cluster = solution.key, best.clusters != OUTLIER
    labels, glyphs = best.clusters[in_cluster], [evidence.lattice.glyphs[edge] for edge in best.path[in_cluster]]
    counts = np.bincount(labels, minlength=len(key))
    widths = means_of(np.diff(np.array([glyph.core for glyph in glyphs], float).reshape(-1, 2)), labels, len(key))[:, 0]
    commonest = commonest_synonyms(key, counts)
    suspects = (counts >= _TUNING.fewest_uses) & (widths > _TUNING.wider * widths[commonest])
    suspects[[*range(evidence.examples.symbols), *solution.cipher.beliefs]] = False
    return np.asarray(suspects & (solution.units.kinds[key] == LETTER))


def _against(evidence: Evidence, best: BestPath, clusters: np.ndarray, nats: float) -> Evidence:
    """With every cut that looks like one of these `clusters` (clusters,) less likely."""
    likest, lattice = best.likest.copy(), evidence.lattice
    likest[best.path] = np.where(best.clusters == OUTLIER, likest[best.path], best.clusters)
    return replace(evidence, lattice=replace(lattice, scores=lattice.scores - nats * clusters[likest]))


def _fluency_before(evidence: Evidence, best: BestPath, solution: Solution) -> np.ndarray:
    """(cuts,): the nats that context gains for the text up to each."""
    gains = -surprises(solution.units, best.units, best.spaces) - _TUNING.outlier * (best.clusters == OUTLIER)
    lattice = evidence.lattice
    return np.r_[0, np.cumsum(np.bincount(lattice.starts[best.path], gains, len(lattice.word_gaps)))]


def _gains_by_cluster(evidence: Evidence, best: BestPath, other: BestPath, solution: Solution) -> np.ndarray:
    """(clusters,): by how much the `other` path reads better around each one's glyphs."""
    starts, ends = evidence.lattice.starts[best.path], evidence.lattice.ends[best.path]
    shared = np.r_[0, np.intersect1d(ends, evidence.lattice.ends[other.path])]
    before = shared[np.searchsorted(shared, starts, "right") - 1]
    after = shared.take(np.searchsorted(shared, ends) + _TUNING.context, mode="clip")
    lead = _fluency_before(evidence, other, solution) - _fluency_before(evidence, best, solution)
    gains = np.clip(lead[after] - lead[before], -_TUNING.most_for_a_use, _TUNING.most_for_a_use)
    in_cluster = best.clusters != OUTLIER
    return np.bincount(best.clusters[in_cluster], gains[in_cluster], len(solution.key))


def without_false_symbols(
    evidence: Evidence, grouping: Grouping, solution: Solution, knowledge: Knowledge, best: BestPath
) -> tuple[Evidence, BestPath]:
    """`best` is the E step of the other arguments. Returns the evidence to go on with, and its E step."""
    if not (suspects := _suspects(evidence, best, solution)).any():
        return evidence, best
    other = e_step(_against(evidence, best, suspects, _TUNING.barred), grouping, solution, knowledge)
    if not (false := suspects & (_gains_by_cluster(evidence, best, other, solution) > 0)).any():
        return evidence, best
    evidence = _against(evidence, best, false, _TUNING.discouraged)
    return evidence, e_step(evidence, grouping, solution, knowledge)
