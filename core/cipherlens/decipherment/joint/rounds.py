"""LM-GMM with 5-grams over the lattice of cuts, by hard EM.

The E step is one beam search over cuts, symbols and letters. The M step refits the symbols' Gaussians,
the hand's metric and the key.
"""

from dataclasses import replace

import numpy as np

from ...clock import Clock
from ...features.clustering import means_of
from ...features.symbol_model import Examples
from ...features.transcriber import Evidence, Grouping
from ...numerics import numbered_runs
from ..key_search.polishing import polish
from ..key_search.restarts import CLEAR, respaced, searched_again
from ..knowledge import Knowledge, cipher_of
from ..reading import Reading, majority_key
from ..solution import Solution, with_word_signs_unread
from .e_step import OUTLIER, BestPath, e_step
from .false_symbols import without_false_symbols
from .m_step import redrawn_clusters, refitted_key, split_clusters, with_outliers_clustered
from .second_look import SecondLook


class _Tuning:
    """All by hand."""

    settled: float = 0.008  # share of the glyphs that may still change when the rounds end
    closing_rounds: int = 3  # the last ones, which keep the clusters and only refit the key
    doubting_rounds: tuple[int, ...] = (2, 5)  # from 0; they end with a look for false symbols
    restarts: int = 16  # of the key search, in a round whose key is not yet clear
    unread_run: int = 3  # outliers in a row; the language can supply a letter or two
    punctuation_ink: float = 0.6  # share of a usual glyph's, at most
    onward_rounds: int = 3  # from an earlier reading
    second_looks: int = 2
    sure: float = 0.9  # a glyph's posterior
    fewest_sure: int = 150  # glyphs, for a second look to learn from
    least_doubtful: float = 0.03  # share of the glyphs, for it to be worth its time


_TUNING = _Tuning()


def _changed_share(best: BestPath, grouping: Grouping, solution: Solution) -> float:
    before = dict(zip(grouping.path.tolist(), solution.key[grouping.labels].tolist(), strict=True))
    return float(np.mean([before.get(g) != u for g, u in zip(best.path.tolist(), best.units.tolist(), strict=True)]))


def _reading(
    best: BestPath, solution: Solution, by_shape: Solution, evidence: Evidence, knowledge: Knowledge
) -> Reading:
    outliers = best.clusters == OUTLIER
    overruled = outliers | (solution.key[best.likest[best.path]] != best.units)
    # A run of unknown shapes is clear text or a word sign.
    runs = numbered_runs(outliers & ~np.isin(best.path, list(knowledge.glyphs)))
    unread = (runs > 0) & (np.bincount(runs)[runs] >= _TUNING.unread_run)
    ink = means_of(evidence.ink_shares[best.path[~outliers], None], best.clusters[~outliers], len(solution.key))[:, 0]
    key = with_word_signs_unread(solution, ink > _TUNING.punctuation_ink)
    units = np.where(outliers, best.units, key[best.clusters])
    best = replace(best, units=np.where(unread, solution.units.number(None), units))
    grouping, key = with_outliers_clustered(best, key, evidence.examples.symbols)
    return Reading(grouping, key, best.units, best.spaces, best.posterior, by_shape, float(overruled.mean()))


def _key_by_shape(
    evidence: Evidence,
    grouping: Grouping,
    best: BestPath,
    before: Solution,
    knowledge: Knowledge,
    rng: np.random.Generator,
) -> Solution:
    """The key for clusters that were just redrawn. While it is doubtful, the key search tries again."""
    solution = refitted_key(evidence, grouping, best.units, before, knowledge)
    if solution.score < CLEAR * len(best.path) and not len(evidence.examples.labels):
        solution = searched_again(solution, _TUNING.restarts, rng)
    return respaced(solution)


def _refitted(
    evidence: Evidence, best: BestPath, solution: Solution, knowledge: Knowledge
) -> tuple[Grouping, Solution]:
    """An M step that keeps the clusters."""
    grouping, _ = with_outliers_clustered(best, solution.key, evidence.examples.symbols)
    return grouping, refitted_key(evidence, grouping, best.units, solution, knowledge)


