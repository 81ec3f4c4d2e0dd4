"""What a code may stand for in one language, and how likely the maker of a key was to give each a code."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import lru_cache

import numpy as np

from ...key import REPEAT
from ...language.alphabet import Alphabet
from ...language.catalogue import load_model, load_words
from ...language.ngrams import NgramModel
from ...language.old_spelling import Spelling
from .spelling import END, FORGET, Glance, Language, glance_for, language_of

LETTER, SYLLABLE, WORD, NULL = range(4)
KINDS = 4
_PAIRS, _TRIPLES, _WORDS = 210, 130, 140  # how many of each are tried
# Scribes had a sign for this word even in clear writing. The same letters in other words say nothing against a code.
_ET = "et"
_USUAL_WORDS = 25  # the commonest; by hand
_UNKNOWN_SHARE = 0.7  # of the word codes, those that stand for none of the words tried, such as names
_FAVOURED = 4.0  # tables list "ba be bi bo bu" and short words about this much more readily than other runs


@dataclass(frozen=True, eq=False)
class Vocabulary:
    """The units: the model's letters in order, syllables, words, the null, an unknown word, and any from a user."""

    model: NgramModel
    texts: tuple[str | None, ...]
    kinds: np.ndarray  # (units,)
    priors: np.ndarray  # (searched units,) P(unit | its kind)
    syllables: np.ndarray  # (contexts of up to three letters,) the unit that spells each, or -1
    language: Language
    glance: Glance
    spelling: Spelling
    usual_words: np.ndarray  # the units of those that nearly every table has a code for

    @property
    def null(self) -> int:
        return len(self.priors) - 2

    @property
    def unknown(self) -> int:
        return len(self.priors) - 1

    @property
    def lengths(self) -> np.ndarray:
        return np.asarray((self.language.spellings >= 0).sum(axis=1))

    def with_texts(self, texts: Iterable[str | None]) -> "Vocabulary":
        """With units for these texts too, which the search would not try by itself."""
        all_texts = tuple(dict.fromkeys((*self.texts, *texts)))
        if len(all_texts) == len(self.texts):
            return self
        spellings = _spellings(all_texts, self.model)
        language = self.language._replace(spellings=spellings)
        return replace(self, texts=all_texts, kinds=_kinds(spellings), language=language)

    def numbers(self, texts: Iterable[str | None]) -> np.ndarray:
        """A text that is no unit here, even in this alphabet's spelling, is unknown."""
        known = {text: number for number, text in enumerate(self.texts)}
        fold = self.model.alphabet.fold
        found = (known[t] if t in known else known.get(fold(t or ""), self.unknown) for t in texts)
        return np.fromiter(found, np.int64)


def _spellings(texts: tuple[str | None, ...], model: NgramModel) -> np.ndarray:
    folded = [" " * (text or "").startswith(" ") + model.alphabet.fold(text or "") * (text != REPEAT) for text in texts]
    spellings = np.full((len(texts), max(map(len, folded)) + 1), END, np.int8)
    for row, text, letters in zip(spellings, texts, folded, strict=True):
        letters = letters if model.spaced else letters.replace(" ", "")
        row[: len(letters)] = model.alphabet.encode(letters)
        if text is None or "." in text and letters:  # an abbreviation is no run of letters that a model knows
            row[:] = FORGET
    return spellings


def _kinds(spellings: np.ndarray) -> np.ndarray:
    lengths = (spellings >= 0).sum(axis=1)
    return np.select(
        [spellings[:, 0] == FORGET, lengths == 0, lengths == 1, lengths < 4], [WORD, NULL, LETTER, SYLLABLE], WORD
    )


def _frequent_words(alphabet: Alphabet, spelling: Spelling) -> dict[str, float]:
    """With their chances. A language model from an early release lists none, and then no word is tried."""
    listed = _most(load_words(alphabet.code, spelling).listed, 4 * _WORDS)
    return {alphabet.fold(word): chance for word, chance in reversed(listed.items())}


