"""The E step of the joint search: every reading of every possible glyph, weighed by the beam."""

from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from ...features.symbol_model import Examples, Fits
from ...features.transcriber import Evidence, Grouping, fits_of
from ..beam import Choices, decode
from ..cipher import space_scores
from ..knowledge import Knowledge, favouring
from ..solution import Solution
from ..units import NULL, Units

OUTLIER = -1  # the cluster of a glyph that matches no symbol
_BLOCK = 4096  # glyphs ranked at a time, which bounds the memory


class _Tuning:
    """All by hand."""

    beam: int = 24  # contexts kept at a cut
    rivals: int = 5  # symbols tried for a glyph
    rival_nats: float = 10.0  # by which such a symbol may trail the best one
    outlier_margin: float = 1.0  # nats by which its best symbol must lead, for a glyph to be surely no outlier
    # Nats for reading an outlier:
    as_letter: float = 5.5
    as_junk: float = 4.0  # and as much again for each usual glyph's worth of ink
    as_unread: float = 10.0
    # Nats in favour of the cluster that a glyph had in the key's own reading, and of one that the user has locked.
    as_before: float = 6.0
    as_locked: float = 12.0
    like_fit: float = -1.0  # from which a glyph is like a labelled one; 0 is a usual match
    exemplars: int = 200  # labelled glyphs that others are compared with, at most


_TUNING = _Tuning()


@dataclass(frozen=True)
class BestPath:
    """What an E step finds. Each array is (glyphs,) unless said."""

    path: np.ndarray  # edges of the lattice
    clusters: np.ndarray  # or OUTLIER
    units: np.ndarray
    spaces: np.ndarray  # whether a space comes before each
    posterior: np.ndarray
    likest: np.ndarray  # (edges,) the cluster that each looks most like
    vectors: np.ndarray  # (edges, dimensions) in the hand's own metric


class _Candidates(NamedTuple):
    """Ways to read edges of the lattice. Each array is (candidates,)."""

    edge: np.ndarray
    cluster: np.ndarray
    unit: np.ndarray
    score: np.ndarray


def _log_channel(solution: Solution, examples: Examples) -> np.ndarray:
    """(clusters,): log P(cluster | its unit)."""
    counts = examples.counts_with(solution.cipher.symbols, len(solution.key)) + 0.1
    totals = np.bincount(solution.key, counts, len(solution.units.texts))
    return np.log(counts / np.where(solution.units.kinds >= NULL, counts.sum(), totals)[solution.key])


