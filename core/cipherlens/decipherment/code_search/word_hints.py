"""What whole words say about the rarer codes, beyond what the 5-grams see."""

import numpy as np

from ...language.catalogue import load_words
from ...language.words import WordModel, phrase_costs
from .reading import CodeReading
from .word_guesses import letters_around, written_codes

# All by hand, watching generated ciphers and real letters.
_WEIGHT = 0.35  # of the words' opinion, in place of the 5-grams'
_MOST_USES = 16  # a code with more is beyond doubt
_MOST_PLACES = 1500  # in all, for the sake of time
_LONGEST = 2  # letters of a code that is taken as part of a word
_REACH = 11  # letters of context on either side
_RIVALS = 7  # meanings that are tried, of those that sampling favours and again of those that fit the neighbours


def _contexts(written: list[str], places: np.ndarray) -> list[tuple[str, str]]:
    around = (letters_around(written, place, _REACH) for place in places.tolist())
    return [(before.replace(" ", "")[-_REACH:], after.replace(" ", "")[:_REACH]) for before, after in around]


def _word_cost(model: WordModel, phrase: str) -> float:
    return model.divide(phrase, [0.0] * len(phrase))[0] if phrase else 0.0


def word_hints(reading: CodeReading, posterior: np.ndarray) -> np.ndarray:
    """(codes, searched units) nats to add to each meaning, beside the likeliest. `posterior` has the same shape."""
    vocabulary, hints = reading.vocabulary, np.zeros(posterior.shape, np.float32)
    if vocabulary.model.spaced or not (words := load_words(reading.language, vocabulary.spelling)).listed:
        return hints
    units, letters = np.where(reading.free, posterior.argmax(axis=1), reading.key[:-1]), vocabulary.model
    text, written = written_codes(reading, units)
    spellings, counts = [text or "" for text in vocabulary.texts[: vocabulary.null + 1]], reading.book.counts
    # Between two whole words, the 5-grams know better, since they see the neighbours.
    in_words = (units != vocabulary.unknown) & (vocabulary.lengths[units] <= _LONGEST)
    doubtful = np.flatnonzero(reading.free & (counts <= _MOST_USES) & in_words)
    for code in doubtful[np.cumsum(counts[doubtful]) <= _MOST_PLACES].tolist():
        contexts = _contexts(written, text.places[text.starts[code] : text.starts[code + 1]])
        near = [f"{left[-3:]}{spelling}{right[:3]}" for spelling in spellings for left, right in contexts[:4]]
        fits = phrase_costs(letters, near).reshape(len(spellings), -1).sum(axis=1)
        favoured = np.argsort(-posterior[code, : len(spellings)])[:_RIVALS]
        fitting = np.argsort(fits - np.log(vocabulary.priors[: len(spellings)]))[:_RIVALS]
        rivals = np.union1d(favoured[posterior[code, favoured] > 0], fitting)
        phrases = [f"{left}{spellings[unit]}{right}" for unit in rivals.tolist() for left, right in contexts]
        excess = [_word_cost(words, phrase) for phrase in phrases] - phrase_costs(letters, phrases)
        by_rival = excess.reshape(len(rivals), -1).sum(axis=1)
        hints[code, rivals] = _WEIGHT * (by_rival - by_rival[rivals == units[code]])
    return hints
