"""Gibbs annealing of a key from codes to letters, syllables, words and nulls.

A key is scored as log P(plaintext) + log P(its division into units) + log P(codes | units) + log P(key). Hundreds of
units are too many to score exactly, so a glance at two letters on each side picks a few, and 5-grams choose among them.
"""

from typing import NamedTuple

import numpy as np

from ...compiled import compiled, compiled_part
from ...language.ngrams import STEPS_PER_NAT
from ...numerics import gammaln
from .spelling import FORGET, Glance, Language, trace, write
from .vocabulary import KINDS, NULL, SYLLABLE, WORD, Vocabulary

KIND_PRIOR = np.array([1.0, 0.5, 0.5, 0.15])  # Dirichlet weights of the kinds of unit within a class of codes
NATS_PER_WORD = 0.5  # a use: the clerk might have spelt the word out
NATS_PER_NULL = 0.15  # a use. With none, a search that has not found the key drifts towards nulls
_SHORTLIST, _DRAWS = 4, 4096


class Text(NamedTuple):
    """The code numbered `len(starts) - 1` is a break: a stray sign, or the start of a passage. Higher numbers are
    letters of clear text."""

    codes: np.ndarray  # (tokens,)
    places: np.ndarray  # (tokens,) sorted by their code
    starts: np.ndarray  # (codes + 1,) in `places`


class Priors(NamedTuple):
    """What is expected of a key. Costs are in nats."""

    unit_costs: np.ndarray  # (searched units,) -log P(unit | kind)
    kinds: np.ndarray  # (units,)
    syllables: np.ndarray  # as in `Vocabulary`
    classes: np.ndarray  # (codes,) codes that look alike tend to stand for units of one kind
    hints: np.ndarray  # (codes, searched units) further costs, or no rows
    ranks: np.ndarray  # (codes,) numbers in rising order, where the codes are numbered in that order
    order_costs: np.ndarray  # (gaps, 2, units, units) of a unit after, or before, another; no gaps if unordered


class Schedule(NamedTuple):
    hot: float  # temperatures, which are multiplied by the root of a code's count
    cold: float
    sweeps: int
    floor: float = 0.0  # the least temperature; at 1 the samples are from the posterior


class Tally(NamedTuple):
    """Of the present key."""

    factorials: np.ndarray  # their logs
    uses: np.ndarray  # (units,)
    skips: np.ndarray  # (units,) as from `skipped_syllables`
    homophones: np.ndarray  # (units,)
    in_class: np.ndarray  # (classes + 1, KINDS) codes; the last row is scratch


class Work(NamedTuple):
    units: np.ndarray  # (tokens,) and the next two as from `trace`
    contexts: np.ndarray
    spent: np.ndarray
    luck: np.ndarray  # Gumbel noise, of which each choice takes a stretch
    draws: np.ndarray  # (sweeps, codes) where that stretch starts
    sums: np.ndarray  # (searched units,) scratch, as are the others
    costs: np.ndarray
    rough: np.ndarray
    shortlist: np.ndarray


@compiled
def skipped_syllables(language: Language, syllables: np.ndarray, units: np.ndarray, skips: np.ndarray) -> None:
    """Count in `skips` how often each syllable could have been used, where the text has a shorter unit."""
    spellings, size = language.spellings, language.size
    skips[:] = 0
    for start in range(len(units)):
        run, letters, at, place = 0, 0, start, 0
        while letters < 3 and at < len(units) and spellings[units[at], place] >= 0:
            run, letters = run * size + spellings[units[at], place] + 1, letters + 1
            if at > start and syllables[run] >= 0:
                skips[syllables[run]] += 1
            at, place = (at, place + 1) if spellings[units[at], place + 1] >= 0 else (at + 1, 0)


@compiled_part
def unknown_cost(count: int, total: int) -> float:
    """Nats a use of an unknown word, which is seldom among the frequent codes."""
    return 0.1 + min(1.5, 30 * (count - 1) / total)


