"""What to ask the user about a reading, by how many letters each answer is expected to mend."""

from collections import Counter, defaultdict
from itertools import groupby, pairwise

import numpy as np

from ..key import Key
from ..language.catalogue import load_words
from ..numerics import expit, logit
from ..result import UNREAD, Question, Result, Segment


class _Tuning:
    """All by hand, watching real ciphers and book hands."""

    most_questions: int = 60
    least_worth: float = 0.2  # letters
    shown_places: int = 6  # of a symbol
    most_words: int = 3  # in one question
    most_glyphs: int = 12  # in one question, unless they are one word
    longest_word: int = 20  # glyphs; a longer run with no break is asked about in parts
    glyph_cost: float = 0.08  # letters that a question must gain for each glyph, so that it holds no needless word
    as_a_whole: float = 1.5  # a symbol is wrong as a whole with its glyphs' mean chance of being wrong to this power
    unread_letters: float = 2.0  # that an unread symbol stands for
    settling_worth: float = 3.0  # letters, from which a symbol's question comes instead of those about its words


class _Weights:
    """Of a glyph's signs, in the log odds that it is wrong. A logistic regression on 13 pages of book hands and
    ciphers, nearly all real, and none of them among those that the simulated user is measured on."""

    bias: float = -3.1
    doubt: float = 0.5  # log odds, by its confidence
    usual_doubt: float = 0.25  # the median of those
    unlisted: float = 0.6  # its word is not in the language's list
    several_letters: float = 1.9  # which flatter any text
    lesser_symbol: float = 0.5  # a commoner one has the same text
    no_letter: float = -1.3
    log_share: float = -0.75  # of its symbol among the glyphs


_TUNING, _WEIGHTS = _Tuning(), _Weights()


def _word_starts(result: Result) -> list[int]:
    """The segments that start a word. `words` spells the same letters as they do."""
    breaks = set(np.cumsum([len(word.replace("\n", "")) for word in (result.words or "").split(" ")]).tolist())
    starts, done = [0], 0
    for place, segment in enumerate(result.segments):
        if letters := "".join((segment.text or "").split()):
            starts += [place] * (done in breaks and place > 0)
            done += len(letters)
    return starts


def _in_unlisted_word(result: Result, language: str, starts: list[int]) -> np.ndarray:
    """(segments,)"""
    model, ends = load_words(language), [*starts[1:], len(result.segments)]
    words = ("".join(segment.text or "" for segment in result.segments[a:b]) for a, b in zip(starts, ends, strict=True))
    unlisted = [bool(model.listed) and not model.knows(model.letters.alphabet.fold(word)) for word in words]
    return np.repeat(unlisted, np.subtract(ends, starts))


def _chances_of_fault(segments: tuple[Segment, ...], unlisted: np.ndarray) -> np.ndarray:
    """(segments,), on a photo. Confidence alone trusts a rare symbol that was given whatever reads well."""
    texts, ids = [(s.text or "").strip() for s in segments], np.array([s.cluster_id for s in segments])
    confidences, counts = np.array([s.confidence or 0.0 for s in segments]), Counter(ids.tolist())
    commonest = {text: number for (number, text), _ in reversed(Counter(zip(ids, texts, strict=True)).most_common())}
    doubts, lengths = logit(np.clip(1 - confidences, 0.01, 0.95)), np.array(list(map(len, texts)))
    odds = (
        _WEIGHTS.bias
        + _WEIGHTS.doubt * doubts
        + _WEIGHTS.usual_doubt * np.median(doubts)
        + _WEIGHTS.unlisted * unlisted
        + _WEIGHTS.several_letters * (lengths > 1)
        + _WEIGHTS.lesser_symbol * (ids != [commonest[text] for text in texts])
        + _WEIGHTS.no_letter * (lengths == 0)
        + _WEIGHTS.log_share * np.log([counts[number] / len(ids) for number in ids.tolist()])
    )
    return np.asarray(expit(odds))


