"""What it costs to write a letter, a syllable or a word after a context, for the compiled loops."""

from typing import NamedTuple

import numpy as np

from ...compiled import compiled, compiled_allocating, compiled_part
from ...language.ngrams import STEPS_PER_NAT, NgramModel

END, FORGET = -1, -2  # in a spelling, besides the letters' numbers
_CEILING_STEPS = 8 * STEPS_PER_NAT  # any letter may be a slip or an old spelling
_SHIFT = 50  # bits of the fixed-point reciprocal that stands in for a division


class Language(NamedTuple):
    """A context is a row of `costs`: 0 for none, and `context * size + letter + 1` with one letter more."""

    costs: np.ndarray
    size: int
    longest: int  # where the contexts of full length start
    reciprocal: int  # of their number
    spellings: np.ndarray  # (units, most letters + 1)


def language_of(model: NgramModel, spellings: np.ndarray) -> Language:
    full_contexts = model.size ** (model.order - 1)
    longest = int(model.offsets[-2]) // model.size
    return Language(model.costs, model.size, longest, (1 << _SHIFT) // full_contexts + 1, spellings)


@compiled_part
def write(language: Language, context: int, unit: int) -> tuple[int, int]:
    """The context after a unit, and its cost in table steps."""
    costs, size, longest, reciprocal, spellings = language
    cost = 0
    for place in range(spellings.shape[1]):
        letter = spellings[np.uint32(unit), place]
        if letter < 0:
            return (0 if letter == FORGET else context), cost
        ngram = context * size + letter
        cost += min(costs[np.uint32(ngram)], _CEILING_STEPS)
        if context < longest:
            context = ngram + 1
        else:
            ngram -= longest * size
            context = longest + ngram - ((ngram * reciprocal) >> _SHIFT) * (longest * (size - 1) + 1)
    return context, cost


@compiled_allocating
def trace(language: Language, units: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The context before each unit of a text and after the last, and each unit's cost in table steps."""
    contexts, spent = np.zeros(len(units) + 1, np.int64), np.zeros(len(units), np.int64)
    for at in range(len(units)):
        contexts[at + 1], spent[at] = write(language, contexts[at], units[at])
    return contexts, spent


class Glance(NamedTuple):
    """Costs in table steps with two letters of context on each side, a row holding all units at once."""

    after: np.ndarray  # (contexts, units) of the unit, after up to two letters
    before: np.ndarray  # (contexts, units) of up to two letters, after the unit
    between: np.ndarray  # (size, size, size) what a letter before a single letter adds to the letter after it


@compiled
def _fill_glance(language: Language, units: int, after: np.ndarray, before: np.ndarray, between: np.ndarray) -> None:
    size = language.size
    for unit in range(units):
        for context in range(len(after)):
            after[context, unit] = write(language, context, unit)[1]
        start = write(language, np.int64(0), unit)[0]  # type: ignore[arg-type]  # a literal would compile anew
        for first in range(size):
            context, cost = write(language, start, first)
            before[first + 1, unit] = cost
            for second in range(size):
                before[(first + 1) * size + second + 1, unit] = cost + write(language, context, second)[1]
    for left in range(size):
        for letter in range(size):
            for right in range(size):
                full = write(language, (left + 1) * size + letter + 1, right)[1]
                between[left, right, letter] = full - write(language, letter + 1, right)[1]


def glance_for(language: Language, units: int) -> Glance:
    size = language.size
    after, before = np.zeros((2, 1 + size + size * size, units), np.int16)
    glance = Glance(after, before, np.zeros((size, size, size), np.int16))
    _fill_glance(language, units, *glance)
    return glance