@compiled_part
def _glance_at(
    language: Language, glance: Glance, units: np.ndarray, contexts: np.ndarray, places: np.ndarray, sums: np.ndarray
) -> None:
    """Sum in `sums` the rough cost of every unit at these places."""
    spellings, size = language.spellings, language.size
    after, before, between = glance
    sums[:] = 0
    for place in places:
        left = contexts[place]
        if left >= len(after):
            left = 1 + size + np.uint32(left - 1 - size) % np.uint32(size * size)
        right, first = 0, -1
        for at in range(place + 1, min(place + 5, len(units))):
            letter = spellings[units[at], 0]
            if letter == FORGET or right > size:
                break
            if letter >= 0:
                first, right = (first if right else letter), right * size + letter + 1
                if right <= size and spellings[units[at], 1] >= 0:
                    right = right * size + spellings[units[at], 1] + 1
        for unit in range(len(sums)):
            sums[unit] += after[left, unit] + before[right, unit]
        if left and right:
            last = np.uint32(left - 1) % np.uint32(size)
            for unit in range(size):
                sums[unit] += between[last, first, unit]
            sums[len(sums) - 2] += after[left, first] - before[first + 1, len(sums) - 2]  # a null keeps the context


@compiled_part
def _change(language: Language, work: Work, places: np.ndarray, unit: int, room: float) -> float:
    """Nats added by putting `unit` at `places`, or infinity once that is clearly over `room`. With infinite room, the
    new contexts and costs are kept."""
    units, contexts, spent = work.units, work.contexts, work.spent
    for place in places:
        units[place] = unit
    change, at = 0, 0
    for seen in range(len(places)):
        if seen >= 3 and change / STEPS_PER_NAT > room * seen / len(places) + 4.5 * np.sqrt(seen):
            return np.inf
        place = places[seen]
        if place < at:
            continue
        context, at = contexts[place], place
        while at < len(units) and (at == place or context != contexts[at]):
            following, cost = write(language, context, units[at])
            change += cost - spent[at]
            if room == np.inf:
                contexts[at], spent[at] = context, cost
            context, at = following, at + 1
    return change / STEPS_PER_NAT


@compiled_part
def _add_order(priors: Priors, key: np.ndarray, code: int, costs: np.ndarray) -> None:
    """Add what each unit costs between those of the nearest codes, below and above, that stand for letters."""
    for side in range(2):
        step = 2 * side - 1
        other = code + step
        while 0 <= other < len(priors.ranks) and key[other] >= len(costs) - 2:
            other += step
        if 0 <= other < len(priors.ranks):
            gap = min(abs(priors.ranks[other] - priors.ranks[code]), len(priors.order_costs) - 1)
            row = priors.order_costs[gap, side, key[other]]
            for unit in range(len(costs)):
                costs[unit] += row[unit]


@compiled_part
def _unit_costs(priors: Priors, tally: Tally, code: int, count: int, total: int, costs: np.ndarray) -> None:
    """Fill `costs` with all that each unit would cost for this code, but for the language."""
    factorials, uses, skips, homophones, in_class = tally
    null, unknown = len(costs) - 2, len(costs) - 1
    kind_costs = in_class[-1]
    for kind in range(KINDS):
        kind_costs[kind] = -np.log(in_class[priors.classes[code], kind] + KIND_PRIOR[kind])
    for unit in range(null):
        used, others, kind = uses[unit], homophones[unit], priors.kinds[unit]
        cost = priors.unit_costs[unit] + kind_costs[kind]
        if others:  # which homophone is written, with their shares integrated out
            cost += factorials[used + count + others] - factorials[used + others - 1] - factorials[count]
            cost -= factorials[others] - factorials[others - 1]
        if kind == SYLLABLE:  # whether the syllable is used where it could be, likewise
            cost += factorials[used + count + skips[unit] + 1] - factorials[used + count]
            cost -= factorials[used + skips[unit] + (used > 0)] - factorials[used]
        elif kind == WORD:
            cost += NATS_PER_WORD * count
        costs[unit] = cost
    rest = total - uses[null]
    anywhere = factorials[rest] - factorials[rest - count] - factorials[count] + np.log(count * (count + 1.0))
    costs[null] = kind_costs[NULL] + anywhere + count * NATS_PER_NULL
    costs[unknown] = priors.unit_costs[unknown] + kind_costs[WORD] + anywhere + count * unknown_cost(count, total)
    if len(priors.hints):
        for unit in range(len(costs)):
            costs[unit] += priors.hints[code, unit]


