"""Score a key exactly, and improve it symbol by symbol over every kind of unit."""

from typing import NamedTuple

import numpy as np

from ...compiled import compiled, compiled_part
from ...language.ngrams import STEPS_PER_NAT
from ..cipher import Cipher, Spacing
from ..solution import Solution
from ..units import LETTER, NULL, Speller, Units, advance
from .priors import priors_for, sharing_costs


class _Tuning(NamedTuple):
    """In nats unless said, and all by hand."""

    # For each use of a letter, a multigraph, a null and an unread sign. Without these, a cluster that mixes two
    # symbols would go unread, and punctuation would become "and".
    per_use: tuple[float, float, float, float] = (0.0, 0.4, 1.0, 1.8)
    rare: int = 12  # uses, over which the leniency for a rare symbol fades
    most_gain: float = 12.0  # that one use can win; a unit further behind is not tried
    give_up: float = 6.0  # times the root of the uses seen: a unit so far behind its pace is dropped


_TUNING = _Tuning()
PASSES = 6  # over all the symbols, at most


class _Trace(NamedTuple):
    """The text under the present key."""

    tokens: np.ndarray  # (tokens,)
    contexts: np.ndarray  # (tokens + 1,): before each token
    spent: np.ndarray  # (tokens + 1,): table steps up to there
    places: np.ndarray  # (tokens,): those of each symbol in turn
    counts: np.ndarray  # (symbols + 2,)
    totals: np.ndarray  # (units,): their uses
    handicaps: np.ndarray  # (units,): room for the costs of one symbol


@compiled_part
def _retrace(speller: Speller, key: np.ndarray, trace: _Trace) -> None:
    for at, token in enumerate(trace.tokens):
        trace.contexts[at + 1], cost = advance(speller, trace.contexts[at], key[token])
        trace.spent[at + 1] = trace.spent[at] + cost


@compiled_part
def _added_cost(speller: Speller, key: np.ndarray, places: np.ndarray, trace: _Trace, room: float) -> float:
    """Nats added by the new `key` for the symbol at `places`; infinite once it clearly exceeds `room`."""
    tokens, contexts, spent = trace.tokens, trace.contexts, trace.spent
    change, at = 0, 0
    for seen, place in enumerate(places):
        if seen >= 3 and change / STEPS_PER_NAT > room * seen / len(places) + _TUNING.give_up * np.sqrt(seen):
            return np.inf
        if place < at:
            continue
        context, at = contexts[place], place
        while at < len(tokens) and (at == place or context != contexts[at]):
            context, cost = advance(speller, context, key[tokens[at]])
            change += cost - (spent[at + 1] - spent[at])
            at += 1
    return change / STEPS_PER_NAT


@compiled_part
def _channel_cost(count: float, total: float, kind: int) -> float:
    """One unit's share of -log P(symbols | text). Nulls and unread signs also pay for turning up where they do."""
    if count <= 0:
        return 0.0
    if kind >= NULL:
        return count * (np.log(total) + 1 - 0.5 * count / total + _TUNING.per_use[kind])
    return count * (np.log(count) + _TUNING.per_use[kind])


@compiled_part
def _priors_among_kin(symbol: int, key: np.ndarray, priors: np.ndarray, kinship: np.ndarray, costs: np.ndarray) -> None:
    """Fill `costs` (units,) with the symbol's priors, lowered for the units of symbols that look like it."""
    for unit in range(len(costs)):
        costs[unit] = priors[symbol, unit]
    for other in range(len(kinship)):
        if other != symbol:
            costs[key[other]] = min(costs[key[other]], priors[symbol, key[other]] - kinship[symbol, other])


