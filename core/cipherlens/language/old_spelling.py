"""A language as most keys before 1800 spell it, with u for v and i for j."""

from dataclasses import replace

import numpy as np

from .alphabet import Alphabet
from .counts import ORDER

_SAME = {"v": "u", "j": "i"}


def has_old_spelling(alphabet: Alphabet) -> bool:
    return {*_SAME, *_SAME.values()} <= set(alphabet.letters)


def in_old_spelling(
    alphabet: Alphabet, spaced: bool, codes: np.ndarray, counts: np.ndarray
) -> tuple[Alphabet, bool, np.ndarray, np.ndarray]:
    """The same arguments for `build_model`, with fewer letters."""
    letters = "".join(letter for letter in alphabet.letters if letter not in _SAME)
    numbers = np.array([(letters + " ").index(_SAME.get(letter, letter)) for letter in alphabet.letters + " "])
    places = np.unravel_index(codes, (alphabet.space + spaced,) * ORDER)
    folded = np.ravel_multi_index(tuple(numbers[place] for place in places), (len(letters) + spaced,) * ORDER)
    merged, into = np.unique(folded, return_inverse=True)
    old = replace(alphabet, letters=letters, folds=alphabet.folds | _SAME)
    return old, spaced, merged, np.bincount(into, counts).astype(np.int64)
