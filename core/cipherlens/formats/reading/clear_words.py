"""Among numbers, which words are clear text and which are the names of signs."""

import math
from collections import Counter
from collections.abc import Collection, Iterator

from .number_marks import Unit

# All set by judgement, and tried on one letter of 1565.
_RARE = 2  # occurrences; the name of a sign recurs, and most words of prose do not
_LEAST_PHRASES = 3  # with this many, the text is prose, and its lone words are clear as well
_LONE_SHARE = 0.6  # of a letter's occurrences that have no word beside them, if it is a sign


def clear_stretches(rows: list[list[Unit]], named: Collection[str]) -> list[list[tuple[int, int]]]:
    """For each row, where in its units each clear passage starts and ends. `named` are the signs of a key."""
    signs = _letter_signs(rows, named)
    stretches = [list(_stretches(row, signs)) for row in rows]

    def words_in(row: int, stretch: tuple[int, int]) -> list[str]:
        return [unit.text for unit in rows[row][slice(*stretch)] if unit.kind == "word"]

    spelt = [tuple(words_in(row, stretch)) for row, found in enumerate(stretches) for stretch in found]
    words = Counter(word for phrase in _formulas_once(spelt) for word in phrase)
    phrases = [
        [stretch for stretch in found if _is_phrase(words_in(row, stretch), words, named)]
        for row, found in enumerate(stretches)
    ]
    spelt = [tuple(words_in(row, stretch)) for row, found in enumerate(phrases) for stretch in found]
    used = [word for phrase in _formulas_once(spelt) for word in phrase]
    if not used or not _is_vocabulary(used):
        return [[] for _ in rows]
    others = sum(count for word, count in words.items() if word not in signs) - len(used)
    if len(used) < others:  # most words are names, and a few of them may meet
        return [
            [stretch for stretch in found if _is_sentence(words_in(row, stretch), words)]
            for row, found in enumerate(phrases)
        ]
    if sum(map(len, phrases)) < _LEAST_PHRASES:
        return phrases
    return [
        [stretch for stretch in found if not all(word in named for word in words_in(row, stretch))]
        for row, found in enumerate(stretches)
    ]


def _formulas_once(phrases: list[tuple[str, ...]]) -> list[tuple[str, ...]]:
    """A letter repeats its formulas, which must not make their words look like names."""
    return [phrase for phrase, count in Counter(phrases).items() for _ in range(count if len(phrase) < 4 else 1)]


def _letter_signs(rows: list[list[Unit]], named: Collection[str]) -> set[str]:
    alone: Counter[str] = Counter()
    total: Counter[str] = Counter()
    for row in rows:
        solid = [unit for unit in row if unit.kind not in ("space", "mark")]
        for place, unit in enumerate(solid):
            if unit.kind == "word" and len(unit.text) == 1:
                near = solid[max(place - 1, 0) : place + 2]
                total[unit.text] += 1
                alone[unit.text] += not any(other.kind == "word" and len(other.text) > 1 for other in near)
    return {name for name, count in alone.items() if count >= max(1 if name in named else 3, _LONE_SHARE * total[name])}


def _stretches(row: list[Unit], signs: set[str]) -> Iterator[tuple[int, int]]:
    """Words in a row, with the punctuation that clings to them. A sign counts as a word only between words."""
    start, end = None, 0
    for place, unit in enumerate(row):
        is_marked = unit.kind == "word" and unit.marks[:1] in ("%", "_") or "^" in unit.marks and len(unit.text) == 1
        if unit.kind == "word" and not is_marked:
            if unit.text not in signs:
                start, end = place if start is None else start, place + 1
        elif unit.kind == "mark" and place == end and unit.text in ".,;:-!?)":
            end += 1
        elif unit.kind not in ("space", "mark") and start is not None:
            yield start, end
            start = None
    if start is not None:
        yield start, end


def _is_phrase(phrase: list[str], words: Counter[str], named: Collection[str]) -> bool:
    longest = max((len(word) for word in phrase if words[word] <= _RARE and word not in named), default=0)
    return (len(phrase) >= 2 and longest >= 4) or (len(phrase) >= 4 and longest >= 3)


def _is_sentence(phrase: list[str], words: Counter[str]) -> bool:
    return sum(words[word] == 1 for word in phrase) >= 3


def _is_vocabulary(words: list[str]) -> bool:
    """Prose keeps bringing new words, about as the root of its length; an alphabet of names soon runs out."""
    return len(set(words)) >= min(len(words) / 2, 7 * math.sqrt(len(words))) and len("".join(words)) >= 2.5 * len(words)
