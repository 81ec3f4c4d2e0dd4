"""The plaintext with word breaks put in where the cipher has none."""

import re
from itertools import pairwise

import numpy as np

from ..language.catalogue import load_words
from ..language.spelling import adapted
from ..language.words import SURE_END, WordModel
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
    learned = adapted(model, words)
    return learned.divide(letters, breaks)[1] if learned.own else ends


def words_of(segments: tuple[Segment, ...], language: str) -> str:
    """It has the plaintext's letters and lines. A line ends in a space where a word ends with it."""
    text = _running_text(segments)
    if text.count(" ") > _SPACED * len(text):
        return text
    model = load_words(language)
    folded = {character: model.letters.alphabet.fold(character) for character in set(text)}
    letters = text.translate(str.maketrans(folded))
    if not letters or " " in letters:
        return text
    places = np.repeat(np.arange(len(text)), [len(folded[character]) for character in text])  # of each letter
    spaces_before = np.cumsum([character == " " for character in text])[places]
    parted = np.diff(spaces_before, append=spaces_before[-1]) > 0
    ends = np.array(_word_ends(model, letters, np.where(parted, SURE_END, 0.0).tolist())[:-1], int)
    cuts = (places[ends - 1] + 1)[~parted[ends - 1] & (places[ends] != places[ends - 1])].tolist()
    return " ".join(text[start:end] for start, end in pairwise([0, *cuts, None]))
