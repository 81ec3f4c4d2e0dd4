"""What a run of symbols or codes looks like, by statistics that need no key."""

from dataclasses import dataclass
from typing import Literal

import numpy as np

Look = Literal["short", "large-code", "periodic", "transposed", "random", "structured"]
_SHUFFLES = 40
_SURE = 4.0  # standard deviations above shuffled copies; periods up to 30 are tried, so chance reaches about 2.5
_LONGEST_PERIOD = 30
_FEWEST, _USES_PER_CODE = 150, 6  # below either, generated ciphers are seldom read
_LETTERS = 0.055, 0.11  # the chance that two letters of a text match, in the shipped languages, with a margin


@dataclass(frozen=True)
class Profile:
    look: Look
    total: int
    distinct: int
    period: int | None = None


def _matches(values: np.ndarray) -> float:
    """Pairs of equal values."""
    counts = np.unique(values, return_counts=True)[1]
    return float((counts * (counts - 1)).sum() / 2)


def _excess(found: float, by_chance: list[float]) -> float:
    return float((found - np.mean(by_chance)) / (np.std(by_chance) + 1))


def profile_of(symbols: np.ndarray) -> Profile:
    """`symbols` (tokens,) are numbers, one for each kind."""
    symbols = np.unique(symbols[:6000], return_inverse=True)[1]
    total, distinct, rng = len(symbols), int(symbols.max(initial=-1)) + 1, np.random.default_rng(0)
    if total < _FEWEST:
        return Profile("short", total, distinct)
    shuffled = [rng.permutation(symbols) for _ in range(_SHUFFLES)]
    matching = _matches(symbols) / (total * (total - 1) / 2)
    by_period = {}
    for period in range(2, min(_LONGEST_PERIOD, total // 20) + 1):
        columns = np.arange(total) % period
        by_period[period] = _matches(symbols * period + columns) / _matches(columns) / max(matching, 1e-9)
    period = next(period for period, lift in by_period.items() if lift > 0.9 * max(by_period.values()))
    columns = np.arange(total) % period
    periodic = _excess(_matches(symbols * period + columns), [_matches(run * period + columns) for run in shuffled])
    if by_period[period] > 1.2 and periodic > _SURE:
        return Profile("periodic", total, distinct, period)
    if total < _USES_PER_CODE * distinct:
        return Profile("large-code", total, distinct)
    pairs = [_matches(run[:-1] * distinct + run[1:]) for run in (symbols, *shuffled)]
    if _excess(pairs[0], pairs[1:]) > _SURE:
        return Profile("structured", total, distinct)
    like_letters = 15 < distinct < 40 and _LETTERS[0] < matching < _LETTERS[1]
    return Profile("transposed" if like_letters else "random", total, distinct)