def _places_by_symbol(result: Result, key: Key | None) -> list[list[int]]:
    """Of each symbol or code that is not locked: the segments that have its text, and are not the user's."""
    locked = [symbol for symbol in key.symbols if symbol.locked] if key else []
    closed = {symbol.name for symbol in locked} if result.codes else {symbol.id for symbol in locked}
    silent = {code.name for code in result.codes or () if code.text == ""}
    places = defaultdict(list)
    for place, segment in enumerate(result.segments):
        name = segment.code if result.codes else segment.cluster_id
        is_tail = result.codes and segment.text == "" and segment.code not in silent
        if name is not None and name not in closed and not is_tail and segment.confidence != 1:
            places[name].append(place)
    return list(places.values())


def _symbol_question(segments: tuple[Segment, ...], places: list[int], chances: np.ndarray) -> Question:
    text = segments[places[0]].text or ""
    wrong = (
        _TUNING.unread_letters if text == UNREAD else chances[places].mean() ** _TUNING.as_a_whole * max(len(text), 1)
    )
    shown = np.unique(np.linspace(0, len(places) - 1, _TUNING.shown_places).round().astype(int))
    return Question(kind="symbol", segments=tuple(places[n] for n in shown), worth=float(wrong * len(places)))


def _runs_of_words(segments: tuple[Segment, ...], starts: list[int]) -> list[range]:
    """Every run that may be asked about: a few whole words of one row."""
    words = pairwise([*starts, len(segments)])
    firsts, runs = {first for start, end in words for first in range(start, end, _TUNING.longest_word)}, []
    for _, own in groupby(range(len(segments)), lambda place: (segments[place].page, segments[place].row)):
        row = list(own)
        borders = [row[0], *(place for place in row[1:] if place in firsts), row[-1] + 1]
        for at, start in enumerate(borders):
            ends = borders[at + 1 : at + 1 + _TUNING.most_words]
            runs += [range(start, end) for end in ends if end == ends[0] or end - start <= _TUNING.most_glyphs]
    return runs


def _words_questions(segments: tuple[Segment, ...], starts: list[int], chances: np.ndarray) -> list[Question]:
    """No two share a glyph."""
    before = np.r_[0, np.cumsum(chances * [max(len(segment.text or ""), 1) for segment in segments])]
    worths = {run: float(before[run.stop] - before[run.start]) for run in _runs_of_words(segments, starts)}
    taken, questions = np.zeros(len(segments), bool), []
    for run in sorted(worths, key=lambda run: _TUNING.glyph_cost * len(run) - worths[run]):
        if not taken[run].any():
            taken[run] = True
            questions.append(Question(kind="words", segments=tuple(run), worth=worths[run]))
    return questions


def _about_symbols_and_words(result: Result, language: str, symbols: list[list[int]]) -> list[Question]:
    starts, questions = _word_starts(result), []
    chances = _chances_of_fault(result.segments, _in_unlisted_word(result, language, starts))
    chances *= np.isin(np.arange(len(chances)), [place for places in symbols for place in places])
    for places in symbols:
        question = _symbol_question(result.segments, places, chances)
        # A symbol with few glyphs is better judged in its words.
        if len(places) > 2 and question.worth >= _TUNING.settling_worth:
            questions.append(question)
            chances[places] = 0
    return questions + _words_questions(result.segments, starts, chances)


def questions_about(result: Result, key: Key | None) -> tuple[Question, ...]:
    """`key` is the request's. Words are asked about where there are some to read, and ink to fit them to."""
    symbols = _places_by_symbol(result, key) if result.plaintext else []
    if result.words and result.language and result.pages and not result.codes:
        questions = _about_symbols_and_words(result, result.language, symbols)
    else:
        chances = 1 - np.array([segment.confidence or 0.0 for segment in result.segments])
        questions = [_symbol_question(result.segments, places, chances) for places in symbols]
    ranked = sorted((q for q in questions if q.worth >= _TUNING.least_worth), key=lambda question: -question.worth)
    return tuple(ranked[: _TUNING.most_questions])
