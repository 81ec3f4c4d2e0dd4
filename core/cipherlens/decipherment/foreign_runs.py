"""Find writing that the search has forced into letters: a clear word, a note in the margin, an ornament.

Such glyphs make small clusters that vouch for themselves, and the language gives those any letter that suits it.
A true symbol is borne out by turning up in words. What is left over tends to get the rare letters, which are free.
"""

from typing import NamedTuple

import numpy as np

from ..features.looks import Looks
from ..features.stretches import stretches
from .units import Units


class _Tuning:
    """In nats unless said, and all by hand, watching real ciphers and book hands."""

    short_word: int = 3  # letters, from which a listed word bears its symbols out
    uses: int = 3  # in such words, for a symbol to be borne out
    like: float = 1.5  # over an outlier's fit, from which a glyph is like a symbol
    range: tuple[float, float] = (-2.0, 1.0)  # of what one glyph's looks say for its being foreign
    capital: float = 1.5  # against that, for what may be a capital: they are rare, but of the same text
    long_word: int = 5  # letters, from which a listed word speaks against its glyphs' being foreign
    in_long_word: float = 1.0
    surprise_weight: float = 0.4  # of what the context costs a letter, beyond the usual gain and within the next bound
    usual_gain: float = 0.3
    most_surprise: float = 1.5
    rare_letter: float = 4.2  # its cost with no context, beyond which it speaks for foreign writing
    most_rarity: float = 2.0
    overuse: float = 0.7  # log of how much too often the text has that letter, for this to count in full
    switch: float = 4.5  # for cipher and other writing to meet within a word
    switch_at_gap: float = 1.5
    least_share: float = 0.65  # of the glyphs must be of such symbols; in a shorter text most symbols are rare


_TUNING = _Tuning()


class Wording(NamedTuple):
    """What the language says of each glyph of a reading. Each array is (glyphs,)."""

    word_lengths: np.ndarray  # 0 in a word that is not listed
    surprises: np.ndarray  # see `units.surprises`
    rarities: np.ndarray


def rarities(units: Units, glyph_units: np.ndarray) -> np.ndarray:
    """(glyphs,) nats for being read as a rare letter that the text has too often."""
    chances = units.model.probabilities(1)[0, : units.model.alphabet.space]
    chances = chances / chances.sum()
    counts = np.bincount(glyph_units, minlength=len(chances))[: len(chances)]
    overuse = np.clip(np.log((counts + 1) / (chances * counts.sum() + 1)) / _TUNING.overuse, 0, 1)
    by_letter = overuse * np.clip(-np.log(chances) - _TUNING.rare_letter, 0, _TUNING.most_rarity)
    return np.append(by_letter, 0).take(glyph_units, mode="clip")


def _with_wording(nats: np.ndarray, wording: Wording) -> np.ndarray:
    """Glyphs that overuse a rare letter get no credit for looking alike."""
    surprises = np.clip(wording.surprises + _TUNING.usual_gain, -_TUNING.most_surprise, _TUNING.most_surprise)
    nats = np.where(wording.rarities > 0, np.maximum(nats, 0) + wording.rarities, nats)
    in_long_word = wording.word_lengths >= _TUNING.long_word
    return np.asarray(nats + _TUNING.surprise_weight * surprises - _TUNING.in_long_word * in_long_word)


def foreign_runs(looks: Looks, labels: np.ndarray, wording: Wording, known: list[int]) -> np.ndarray:
    """(glyphs,) like `labels`. `known` symbols need no words."""
    borne_out = np.bincount(labels, wording.word_lengths >= _TUNING.short_word, looks.scores.shape[1]) >= _TUNING.uses
    borne_out[known] = True
    if borne_out[labels].mean() < _TUNING.least_share:
        return np.zeros(len(labels), bool)
    fit = looks.scores[:, borne_out[: looks.scores.shape[1]]].max(axis=1, initial=-np.inf)
    nats = np.clip((looks.outlier + _TUNING.like - fit) / 2, *_TUNING.range) - _TUNING.capital * looks.capital
    nats = _with_wording(nats, wording._replace(rarities=wording.rarities * ~np.isin(labels, known)))
    return stretches(nats, np.broadcast_to(np.where(looks.gaps, _TUNING.switch_at_gap, _TUNING.switch), nats.shape))
