"""One search over cuts, symbols and language: Viterbi and forward-backward within a beam of contexts."""

from itertools import pairwise
from typing import NamedTuple

import numpy as np

from ...compiled import compiled
from ...language.ngrams import STEPS_PER_NAT
from ..units import Speller, advance

# A slip of the writer's, or a lost glyph, costs at most this: the reading then goes on with no context.
_FRESH_START = 7.5
_WITHIN = 13.0  # nats of the best, for a context to stay in the beam
_SLOTS = 4096
_PART_CUTS = 4000


class Choices(NamedTuple):
    """Ways to get from cut to cut, sorted by `end`. All scores are log probabilities."""

    start: np.ndarray
    end: np.ndarray
    unit: np.ndarray
    score: np.ndarray
    space_score: np.ndarray  # for each cut, of a space there; -inf where there is none
    joined_score: np.ndarray


class Decoded(NamedTuple):
    path: np.ndarray  # choices, in order
    spaces: np.ndarray  # whether a space comes before each
    posterior: np.ndarray  # of every choice
    score: float


@compiled
def _decode(speller: Speller, choices: Choices, width: int) -> Decoded:
    cuts = len(choices.space_score) + 1
    first_state = np.zeros(cuts + 1, np.int64)
    first_state[1] = 1
    states = cuts * width
    context, best, forward = np.zeros(states, np.int64), np.zeros(states), np.zeros(states)
    best_arc = np.zeros(states, np.int64)
    # An arc is (from, to, choice, space); its weight is kept apart.
    arcs, weights, kept = np.empty((4 * states, 4), np.int32), np.empty(4 * states, np.float32), 0
    owner, slot_context, slot_best = np.full(_SLOTS, -1), np.zeros(_SLOTS, np.int64), np.zeros(_SLOTS)
    slot_state, used = np.zeros(_SLOTS, np.int64), np.zeros(_SLOTS, np.int64)
    choice = 0
    for cut in range(1, cuts):
        fresh, filled, top = kept, 0, -np.inf
        while choice < len(choices.end) and choices.end[choice] == cut:
            start = choices.start[choice]
            if kept + 2 * width + 2 > len(arcs):
                arcs, weights = np.concatenate((arcs, arcs)), np.concatenate((weights, weights))
            for state in range(first_state[start], first_state[start + 1]):
                for option in range(4 if state == first_state[start] else 2):
                    space, restart = option & 1, option >> 1
                    weight = choices.score[choice] + (choices.space_score if space else choices.joined_score)[start]
                    weight -= restart * _FRESH_START
                    if not best[state] + weight > top - _WITHIN:
                        continue
                    after, cost = 0 if restart else context[state], 0
                    if space:
                        after, cost = advance(speller, after, speller.space)
                    after, more = advance(speller, after, choices.unit[choice])
                    weight -= (cost + more) / STEPS_PER_NAT
                    total = best[state] + weight
                    if total < top - _WITHIN or filled > _SLOTS // 2:
                        continue
                    slot = after * 40503 % _SLOTS
                    while owner[slot] == cut and slot_context[slot] != after:
                        slot = (slot + 1) % _SLOTS
                    if owner[slot] != cut:
                        owner[slot], slot_context[slot], slot_best[slot], used[filled] = cut, after, total, slot
                        filled += 1
                    top, slot_best[slot] = max(top, total), max(slot_best[slot], total)
                    arcs[kept, 0], arcs[kept, 1], arcs[kept, 2], arcs[kept, 3], weights[kept] = (
                        state,
                        slot,
                        choice,
                        space,
                        weight,
                    )
                    kept += 1
            choice += 1
        state = first_state[cut]
        for slot in used[:filled][np.argsort(-slot_best[used[:filled]])]:
            slot_state[slot] = -1
            if state < first_state[cut] + width and slot_best[slot] > top - _WITHIN:
                slot_state[slot], context[state], best[state], forward[state] = (
                    state,
                    slot_context[slot],
                    -np.inf,
                    -np.inf,
                )
                state += 1
        first_state[cut + 1], last, kept = state, kept, fresh
        for arc in range(fresh, last):
            source, target = arcs[arc, 0], slot_state[arcs[arc, 1]]
            if target >= 0:
                arcs[kept, 0], arcs[kept, 1], arcs[kept, 2], arcs[kept, 3] = source, target, arcs[arc, 2], arcs[arc, 3]
                weights[kept] = weights[arc]
                forward[target] = np.logaddexp(forward[target], forward[source] + weights[kept])
                if best[source] + weights[kept] > best[target]:
                    best[target], best_arc[target] = best[source] + weights[kept], kept
                kept += 1
    backward, evidence = np.full(states, -np.inf), -np.inf
    for state in range(first_state[cuts - 1], first_state[cuts]):
        backward[state], evidence = 0.0, np.logaddexp(evidence, forward[state])
    posterior = np.zeros(len(choices.end))
    for arc in range(kept - 1, -1, -1):
        source, onward = arcs[arc, 0], weights[arc] + backward[arcs[arc, 1]]
        if onward > -np.inf:
            backward[source] = np.logaddexp(backward[source], onward)
            posterior[arcs[arc, 2]] += np.exp(forward[source] + onward - evidence)
    path, spaces, steps, state = np.empty(cuts, np.int64), np.empty(cuts, np.bool_), cuts, first_state[cuts - 1]
    while state > 0:
        steps -= 1
        state, _, path[steps], spaces[steps] = arcs[best_arc[state]]
    return Decoded(path[steps:], spaces[steps:], posterior, best[first_state[cuts - 1]])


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
        decoded = _decode(speller, part, width)
        parts.append(decoded._replace(path=decoded.path + first))
    path, spaces, posterior, scores = zip(*parts, strict=True)
    return Decoded(np.concatenate(path), np.concatenate(spaces), np.concatenate(posterior), sum(scores))
