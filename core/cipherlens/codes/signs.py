"""A ciphertext as a run of signs, and a division of that run into codes."""

from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

# What stands before a sign. Only a new passage is sure to start a code; the worth of the others is learned.
NO_MARK, ROW_END, SPACE, SEPARATOR, NEW_PASSAGE = range(5)
MARKS = 5
LONGEST_CODE = 5  # signs


@dataclass(frozen=True, eq=False)
class Signs:
    """A sign is one digit, one glyph, or a whole number that the writer set apart."""

    kinds: np.ndarray  # (signs,) each sign's place in `names`
    marks: np.ndarray  # (signs,) what stands before each
    names: tuple[str, ...]  # a code is named by joining those of its signs
    joins: np.ndarray  # (names,) whether a sign of this kind can be part of a longer code, as a digit can
    unreadable: int = -1  # the kind, if any, that stands for whatever could not be read
    clear: dict[int, str] = field(default_factory=dict)  # the clear text that stands before some signs, or at the end

    def __len__(self) -> int:
        return len(self.kinds)

    def name(self, start: int, end: int) -> str:
        return "".join(self.names[kind] for kind in self.kinds[start:end])

    def name_of(self, piece: int) -> str:
        start = self.pieces.example[piece]
        return self.name(start, start + self.pieces.length[piece])

    @cached_property
    def named_pieces(self) -> dict[str, int]:
        names = [self.names[kind] for kind in self.kinds.tolist()]
        spans = zip(self.pieces.example.tolist(), self.pieces.length.tolist(), strict=True)
        return {"".join(names[start : start + length]): piece for piece, (start, length) in enumerate(spans)}

    def first(self, count: int) -> "Signs":
        if count >= len(self):
            return self
        clear = {place: text for place, text in self.clear.items() if place <= count}
        return replace(self, kinds=self.kinds[:count], marks=self.marks[:count], clear=clear)

    def without(self, kind: int) -> tuple["Signs", np.ndarray]:
        """These signs with one kind taken as a separator, and the former place of each that is left."""
        kept = np.flatnonzero(self.kinds != kind)
        marks = np.where(self.kinds == kind, np.maximum(self.marks, SEPARATOR), self.marks)
        strongest = np.maximum.reduceat(marks[: kept[-1] + 1], np.r_[0, kept[:-1] + 1])
        clear = {int(np.searchsorted(kept, place)): text for place, text in self.clear.items()}
        return replace(self, kinds=self.kinds[kept], marks=strongest, clear=clear), kept

    @cached_property
    def pieces(self) -> "Pieces":
        return _pieces_of(self)


@dataclass(frozen=True, eq=False)
class Pieces:
    """Every run of up to LONGEST_CODE signs that could be a code, numbered so that equal runs share a number."""

    at: np.ndarray  # (signs, LONGEST_CODE) the piece of each length that starts at each sign, or -1
    first: np.ndarray  # (pieces,) the kind of its first sign
    length: np.ndarray  # (pieces,)
    example: np.ndarray  # (pieces,) a place where it starts

    def __len__(self) -> int:
        return len(self.first)


def _pieces_of(signs: Signs) -> Pieces:
    at = np.full((len(signs), LONGEST_CODE), -1, np.int64)
    joins = signs.joins[signs.kinds]
    continues = np.r_[False, joins[1:] & joins[:-1] & (signs.marks[1:] != NEW_PASSAGE), False]
    starts, shorter = np.arange(len(signs)), np.zeros(len(signs), np.int64)
    examples: list[np.ndarray] = []
    for length in range(1, LONGEST_CODE + 1):
        spelt = shorter * len(signs.names) + signs.kinds[starts + length - 1]
        _, firsts, numbers = np.unique(spelt, return_index=True, return_inverse=True)
        at[starts, length - 1] = numbers + sum(map(len, examples))
        examples.append(starts[firsts])
        longer = continues[starts + length]
        starts, shorter = starts[longer], numbers[longer]
    example = np.concatenate(examples)
    lengths = np.repeat(np.arange(1, LONGEST_CODE + 1), list(map(len, examples)))
    return Pieces(at, signs.kinds[example], lengths, example)


@dataclass(frozen=True, eq=False)
class Division:
    signs: Signs
    cuts: np.ndarray  # (codes + 1,) where each code starts, and where the last one ends
    stray: np.ndarray  # (codes,) whether it is no code, but a sign left over by a slip or one that is unreadable

    def __len__(self) -> int:
        return len(self.stray)

    @cached_property
    def pieces(self) -> np.ndarray:
        """(codes,) the number of each code's piece."""
        return np.asarray(self.signs.pieces.at[self.cuts[:-1], np.diff(self.cuts) - 1])

    def agreement(self, other: "Division") -> float:
        """The share of the cuts of either that both make."""
        if other.signs is not self.signs:
            return 0.0
        return len(np.intersect1d(self.cuts, other.cuts)) / len(np.union1d(self.cuts, other.cuts))


def sign_by_sign(signs: Signs) -> Division:
    return Division(signs, np.arange(len(signs) + 1), signs.kinds == signs.unreadable)
