"""The ways in which real keys group digits into codes, each fitted to the text and ranked by its evidence."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from .evidence import division_evidence, placement_evidence
from .signs import LONGEST_CODE, Division, Signs, sign_by_sign
from .unigram import Fit, fit_lengths

_QUICK, _FULL = 4, 25  # rounds of EM
_PHASE_WINDOW = 120  # signs: so few that a slip among them is unlikely
_COMMON = 0.008  # share of the signs; a rarer kind is not given a length of its own
_NATS_PER_EXCEPTION = 4.0  # to say which first sign has another length, and what length: about log(10 * 4)
_SAME = 0.97  # agreement at which two divisions count as one


@dataclass(frozen=True, eq=False)
class Scheme:
    division: Division  # of the signs that are left, if a `filler` was taken out
    evidence: float  # log P of all the signs
    merit: float  # as in `Fit`; what schemes are ranked by
    ambiguity: float = 0.0  # as in `Fit`
    filler: int | None = None  # a kind of sign that parts the codes, or stands anywhere and means nothing
    filler_evidence: float = 0.0  # the filler's part of `evidence`


def _everywhere(signs: Signs, allowed: Iterable[int]) -> np.ndarray:
    """The same lengths for every first sign that can start a longer code."""
    lengths = np.zeros((len(signs.names), LONGEST_CODE), bool)
    lengths[np.ix_(signs.joins, np.array([*allowed]) - 1)] = True
    lengths[~signs.joins, 0] = True
    return lengths


def _best(fits: Iterable[Fit]) -> Fit:
    return max(fits, key=lambda fit: fit.merit)


def _fixed(signs: Signs, length: int) -> Fit:
    """Slips mix the phases, and EM may settle on a wrong one, so it also starts from each phase of one stretch."""
    lengths, pieces = _everywhere(signs, [length]), signs.pieces
    starts: list[np.ndarray | None] = [None]
    for phase in range(length):
        middle = max(0, len(signs) - _PHASE_WINDOW * length) // 2 + phase
        taken = pieces.at[middle : middle + _PHASE_WINDOW * length : length, length - 1]
        starts.append(np.bincount(taken[taken >= 0], minlength=len(pieces)).astype(float))
    return _best(fit_lengths(signs, lengths, 2 * _QUICK, counts) for counts in starts)


def _common_kinds(signs: Signs) -> np.ndarray:
    counts = np.bincount(signs.kinds, minlength=len(signs.names)) * signs.joins
    return np.array([kind for kind in np.argsort(-counts)[:16] if counts[kind] > _COMMON * len(signs)], int)


def _climbed(signs: Signs, fit: Fit, choices: list[tuple[int, ...]]) -> Fit:
    """Give one first sign after another the lengths that raise the evidence most."""
    rows = [np.isin(np.arange(1, LONGEST_CODE + 1), choice) for choice in choices]
    for _ in range(3):
        before = fit
        for kind in _common_kinds(signs):
            trials = []
            for row in rows:
                if (row != fit.lengths[kind]).any():
                    lengths = fit.lengths.copy()
                    lengths[kind] = row
                    trials.append(fit_lengths(signs, lengths, _QUICK, fit.counts))
            if (best := _best(trials)).merit > fit.merit + _NATS_PER_EXCEPTION:
                fit = best
        if fit is before:
            break
        fit = fit_lengths(signs, fit.lengths, 2 * _QUICK, fit.counts)
    return fit


def _by_first_sign(signs: Signs, free: Fit) -> Fit:
    """Each first sign keeps only the length that it mostly has in a fit of free lengths."""
    uses = np.zeros(free.lengths.shape)
    np.add.at(uses, (signs.pieces.first, signs.pieces.length - 1), free.counts)
    usual = (uses + 1e-9 * free.lengths).argmax(axis=1)
    return fit_lengths(signs, np.arange(LONGEST_CODE) == usual[:, None], 2 * _QUICK, free.counts)


def _variable(signs: Signs, fixed: list[Fit]) -> list[Fit]:
    free = [fit_lengths(signs, _everywhere(signs, some), _FULL) for some in ((1, 2), (1, 2, 3), (2, 3), (1, 2, 3, 4))]
    starts = _best(fixed), _best(_by_first_sign(signs, fit) for fit in free)
    told = [_climbed(signs, start, [(1,), (2,), (3,), (4,)]) for start in starts]
    return [*told, *free, _climbed(signs, _best([*told, free[0]]), [(1,), (2,), (1, 2), (3,), (4,)])]


def _with_filler(signs: Signs, kind: int, choices: list[tuple[int, ...]]) -> Scheme:
    rest = signs.without(kind)[0]
    fit = _best(fit_lengths(rest, _everywhere(rest, choice), 2 * _QUICK) for choice in choices)
    placed = placement_evidence(len(signs) - len(rest), len(signs)) - _NATS_PER_EXCEPTION
    return Scheme(fit.division, fit.evidence + placed, fit.merit + placed, fit.ambiguity, kind, placed)


def single_scheme(signs: Signs) -> Scheme:
    division = sign_by_sign(signs)
    return Scheme(division, evidence := division_evidence(division), evidence)


def schemes_for(signs: Signs, codes: str = "auto") -> list[Scheme]:
    """Distinct divisions, the most probable first. `codes` is the option of that name."""
    if codes == "single" or len(_common_kinds(signs)) < 2:
        return [single_scheme(signs)]
    widths = [int(codes)] if codes.isdigit() else [2, 3, 4]
    fits = [_fixed(signs, width) for width in widths]
    choices: list[tuple[int, ...]] = [(width,) for width in widths[:2]]
    if codes.isdigit():  # nulls and longer word codes are still let in
        fits.append(_climbed(signs, fits[0], [(1,), (widths[0],), (widths[0] + 1,), (widths[0] + 2,)]))
    else:
        fits += _variable(signs, fits)
        choices.append((1, 2, 3, 4))
    schemes = [Scheme(fit.division, fit.evidence, fit.merit, fit.ambiguity) for fit in fits]
    filled = max((_with_filler(signs, kind, choices) for kind in _common_kinds(signs)), key=lambda s: s.merit)
    schemes += [filled, *[single_scheme(signs)] * (codes == "auto")]
    distinct: list[Scheme] = []
    for scheme in sorted(schemes, key=lambda scheme: -scheme.merit):
        if all(scheme.division.agreement(other.division) < _SAME for other in distinct):
            distinct.append(scheme)
    return distinct
