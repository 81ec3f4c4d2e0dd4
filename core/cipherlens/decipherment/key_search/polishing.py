"""Score a key exactly, and improve it symbol by symbol over every kind of unit."""

from dataclasses import dataclass

import numpy as np

from ...compiled import compiled
from ...language.ngrams import STEPS_PER_NAT
from ..cipher import GAP, JOINED, Cipher, Spacing
from ..units import Speller, Units, advance

# Choosing a letter for a symbol fits any text a little, so each free symbol must earn this much.
NATS_PER_SYMBOL = 2.4
# By kind of unit: one letter, several, a null, unread. Without these, a cluster that mixes two symbols
# would go unread, and punctuation would become "and".
_NATS_PER_USE = (0.0, 0.4, 1.0, 1.8)
NULL_KIND = 2
_WORD_GUESS_NATS = 4.0
_INNER_SPACE_NATS = 3.0
_RARE = 12  # uses


@dataclass(frozen=True)
class Solution:
    cipher: Cipher
    units: Units
    spacing: Spacing
    key: np.ndarray  # a unit for each symbol
    gain: float  # nats by which the reading explains the symbols better than their frequencies do
    score: float  # the gain, less the cost of the key

    @property
    def texts(self) -> list[str | None]:
        return [self.units.texts[unit] for unit in self.key]


@compiled
def _trace(speller: Speller, tokens: np.ndarray, key: np.ndarray, contexts: np.ndarray, spent: np.ndarray) -> None:
    for at, token in enumerate(tokens):
        contexts[at + 1], cost = advance(speller, contexts[at], key[token])
        spent[at + 1] = spent[at] + cost


@compiled
def _change(
    speller: Speller,
    tokens: np.ndarray,
    key: np.ndarray,
    places: np.ndarray,
    contexts: np.ndarray,
    spent: np.ndarray,
    room: float,
) -> float:
    """Nats added by the new `key` for the symbol at `places`; infinite once it clearly exceeds `room`."""
    change, at = 0, 0
    for seen, place in enumerate(places):
        if seen >= 3 and change / STEPS_PER_NAT > room * seen / len(places) + 6 * np.sqrt(seen):
            return np.inf
        if place < at:
            continue
        context, at = contexts[place], place
        while at < len(tokens) and (at == place or context != contexts[at]):
            context, cost = advance(speller, context, key[tokens[at]])
            change += cost - (spent[at + 1] - spent[at])
            at += 1
    return change / STEPS_PER_NAT


@compiled
def _unit_cost(count: float, total: float, unit_kind: int) -> float:
    """The channel's share for one unit. Nulls and unread signs also pay for turning up where they do."""
    if count <= 0:
        return 0.0
    if unit_kind >= NULL_KIND:
        return count * (np.log(total) + 1 - 0.5 * count / total + _NATS_PER_USE[unit_kind])
    return count * (np.log(count) + _NATS_PER_USE[unit_kind])


@compiled
def _climb(
    speller: Speller,
    tokens: np.ndarray,
    key: np.ndarray,
    priors: np.ndarray,
    kinship: np.ndarray,
    unit_kinds: np.ndarray,
    leniency: float,
    passes: int,
) -> float:
    """Improve `key` in place, and return its gain. The last two symbols are the gap and the break."""
    counts = np.bincount(tokens, minlength=len(key))
    order, starts = np.argsort(tokens, kind="mergesort"), np.cumsum(counts) - counts
    totals, total = np.zeros(len(unit_kinds)), counts[:-1].sum()
    for symbol in range(len(key) - 1):
        totals[key[symbol]] += counts[symbol]
    contexts, spent = np.zeros(len(tokens) + 1, np.int64), np.zeros(len(tokens) + 1, np.int64)
    _trace(speller, tokens, key, contexts, spent)
    for _ in range(passes):
        moved = False
        for symbol in range(len(priors)):
            count, current = counts[symbol], key[symbol]
            if count == 0:
                continue
            places = order[starts[symbol] : starts[symbol] + count]
            totals[current] -= count
            handicaps = priors[symbol].copy()
            for other in range(len(kinship)):
                if other != symbol:
                    handicaps[key[other]] = min(
                        handicaps[key[other]], priors[symbol, key[other]] - kinship[symbol, other]
                    )
            for unit, kind in enumerate(unit_kinds):
                sharing = _unit_cost(totals[unit] + count, total, kind) - _unit_cost(totals[unit], total, kind)
                handicaps[unit] += sharing - (kind == 0) * leniency * np.exp(-count / _RARE) * (
                    sharing - count * np.log(count)
                )
            chosen, lowest = current, handicaps[current] - 1e-6
            for unit in range(len(unit_kinds)):
                if unit != current and handicaps[unit] < lowest + 12 * count:
                    key[symbol] = unit
                    cost = handicaps[unit] + _change(
                        speller, tokens, key, places, contexts, spent, lowest - handicaps[unit]
                    )
                    if cost < lowest:
                        chosen, lowest = unit, cost
            key[symbol] = chosen
            totals[chosen] += count
            if chosen != current:
                moved = True
                _trace(speller, tokens, key, contexts, spent)
        if not moved:
            break
    gain = total * np.log(total) - spent[-1] / STEPS_PER_NAT
    for unit, kind in enumerate(unit_kinds):
        gain -= _unit_cost(totals[unit], total, kind)
    return float(gain)


