"""LM-GMM with 5-grams over the lattice of cuts: the 1-stage method, and the end of `auto`.

The E step is one beam search over cuts, symbols and letters. The M step refits the symbols' Gaussians,
the hand's metric and the key. On a lattice with a single path this is the 2-stage method.
"""

from dataclasses import replace

import numpy as np
from scipy.ndimage import binary_opening

from ...clock import Clock
from ...features.clustering import means_of, ward_tree
from ...features.transcriber import Evidence, Grouping, clusterer_for, fits_of
from ..key_search.polishing import Solution, polish, with_word_signs_unread
from ..key_search.restarts import CLEAR, respaced, searched_again
from ..knowledge import Knowledge, cipher_of
from ..reading import Reading, majority_key
from .e_step import STRANGER, Step, expect

_SMALLEST_HALF = 3
_SETTLED = 0.008  # share of the glyphs that still change
_LENIENCY = 0.7
_RESTARTS = 16
_UNREAD_RUN = 3
_PUNCTUATION_INK = 0.6  # of a usual glyph's, at most


def _settled(step: Step, key: np.ndarray, first_new: int) -> tuple[Grouping, np.ndarray]:
    """Give each stranger a cluster, shared with the others that were read the same way."""
    labels, strange = step.clusters.copy(), step.clusters == STRANGER
    texts, numbers = np.unique(step.units[strange], return_inverse=True)
    labels[strange] = len(key) + numbers
    kept = np.union1d(np.arange(first_new), labels)
    return Grouping(step.path, np.searchsorted(kept, labels)), np.r_[key, texts][kept]


def _refitted(
    evidence: Evidence, grouping: Grouping, glyph_units: np.ndarray, before: Solution, knowledge: Knowledge
) -> Solution:
    clusters, known = grouping.clusters(evidence.examples), evidence.examples.symbols
    cipher = cipher_of(evidence, grouping, knowledge)
    key = majority_key(grouping.labels, glyph_units, clusters)
    key[:known] = before.key[:known]
    return polish(cipher, before.units, before.spacing, key, leniency=_LENIENCY)


def _with_splits(
    evidence: Evidence, grouping: Grouping, solution: Solution, vectors: np.ndarray, knowledge: Knowledge
) -> tuple[Grouping, Solution]:
    """Halve every cluster by its looks, and keep apart the halves that the language reads differently."""
    halves, parents = grouping.labels.copy(), list(range(len(solution.key)))
    for cluster in range(evidence.examples.symbols, len(solution.key)):
        members = np.flatnonzero(grouping.labels == cluster)
        if len(members) < 2 * _SMALLEST_HALF:
            continue
        parts = ward_tree(vectors[grouping.path[members]]).cut(min(2 + len(members) // 30, 4))
        for part in np.argsort(-(sizes := np.bincount(parts)))[1:]:
            if sizes[part] >= _SMALLEST_HALF:
                halves[members[parts == part]] = len(parents)
                parents.append(cluster)
    units, spacing = solution.units, solution.spacing
    key = polish(
        cipher_of(evidence, Grouping(grouping.path, halves), knowledge), units, spacing, solution.key[parents]
    ).key
    into = np.where(key == key[parents], parents, np.arange(len(key)))
    kept, labels = np.unique(into, return_inverse=True)
    grouping = Grouping(grouping.path, labels[halves])
    return grouping, polish(cipher_of(evidence, grouping, knowledge), units, spacing, key[kept], leniency=_LENIENCY)


def _change(step: Step, grouping: Grouping, solution: Solution) -> float:
    before = dict(zip(grouping.path.tolist(), solution.key[grouping.labels].tolist(), strict=True))
    return float(np.mean([before.get(g) != u for g, u in zip(step.path.tolist(), step.units.tolist(), strict=True)]))


def _reading(step: Step, solution: Solution, witness: Solution, evidence: Evidence, knowledge: Knowledge) -> Reading:
    looks, strange = step.fits.scores[step.path], step.clusters == STRANGER
    overruled = strange | (solution.key[looks.argmax(axis=1)] != step.units)
    # The language can supply a letter or two. A run of unknown shapes is clear text or a word sign.
    unread = binary_opening(strange & ~np.isin(step.path, list(knowledge.glyphs)), np.ones(_UNREAD_RUN))
    clusters = len(solution.key)
    ink = means_of(evidence.ink_shares[step.path[~strange], None], step.clusters[~strange], clusters)[:, 0]
    key = with_word_signs_unread(solution, ink > _PUNCTUATION_INK)
    units = np.where(strange, step.units, key[step.clusters])
    step = replace(step, units=np.where(unread, solution.units.number(None), units))
    grouping, key = _settled(step, key, evidence.examples.symbols)
    return Reading(grouping, key, step.units, step.spaces, step.posterior, witness, float(overruled.mean()))


def read_jointly(
    evidence: Evidence,
    grouping: Grouping,
    solution: Solution,
    knowledge: Knowledge,
    rounds: int,
    rng: np.random.Generator,
    clock: Clock,
) -> Reading:
    witness, step = solution, expect(evidence, grouping, solution, knowledge)
    for done in range(rounds):
        if (done and _change(step, grouping, solution) < _SETTLED) or clock.out_of_time():
            break
        clock.step("refine", done / rounds, "Reading glyphs, cuts and language together")
        grouping, _ = _settled(step, solution.key, evidence.examples.symbols)
        if afresh := done < rounds - 2:
            # Clusters drawn anew, in the metric that the reading taught, undo the reading's own bias.
            grouping = clusterer_for(evidence, step.path, fits_of(evidence, grouping).vectors).grouping("fine")
        solution = _refitted(evidence, grouping, step.units, solution, knowledge)
        if afresh and solution.score < CLEAR * len(step.path) and not evidence.examples.symbols:
            solution = searched_again(solution, _RESTARTS, rng)
        if afresh:
            solution = respaced(solution)
            witness = solution if solution.score > witness.score or solution.spacing is not witness.spacing else witness
        grouping, solution = _with_splits(evidence, grouping, solution, step.fits.vectors, knowledge)
        step = expect(evidence, grouping, solution, knowledge)
    return _reading(step, solution, witness, evidence, knowledge)
