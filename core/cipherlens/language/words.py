"""A model of single words: a corpus's own, and any other by its letters. It also divides unspaced text."""

import math
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from .ngrams import STEPS_PER_NAT, NgramModel

_UNLISTED = 0.06  # share of a manuscript's words that no corpus has; by hand, on held-out text
_LONGEST = 20  # letters, of a word that dividing finds
_NEVER = float("inf")


@dataclass(frozen=True)
class WordModel:
    listed: dict[str, float]  # probabilities
    letters: NgramModel  # spaced; it spells the words that are not listed
    own: dict[str, float] = field(default_factory=dict)  # what one document adds to those probabilities

    def knows(self, word: str) -> bool:
        return word in self.listed or word in self.own

    @cached_property
    def _table(self) -> tuple[memoryview, list[int], list[int]]:
        """For each length of context: where its costs start, and the number of contexts once a letter is added."""
        model, depths = self.letters, [min(1 + done, self.letters.order - 1) for done in range(_LONGEST + 2)]
        return model.costs.data, [int(model.offsets[depth]) for depth in depths], [model.size**d for d in depths[1:]]

    def _costs_of_starts(self, text: str, numbers: bytes) -> list[float]:
        """Nats for the first letter as a word, for the first two, and so on."""
        (table, offsets, contexts), size = self._table, self.letters.size
        unlisted = _UNLISTED if self.listed else 1.0
        costs, context, steps = [], size - 1, 0
        for done, letter in enumerate(numbers):
            steps += table[offsets[done] + context * size + letter]
            context = (context * size + letter) % contexts[done]
            spelt = math.exp((steps + table[offsets[done + 1] + context * size + size - 1]) / -STEPS_PER_NAT)
            word = text[: done + 1]
            costs.append(-math.log(unlisted * spelt + self.listed.get(word, 0) + self.own.get(word, 0)))
        return costs

    def divide(self, text: str, breaks: list[float]) -> tuple[float, list[int]]:
        """The best division of folded letters: its cost in nats, and where each word ends.

        `breaks` has the nats for a word's end after each letter: infinite where there is none, and -1 for a sure one.
        """
        numbers, best, starts = self.letters.alphabet.encode(text).tobytes(), [0.0] + [_NEVER] * len(text), {}
        breaks, stop = [*breaks[:-1], -1], 0
        for start in range(len(text)):
            if best[start] == _NEVER:
                continue
            stop = breaks.index(-1, start) + 1 if stop <= start else stop
            end = min(stop, start + _LONGEST)
            for last, cost in enumerate(self._costs_of_starts(text[start:end], numbers[start:end]), start):
                parting = 0 if last + 1 == start + _LONGEST else max(breaks[last], 0)  # so long a word may go on
                if best[start] + cost + parting < best[last + 1]:
                    best[last + 1], starts[last + 1] = best[start] + cost + parting, start
        ends = [len(text)]
        while ends[-1]:
            ends.append(starts[ends[-1]])
        return best[-1], ends[-2::-1]


def word_model(words: list[str], counts: np.ndarray, letters: NgramModel) -> WordModel:
    discounted = counts - 0.7  # many a word that a corpus has once is a misprint or a name
    return WordModel(dict(zip(words, ((1 - _UNLISTED) * discounted / counts.sum()).tolist(), strict=True)), letters)
