"""A key for a cipher, with its score."""

from dataclasses import dataclass

import numpy as np

from .cipher import GAP, JOINED, Cipher, Spacing
from .units import Units

_MOSTLY_ALONE = 0.7  # share of a symbol's uses; by hand


@dataclass(frozen=True)
class Solution:
    cipher: Cipher
    units: Units
    spacing: Spacing
    key: np.ndarray  # (symbols,): a unit for each
    gain: float  # nats by which the reading explains the symbols better than their frequencies do
    score: float  # the gain, less the cost of the key

    @property
    def texts(self) -> list[str | None]:
        return [self.units.texts[unit] for unit in self.key]


def standing_alone(cipher: Cipher, units: Units, spacing: Spacing, key: np.ndarray) -> np.ndarray:
    """(symbols,): whether each is mostly a word by itself, as punctuation and word signs are."""
    space = key[cipher.symbols] == units.number(" ")
    gap = cipher.breaks != JOINED if spacing is Spacing.GAPS else cipher.breaks == GAP
    alone = (gap | np.r_[True, space[:-1]]) & np.r_[gap[1:] | space[1:], True]
    mostly = np.bincount(cipher.symbols, alone, cipher.kinds) > _MOSTLY_ALONE * cipher.counts
    return mostly & (spacing is not Spacing.NONE)


def with_word_signs_unread(solution: Solution, candidates: np.ndarray | bool = True) -> np.ndarray:
    """The key, where a symbol that stands alone and yields no letter is unread, since it may hide a word."""
    units, key = solution.units, solution.key.copy()
    signs = standing_alone(solution.cipher, units, solution.spacing, key) & candidates
    signs[list(solution.cipher.beliefs)] = False
    key[signs & np.isin(key, [units.number(" "), units.number("")])] = units.number(None)
    return key
