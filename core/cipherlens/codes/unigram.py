"""Fit code frequencies to a run of signs by EM, given the lengths that a code may have."""

from dataclasses import dataclass

import numpy as np

from ..compiled import compiled_allocating
from .evidence import division_evidence
from .signs import LONGEST_CODE, MARKS, NEW_PASSAGE, Division, Signs

STRAY = 4e-4  # chance that a given sign stands alone through a slip: ten digits, and a slip in 250 codes
USUAL_ODDS = np.array([1.0, 1.0, 3.0, 30.0, 1.0])  # a first guess at `evidence.cut_odds`
# Nats a use, by length. Letters depend on their neighbours, which these frequencies can only mimic by joining two
# codes into one. Chosen as about the least that stops this on generated ciphers.
_JOINING = np.array([0.0, 0.1, 0.7, 0.9, 1.2])


@dataclass(frozen=True, eq=False)
class Fit:
    lengths: np.ndarray  # (kinds, LONGEST_CODE) whether a code with this first sign may have this length
    counts: np.ndarray  # (pieces,) expected uses of each as a code
    division: Division  # the likeliest
    evidence: float  # log P(signs), summed over the divisions
    ambiguity: float  # nats a code by which the likeliest division falls short of that sum

    @property
    def merit(self) -> float:
        """The evidence, less what long codes may owe to the language."""
        return self.evidence - float(_JOINING[np.diff(self.division.cuts) - 1].sum())


@compiled_allocating
def expected_counts(
    at: np.ndarray, weights: np.ndarray, odds: np.ndarray, counts: np.ndarray, cut_chance: np.ndarray
) -> float:
    """Forward-backward over the pieces `at` each sign. `odds` (signs + 1,) weigh a cut before each sign. Fills
    `counts` (pieces,) and `cut_chance` (signs + 1,), and returns the log of the sum over all divisions."""
    signs, longest = at.shape
    shares = np.zeros((signs + 1, longest))  # of the paths to a cut, those whose last piece has each length
    growth = np.ones(signs + 1)  # the forward sum at each cut, over that at the cut before
    for end in range(1, signs + 1):
        earlier, total = 1.0, STRAY
        for back in range(min(longest, end)):
            piece = at[end - back - 1, back]
            if piece < 0:
                break
            shares[end, back] = weights[piece] * earlier
            total += shares[end, back]
            earlier /= growth[end - back - 1]
        for back in range(longest):
            shares[end, back] /= total
        growth[end] = total * odds[end]
    counts[:], cut_chance[:] = 0, 0
    cut_chance[signs] = 1
    for end in range(signs, 0, -1):
        stray = cut_chance[end]
        for back in range(min(longest, end)):
            if shares[end, back] > 0:
                used = cut_chance[end] * shares[end, back]
                counts[at[end - back - 1, back]] += used
                cut_chance[end - back - 1] += used
                stray -= used
        cut_chance[end - 1] += max(stray, 0.0)
    log_total = 0.0
    for factor in growth:
        log_total += np.log(factor)
    return log_total


@compiled_allocating
def likeliest_cuts(at: np.ndarray, weights: np.ndarray, odds: np.ndarray) -> tuple[np.ndarray, float]:
    """Viterbi. Returns the length of each piece, 0 for a stray sign, and the log weight of the division."""
    signs, longest = at.shape
    best, last = np.zeros(signs + 1), np.zeros(signs + 1, np.int64)
    for end in range(1, signs + 1):
        best[end] = best[end - 1] + np.log(STRAY)
        for back in range(min(longest, end)):
            piece = at[end - back - 1, back]
            if piece >= 0 and weights[piece] > 0 and best[end - back - 1] + np.log(weights[piece]) > best[end]:
                best[end], last[end] = best[end - back - 1] + np.log(weights[piece]), back + 1
        best[end] += np.log(odds[end])
    lengths, end, taken = np.empty(signs, np.int64), signs, 0
    while end > 0:
        lengths[signs - 1 - taken] = last[end]
        end, taken = end - max(last[end], 1), taken + 1
    return lengths[signs - taken :], float(best[signs])


@compiled_allocating
def _weights(counts: np.ndarray, classes: np.ndarray, chance_in_class: np.ndarray, weights: np.ndarray) -> None:
    """Each piece gives one use to its class, which spreads it evenly, so that no piece vouches for itself."""
    spare, total = np.zeros(classes[-1] + 1), 1e-9
    for piece in range(len(counts)):
        spare[classes[piece]] += min(counts[piece], 1.0)
        total += counts[piece]
    for piece in range(len(counts)):
        own = max(counts[piece] - 1, 0.0) + (spare[classes[piece]] + 0.05) * chance_in_class[piece]
        weights[piece] = own / total if chance_in_class[piece] > 0 else 0.0


@compiled_allocating
def _odds(marks: np.ndarray, cut_chance: np.ndarray, odds: np.ndarray) -> None:
    between, inside = np.zeros(MARKS), np.zeros(MARKS)
    for place in range(1, len(marks)):
        between[marks[place]] += cut_chance[place]
        inside[marks[place]] += 1 - cut_chance[place]
    cuts, joins = 2.0, 2.0
    for mark in range(NEW_PASSAGE):
        cuts, joins = cuts + between[mark], joins + inside[mark]
    for mark in range(MARKS):
        usual = 2 * (between[mark] + inside[mark] + 0.01) / (cuts + joins)
        between[mark] = (between[mark] + usual) / cuts / ((max(inside[mark], 0.0) + usual) / joins)
    for place in range(1, len(marks)):
        odds[place] = 1.0 if marks[place] == NEW_PASSAGE else between[marks[place]]


def fit_lengths(signs: Signs, lengths: np.ndarray, rounds: int, counts: np.ndarray | None = None) -> Fit:
    """EM from `counts` (pieces,), or from codes that are all as likely. `lengths` is as in `Fit`."""
    pieces = signs.pieces
    allowed = lengths[pieces.first, pieces.length - 1] & (pieces.first != signs.unreadable)
    chance_in_class = allowed * 10.0 ** (1 - pieces.length)
    classes = np.append(pieces.first * LONGEST_CODE + pieces.length - 1, lengths.size)  # and at the end, their bound
    weights = chance_in_class / (10 * lengths.sum(axis=1).clip(1)[pieces.first])
    if counts is not None:
        seen = np.bincount(classes[:-1], counts * allowed)[classes[:-1]] > 1
        fresh, weights = weights, np.empty(len(pieces))
        _weights(counts * allowed, classes, chance_in_class, weights)
        weights = np.where(seen, 0.9 * weights + 0.1 * fresh, fresh)
    odds = np.append(USUAL_ODDS[signs.marks], 1.0)
    counts, cut_chance = np.empty(len(pieces)), np.empty(len(signs) + 1)
    discounts = np.exp(-_JOINING)[pieces.length - 1]
    for _ in range(rounds):
        expected_counts(pieces.at, weights * discounts, odds, counts, cut_chance)
        _weights(counts, classes, chance_in_class, weights)
        _odds(signs.marks, cut_chance, odds)
    weights *= discounts
    total = expected_counts(pieces.at, weights, odds, counts, cut_chance)
    taken, best = likeliest_cuts(pieces.at, weights, odds)
    division = Division(signs, np.r_[0, np.cumsum(np.maximum(taken, 1))], taken == 0)
    return Fit(lengths, counts, division, division_evidence(division) + total - best, (total - best) / len(division))