def _as_symbols(scores: np.ndarray, key: np.ndarray) -> _Candidates:
    """Each edge as the few symbols that suit it best, by `scores` (edges, clusters)."""
    last, blocks = min(_TUNING.rivals, scores.shape[1]) - 1, np.array_split(scores, 1 + len(scores) // _BLOCK)
    rivals = np.vstack([np.argpartition(-block, last, axis=1)[:, : _TUNING.rivals].copy() for block in blocks])
    rival_scores = np.take_along_axis(scores, rivals, axis=1)
    edges, rank = np.nonzero(rival_scores > rival_scores.max(axis=1, keepdims=True) - _TUNING.rival_nats)
    return _Candidates(edges, rivals[edges, rank], key[rivals[edges, rank]], rival_scores[edges, rank])


def _outliers(edges: np.ndarray, units: np.ndarray | int, score: np.ndarray | float) -> _Candidates:
    return _Candidates(*np.broadcast_arrays(edges, OUTLIER, units, score))


def _as_outliers(edges: np.ndarray, evidence: Evidence, fits: Fits, units: Units) -> list[_Candidates]:
    """Each of these edges as any letter, as junk and as unread."""
    letters = np.arange(units.model.alphabet.space)
    return [
        _outliers(np.repeat(edges, len(letters)), np.tile(letters, len(edges)), fits.outlier - _TUNING.as_letter),
        _outliers(edges, units.number(""), fits.outlier - _TUNING.as_junk * (1 + evidence.ink_shares[edges])),
        _outliers(edges, units.number(None), fits.outlier - _TUNING.as_unread),
    ]


def _as_labelled(scores: np.ndarray, fits: Fits, solution: Solution, knowledge: Knowledge) -> _Candidates:
    """The one reading of each labelled edge. Given a text alone, it joins the likest symbol with that text, if any."""
    rows = []
    for edge in knowledge.glyphs.keys() | knowledge.clusters.keys():
        cluster = knowledge.clusters.get(edge, OUTLIER)
        unit = solution.units.number(knowledge.glyphs[edge]) if edge in knowledge.glyphs else solution.key[cluster]
        suiting = np.where(solution.key == unit, scores[edge], -np.inf)
        if cluster == OUTLIER and suiting.max() > fits.outlier - _TUNING.as_letter:
            cluster = int(suiting.argmax())
        rows.append((edge, cluster, unit))
    edges, clusters, units = np.array(rows, int).reshape(-1, 3).T
    return _Candidates(edges, clusters, units, np.zeros(len(edges)))


def _favour_earlier(scores: np.ndarray, fits: Fits, knowledge: Knowledge) -> None:
    unlabelled = not (knowledge.glyphs or knowledge.clusters)  # then there is nothing to carry over
    for edge, cluster in knowledge.earlier.items():
        locked = cluster in knowledge.symbols and knowledge.symbols[cluster].locked
        odd_as_it_is = max(scores[edge, cluster], fits.outlier - _TUNING.as_letter)
        scores[edge, cluster] = odd_as_it_is + (_TUNING.as_locked if locked or unlabelled else _TUNING.as_before)


def _add_by_unit(scores: np.ndarray, unit_nats: np.ndarray, key: np.ndarray) -> None:
    columns = np.unique(key, return_inverse=True)[1]
    for first in range(0, len(scores), _BLOCK):
        scores[first : first + _BLOCK] += unit_nats[first : first + _BLOCK, columns]


def _fits(evidence: Evidence, grouping: Grouping, solution: Solution, knowledge: Knowledge) -> tuple[Fits, Knowledge]:
    """A glyph also fits a symbol as well as it fits any glyph that the user has placed there.

    One that is more like such a glyph than like its earlier cluster is no longer held to that.
    """
    units, clusters = solution.units, len(solution.key)
    places = [
        place
        for place, (edge, cluster) in enumerate(zip(grouping.path.tolist(), grouping.labels.tolist(), strict=True))
        if edge in knowledge.clusters
        or (edge in knowledge.glyphs and units.number(knowledge.glyphs[edge]) == solution.key[cluster])
    ]
    fits = fits_of(evidence, grouping)
    # The oddest teach most: the others' likes fit their symbol as it is.
    places.sort(key=lambda place: fits.scores[grouping.path[place], grouping.labels[place]])
    if places := places[: _TUNING.exemplars]:
        labels = grouping.labels.copy()
        labels[places] = clusters + np.arange(len(places))
        exemplars = fits_of(evidence, Grouping(grouping.path, labels)).scores[:, clusters:]
        exemplars[exemplars < _TUNING.like_fit] = -np.inf  # one odd glyph must not draw in every other
        targets, nearest = grouping.labels[places][exemplars.argmax(axis=1)], exemplars.max(axis=1)
        earlier = {
            edge: cluster
            for edge, cluster in knowledge.earlier.items()
            if targets[edge] == cluster or nearest[edge] < max(fits.scores[edge, cluster], fits.outlier)
        }
        knowledge = replace(knowledge, earlier=earlier)
        for place, scores in zip(places, exemplars.T, strict=True):
            np.maximum(fits.scores[:, grouping.labels[place]], scores, out=fits.scores[:, grouping.labels[place]])
    return fits, knowledge


def _candidates(
    evidence: Evidence, fits: Fits, solution: Solution, knowledge: Knowledge, unit_nats: np.ndarray | None
) -> _Candidates:
    """Every reading of every edge that is worth trying, sorted by the edge's end.

    This uses up `fits.scores`, since a long cipher's table is too large to copy.
    """
    scores, best_fit = fits.scores, np.maximum(fits.scores.max(axis=1), fits.outlier)
    scores += _log_channel(solution, evidence.examples).astype(np.float32)
    _favour_earlier(scores, fits, knowledge)
    outlying = scores.max(axis=1) < fits.outlier + _TUNING.outlier_margin
    labelled = _as_labelled(scores, fits, solution, knowledge)
    if unit_nats is not None:
        _add_by_unit(scores, unit_nats, solution.key)
    scores[labelled.edge], outlying[labelled.edge] = -np.inf, False
    odd = np.flatnonzero(outlying)
    kinds = [_as_symbols(scores, solution.key), *_as_outliers(odd, evidence, fits, solution.units), labelled]
    edges, clusters, units, score = map(np.concatenate, zip(*kinds, strict=True))
    evidence = (
        replace(evidence, lattice=favouring(evidence.lattice, knowledge.earlier)) if knowledge.earlier else evidence
    )
    score = score + (evidence.cut_scores(best_fit) - best_fit)[edges]
    order = np.argsort(evidence.lattice.ends[edges], kind="stable")
    return _Candidates(edges[order], clusters[order], units[order], score[order])


def e_step(
    evidence: Evidence,
    grouping: Grouping,
    solution: Solution,
    knowledge: Knowledge,
    unit_nats: np.ndarray | None = None,
) -> BestPath:
    """`unit_nats` is (edges, the key's distinct units), from other evidence than the symbols' Gaussians."""
    lattice, (fits, knowledge) = evidence.lattice, _fits(evidence, grouping, solution, knowledge)
    likest, vectors = fits.scores.argmax(axis=1), fits.vectors
    edges, clusters, units, scores = _candidates(evidence, fits, solution, knowledge, unit_nats)
    del fits
    spaces = space_scores(solution.spacing, lattice.word_gaps, lattice.row_starts)
    choices = Choices(lattice.starts[edges], lattice.ends[edges], units, scores, *spaces)
    decoded = decode(solution.units.speller, choices, _TUNING.beam)
    path, read_as = decoded.path, np.full(len(vectors), -1)
    read_as[edges[path]] = units[path]
    posterior = np.bincount(edges, decoded.posterior * (units == read_as[edges]))[edges[path]]
    return BestPath(edges[path], clusters[path], units[path], decoded.spaces, posterior, likest, vectors)
