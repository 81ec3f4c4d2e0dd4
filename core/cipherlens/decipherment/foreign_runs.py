"""Find writing that the search has forced into letters: a clear word, a note in the margin, an ornament.

Such glyphs make small clusters that vouch for themselves, and the language gives those any letter that suits it.
A true symbol is borne out by turning up in words.
"""

from dataclasses import dataclass

import numpy as np

from ..features.looks import Looks
from ..features.stretches import stretches


@dataclass(frozen=True)
class _Tuning:
    """In nats unless said, and all by hand, watching real ciphers and book hands."""

    short_word: int = 3  # letters, from which a listed word bears its symbols out
    uses: int = 3  # in such words, for a symbol to be borne out
    like: float = 1.5  # over an outlier's fit, from which a glyph is like a symbol
    range: tuple[float, float] = (-2.0, 1.0)  # of what one glyph's looks say for its being foreign
    capital: float = 1.5  # against that, for what may be a capital: they are rare, but of the same text
    switch: float = 4.5  # for cipher and other writing to meet within a word
    switch_at_gap: float = 1.5
    least_share: float = 0.65  # of the glyphs must be of such symbols; in a shorter text most symbols are rare


_TUNING = _Tuning()


def foreign_runs(looks: Looks, labels: np.ndarray, word_lengths: np.ndarray, known: list[int]) -> np.ndarray:
    """(glyphs,) like the arrays given. A word's length is 0 if it is not listed. `known` symbols need no words."""
    borne_out = np.bincount(labels, word_lengths >= _TUNING.short_word, looks.scores.shape[1]) >= _TUNING.uses
    borne_out[known] = True
    if borne_out[labels].mean() < _TUNING.least_share:
        return np.zeros(len(labels), bool)
    fit = looks.scores[:, borne_out[: looks.scores.shape[1]]].max(axis=1, initial=-np.inf)
    nats = np.clip((looks.outlier + _TUNING.like - fit) / 2, *_TUNING.range) - _TUNING.capital * looks.capital
    return stretches(nats, np.broadcast_to(np.where(looks.gaps, _TUNING.switch_at_gap, _TUNING.switch), nats.shape))
