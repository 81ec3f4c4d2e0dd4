"""Character n-gram models of orders 1 to 5, smoothed by interpolated Kneser-Ney, as one dense table."""

from dataclasses import dataclass, replace

import numpy as np

from ..compiled import compiled
from .alphabet import Alphabet
from .counts import ORDER

STEPS_PER_NAT = 16  # costs are bytes, so that a 5-gram table fits the processor's cache
_DISCOUNTS = np.array([0.0, 0.85, 1.5, 2.2])  # for a count of 0, 1, 2 and more; by hand, like the leak
# Manuscripts stray from any corpus, so every order leaves some of its weight to the one below.
_LEAK = 0.04


@dataclass(frozen=True, eq=False)
class NgramModel:
    alphabet: Alphabet
    spaced: bool
    costs: np.ndarray  # (offsets[-1],): -log P(last letter | the others) in steps, by order, then n-gram number
    offsets: np.ndarray  # (order + 1,): where the n-grams with 0, 1, … letters of context start in `costs`
    multigraphs: tuple[str, ...]  # runs of letters that a cipher may give one symbol

    @property
    def size(self) -> int:
        return self.alphabet.space + self.spaced

    @property
    def order(self) -> int:
        return len(self.offsets) - 1

    def of_order(self, order: int) -> "NgramModel":
        """A lower one, which shares this table."""
        return replace(self, costs=self.costs[: self.offsets[order]], offsets=self.offsets[: order + 1])

    def probabilities(self, order: int) -> np.ndarray:
        """(contexts, size): P(letter | context), for the contexts of `order` - 1 letters."""
        table = np.exp(self.costs[self.offsets[order - 1] : self.offsets[order]] / -STEPS_PER_NAT)
        table = table.reshape(-1, self.size)
        return np.asarray(table / table.sum(axis=1, keepdims=True))


@compiled
def _fill_seen_contexts(
    codes: np.ndarray, counts: np.ndarray, lower: np.ndarray, lower_costs: np.ndarray, size: int, out: np.ndarray
) -> None:
    first = 0
    while first < len(codes):
        row, last, total, kept = codes[first] // size * size, first, 0.0, 0.0
        while last < len(codes) and codes[last] < row + size:
            total += counts[last]
            kept += counts[last] - _DISCOUNTS[min(counts[last], 3)]
            last += 1
        spare, below = 1 - (1 - _LEAK) * kept / total, row % len(lower)
        extra = int(-STEPS_PER_NAT * np.log(spare) + 0.5)
        for letter in range(size):
            out[row + letter] = min(lower_costs[below + letter] + extra, 255)
        for seen in range(first, last):
            own = (1 - _LEAK) * (counts[seen] - _DISCOUNTS[min(counts[seen], 3)]) / total
            probability = own + spare * lower[below + codes[seen] - row]
            out[codes[seen]] = min(int(-STEPS_PER_NAT * np.log(probability) + 0.5), 255)
        first = last


def _interpolate(codes: np.ndarray, counts: np.ndarray, lower: np.ndarray, size: int, out: np.ndarray) -> None:
    """Fill `out` with one order's costs, from its sorted counts and the probabilities of the order below."""
    lower_costs = np.minimum(-STEPS_PER_NAT * np.log(lower) + 0.5, 255).astype(np.uint8)
    out.reshape(-1, len(lower))[:] = lower_costs
    _fill_seen_contexts(codes, counts, lower, lower_costs, size, out)


def _tallies(codes: np.ndarray, counts: np.ndarray, size: int) -> dict[int, tuple[np.ndarray, np.ndarray]]:
    """For each order n below the highest, (size ** n,) twice: an n-gram's count, and how many letters it follows."""
    endings, kinds = codes % size ** (ORDER - 1), size ** (ORDER - 1)
    tallies = {ORDER - 1: (np.bincount(endings, counts, kinds).astype(np.int64), np.bincount(endings, minlength=kinds))}
    for n in range(ORDER - 2, 0, -1):
        longer = tallies[n + 1][0].reshape(size, -1)
        tallies[n] = longer.sum(axis=0), np.count_nonzero(longer, axis=0)
    return tallies


def _multigraphs(pairs: np.ndarray, triples: np.ndarray, alphabet: Alphabet, size: int) -> tuple[str, ...]:
    found = []
    for totals, length, most in ((pairs, 2, 70), (triples, 3, 14)):
        runs = np.transpose(np.unravel_index(np.argsort(-totals.astype(float))[: 4 * most], (size,) * length))
        found += [alphabet.decode(run) for run in runs if alphabet.space not in run][:most]
    return tuple(found)


def build_model(alphabet: Alphabet, spaced: bool, codes: np.ndarray, counts: np.ndarray, order: int) -> NgramModel:
    """`codes` are the numbers of the 5-grams that have `counts`: sorted, and each once."""
    size = alphabet.space + spaced
    offsets = np.cumsum([0] + [size**n for n in range(1, order + 1)])
    costs = np.empty(offsets[-1], np.uint8)
    lower, tallies = np.full(size, 1 / size), _tallies(codes, counts, size)
    for n in range(1, order + 1):
        level = costs[offsets[n - 1] : offsets[n]]
        if n == ORDER:
            _interpolate(codes, counts, lower, size, level)
            break
        # The order above leans on how many contexts an n-gram follows; alone, an order uses plain counts.
        backoff = np.empty_like(level)
        for tally, out in zip(tallies[n], (level, backoff), strict=True):
            seen = np.flatnonzero(tally)
            _interpolate(seen, tally[seen], lower, size, out)
        lower = np.exp(backoff / -STEPS_PER_NAT)
    return NgramModel(alphabet, spaced, costs, offsets, _multigraphs(tallies[2][0], tallies[3][0], alphabet, size))