def unit_kinds(units: Units) -> np.ndarray:
    return np.array([3 if text is None else NULL_KIND if not text else int(len(text) > 1) for text in units.texts])


def standing_alone(cipher: Cipher, units: Units, spacing: Spacing, key: np.ndarray) -> np.ndarray:
    """Whether each symbol is mostly a word by itself, as punctuation and word signs are."""
    space = key[cipher.symbols] == units.number(" ")
    gap = cipher.breaks != JOINED if spacing is Spacing.GAPS else cipher.breaks == GAP
    alone = (gap | np.r_[True, space[:-1]]) & np.r_[gap[1:] | space[1:], True]
    return (np.bincount(cipher.symbols, alone, cipher.kinds) > 0.7 * cipher.counts) & (spacing is not Spacing.NONE)


def with_word_signs_unread(solution: Solution, candidates: np.ndarray | bool = True) -> np.ndarray:
    """The key, where a symbol that stands alone and yields no letter is unread, since it may hide a word."""
    units, key = solution.units, solution.key.copy()
    signs = standing_alone(solution.cipher, units, solution.spacing, key) & candidates
    signs[list(solution.cipher.beliefs)] = False
    key[signs & np.isin(key, [units.number(" "), units.number("")])] = units.number(None)
    return key


def polish(
    cipher: Cipher, units: Units, spacing: Spacing, key: np.ndarray, passes: int = 6, leniency: float = 0.0
) -> Solution:
    """`leniency` lets a rare symbol, such as a capital, share a frequent letter cheaply. It suits a key that
    is nearly right; in a search it would only make nonsense more fluent."""
    priors = np.tile(units.surprise + NATS_PER_SYMBOL, (cipher.kinds, 1))
    if passes:  # five letters of context cannot tell a comma from "and", or a word sign from "the"
        guesses = np.outer(standing_alone(cipher, units, spacing, key) * cipher.counts, unit_kinds(units) == 1)
        priors += _WORD_GUESS_NATS * guesses
    if passes and spacing is Spacing.GAPS:  # where words are set apart, punctuation stands at their ends
        inside = (cipher.breaks == JOINED) & np.r_[cipher.breaks[1:] == JOINED, False]
        priors[:, units.number(" ")] += _INNER_SPACE_NATS * np.bincount(cipher.symbols, inside, cipher.kinds)
    kinship = np.zeros((0, 0)) if cipher.kinship is None else cipher.kinship
    for symbol, belief in cipher.beliefs.items():
        priors[symbol] += belief.nats
        priors[symbol, units.number(belief.text)] = 0 if belief.pinned else max(0, NATS_PER_SYMBOL - belief.nats)
    full = np.append(key, [units.number(" "), units.number(None)]).astype(np.int64)
    gain = _climb(units.speller, cipher.tokens(spacing), full, priors, kinship, unit_kinds(units), leniency, passes)
    seen = np.flatnonzero(cipher.counts)
    return Solution(cipher, units, spacing, full[:-2], gain, gain - float(priors[seen, full[seen]].sum()))
