"""A model of single words: a corpus's own, and any other by its letters. It also divides unspaced text."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property
from itertools import accumulate
from typing import NamedTuple

import numpy as np

from ..compiled import compiled, compiled_part
from .alphabet import Alphabet
from .ngrams import STEPS_PER_NAT, NgramModel

SURE_END, NO_END = -1.0, float("inf")  # in place of the nats for a word's end after a letter
_UNLISTED = 0.06  # share of a manuscript's words that no corpus has; by hand, on held-out text
_LONGEST = 20  # letters, of a word that dividing finds
# A trie is an array of these. Node 0 is the root, and as a link 0 means none.
_NODE = np.dtype([("child", np.int32), ("sibling", np.int32), ("letter", np.int32), ("chance", np.float32)])


@compiled_part
def _child(trie: np.ndarray, node: int, letter: int) -> int:
    child = trie[node]["child"]
    while child and trie[child]["letter"] != letter:
        child = trie[child]["sibling"]
    return int(child)


@compiled
def _grow(trie: np.ndarray, text: np.ndarray, space: int, chances: np.ndarray) -> int:
    """Add the words of `text`, each of which ends in a space. Returns the number of nodes."""
    nodes, node, word = 1, 0, 0
    for letter in text:
        if letter == space:
            trie[node]["chance"] = chances[word]
            node, word = 0, word + 1
            continue
        child = _child(trie, node, letter)
        if not child:
            child, nodes = nodes, nodes + 1
            trie[child]["letter"] = letter
            trie[child]["sibling"] = trie[node]["child"]
            trie[node]["child"] = child
        node = child
    return nodes


def _trie(words: dict[str, float], alphabet: Alphabet) -> np.ndarray:
    text = alphabet.encode(" ".join([*words, ""]))
    trie = np.zeros(len(text) + 1, _NODE)
    return trie[: _grow(trie, text, alphabet.space, np.fromiter(words.values(), float))].copy()


class WordTables(NamedTuple):
    """A model as the compiled loops take it."""

    costs: np.ndarray  # these two are those of its n-grams
    offsets: np.ndarray
    listed: np.ndarray  # and these are tries
    own: np.ndarray


def no_words(model: NgramModel) -> WordTables:
    """For a loop that takes words and will not use them, since a real model is slow to load."""
    return WordTables(model.costs, model.offsets, np.zeros(1, _NODE), np.zeros(1, _NODE))


class Division(NamedTuple):
    """Each array is (letters + 1,), by the place between two letters."""

    starts: np.ndarray  # of the best word that ends there
    best: np.ndarray  # the least cost up to there
    unfinished: np.ndarray  # the same, within a word that is not listed


def blank_division(letters: int) -> Division:
    return Division(np.zeros(letters + 1, np.int64), np.empty(letters + 1), np.empty(letters + 1))


@compiled
def fill_division(tables: WordTables, text: np.ndarray, breaks: np.ndarray, division: Division) -> float:
    """Viterbi. Returns the cost in nats."""
    (costs, offsets, listed, own), (starts, best, unfinished) = tables, division
    for place in range(len(best)):
        best[place] = unfinished[place] = np.inf
    size, deepest = offsets[1], len(offsets) - 2
    contexts, unlisted = (offsets[-1] - offsets[-2]) // size, _UNLISTED if len(listed) > 1 else 1.0
    unlisted_nats, best[0] = -np.log(unlisted), 0.0
    for start in range(len(text)):
        if best[start] == np.inf:
            continue
        context, steps, in_listed, in_own = size - 1, 0, 0, 0
        for last in range(start, min(start + _LONGEST, len(text))):
            done, letter = last - start, text[last]
            steps += costs[offsets[min(done + 1, deepest)] + context * size + letter]
            context = (context * size + letter) % contexts
            in_listed = _child(listed, in_listed, letter) if in_listed or not done else 0
            in_own = _child(own, in_own, letter) if in_own or not done else 0
            if done >= deepest and not (in_listed or in_own):  # from here on, such words all cost the same
                if best[start] + steps / STEPS_PER_NAT >= unfinished[last]:
                    break
                unfinished[last] = best[start] + steps / STEPS_PER_NAT
            spelt = (steps + costs[offsets[min(done + 2, deepest)] + context * size + size - 1]) / STEPS_PER_NAT
            chance = listed[in_listed]["chance"] + own[in_own]["chance"]
            cost = -np.log(chance + unlisted * np.exp(-spelt)) if chance else spelt + unlisted_nats
            if done + 1 < _LONGEST and last + 1 < len(text):  # so long a word may go on
                cost += max(breaks[last], 0.0)
            if best[start] + cost < best[last + 1]:
                best[last + 1], starts[last + 1] = best[start] + cost, start
            if breaks[last] == SURE_END:
                break
    return float(best[-1])


@dataclass(frozen=True)
class WordModel:
    listed: dict[str, float]  # probabilities
    letters: NgramModel  # spaced; it spells the words that are not listed
    listed_trie: np.ndarray
    own: dict[str, float] = field(default_factory=dict)  # what one document adds to those probabilities

    def knows(self, word: str) -> bool:
        return word in self.listed or word in self.own

    @cached_property
    def tables(self) -> WordTables:
        own_trie = _trie(self.own, self.letters.alphabet)
        return WordTables(self.letters.costs, self.letters.offsets, self.listed_trie, own_trie)

    def divide(self, text: str, breaks: Sequence[float]) -> tuple[float, list[int]]:
        """The best division of folded letters: its cost in nats, and where each word ends.

        `breaks` has the nats for a word's end after each letter, or NO_END or SURE_END.
        """
        division = blank_division(len(text))
        cost = fill_division(self.tables, self.letters.alphabet.encode(text), np.array(breaks, float), division)
        ends, earlier = [len(text)], division.starts.tolist()
        while ends[-1]:
            ends.append(earlier[ends[-1]])
        return cost, ends[-2::-1]


def word_model(words: list[str], counts: np.ndarray, letters: NgramModel) -> WordModel:
    discounted = counts - 0.7  # many a word that a corpus has once is a misprint or a name
    listed = dict(zip(words, ((1 - _UNLISTED) * discounted / counts.sum()).tolist(), strict=True))
    return WordModel(listed, letters, _trie(listed, letters.alphabet))


@compiled
def _sum_costs(costs: np.ndarray, offsets: np.ndarray, text: np.ndarray, ends: np.ndarray, sums: np.ndarray) -> None:
    size, deepest, start = offsets[1], len(offsets) - 2, 0
    contexts = (offsets[-1] - offsets[-2]) // size
    for phrase in range(len(ends)):
        ngram = 0
        for at in range(start, ends[phrase]):
            ngram = ngram % contexts * size + text[at]
            sums[phrase] += costs[offsets[min(at - start, deepest)] + ngram] / STEPS_PER_NAT
        start = ends[phrase]


def phrase_costs(model: NgramModel, phrases: list[str]) -> np.ndarray:
    """(phrases,) nats for each of these runs of folded letters, with no context before it."""
    sums, ends = np.zeros(len(phrases)), np.array([*accumulate(map(len, phrases))], np.int64)
    _sum_costs(model.costs, model.offsets, model.alphabet.encode("".join(phrases)), ends, sums)
    return sums