def _usual_words(alphabet: Alphabet, spelling: Spelling) -> list[str]:
    """A word of two letters is seldom worth a code."""
    return [word for word in _most(_frequent_words(alphabet, spelling), _USUAL_WORDS) if len(word) > 2 or word == _ET]


def _most(weights: dict[str, float], count: int) -> dict[str, float]:
    return dict(sorted(weights.items(), key=lambda item: -item[1])[:count])


def _runs(alphabet: Alphabet, chances: np.ndarray, words: dict[str, float], count: int) -> dict[str, float]:
    """The runs of letters most worth a code, from the chance of each in running text."""
    best = np.transpose(np.unravel_index(np.argsort(-chances, axis=None)[: 4 * count], chances.shape))
    weights = {alphabet.decode(run): float(chances[tuple(run)]) for run in best}
    for run in weights:
        open_syllable = (len(run) == 2 or run[:2] == "qu") and run[0] not in "aeiou" and run[-1] in "aeiou"
        weights[run] *= _FAVOURED if open_syllable else 1 if len(run) == 2 else 1 / 2
        weights[run] += _FAVOURED * words.get(run, 0) / 5  # a word has about five letters
    return _most(weights, count)


@lru_cache(maxsize=32)
def _inventory(spaced: NgramModel, spelling: Spelling) -> tuple[dict[str, float], ...]:
    """Letters, syllables and words, each with a weight within its kind."""
    alphabet, letters, words = spaced.alphabet, spaced.alphabet.space, _frequent_words(spaced.alphabet, spelling)
    ones = spaced.probabilities(1)[0]
    twos = ones[:, None] * spaced.probabilities(2)
    threes = twos[..., None] * spaced.probabilities(3).reshape(*twos.shape, -1)
    syllables = _runs(alphabet, twos[:letters, :letters], words, _PAIRS)
    syllables |= _runs(alphabet, threes[:letters, :letters, :letters], words, _TRIPLES)
    long_words = _most({word: chance for word, chance in words.items() if len(word) > 3}, _WORDS)
    return dict(zip(alphabet.letters + " ", ones, strict=True)), syllables, long_words


def _shares(weights: Iterable[float], power: float) -> np.ndarray:
    raised = np.array(list(weights)) ** power
    return np.asarray(raised / raised.sum())


def _vocabulary(model: NgramModel, spaced: NgramModel, spelling: Spelling) -> Vocabulary:
    letters, syllables, words = _inventory(spaced, spelling)
    texts = (*list(letters)[: model.size], *syllables, *words, "", None)
    priors = np.r_[
        _shares(list(letters.values())[: model.size], 0.5),
        _shares(syllables.values(), 0.8),
        _shares(words.values(), 0.8) * (1 - _UNKNOWN_SHARE),
        1,
        _UNKNOWN_SHARE,
    ]
    spellings, size = _spellings(texts, model), model.size
    spelt = np.full(1 + size + size**2 + size**3, -1, np.int64)
    for unit, syllable in enumerate(syllables, size):
        if syllable != _ET:
            spelt[np.polyval(spellings[unit, : len(syllable)].astype(np.int64) + 1, size)] = unit
    language = language_of(model, spellings)
    usual = np.array([texts.index(word) for word in _usual_words(spaced.alphabet, spelling) if word in texts], np.int64)
    glance = glance_for(language, len(texts))
    return Vocabulary(model, texts, _kinds(spellings), priors, spelt, language, glance, spelling, usual)


# A vocabulary keeps its model alive, and a 5-gram table is large.
_full, _short = lru_cache(maxsize=3)(_vocabulary), lru_cache(maxsize=26)(_vocabulary)


def vocabulary_for(language: str, spaced: bool = False, order: int = 5, spelling: Spelling = "modern") -> Vocabulary:
    return (_full if order == 5 else _short)(
        load_model(language, spaced, order, spelling), load_model(language, True, 4, spelling), spelling
    )
