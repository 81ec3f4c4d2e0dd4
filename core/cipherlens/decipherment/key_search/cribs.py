"""Where in a cipher a known phrase might stand."""

from dataclasses import replace

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from ...language.ngrams import NgramModel
from ..cipher import FIRM, GAP, JOINED, Belief, Cipher


class _Tuning:
    """In nats, all by hand."""

    clash: float = 5.0  # against a place, for each symbol that would mean two letters there
    too_common: float = 2.0  # for each nat by which a symbol is commoner than its letter
    common_slack: float = 0.4  # beyond this many
    wrong_gap: float = 2.0  # for each word gap that the crib has and the place lacks, or the reverse
    belief: float = 5.0  # in each letter of a placed crib


_TUNING = _Tuning()


def crib_placements(cipher: Cipher, crib: str, model: NgramModel, most: int) -> list[Cipher]:
    """The cipher with the crib's letters pinned, for each of the likeliest places."""
    words = model.alphabet.fold(crib).split()
    text = "".join(words)
    if not 0 < len(text) <= len(cipher):
        return []
    letters, windows = model.alphabet.encode(text), sliding_window_view(cipher.symbols, len(text))
    symbol_shares, letter_shares = cipher.counts[windows] / len(cipher), model.probabilities(1)[0, letters]
    # A symbol can be rarer than its letter, but not much commoner.
    scores = -_TUNING.too_common * np.maximum(np.log(symbol_shares / letter_shares) - _TUNING.common_slack, 0).sum(
        axis=1
    )
    for place in range(1, len(text)):
        repeats, same_letter = windows[:, :place] == windows[:, place, None], letters[:place] == letters[place]
        scores -= _TUNING.clash * repeats[:, ~same_letter].any(axis=1)
        scores -= repeats[:, same_letter].any(axis=1) * np.log(symbol_shares[:, place])
    if np.any(cipher.breaks == GAP) and len(words) > 1:
        starts_word = np.isin(np.arange(1, len(text)), np.cumsum([len(word) for word in words]))
        breaks = sliding_window_view(cipher.breaks, len(text))[:, 1:]
        scores -= _TUNING.wrong_gap * np.where(starts_word, breaks == JOINED, breaks == GAP).sum(axis=1)
    return [
        replace(cipher, beliefs=_believed(windows[at], text) | _pinned(cipher))
        for at in np.argsort(-scores, kind="stable")[:most]
    ]


def _believed(symbols: np.ndarray, text: str) -> dict[int, Belief]:
    return {int(s): Belief(letter, _TUNING.belief, pinned=True) for s, letter in zip(symbols, text, strict=True)}


def _pinned(cipher: Cipher) -> dict[int, Belief]:
    return {symbol: belief for symbol, belief in cipher.beliefs.items() if belief.pinned or belief.nats > FIRM}
