"""Whether each half of a text bears out the key by itself.

A wrong key is a compromise between all the places of each symbol. Searched again on one half, it drifts off to
suit that half, and then no longer reads the other. A right key comes back.
"""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ..decipherment.cipher import Cipher, Spacing
from ..decipherment.key_search.annealing import Cooling, anneal, windows_of
from ..decipherment.key_search.polishing import polish
from ..decipherment.solution import Solution

_EXCERPT = 1600  # glyphs
_PLAIN = (330, 0.4)  # glyphs, and nats a glyph; in the calibration's trials, nine in ten such keys came back
_SHAKE = Cooling(1.0, 0.5, 20, 0.8)  # hot enough to leave a wrong key, and seldom a right one; by hand


class HalfSigns(NamedTuple):
    agreement: float  # share of the glyphs that the two halves' keys read alike
    cross_gain: float  # nats a glyph that each key gains on the other half


def _key_from(half: Cipher, solution: Solution) -> np.ndarray:
    """Only symbols that were read as single letters are free."""
    model = solution.units.model
    letters = model.size if solution.spacing is Spacing.SYMBOLS else model.alphabet.space
    is_letter = solution.key < letters
    free = is_letter & (half.counts > 0)
    free[[symbol for symbol, belief in half.beliefs.items() if belief.pinned]] = False
    tokens = half.tokens(solution.spacing)
    # The annealer knows only letters, so at any other symbol the context starts afresh.
    tokens = np.where(np.r_[is_letter, True, True][tokens], tokens, half.kinds + 1)
    key = np.append(np.where(is_letter, solution.key, 0), model.alphabet.space)
    if free.any():
        anneal(windows_of(tokens, half.kinds, model), model.costs, key, np.flatnonzero(free), letters, _SHAKE, 0)
    return np.where(free, key[:-1], solution.key)


def half_signs(solution: Solution) -> HalfSigns:
    cipher = solution.cipher.excerpt(_EXCERPT)
    if len(cipher) < 2:
        return HalfSigns(0.0, 0.0)
    if len(solution.cipher) > _PLAIN[0] and solution.score > _PLAIN[1] * len(solution.cipher):
        return HalfSigns(1.0, solution.gain / len(solution.cipher))
    parts = np.s_[: len(cipher) // 2], np.s_[len(cipher) // 2 :]
    halves = [replace(cipher, symbols=cipher.symbols[part], breaks=cipher.breaks[part]) for part in parts]
    keys = [_key_from(half, solution) for half in halves]
    crossed = zip(halves, reversed(keys), strict=True)
    gain = sum(polish(half, solution.units, solution.spacing, key, passes=0).gain for half, key in crossed)
    return HalfSigns(float(np.mean((keys[0] == keys[1])[cipher.symbols])), gain / len(cipher))
