"""Where in a cipher a known phrase might stand."""

from dataclasses import replace

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from ...language.ngrams import NgramModel
from ..cipher import GAP, JOINED, Belief, Cipher

_CLASH = 5.0  # nats against a place for each symbol that would mean two letters there


def crib_placements(cipher: Cipher, crib: str, model: NgramModel, most: int) -> list[Cipher]:
    """The cipher with the crib's letters pinned, for each of the likeliest places."""
    words = model.alphabet.fold(crib).split()
    text = "".join(words)
    if not 0 < len(text) <= len(cipher):
        return []
    letters, windows = model.alphabet.encode(text), sliding_window_view(cipher.symbols, len(text))
    symbol_shares, letter_shares = cipher.counts[windows] / len(cipher), model.probabilities(1)[0, letters]
    # A symbol can be rarer than its letter, but not much commoner.
    scores = -2 * np.maximum(np.log(symbol_shares / letter_shares) - 0.4, 0).sum(axis=1)
    for place in range(1, len(text)):
        repeats, same_letter = windows[:, :place] == windows[:, place, None], letters[:place] == letters[place]
        scores -= _CLASH * repeats[:, ~same_letter].any(axis=1)
        scores -= repeats[:, same_letter].any(axis=1) * np.log(symbol_shares[:, place])
    if np.any(cipher.breaks == GAP) and len(words) > 1:
        starts_word = np.isin(np.arange(1, len(text)), np.cumsum([len(word) for word in words]))
        breaks = sliding_window_view(cipher.breaks, len(text))[:, 1:]
        scores -= 2 * np.where(starts_word, breaks == JOINED, breaks == GAP).sum(axis=1)
    return [
        replace(
            cipher,
            beliefs={int(s): Belief(c, 5.0, True) for s, c in zip(windows[at], text, strict=True)} | _pinned(cipher),
        )
        for at in np.argsort(-scores, kind="stable")[:most]
    ]


def _pinned(cipher: Cipher) -> dict[int, Belief]:
    return {symbol: belief for symbol, belief in cipher.beliefs.items() if belief.pinned or belief.nats > 3}
