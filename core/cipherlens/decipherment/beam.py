"""Viterbi and forward-backward over a lattice under an n-gram model, within a beam of contexts.

A state is a cut together with the n-gram context there. An arc leads from state to state by one choice.
"""

from itertools import pairwise
from typing import NamedTuple

import numpy as np

from ..compiled import compiled, compiled_part
from ..language.ngrams import STEPS_PER_NAT
from .units import Speller, advance


class _Tuning(NamedTuple):
    """In nats, by hand."""

    fresh_start: float = 7.5  # the most that a slip or a lost glyph costs: the reading goes on with no context
    within: float = 13.0  # of the best, for a context to stay in the beam


_TUNING = _Tuning()
_SLOTS = 4096  # in the hash table of one cut's contexts, which is kept half empty
_PART_CUTS = 4000
_SOURCE, _TARGET, _CHOICE, _SPACE = range(4)  # an arc's columns


class Choices(NamedTuple):
    """Ways to get from cut to cut, sorted by `end`. All scores are log probabilities."""

    start: np.ndarray  # (choices,)
    end: np.ndarray  # (choices,)
    unit: np.ndarray  # (choices,)
    score: np.ndarray  # (choices,)
    space_score: np.ndarray  # (cuts - 1,): of a space there; -inf where there can be none
    joined_score: np.ndarray  # (cuts - 1,): of no space there


class Decoded(NamedTuple):
    path: np.ndarray  # (steps,): choices, in order
    spaces: np.ndarray  # (steps,): whether a space comes before each
    posterior: np.ndarray  # (choices,)
    score: float


class _States(NamedTuple):
    first: np.ndarray  # (cuts + 1,): where each cut's states start; its best comes first
    context: np.ndarray  # (states,)
    best: np.ndarray  # (states,): log score of the best path there
    forward: np.ndarray  # (states,): log score of all paths there
    best_arc: np.ndarray  # (states,): the last arc of that best path


class _Candidates(NamedTuple):
    """A hash table of the contexts reached at one cut. Each array is (_SLOTS,)."""

    cut: np.ndarray  # a slot is empty unless this is the present cut
    context: np.ndarray
    best: np.ndarray
    state: np.ndarray  # -1 once pruned
    used: np.ndarray  # the slots, in the order of filling


@compiled_part
def _extend(
    speller: Speller,
    choices: Choices,
    arriving: tuple[int, int],
    states: _States,
    candidates: _Candidates,
    arcs: np.ndarray,
    weights: np.ndarray,
) -> tuple[int, int]:
    """Write an arc, whose target is a slot, for each way to one cut. Returns the numbers of arcs and of slots."""
    written, filled, top = 0, 0, -np.inf
    for choice in range(*arriving):
        start, cut = choices.start[choice], choices.end[choice]
        most = choices.score[choice] + max(choices.space_score[start], choices.joined_score[start])
        for state in range(states.first[start], states.first[start + 1]):
            if states.best[state] + most < top - _TUNING.within:  # the states come best first
                break
            for option in range(4 if state == states.first[start] else 2):  # only the best state starts afresh
                space, afresh = option & 1, option >> 1
                weight = choices.score[choice] + (choices.space_score if space else choices.joined_score)[start]
                weight -= afresh * _TUNING.fresh_start
                if not states.best[state] + weight > top - _TUNING.within:
                    continue
                context, space_cost = 0 if afresh else states.context[state], 0
                if space:
                    context, space_cost = advance(speller, context, speller.space)
                context, cost = advance(speller, context, choices.unit[choice])
                weight -= (space_cost + cost) / STEPS_PER_NAT
                total = states.best[state] + weight
                if total < top - _TUNING.within or filled > _SLOTS // 2:
                    continue
                slot = context * 40503 % _SLOTS
                while candidates.cut[slot] == cut and candidates.context[slot] != context:
                    slot = (slot + 1) % _SLOTS
                if candidates.cut[slot] != cut:
                    candidates.cut[slot], candidates.context[slot], candidates.best[slot] = cut, context, total
                    candidates.used[filled] = slot
                    filled += 1
                top, candidates.best[slot] = max(top, total), max(candidates.best[slot], total)
                arcs[written, _SOURCE], arcs[written, _TARGET] = state, slot
                arcs[written, _CHOICE], arcs[written, _SPACE], weights[written] = choice, space, weight
                written += 1
    return written, filled


@compiled_part
def _prune(candidates: _Candidates, filled: int, states: _States, cut: int, width: int) -> None:
    """Make states of the best candidates."""
    slots, best, state = candidates.used, candidates.best, states.first[cut]
    for seen in range(filled):  # an insertion sort of the first `width`, whose losers need no order
        slot, at = slots[seen], min(seen, width)
        candidates.state[slot] = -1
        while at and best[slots[at - 1]] < best[slot]:
            slots[at], at = slots[at - 1], at - 1
        slots[at] = slot
    for rank in range(min(filled, width)):
        slot = slots[rank]
        if best[slot] > best[slots[0]] - _TUNING.within:
            candidates.state[slot], states.context[state] = state, candidates.context[slot]
            states.best[state] = states.forward[state] = -np.inf
            state += 1
    states.first[cut + 1] = state


