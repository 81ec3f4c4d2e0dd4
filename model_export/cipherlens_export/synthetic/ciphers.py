"""Encipher a text with a random key, or scramble it so that no substitution can read it."""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from .writing import WORD_GAP

Spaces = Literal["none", "gaps", "symbols"]
Scramble = Literal["", "shuffled", "vigenere", "transposed"]


@dataclass(frozen=True)
class Enciphered:
    tokens: list[int]  # symbols, and WORD_GAP
    meanings: list[str]  # of each symbol
    plaintext: str


def scrambled(text: str, how: Scramble, rng: np.random.Generator) -> str:
    letters = np.array([character for character in text if character != " "])
    if how == "shuffled":
        letters = rng.permutation(letters)
    elif how == "transposed":
        letters = letters[np.argsort(np.arange(len(letters)) % rng.integers(7, 23), kind="stable")]
    elif how == "vigenere":
        alphabet, numbers = np.unique(letters, return_inverse=True)
        shifts = np.resize(rng.permutation(len(alphabet))[: rng.integers(3, 9)], len(letters))
        letters = alphabet[(numbers + shifts) % len(alphabet)]
    remaining = iter(letters)
    return "".join(character if character == " " else next(remaining) for character in text)


def encipher(
    text: str, rng: np.random.Generator, symbols: int = 0, spaces: Spaces = "gaps", scramble: Scramble = ""
) -> Enciphered:
    """`text` is folded already. With more `symbols` than letters, frequent letters get homophones."""
    written = scrambled(text if spaces != "none" else text.replace(" ", ""), scramble, rng)
    meanings = sorted(set(written) - ({" "} if spaces == "gaps" else set()))
    counts = {letter: written.count(letter) for letter in meanings}
    while len(meanings) < symbols:
        meanings.append(max(counts, key=lambda letter: counts[letter] / meanings.count(letter)))
    meanings = [str(letter) for letter in rng.permutation(meanings)]
    options = {letter: [s for s, meaning in enumerate(meanings) if meaning == letter] for letter in counts}
    tokens = [options[c][rng.integers(len(options[c]))] if c in options else WORD_GAP for c in written]
    return Enciphered(tokens, meanings, text)
