"""A language as old keys spell it: with u for v and i for j, and often with double letters written once."""

import re
from collections import Counter
from dataclasses import replace
from typing import Literal

import numpy as np

from .alphabet import Alphabet
from .counts import ORDER

Spelling = Literal["modern", "old", "undoubled"]  # the last is old as well
_SAME = {"v": "u", "j": "i"}
_UMLAUTS = {"ä": "a", "ö": "o", "ü": "u"}  # German keys have none
_VOWELS = "aeiou"  # two in a row are mostly of two words or two sounds, and stay


def has_old_spelling(alphabet: Alphabet) -> bool:
    return {*_SAME, *_SAME.values()} <= set(alphabet.letters)


def _same(alphabet: Alphabet) -> dict[str, str]:
    return _SAME | _UMLAUTS if alphabet.code == "de" else _SAME


def _undoubled(codes: np.ndarray, counts: np.ndarray, doubling: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """A 5-gram that loses a letter is continued in each way that its last four letters are, sharing out its count.
    `codes` are sorted, and `doubling` (letters,) says which letters are written once."""
    size = len(doubling)
    rows, totals = codes // size, np.bincount(codes // size, counts)
    letters = np.column_stack(np.unravel_index(codes, (size,) * ORDER))
    repeats = np.pad((letters[:, 1:] == letters[:, :-1]) & doubling[letters[:, 1:]], ((0, 0), (1, 0)))
    written = np.zeros(len(codes), np.int64)
    for letter, repeat in zip(letters.T, repeats.T, strict=True):
        written = np.where(repeat, written, written * size + letter)
    # A 5-gram that starts with a double letter is counted again from its second half.
    state = [part[~repeats[:, 1]] for part in (codes, written, ORDER - repeats.sum(axis=1), counts.astype(float))]
    done = []
    for _ in range(3):
        whole = state[2] == ORDER
        done.append((state[1][whole], state[3][whole]))
        last, written, lengths, weights = (part[~whole] for part in state)
        low, high = (np.searchsorted(rows, last % size ** (ORDER - 1), side) for side in ("left", "right"))
        each = high - low
        following = np.repeat(low - np.cumsum(each) + each, each) + np.arange(each.sum())
        written, lengths, weights = (np.repeat(part, each) for part in (written, lengths, weights))
        repeat, weights = repeats[following, -1], weights * counts[following] / totals[rows[following]]
        written = np.where(repeat, written, written * size + letters[following, -1])
        state = [codes[following], written, lengths + ~repeat, weights]
    return np.concatenate([codes for codes, _ in done]), np.concatenate([weights for _, weights in done])


def _merged(codes: np.ndarray, counts: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    distinct, into = np.unique(codes, return_inverse=True)
    totals = np.rint(np.bincount(into, counts)).astype(np.int64)
    return distinct[totals > 0], totals[totals > 0]


def respelt_words(
    alphabet: Alphabet, words: list[str], counts: np.ndarray, spelling: Spelling
) -> tuple[list[str], np.ndarray]:
    """A lexicon in another spelling. `counts` is (words,)."""
    if spelling == "modern" or not words:
        return words, counts
    text, merged = " ".join(words).translate(str.maketrans(_same(alphabet))), Counter[str]()
    text = re.sub(rf"([^{_VOWELS} ])\1+", r"\1", text) if spelling == "undoubled" else text
    for word, count in zip(text.split(), counts.tolist(), strict=True):
        merged[word] += count
    return list(merged), np.array(list(merged.values()))


def respelt_counts(
    alphabet: Alphabet, spaced: bool, codes: np.ndarray, counts: np.ndarray, spelling: Spelling
) -> tuple[Alphabet, bool, np.ndarray, np.ndarray]:
    """The same arguments for `build_model`, in another spelling."""
    if spelling == "modern":
        return alphabet, spaced, codes, counts
    same = _same(alphabet)
    letters = "".join(letter for letter in alphabet.letters if letter not in same)
    numbers = np.array([(letters + " ").index(same.get(letter, letter)) for letter in alphabet.letters + " "])
    places = np.unravel_index(codes, (alphabet.space + spaced,) * ORDER)
    folded = np.ravel_multi_index(tuple(numbers[place] for place in places), (len(letters) + spaced,) * ORDER)
    codes, counts = _merged(np.asarray(folded), counts)
    if spelling == "undoubled":
        doubling = np.array([letter not in _VOWELS for letter in letters + " " * spaced])
        codes, counts = _merged(*_undoubled(codes, counts, doubling))
    return replace(alphabet, letters=letters, folds=alphabet.folds | same), spaced, codes, counts