def _is_worth_a_second_look(best: BestPath) -> bool:
    sure = (best.posterior > _TUNING.sure) & (best.clusters != OUTLIER)
    return bool(sure.sum() >= _TUNING.fewest_sure and 1 - sure.mean() >= _TUNING.least_doubtful)


def _run_rounds(
    evidence: Evidence,
    grouping: Grouping,
    solution: Solution,
    knowledge: Knowledge,
    rounds: int,
    rng: np.random.Generator,
    clock: Clock,
) -> tuple[Evidence, BestPath, Solution, Solution]:
    """The last E step, with its evidence and its key; and the best key for clusters that looks alone drew."""
    by_shape, best = solution, e_step(evidence, grouping, solution, knowledge)
    start, first, redrawing = solution, best, max(rounds - _TUNING.closing_rounds, 1)
    for done in range(rounds):
        if (done and _changed_share(best, grouping, solution) < _TUNING.settled) or clock.out_of_time():
            break
        if done == redrawing and by_shape is start:  # finer clusters have only scattered the rare symbols
            solution, best = start, first
        clock.step("refine", done / rounds, "Reading glyphs, cuts and language together")
        grouping, _ = with_outliers_clustered(best, solution.key, evidence.examples.symbols)
        if done < redrawing:
            grouping = redrawn_clusters(evidence, grouping, knowledge)
            solution = _key_by_shape(evidence, grouping, best, solution, knowledge, rng)
            if solution.score > by_shape.score or solution.spacing is not by_shape.spacing:
                by_shape = solution
        else:
            solution = refitted_key(evidence, grouping, best.units, solution, knowledge)
        grouping, solution = split_clusters(evidence, grouping, solution, best.vectors, knowledge)
        best = e_step(evidence, grouping, solution, knowledge)
        if done in _TUNING.doubting_rounds:
            evidence, best = without_false_symbols(evidence, grouping, solution, knowledge, best)
    return evidence, best, solution, by_shape


def read_jointly(
    evidence: Evidence,
    grouping: Grouping,
    solution: Solution,
    knowledge: Knowledge,
    rounds: int,
    rng: np.random.Generator,
    clock: Clock,
) -> Reading:
    evidence, best, solution, by_shape = _run_rounds(evidence, grouping, solution, knowledge, rounds, rng, clock)
    if _is_worth_a_second_look(best) and not clock.out_of_time():
        look = SecondLook(evidence.lattice, best)
        for _ in range(_TUNING.second_looks):
            grouping, solution = _refitted(evidence, best, solution, knowledge)
            best = e_step(evidence, grouping, solution, knowledge, look.nats(best, solution.key))
    return _reading(best, solution, by_shape, evidence, knowledge)


def read_onward(
    evidence: Evidence, grouping: Grouping, solution: Solution, knowledge: Knowledge, clock: Clock
) -> Reading:
    """Go on from an earlier reading. Its clusters stay, and only what the user's corrections touch should move."""
    by_shape, best = solution, e_step(evidence, grouping, solution, knowledge)
    for done in range(_TUNING.onward_rounds):
        if not _changed_share(best, grouping, solution) or clock.out_of_time():
            break
        clock.step("refine", done / _TUNING.onward_rounds, "Carrying the corrections over")
        grouping, solution = _refitted(evidence, best, solution, knowledge)
        best = e_step(evidence, grouping, solution, knowledge)
    return _reading(best, solution, by_shape, evidence, knowledge)


def unaided_reading(evidence: Evidence, reading: Reading, knowledge: Knowledge) -> Reading:
    """One round from clusters that owe nothing to a given key. Only the user's word is believed."""
    path, plain = reading.grouping.path, replace(evidence, examples=Examples())
    locked = {cluster: belief.text for cluster, belief in knowledge.symbols.items() if belief.locked}
    pairs = zip(path.tolist(), reading.grouping.labels.tolist(), strict=True)
    said = Knowledge(glyphs={edge: locked[cluster] for edge, cluster in pairs if cluster in locked} | knowledge.glyphs)
    grouping = redrawn_clusters(plain, reading.grouping, said)
    cipher = cipher_of(plain, grouping, said)
    key = majority_key(grouping.labels, reading.glyph_units, cipher.kinds)
    solution = polish(cipher, reading.units, reading.by_shape.spacing, key)
    return _reading(e_step(plain, grouping, solution, said), solution, solution, plain, said)