@compiled_part
def _forward(
    candidates: _Candidates, states: _States, arcs: np.ndarray, weights: np.ndarray, first: int, last: int
) -> int:
    """Keep the new arcs that lead to a state, and sum and maximise over them. Returns where they end."""
    kept = first
    for arc in range(first, last):
        source, target, weight = arcs[arc, _SOURCE], candidates.state[arcs[arc, _TARGET]], weights[arc]
        if target >= 0:
            arcs[kept, _SOURCE], arcs[kept, _TARGET], weights[kept] = source, target, weight
            arcs[kept, _CHOICE], arcs[kept, _SPACE] = arcs[arc, _CHOICE], arcs[arc, _SPACE]
            states.forward[target] = np.logaddexp(states.forward[target], states.forward[source] + weight)
            if states.best[source] + weight > states.best[target]:
                states.best[target], states.best_arc[target] = states.best[source] + weight, kept
            kept += 1
    return kept


@compiled
def _search(
    speller: Speller,
    choices: Choices,
    states: _States,
    candidates: _Candidates,
    arcs: np.ndarray,
    weights: np.ndarray,
    width: int,
) -> int:
    """Returns the number of arcs, or -1 if there is no room for them."""
    kept, first = 0, 0
    for cut in range(1, len(choices.space_score) + 1):
        end = first
        while end < len(choices.end) and choices.end[end] == cut:
            end += 1
        if kept + (end - first) * (2 * width + 2) > len(arcs):
            return -1
        written, filled = _extend(speller, choices, (first, end), states, candidates, arcs[kept:], weights[kept:])
        _prune(candidates, filled, states, cut, width)
        kept, first = _forward(candidates, states, arcs, weights, kept, kept + written), end
    return kept


@compiled
def _sum_backward(
    arcs: np.ndarray, weights: np.ndarray, forward: np.ndarray, backward: np.ndarray, posterior: np.ndarray
) -> None:
    """`backward` (states,) comes with the last cut's filled in, less the log of the evidence."""
    for arc in range(len(arcs) - 1, -1, -1):
        source, onward = arcs[arc, _SOURCE], weights[arc] + backward[arcs[arc, _TARGET]]
        if onward > -np.inf:
            backward[source] = np.logaddexp(backward[source], onward)
            posterior[arcs[arc, _CHOICE]] += np.exp(forward[source] + onward)


def _posteriors(states: _States, arcs: np.ndarray, weights: np.ndarray, choices: int) -> np.ndarray:
    backward, last = np.full(states.first[-1], -np.inf), slice(*states.first[-2:])
    backward[last] = -np.logaddexp.reduce(states.forward[last])
    _sum_backward(arcs, weights, states.forward, backward, posterior := np.zeros(choices))
    return posterior


def _best_arcs(states: _States, arcs: np.ndarray) -> np.ndarray:
    """(steps, 4), in order."""
    state, trail = states.first.item(-2), []
    while state > 0:
        trail.append(arc := states.best_arc.item(state))
        state = arcs.item(arc, _SOURCE)
    return arcs[trail[::-1]]


def _decode_part(speller: Speller, choices: Choices, width: int) -> Decoded:
    cuts = len(choices.space_score) + 1
    most, room, kept = cuts * width, 8 * cuts * width, -1
    while kept < 0:
        first = np.zeros(cuts + 1, np.int64)
        first[1] = 1  # the first cut has one state, with no context
        states = _States(first, np.zeros(most, np.int64), np.zeros(most), np.zeros(most), np.zeros(most, np.int64))
        cut, context, state, used = np.zeros((4, _SLOTS), np.int64)
        candidates = _Candidates(cut, context, np.zeros(_SLOTS), state, used)
        arcs, weights = np.empty((room, 4), np.int32), np.empty(room, np.float32)
        kept, room = _search(speller, choices, states, candidates, arcs, weights, width), 4 * room
    best, posterior = _best_arcs(states, arcs), _posteriors(states, arcs[:kept], weights[:kept], len(choices.end))
    return Decoded(best[:, _CHOICE].astype(np.int64), best[:, _SPACE] > 0, posterior, states.best[first[-2]])


def decode(speller: Speller, choices: Choices, width: int) -> Decoded:
    """A long cipher is read in parts, which bounds the memory. They meet at cuts that no glyph spans."""
    last = len(choices.space_score)
    spanned = np.cumsum(
        np.bincount(choices.start + 1, minlength=last + 1) - np.bincount(choices.end, minlength=last + 1)
    )
    open_cuts = np.flatnonzero(spanned == 0)
    borders = np.unique(np.r_[open_cuts[np.searchsorted(open_cuts, np.arange(0, last, _PART_CUTS))], last])
    parts = []
    for low, high in pairwise(borders):
        first, end = np.searchsorted(choices.end, (low, high), "right")
        own = np.s_[first:end]
        part = Choices(
            choices.start[own] - low,
            choices.end[own] - low,
            choices.unit[own].astype(np.int64),
            choices.score[own].astype(np.float64),
            choices.space_score[low:high],
            choices.joined_score[low:high],
        )
        decoded = _decode_part(speller, part, width)
        parts.append(decoded._replace(path=decoded.path + first))
    path, spaces, posterior, scores = zip(*parts, strict=True)
    return Decoded(np.concatenate(path), np.concatenate(spaces), np.concatenate(posterior), sum(scores))
