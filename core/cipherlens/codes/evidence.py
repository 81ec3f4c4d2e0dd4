"""How probable a run of signs is under one division, with no language: the yardstick for comparing divisions.

Codes are drawn independently: first a class (a first sign and a length), then one of the codes in that class. Which
classes and codes exist, and how frequent each is, are integrated out, so a division pays for every code it needs.
"""

import numpy as np

from ..numerics import gammaln
from .signs import LONGEST_CODE, MARKS, NEW_PASSAGE, Division, Signs


def log_choose(total: np.ndarray | float, chosen: np.ndarray | float) -> np.ndarray:
    return np.asarray(gammaln(total + 1) - gammaln(chosen + 1) - gammaln(total - chosen + 1))


def _sparse_draws(counts: np.ndarray, groups: np.ndarray, possible: np.ndarray) -> float:
    """log P of draws within groups, where item i of `groups[i]` was drawn `counts[i]` > 0 times out of `possible`
    items a group. Uniform priors on how many items occur, on which, and on their counts."""
    draws, used = np.bincount(groups, counts, len(possible)), np.bincount(groups, minlength=len(possible))
    draws, possible, used = draws[used > 0], np.maximum(possible, used)[used > 0], used[used > 0]
    costs = np.log(np.minimum(possible, draws)) + log_choose(possible, used) + log_choose(draws - 1, used - 1)
    return float(gammaln(counts + 1).sum() - (costs + gammaln(draws + 1)).sum())


def _dirichlet(counts: np.ndarray) -> float:
    """log P of a sequence with these counts, under Jeffreys' prior."""
    prior = len(counts) / 2
    return float((gammaln(counts + 0.5) - gammaln(0.5)).sum() + gammaln(prior) - gammaln(counts.sum() + prior))


def _marks_by_side(division: Division) -> tuple[np.ndarray, np.ndarray]:
    """How often each kind of mark stands between codes, and how often inside one."""
    marks = division.signs.marks
    between = np.bincount(marks[division.cuts[1:-1]], minlength=MARKS)
    return between[:NEW_PASSAGE], (np.bincount(marks[1:], minlength=MARKS) - between)[:NEW_PASSAGE]


def cut_odds(division: Division) -> np.ndarray:
    """(MARKS,) how much likelier each kind of mark is between two codes than inside one."""
    between, inside = _marks_by_side(division)
    usual = (between + inside + 0.01) / (between + inside + 0.01).sum()
    return np.append((between + 2 * usual) / (between.sum() + 2) / ((inside + 2 * usual) / (inside.sum() + 2)), 1.0)


def mark_evidence(division: Division) -> float:
    """Nats by which the cuts explain where the marks stand."""
    between, inside = _marks_by_side(division)
    seen = between + inside > 0
    if not seen.any():
        return 0.0
    return max(0.0, _dirichlet(between[seen]) + _dirichlet(inside[seen]) - _dirichlet((between + inside)[seen]))


def _digits(signs: Signs) -> float:
    """How many kinds of sign can continue a code, with rare kinds counting for little."""
    counts = np.bincount(signs.kinds, minlength=len(signs.names))[signs.joins]
    return max(2.0, float(np.minimum(1, counts / (0.01 * len(signs))).sum()))


def division_evidence(division: Division) -> float:
    """log P(signs, cuts), in nats."""
    signs, pieces = division.signs, division.signs.pieces
    counts = np.bincount(division.pieces, minlength=len(pieces))
    used = np.flatnonzero(counts)
    classes = pieces.first[used] * LONGEST_CODE + pieces.length[used] - 1
    in_class = np.tile(np.rint(_digits(signs) ** np.arange(LONGEST_CODE)), len(signs.names))
    class_counts = np.bincount(classes, counts[used])
    class_counts = class_counts[class_counts > 0]
    possible_classes = np.array([len(signs.names) + (LONGEST_CODE - 1) * signs.joins.sum()])
    return (
        _sparse_draws(class_counts, np.zeros(len(class_counts), int), possible_classes)
        + _sparse_draws(counts[used], classes, in_class)
        + mark_evidence(division)
    )


def placement_evidence(count: int, total: int) -> float:
    """log P of where `count` of `total` signs stand, if they may stand anywhere."""
    return _dirichlet(np.array([count, total - count]))
