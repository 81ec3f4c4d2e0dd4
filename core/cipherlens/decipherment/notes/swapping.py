"""Metropolis annealing of a note's key. A step exchanges two letters everywhere, or gives one part another letter.

Letter n-grams cannot tell a short text from its many fluent rivals, so whole words may have a share of the score.
"""

from typing import NamedTuple

import numpy as np

from ...compiled import compiled, compiled_part
from ...language.ngrams import STEPS_PER_NAT
from ...language.words import Division, WordTables, blank_division, fill_division
from ..key_search.annealing import Windows, window_codes
from ..units import CEILING

_SINGLE_MOVES = 4  # every so many steps, a part moves alone
_WORDS_SLACK = 4.0  # nats; dividing into words is slow, and is spared for a step that loses more than it may by this


class Objective(NamedTuple):
    """What a key costs. The last four are for the words."""

    windows: Windows
    costs: np.ndarray  # of the n-grams
    sharing: np.ndarray  # (parts, parts)
    priors: np.ndarray  # (parts, letters) nats against each
    word_weight: float  # the n-grams have the rest
    words: WordTables
    parts: np.ndarray  # (glyphs,)
    word_ends: np.ndarray  # (glyphs,) see `WordModel.divide`


class Schedule(NamedTuple):
    hot: float  # in nats
    cold: float
    steps: int


class _Work(NamedTuple):
    codes: np.ndarray  # (windows,): each n-gram's place in the table under the present key
    before: np.ndarray  # (parts,) these two are keys
    wanted: np.ndarray
    members: np.ndarray  # (parts,) the rest is scratch
    text: np.ndarray
    division: Division


@compiled_part
def _sharing_cost(sharing: np.ndarray, key: np.ndarray, letter: int, members: np.ndarray) -> float:
    """Each of the letter's parts but the largest pays for joining the likest of the larger ones."""
    total, count = 0.0, 0
    for part in range(len(sharing)):
        if key[part] == letter:
            least = sharing[part, members[0]] if count else 0.0
            for other in range(1, count):
                least = min(least, sharing[part, members[other]])
            total, members[count] = total + least, part
            count += 1
    return total


@compiled_part
def _change_key(objective: Objective, key: np.ndarray, wanted: np.ndarray, codes: np.ndarray) -> tuple[float, float]:
    """Returns the nats that this adds: by the n-grams, and by the priors."""
    (starts, window, weight, _, _), costs = objective.windows, objective.costs
    steps, prior = 0, 0.0
    for part in range(len(wanted)):
        if wanted[part] != key[part]:
            for touch in range(starts[part], starts[part + 1]):
                old = codes[np.uint32(window[touch])]
                new = codes[np.uint32(window[touch])] = old + (wanted[part] - key[part]) * weight[touch]
                steps += min(costs[np.uint32(new)], CEILING) - min(costs[np.uint32(old)], CEILING)
            prior += objective.priors[part, wanted[part]] - objective.priors[part, key[part]]
            key[part] = wanted[part]
    return steps / STEPS_PER_NAT, prior


@compiled_part
def _words_cost(objective: Objective, key: np.ndarray, work: _Work) -> float:
    if not objective.word_weight:
        return 0.0
    for place, part in enumerate(objective.parts):
        work.text[place] = key[part]
    return fill_division(objective.words, work.text, objective.word_ends, work.division)


@compiled_part
def _propose(sharing: np.ndarray, key: np.ndarray, part: int, letter: int, alone: bool, work: _Work) -> float:
    """Fill in the two keys of `work`. Returns the nats that sharing would add, which an exchange leaves as it is."""
    old, wanted, added = key[part], work.wanted, 0.0
    for other in range(len(wanted)):
        own = work.before[other] = key[other]
        wanted[other] = own if alone else letter if own == old else old if own == letter else own
    if alone:
        wanted[part] = letter
        for changed in (old, letter):
            added += _sharing_cost(sharing, wanted, changed, work.members)
            added -= _sharing_cost(sharing, key, changed, work.members)
    return added


@compiled
def _walk(objective: Objective, key: np.ndarray, moves: np.ndarray, rooms: np.ndarray, work: _Work) -> float:
    """A step, from `moves` (steps, 2), is taken if it adds less than its room. Returns the cost of the last key."""
    weight, words = objective.word_weight, _words_cost(objective, key, work)
    for step, room in enumerate(rooms):
        part, letter = moves[step, 0], moves[step, 1]
        if key[part] == letter:
            continue
        looks = _propose(objective.sharing, key, part, letter, step % _SINGLE_MOVES == 0, work)
        ngrams, prior = _change_key(objective, key, work.wanted, work.codes)
        if ngrams + looks + prior < room + _WORDS_SLACK:
            new_words = _words_cost(objective, key, work)
            if (1 - weight) * ngrams + weight * (new_words - words) + looks + prior < room:
                words = new_words
                continue
        _change_key(objective, key, work.before, work.codes)
    total = weight * words
    for code in work.codes:
        total += (1 - weight) * min(objective.costs[code], CEILING) / STEPS_PER_NAT
    for letter in range(objective.priors.shape[1]):
        total += _sharing_cost(objective.sharing, key, letter, work.members)
    for part in range(len(objective.priors)):
        total += objective.priors[part, key[part]]
    return total


def anneal_by_swaps(objective: Objective, key: np.ndarray, schedule: Schedule, rng: np.random.Generator) -> float:
    """Change `key` (parts,) in place, and return its cost in nats. With no steps, it is only scored."""
    (parts, letters), glyphs = objective.priors.shape, len(objective.parts)
    moves = np.column_stack([rng.integers(count, size=schedule.steps) for count in (parts, letters)])
    heats = np.linspace(schedule.hot, schedule.cold, schedule.steps)
    heats[schedule.steps - schedule.steps // 8 :] = 0
    codes = window_codes(objective.windows, np.append(key, letters))
    before, wanted, members = np.zeros((3, parts), np.int64)
    work = _Work(codes, before, wanted, members, np.zeros(glyphs, np.uint8), blank_division(glyphs))
    return _walk(objective, key, moves, heats * rng.exponential(size=schedule.steps), work)
