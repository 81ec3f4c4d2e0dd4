"""Gibbs annealing of a key from symbols to single letters, on log P(plaintext) + log P(symbols | plaintext)."""

from typing import NamedTuple

import numpy as np

from ...compiled import compiled, compiled_part
from ...language.ngrams import STEPS_PER_NAT, NgramModel

_DRAWS = 4096  # of noise, which the sweeps share
_FIRST_LOOK = 10  # windows scored before a hopeless letter may be given up
_DOUBT = 2.6 * STEPS_PER_NAT  # and how far behind it must be, for the root of each window to come; both by hand


class Cooling(NamedTuple):
    hot: float  # temperatures, which are multiplied by the root of a symbol's count
    cold: float
    sweeps: int
    sharing: float  # the channel's weight, which keeps all symbols from meaning "e"
    ceiling: int = 6 * STEPS_PER_NAT  # on one n-gram's cost, so that a misread glyph does limited harm


class Windows(NamedTuple):
    """The n-grams that each symbol touches: changing its letter by one moves each by `weight`."""

    starts: np.ndarray  # (symbols + 2,): where each symbol's touches start, and then the gap's
    window: np.ndarray  # (touches,)
    weight: np.ndarray  # (touches,)
    bases: np.ndarray  # (windows,): each n-gram's place in the table when every letter is 0
    counts: np.ndarray  # (symbols + 1,)


def windows_of(tokens: np.ndarray, kinds: int, model: NgramModel) -> Windows:
    """Symbol `kinds` is the gap; at `kinds + 1` the context starts afresh."""
    places = np.arange(len(tokens))
    breaks = tokens > kinds
    depths = np.minimum(places - np.maximum.accumulate(np.where(breaks, places, -1)) - 1, model.order - 1)[~breaks]
    tokens = tokens[~breaks]
    window, back = np.nonzero(np.arange(model.order) <= depths[:, None])
    pairs, merged = np.unique(tokens[window - back] * len(tokens) + window, return_inverse=True)
    weight = np.bincount(merged, model.size**back).astype(np.int32)
    starts = np.searchsorted(pairs // len(tokens), np.arange(kinds + 2))
    bases = model.offsets[depths].astype(np.int32)
    return Windows(
        starts, (pairs % len(tokens)).astype(np.int32), weight, bases, np.bincount(tokens, minlength=kinds + 1)
    )


def window_codes(windows: Windows, key: np.ndarray) -> np.ndarray:
    """(windows,): each n-gram's place in the table under `key` (symbols + 1,)."""
    moves = np.bincount(windows.window, np.repeat(key, np.diff(windows.starts)) * windows.weight, len(windows.bases))
    return windows.bases + moves.astype(np.int32)


class _Work(NamedTuple):
    codes: np.ndarray  # (windows,): each n-gram's place in the table under the present key
    totals: np.ndarray  # (letters,): their uses
    spread: np.ndarray  # by uses: what the channel pays for a letter
    noise: np.ndarray  # the cheapest letter under Gumbel noise is a draw from the Gibbs distribution
    draws: np.ndarray  # (sweeps, symbols): where the noise starts
    blank: np.ndarray  # these three are scratch, for `_cheapest_letter`
    running: np.ndarray
    handicaps: np.ndarray


@compiled_part
def _cheapest_letter(
    costs: np.ndarray,
    blank: np.ndarray,
    weights: np.ndarray,
    running: np.ndarray,
    handicaps: np.ndarray,
    current: int,
    ceiling: int,
) -> int:
    """For one symbol's windows, `blank` is each one's place without it, and `running` their cost so far with it."""
    touched, chosen, lowest = len(weights), current, handicaps[current]
    for letter, handicap in enumerate(handicaps):
        if letter == current:
            continue
        done, cost, stop = 0, 0, min(_FIRST_LOOK, touched)
        while done < touched:
            for at in range(done, stop):
                cost += min(costs[np.uint32(blank[np.uint32(at)] + letter * weights[np.uint32(at)])], ceiling)
            done, stop = stop, min(2 * stop, touched)
            # Give up once the windows seen so far put the letter far behind.
            behind = (cost - running[done]) * touched / done + handicap - lowest
            if behind > 0 and behind * behind * done > _DOUBT**2 * touched * (touched - done):
                break
        else:
            if cost - running[touched] + handicap < lowest:
                chosen, lowest = letter, cost - running[touched] + handicap
    return chosen


@compiled
def _sweep(
    windows: Windows, costs: np.ndarray, key: np.ndarray, free: np.ndarray, heats: np.ndarray, ceiling: int, work: _Work
) -> None:
    starts, window, weight, _, counts = windows
    codes, totals, spread, noise, draws, blank, running, handicaps = work
    for sweep in range(len(heats)):
        for symbol in free:
            first, touched = starts[symbol], starts[symbol + 1] - starts[symbol]
            weights, count, current = weight[first : first + touched], counts[symbol], key[symbol]
            for at in range(touched):
                code = codes[window[first + at]]
                blank[at] = code - current * weights[at]
                running[at + 1] = running[at] + min(costs[np.uint32(code)], ceiling)
            totals[current] -= count
            temperature, draw = heats[sweep] * np.sqrt(count), draws[sweep, symbol]
            for letter in range(len(handicaps)):
                sharing_cost = spread[totals[letter] + count] - spread[totals[letter]]
                handicaps[letter] = sharing_cost - temperature * noise[draw + letter]
            chosen = _cheapest_letter(costs, blank, weights, running, handicaps, current, ceiling)
            totals[chosen] += count
            if chosen != current:
                key[symbol] = chosen
                for at in range(touched):
                    codes[window[first + at]] = blank[at] + chosen * weights[at]


def anneal(
    windows: Windows, costs: np.ndarray, key: np.ndarray, free: np.ndarray, letters: int, cooling: Cooling, seed: int
) -> None:
    """Change the `free` symbols of `key` (symbols + 1,) in place, to any of the first `letters` letters."""
    rng, counts, size = np.random.default_rng(seed), windows.counts, len(windows.bases)
    uses = np.arange(counts.sum() + 1)
    heats = np.r_[np.linspace(cooling.hot, cooling.cold, cooling.sweeps, endpoint=False), 0, 0]
    work = _Work(
        codes=window_codes(windows, key),
        totals=np.bincount(key, counts, letters).astype(np.int64),
        spread=cooling.sharing * STEPS_PER_NAT * uses * np.log(uses.clip(1)),
        noise=STEPS_PER_NAT * rng.gumbel(size=_DRAWS + letters),
        draws=rng.integers(_DRAWS, size=(len(heats), len(key))),
        blank=np.empty(size, np.int32),
        running=np.zeros(size + 1, np.int32),
        handicaps=np.empty(letters),
    )
    _sweep(windows, costs, key, free, heats, cooling.ceiling, work)
