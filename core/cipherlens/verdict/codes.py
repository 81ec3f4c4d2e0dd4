"""How much of a reading in codes is right, and which codes are better left unread."""

from dataclasses import dataclass, replace

import numpy as np
from scipy.special import expit

from ..decipherment.code_search.reading import CodeReading
from ..decipherment.code_search.vocabulary import WORD
from ..result import Verdict
from .calibration import verdict_for

_GUESSES = 4
_LEAST_CHANCE = 0.3  # of its likeliest meaning, for a code to be read at all
_LEAST_CHANCE_OF_WORD = 0.8  # the same, where it may well be a word: a wrong word misleads more than a wrong letter
_MAY_BE_WORD = 0.2
_WORD_CLASS, _FREQUENT = 0.5, 5  # share of a class that makes it one of words; uses that let a code in it be read
_LETTERS_PER_UNREAD = 2.2  # how much an unread code weighs against the confidence


@dataclass(frozen=True)
class CodeJudgement:
    verdict: Verdict
    confidence: float
    texts: list[str | None]  # (codes,) None where the text does not settle it
    chances: np.ndarray  # (codes,) that each text is right
    guesses: list[tuple[str, ...]]  # (codes,) for those that are not settled, the likeliest first

    def at_most(self, confidence: float) -> "CodeJudgement":
        confidence = min(confidence, self.confidence)
        return replace(
            self, verdict=verdict_for(1 - confidence), confidence=confidence, chances=self.chances.clip(0, confidence)
        )


def _settled(reading: CodeReading, posterior: np.ndarray) -> np.ndarray:
    vocabulary = reading.vocabulary
    as_word = posterior[:, vocabulary.kinds[: posterior.shape[1]] == WORD].sum(axis=1)
    least = np.where(as_word > _MAY_BE_WORD, _LEAST_CHANCE_OF_WORD, _LEAST_CHANCE)
    # Among word codes, a short reading is more often a piece of the word, or chance.
    classes, held_word = reading.book.classes, ~reading.free & (vocabulary.kinds[reading.key[:-1]] == WORD)
    sizes = np.bincount(classes)
    among_words = ((np.bincount(classes, as_word + held_word) > _WORD_CLASS * sizes) & (sizes > 4))[classes]
    least[among_words] = np.where(reading.book.counts < _FREQUENT, 0.97, _LEAST_CHANCE_OF_WORD)[among_words]
    least[among_words & (posterior.argmax(axis=1) == vocabulary.null)] = np.inf
    whole_word = vocabulary.kinds[posterior.argmax(axis=1)] == WORD
    least[whole_word & (reading.book.counts >= _FREQUENT)] = 0.6
    return np.asarray((posterior.max(axis=1) >= least) & (posterior.argmax(axis=1) != vocabulary.unknown))


def chance_of_being_real(lead: float, codes: int) -> float:
    """`lead` is in nats over the best account of the signs with no language."""
    return float(expit((lead - 0.02 * codes) / (2 + 0.01 * codes)))


def judge_codes(
    reading: CodeReading, posterior: np.ndarray, lead: float, trust: np.ndarray, unread: np.ndarray
) -> CodeJudgement:
    """`posterior` is (codes, searched units). `trust` (codes,) is the chance that a meaning held fixed is right,
    and `unread` (codes,) are those to be left so in any case."""
    book, vocabulary, free = reading.book, reading.vocabulary, reading.free
    units = np.where(free, posterior.argmax(axis=1), reading.key[:-1])
    read = ~free | (_settled(reading, posterior) & ~unread)
    chances = np.where(free, posterior.max(axis=1), trust) * read
    letters = book.counts * np.where(read, np.minimum(vocabulary.lengths[units], 4), _LETTERS_PER_UNREAD)
    right = float(letters @ chances) / max(letters.sum() + book.division.stray.sum(), 1)
    right *= np.exp(-0.5 * reading.ambiguity / len(book.tokens))
    real = chance_of_being_real(lead, len(book.tokens))
    confidence = 0.15 * (1 - real) + real * min(right, 0.99)
    likeliest = np.argsort(-posterior[:, : vocabulary.null], axis=1)[:, :_GUESSES]
    guesses = [
        () if known else tuple(vocabulary.texts[unit] or "" for unit in best if row[unit] > 0.015)
        for known, best, row in zip(read, likeliest, posterior, strict=True)
    ]
    texts = [vocabulary.texts[unit] if known else None for unit, known in zip(units, read, strict=True)]
    return CodeJudgement(verdict_for(1 - confidence), confidence, texts, chances * max(real, 0.15), guesses)
