"""How much of a reading in codes is right, and which codes are better left unread."""

import json
from dataclasses import dataclass, replace
from functools import cache
from typing import NamedTuple

import numpy as np

from ..decipherment.code_search.reading import CodeReading
from ..decipherment.code_search.spelling import trace
from ..decipherment.code_search.vocabulary import LETTER, WORD
from ..decipherment.code_search.word_guesses import word_guesses
from ..language.ngrams import STEPS_PER_NAT
from ..networks import ASSETS
from ..numerics import expit
from ..result import Verdict
from .calibration import verdict_for

CALIBRATION = ASSETS / "code_verdict.json"


class _Tuning:
    """All by hand, watching generated ciphers and real letters."""

    # The chance that a code's likeliest meaning must have to be read. A wrong word misleads more than a wrong letter.
    least: float = 0.3
    least_of_word: float = 0.8
    least_among_letters: float = 0.5  # several uses leave a true letter in no doubt, so the others are often padding
    least_of_short_word: float = 0.45  # one that could also be a syllable
    least_of_frequent_word: float = 0.6
    least_of_rare_word: float = 0.97  # in a class of word codes, where a short reading is mostly a piece of the word
    may_be_word: float = 0.2  # chance from which a code is treated as a word's
    word_class: float = 0.5  # share of a class that makes it one of words
    letter_class: float = 0.65
    several: int = 3  # uses
    frequent: int = 5
    guesses: int = 4
    least_guess: float = 0.05  # chance
    # A reading is as likely real as not with a lead of so many nats a code. The doubt is so many nats, and nats a code.
    even_lead: float = 0.02
    doubt: tuple[float, float] = (2.0, 0.01)
    by_chance: float = 0.15  # the share of a failed reading that is right
    usual_surprise: float = 0.7  # of a true reading under the 5-grams, as a share of that under single letters


_TUNING = _Tuning()


class ErrorSigns(NamedTuple):
    """Each is 0 for a flawless reading, and about the share of the letters that it puts in doubt."""

    doubt: float  # of the codes that are read, by their chances
    unread_runs: float  # codes left unread, as far as they may be letters or syllables
    unread_words: float  # and as far as they may be words
    strays: float
    ambiguity: float  # nats, among the meanings of polyphones
    surprise: float  # beyond the usual
    found_runs: float  # letters in syllables and words that no key gave
    freedom: float  # codes that no key gave


@dataclass(frozen=True)
class CodeJudgement:
    verdict: Verdict
    confidence: float
    texts: list[str | None]  # (codes,) None where the text does not settle it
    chances: np.ndarray  # (codes,) that each text is right
    guesses: list[tuple[str, ...]]  # (codes,) for those that are not settled, the likeliest first
    signs: ErrorSigns
    real: float  # the chance that the reading is no accident

    def at_most(self, confidence: float) -> "CodeJudgement":
        confidence = min(confidence, self.confidence)
        return replace(
            self, verdict=verdict_for(1 - confidence), confidence=confidence, chances=self.chances.clip(0, confidence)
        )


def _as_word(reading: CodeReading, posterior: np.ndarray) -> np.ndarray:
    """(codes,) the chance that each stands for a word, known or not."""
    kinds = reading.vocabulary.kinds
    sampled = posterior[:, kinds[: posterior.shape[1]] == WORD].sum(axis=1)
    return np.where(reading.free, sampled, kinds[reading.key[:-1]] == WORD)


def _in_class_of(reading: CodeReading, chances: np.ndarray, share: float) -> np.ndarray:
    """(codes,) whether over this share of each one's class is of a kind, given each code's chance of being so."""
    classes = reading.book.classes
    sizes = np.bincount(classes)
    return np.asarray(((np.bincount(classes, chances) > share * sizes) & (sizes > 4))[classes])


def _settled(reading: CodeReading, posterior: np.ndarray) -> np.ndarray:
    vocabulary, counts, as_word = reading.vocabulary, reading.book.counts, _as_word(reading, posterior)
    likeliest = np.where(reading.free, posterior.argmax(axis=1), reading.key[:-1])
    frequent = counts >= _TUNING.frequent
    among_words = _in_class_of(reading, as_word, _TUNING.word_class)
    among_letters = _in_class_of(reading, vocabulary.kinds[likeliest] == LETTER, _TUNING.letter_class)
    needs = (
        (likeliest == vocabulary.unknown, np.inf),
        (frequent & (vocabulary.kinds[likeliest] == WORD), _TUNING.least_of_frequent_word),
        (among_words & (likeliest == vocabulary.null), np.inf),
        (among_words & ~frequent, _TUNING.least_of_rare_word),
        (among_words | (as_word > _TUNING.may_be_word), _TUNING.least_of_word),
        (among_letters & (counts >= _TUNING.several), _TUNING.least_among_letters),
        (np.isin(likeliest, vocabulary.usual_words), _TUNING.least_of_short_word),
    )
    least = np.select([holds for holds, _ in needs], [chance for _, chance in needs], _TUNING.least)
    return np.asarray(posterior.max(axis=1) >= least)


