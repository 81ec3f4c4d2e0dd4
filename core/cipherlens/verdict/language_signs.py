"""Signs that a text is in the model's own language.

Any language, and any text of few symbols, can be keyed so that its letters alternate as the model likes.
Only the right language also has the long contexts and the long words.
"""

from typing import NamedTuple

import numpy as np

from ..decipherment.units import Units
from ..language.catalogue import load_model, load_words
from ..language.words import phrase_costs
from ..numerics import xlogy

_MOST_GLYPHS = 1000
_LONG_WORD = 5  # letters


class LanguageSigns(NamedTuple):
    context_gain: float  # nats a letter by which the 4-grams beat the trigrams
    long_word_share: float  # of the letters, in listed words
    odd_letters: float  # root of the divergence of the letters' frequencies from the language's


def language_signs(units: Units, glyph_units: np.ndarray) -> LanguageSigns:
    """Word breaks are not looked at, so that the signs mean the same however a cipher marks them."""
    alphabet = units.model.alphabet
    spellings = [alphabet.fold(text or "").replace(" ", "") for text in units.texts]
    if not (letters := "".join(spellings[unit] for unit in glyph_units[:_MOST_GLYPHS].tolist())):
        return LanguageSigns(0.0, 0.0, 1.0)
    words, models = load_words(alphabet.code), [load_model(alphabet.code, False, order) for order in (3, 4)]
    short, long = (phrase_costs(model, [letters])[0] for model in models)
    ends = words.divide(letters, [0.0] * len(letters))[1]
    found = (letters[start:end] for start, end in zip([0, *ends], ends, strict=False))
    in_words = sum(len(word) for word in found if len(word) >= _LONG_WORD and word in words.listed)
    shares = np.bincount(alphabet.encode(letters), minlength=alphabet.space) / len(letters)
    divergence = xlogy(shares, shares / models[0].probabilities(1)[0]).sum()
    return LanguageSigns((short - long) / len(letters), in_words / len(letters), float(np.sqrt(max(divergence, 0))))