@compiled_part
def _add_sharing(
    costs: np.ndarray, count: int, totals: np.ndarray, total: int, kinds: np.ndarray, leniency: float
) -> None:
    """Add to each unit's cost what the channel pays for `count` more uses of it."""
    for unit, kind in enumerate(kinds):
        sharing = _channel_cost(totals[unit] + count, total, kind) - _channel_cost(totals[unit], total, kind)
        forgiven = (kind == LETTER) * leniency * np.exp(-count / _TUNING.rare)
        costs[unit] += sharing - forgiven * (sharing - count * np.log(count))


@compiled_part
def _best_unit(
    speller: Speller, key: np.ndarray, symbol: int, places: np.ndarray, trace: _Trace, handicaps: np.ndarray
) -> int:
    """`handicaps` (units,) are all costs but the language's."""
    current = key[symbol]
    chosen, lowest = current, handicaps[current] - 1e-6
    for unit, handicap in enumerate(handicaps):
        if unit != current and handicap < lowest + _TUNING.most_gain * len(places):
            key[symbol] = unit
            cost = handicap + _added_cost(speller, key, places, trace, lowest - handicap)
            if cost < lowest:
                chosen, lowest = unit, cost
    key[symbol] = current
    return chosen


@compiled
def _climb(
    speller: Speller,
    trace: _Trace,
    key: np.ndarray,
    priors: np.ndarray,
    kinship: np.ndarray,
    kinds: np.ndarray,
    leniency: float,
    passes: int,
) -> float:
    """Improve `key` (symbols + 2,) in place, and return its gain. The last two are the gap and the break."""
    totals, total, handicaps = trace.totals, len(trace.tokens) - trace.counts[-1], trace.handicaps
    _retrace(speller, key, trace)
    for _ in range(passes):
        moved, end = False, 0
        for symbol in range(len(key) - 2):
            count = trace.counts[symbol]
            if count == 0:
                continue
            totals[key[symbol]] -= count
            end += count
            _priors_among_kin(symbol, key, priors, kinship, handicaps)
            _add_sharing(handicaps, count, totals, total, kinds, leniency)
            chosen = _best_unit(speller, key, symbol, trace.places[end - count : end], trace, handicaps)
            totals[chosen] += count
            if chosen != key[symbol]:
                key[symbol], moved = chosen, True
                _retrace(speller, key, trace)
        if not moved:
            break
    gain = total * np.log(total) - trace.spent[-1] / STEPS_PER_NAT
    for unit, kind in enumerate(kinds):
        gain -= _channel_cost(totals[unit], total, kind)
    return float(gain)


def _untraced(tokens: np.ndarray, key: np.ndarray, units: int) -> _Trace:
    contexts, spent = np.zeros((2, len(tokens) + 1), np.int64)
    counts = np.bincount(tokens, minlength=len(key))
    totals = np.bincount(key[:-1], counts[:-1], units)
    return _Trace(tokens, contexts, spent, np.argsort(tokens, kind="stable"), counts, totals, np.empty(units))


def polish(
    cipher: Cipher, units: Units, spacing: Spacing, key: np.ndarray, passes: int = PASSES, leniency: float = 0.0
) -> Solution:
    """With no `passes`, `key` (symbols,) is only scored.

    `leniency`, from 0 to 1, lets a rare symbol, such as a capital, share a frequent letter cheaply. It suits a key
    that is nearly right; in a search it would only make nonsense more fluent.
    """
    priors = priors_for(cipher, units, spacing, key, searching=passes > 0)
    kinship = np.zeros((0, 0)) if cipher.kinship is None else cipher.kinship
    full = np.append(key, [units.number(" "), units.number(None)]).astype(np.int64)
    costs = priors + sharing_costs(cipher, units, spacing, key) if leniency else priors
    trace = _untraced(cipher.tokens(spacing), full, len(units.kinds))
    gain = _climb(units.speller, trace, full, costs, kinship, units.kinds, leniency, passes)
    seen = np.flatnonzero(cipher.counts)
    return Solution(cipher, units, spacing, full[:-2], gain, gain - float(priors[seen, full[seen]].sum()))
