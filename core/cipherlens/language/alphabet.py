"""A language's letters, and how any text is folded into them."""

import unicodedata
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

_LIGATURES = {"ß": "ss", "æ": "ae", "œ": "oe", "ø": "o", "ł": "l", "đ": "d", "ſ": "s", "ς": "σ"}


@dataclass(frozen=True, kw_only=True)
class Alphabet:
    """Letters are numbered in order; the space takes the number after the last."""

    code: str
    name: str
    letters: str
    aliases: tuple[str, ...] = ()
    folds: dict[str, str] = field(default_factory=dict, hash=False)

    @property
    def space(self) -> int:
        return len(self.letters)

    def _fold_character(self, character: str) -> str:
        if character in self.letters:
            return character
        if unicodedata.combining(character):
            return ""
        plain = self.folds.get(character) or _LIGATURES.get(character) or unicodedata.normalize("NFKD", character)
        kept = "".join(c for part in plain for c in self.folds.get(part, part) if c in self.letters)
        return kept or " "

    def fold(self, text: str) -> str:
        """Lower-case letters of this alphabet, with one space for each run of anything else."""
        if not text.strip(self.letters):
            return text
        text = unicodedata.normalize("NFC", text.lower())
        return " ".join(text.translate({ord(c): self._fold_character(c) for c in set(text)}).split())

    @cached_property
    def _numbers(self) -> dict[int, int]:
        return {ord(c): number for number, c in enumerate(self.letters + " ")}

    def encode(self, folded: str) -> np.ndarray:
        return np.frombuffer(folded.translate(self._numbers).encode("latin-1"), np.uint8)

    def decode(self, numbers: np.ndarray) -> str:
        return "".join((self.letters + " ")[number] for number in numbers)