@compiled_part
def _shortlist(rough: np.ndarray, current: int, reach: float, shortlist: np.ndarray) -> int:
    """Fill `shortlist` with the other units that cost least, and less than `reach`. Returns how many there are."""
    listed = 0
    for unit in range(len(rough)):
        if rough[unit] < reach and unit != current:
            at = listed
            while at and rough[shortlist[at - 1]] > rough[unit]:
                shortlist[at], at = shortlist[at - 1], at - 1
            shortlist[at], listed = unit, min(listed + 1, _SHORTLIST)
            if listed == _SHORTLIST:
                reach = rough[shortlist[listed - 1]]
    return listed


@compiled_part
def _count(priors: Priors, tally: Tally, code: int, unit: int, count: int, step: int) -> None:
    tally.uses[unit] += step * count
    tally.homophones[unit] += step
    tally.in_class[priors.classes[code], priors.kinds[unit]] += step


@compiled
def _sweeps(
    language: Language,
    glance: Glance,
    text: Text,
    priors: Priors,
    tally: Tally,
    work: Work,
    key: np.ndarray,
    free: np.ndarray,
    heats: np.ndarray,
    floor: float,
    visits: np.ndarray,
) -> None:
    units, contexts, spent, luck, draws, sums, costs, rough, shortlist = work
    for sweep in range(len(heats)):
        skipped_syllables(language, priors.syllables, units, tally.skips)
        for code in free:
            places, current = text.places[text.starts[code] : text.starts[code + 1]], key[code]
            count = len(places)
            _count(priors, tally, code, current, count, -1)
            _unit_costs(priors, tally, code, count, len(units), costs)
            if len(priors.order_costs):
                _add_order(priors, key, code, costs)
            _glance_at(language, glance, units, contexts, places, sums)
            # The least of the costs, each lowered by Gumbel noise, is a draw from their Boltzmann distribution.
            temperature, draw = np.float32(max(heats[sweep] * np.sqrt(count), floor)), draws[sweep, code]
            for unit in range(len(costs)):
                costs[unit] -= temperature * luck[np.uint32(draw + unit)]
                rough[unit] = costs[unit] + sums[unit] * np.float32(1 / STEPS_PER_NAT)
            reach = rough[current] + 3 + 1.5 * np.sqrt(count) + 0.3 * count  # about what a glance can be wrong by
            chosen, lowest = current, np.float64(costs[current])
            for rank in range(_shortlist(rough, current, reach, shortlist)):
                unit = shortlist[rank]
                exact = costs[unit] + _change(language, work, places, unit, lowest - costs[unit])
                if exact < lowest:
                    chosen, lowest = unit, exact
            if chosen == current:
                for place in places:
                    units[place] = current
            else:
                key[code] = chosen
                _change(language, work, places, chosen, np.inf)
            _count(priors, tally, code, chosen, count, 1)
            visits[code, chosen] += 1


def sample_key(
    vocabulary: Vocabulary,
    text: Text,
    priors: Priors,
    key: np.ndarray,
    free: np.ndarray,
    schedule: Schedule,
    rng: np.random.Generator,
) -> np.ndarray:
    """Change the `free` codes of `key` (codes + 1 or more,) in place. Returns how often each took each unit."""
    language, searched, counts = vocabulary.language, len(priors.unit_costs), np.diff(text.starts)
    visits = np.zeros((len(counts), searched), np.int32)
    if not len(free):
        return visits
    meant = key[: len(counts)]
    uses, homophones = (np.bincount(meant, n, len(priors.kinds)).astype(np.int64) for n in (counts, counts > 0))
    in_class = np.zeros((priors.classes.max() + 2, KINDS))
    np.add.at(in_class, (priors.classes, priors.kinds[meant]), counts > 0)
    tally = Tally(gammaln(np.arange(3 * len(text.codes) + len(key) + 3) + 1), uses, 0 * uses, homophones, in_class)
    units, luck = key[text.codes], rng.gumbel(size=_DRAWS + searched).astype(np.float32)
    draws = rng.integers(_DRAWS, size=(schedule.sweeps, len(counts)))
    scratch = (np.zeros(searched, kind) for kind in (np.int32, np.float32, np.float32, np.int64))
    work = Work(units, *trace(language, units), luck, draws, *scratch)
    heats = np.linspace(schedule.hot, schedule.cold, schedule.sweeps)
    _sweeps(language, vocabulary.glance, text, priors, tally, work, key, free, heats, schedule.floor, visits)
    return visits