def chance_of_being_real(lead: float, codes: int) -> float:
    """`lead` is in nats over the best account of the signs with no language."""
    return float(expit((lead - _TUNING.even_lead * codes) / (_TUNING.doubt[0] + _TUNING.doubt[1] * codes)))


def _surprise(reading: CodeReading, units: np.ndarray) -> float:
    """What the text costs under the 5-grams, over what it costs letter by letter."""
    vocabulary = reading.vocabulary
    text = np.r_[units, vocabulary.unknown][reading.book.text().codes]
    letters = vocabulary.language.spellings[text]
    singly = vocabulary.model.costs[letters[letters >= 0]].sum(dtype=float) + STEPS_PER_NAT
    return float(trace(vocabulary.language, text)[1].sum() / singly)


def _error_signs(reading: CodeReading, posterior: np.ndarray, units: np.ndarray, chances: np.ndarray) -> ErrorSigns:
    """`units` and `chances` are (codes,), with the unknown word for a code that is left unread."""
    book, vocabulary, counts = reading.book, reading.vocabulary, reading.book.counts
    unread, lengths, as_word = units == vocabulary.unknown, vocabulary.lengths[units], _as_word(reading, posterior)
    signs = ErrorSigns(
        doubt=(counts * lengths.clip(1, 4) * ~unread) @ (1 - chances),
        unread_runs=(counts * unread) @ (1 - as_word),
        unread_words=(counts * unread) @ as_word,
        strays=book.division.stray.sum(),
        ambiguity=reading.ambiguity,
        surprise=0.0,
        found_runs=(counts * lengths) @ (reading.free & (lengths > 1)),
        freedom=reading.free.sum(),
    )
    letters = max(counts @ lengths + counts @ unread, 1)
    shares = ErrorSigns(*(float(count / letters) for count in signs))
    return shares._replace(surprise=max(0.0, _surprise(reading, units) - _TUNING.usual_surprise))


@cache
def _weights() -> np.ndarray:
    return np.array(ErrorSigns(**json.loads(CALIBRATION.read_text())))


def _guesses(reading: CodeReading, posterior: np.ndarray, units: np.ndarray) -> list[tuple[str, ...]]:
    """What sampling favours, and then common words where a code may be one."""
    texts, spelt = reading.vocabulary.texts, posterior[:, : reading.vocabulary.null]
    read = units != reading.vocabulary.unknown
    wordy = ~read & (reading.book.counts >= _TUNING.several) & (_as_word(reading, posterior) > _TUNING.may_be_word)
    words, guesses = word_guesses(reading, units, np.flatnonzero(wordy).tolist(), _TUNING.guesses), []
    for code, (row, ranked) in enumerate(zip(spelt, np.argsort(-spelt, axis=1)[:, : _TUNING.guesses], strict=True)):
        sampled = [texts[unit] or "" for unit in ranked if row[unit] > _TUNING.least_guess and not read[code]]
        guesses.append(tuple(dict.fromkeys([*sampled[:2], *words.get(code, ()), *sampled]))[: _TUNING.guesses])
    return guesses


def judge_codes(
    reading: CodeReading, posterior: np.ndarray, lead: float, trust: np.ndarray, withheld: np.ndarray
) -> CodeJudgement:
    """`posterior` is (codes, searched units). `trust` (codes,) is the chance that a meaning held fixed is right,
    and `withheld` (codes,) are those to be left unread in any case."""
    book, vocabulary, free = reading.book, reading.vocabulary, reading.free
    real = chance_of_being_real(lead, len(book.tokens))
    read = ~free | (_settled(reading, posterior) & ~withheld)
    units = np.select([~read, free], [vocabulary.unknown, posterior.argmax(axis=1)], reading.key[:-1])
    chances = np.where(free, posterior.max(axis=1), trust) * read
    signs = _error_signs(reading, posterior, units, chances)
    # An unread word is no error in the calibration, but a text that is full of them is not solved.
    error = np.clip(max(_weights() @ signs, signs.unread_words), 0.01, 1 - _TUNING.by_chance)
    confidence = float(_TUNING.by_chance * (1 - real) + real * (1 - error))
    texts, guesses = [vocabulary.texts[unit] for unit in units], _guesses(reading, posterior, units)
    chances *= max(real, _TUNING.by_chance)
    return CodeJudgement(verdict_for(1 - confidence), confidence, texts, chances, guesses, signs, real)
