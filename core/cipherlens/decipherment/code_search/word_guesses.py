"""Common words that an unread code may stand for. Too uncertain to be read, they help a user to name it."""

from collections import Counter
from heapq import nlargest
from itertools import pairwise

import numpy as np
import scipy

from ...language.catalogue import load_words
from ...language.words import SURE_END, WordModel, phrase_costs
from .reading import CodeReading
from .sampler import Text

# All by hand.
_WORDS = 150  # the commonest, which are tried
_READINESS = 4.0  # how often a clerk uses a word's code, for each time that he spells the word out
_MOST_USES = 30  # that are looked at
_REACH = 3  # letters of context on either side


def _words_in(text: str, model: WordModel) -> Counter[str]:
    parts = text.split()
    letters, breaks = "".join(parts), [nats for part in parts for nats in (*[0.0] * (len(part) - 1), SURE_END)]
    return Counter(letters[start:end] for start, end in pairwise([0, *model.divide(letters, breaks)[1]]))


def written_codes(reading: CodeReading, units: np.ndarray) -> tuple[Text, list[str]]:
    """The text with its clear context, and the letters of each code in it under `units`; | where they are unknown."""
    vocabulary = reading.vocabulary
    text, fold = reading.book.text_in_context(vocabulary.model), vocabulary.model.alphabet.fold
    key = (vocabulary.texts[unit] for unit in np.r_[units, vocabulary.unknown, np.arange(vocabulary.model.size)])
    meant = ["|" if meaning is None else fold(meaning) or " " * len(meaning) for meaning in key]
    return text, [meant[code] for code in text.codes.tolist()]


def letters_around(written: list[str], place: int, codes: int) -> tuple[str, str]:
    """Those of so many codes on either side, as far as they are known."""
    before, after = "".join(written[max(0, place - codes) : place]), "".join(written[place + 1 : place + 1 + codes])
    return before.rpartition("|")[2], after.partition("|")[0]


def word_guesses(reading: CodeReading, units: np.ndarray, codes: list[int], most: int) -> dict[int, list[str]]:
    """For each of `codes`, the best first. `units` (codes,) are the meanings of all. A word fits if it is frequent,
    suits its neighbours, and is seldom written in another way."""
    vocabulary = reading.vocabulary
    if not codes or not (model := load_words(reading.language, vocabulary.spelling)).listed:
        return {}
    text, written = written_codes(reading, units)
    words = nlargest(_WORDS, model.listed, key=model.listed.__getitem__)
    spelt = _words_in("".join(written).replace("|", " "), model)
    frequencies, skips = np.log([model.listed[word] for word in words]), np.array([spelt[word] for word in words])
    alone, guesses = phrase_costs(model.letters, [f" {word} " for word in words]), {}
    for code in codes:
        places = text.places[text.starts[code] : text.starts[code + 1]][:_MOST_USES].tolist()
        scores = (len(places) + 1) * frequencies + scipy.special.betaln(len(places) + _READINESS, skips + 1)
        for place in places:
            before, after = letters_around(written, place, 2 * _REACH)
            left, right = before.rstrip()[-_REACH:], after.lstrip()[:_REACH]
            scores += alone - phrase_costs(model.letters, [f"{left} {word} {right}" for word in words])
        guesses[code] = [words[rank] for rank in np.argsort(-scores)[:most]]
    return guesses
