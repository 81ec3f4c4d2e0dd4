"""The plaintext with word breaks put in where the cipher has none."""

import re

from ..language.catalogue import load_words
from ..language.spelling import adapted
from ..language.words import WordModel
from ..result import Segment

_SPACED = 0.08  # word gaps a letter, from which the cipher marks its words itself; prose has about 0.2


def _running_text(segments: tuple[Segment, ...]) -> str:
    """A row's end is a newline, with a space before it if a word is known to end there."""
    parts, rows = [], [(segment.page, segment.row) for segment in segments]
    for segment, row, before in zip(segments, rows, [rows[0], *rows], strict=False):
        parts.append(" " * segment.gap_before + "\n" * (row != before) + (segment.text or ""))
    return re.sub(" +", " ", re.sub(r"(\n+) +", r" \1", "".join(parts))).strip(" ")


def _word_ends(model: WordModel, letters: str, breaks: list[float]) -> list[int]:
    ends = model.divide(letters, breaks)[1]
    words = [letters[start:end] for start, end in zip([0, *ends], ends, strict=False)]
    return adapted(model, words).divide(letters, breaks)[1]


def words_of(segments: tuple[Segment, ...], language: str) -> str:
    """It has the plaintext's letters and lines. A line ends in a space where a word ends with it."""
    text = _running_text(segments)
    if text.count(" ") > _SPACED * len(text):
        return text
    model = load_words(language)
    folded = {character: model.letters.alphabet.fold(character) for character in set(text)}
    places = [place for place, character in enumerate(text) for _ in folded[character]]
    letters = "".join(folded[character] for character in text).replace(" ", "")
    if not letters or len(letters) != len(places):
        return text
    between = [text[here + 1 : there].strip("\n") for here, there in zip(places, [*places[1:], None], strict=True)]
    ends = _word_ends(model, letters, [-1 if " " in gap else 0.0 for gap in between])
    spaced = {places[end - 1] for end in ends[:-1] if " " not in between[end - 1] and places[end] != places[end - 1]}
    return "".join(character + " " * (place in spaced) for place, character in enumerate(text))
