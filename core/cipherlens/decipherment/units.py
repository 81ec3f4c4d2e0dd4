"""What a symbol can stand for: a letter, a space, nothing, several letters, a repeat, or something unread."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from ..compiled import compiled, compiled_part
from ..key import REPEAT
from ..language.ngrams import STEPS_PER_NAT, NgramModel

# In a spelling, besides the letters' numbers:
END, AGAIN, FORGET = -1, -2, -3
LETTER, MULTIGRAPH, NULL, UNREAD_SIGN = range(4)  # the kinds of unit; a space counts as a letter
# Choosing a letter for a symbol fits any text a little, so each free symbol must earn this much. By hand.
NATS_PER_SYMBOL = 2.4
CEILING = 8 * STEPS_PER_NAT  # on one n-gram's cost, since any letter may be a slip. By hand.


class _Steps(NamedTuple):
    """Costs in table steps, all by hand."""

    second_space: int = round(0.8 * STEPS_PER_NAT)  # punctuation reads as a space, beside the gap
    nothing_to_repeat: int = 7 * STEPS_PER_NAT


_STEPS = _Steps()
# Before any evidence, in nats, how much less likely than a letter each kind of unit is. By hand.
_SURPRISE = {"": 1.5, None: 3.0, REPEAT: 4.0}
_MULTIGRAPH_SURPRISE = 12.0
_NEVER = 1e6


class Speller(NamedTuple):
    """A model and its units as the compiled loops take them."""

    costs: np.ndarray  # (contexts * size,), in table steps
    size: int
    space: int  # -1 in a model without spaces
    longest: int  # where the contexts of full length start; a context is a row of `costs`, and 0 is none
    spellings: np.ndarray  # (units, longest spelling + 1): letters' numbers, then END


@dataclass(frozen=True)
class Units:
    """The first `model.size` units are the model's own letters, in its order."""

    model: NgramModel
    texts: tuple[str | None, ...]
    surprise: np.ndarray  # (units,): prior nats against each
    speller: Speller

    @cached_property
    def kinds(self) -> np.ndarray:
        """(units,)"""
        kinds = np.array([LETTER if len(text or "") == 1 else MULTIGRAPH for text in self.texts])
        first = self.speller.spellings[:, 0]  # a user's "12" or "." spells nothing, and must pay as a null does
        return np.where(first == FORGET, UNREAD_SIGN, np.where(first == END, NULL, kinds))

    def number(self, text: str | None) -> int:
        return self.texts.index(canonical(text))


def canonical(text: str | None) -> str | None:
    """A capital letter is its small one. Longer texts, such as a name, stay as the user wrote them."""
    return text.lower() if text and len(text) == 1 else text


def units_for(model: NgramModel, given: Iterable[str | None] = ()) -> Units:
    """`given` are texts from a user's key or labels, which the search would not try by itself."""
    alphabet = model.alphabet
    searched = (*alphabet.letters, " ", "", None, REPEAT, *model.multigraphs)
    texts = tuple(dict.fromkeys((*searched, *map(canonical, given))))
    folded = [text if text in (" ", "") else alphabet.fold(text or "") for text in texts]
    spellings = np.full((len(texts), max(map(len, folded)) + 1), END, np.int64)
    for number, (text, letters) in enumerate(zip(texts, folded, strict=True)):
        spelling = list(alphabet.encode(letters if model.spaced else letters.replace(" ", "")))
        spelling = [FORGET] if text is None else [AGAIN] if text == REPEAT else spelling
        spellings[number, : len(spelling)] = spelling
    surprise = np.array([_SURPRISE.get(t, 0.0 if len(t or "") == 1 else _MULTIGRAPH_SURPRISE) for t in texts])
    surprise[len(searched) :] = _NEVER
    if not model.spaced:
        surprise[alphabet.space] = _NEVER
    longest = int(model.offsets[-2]) // model.size
    return Units(
        model,
        texts,
        surprise,
        Speller(model.costs, model.size, alphabet.space if model.spaced else -1, longest, spellings),
    )


@compiled_part
def advance(speller: Speller, context: int, unit: int) -> tuple[int, int]:
    """Write a unit after a context. Returns the new context and the cost in table steps."""
    size, cost = speller.size, 0
    for place in range(speller.spellings.shape[1]):
        letter = int(speller.spellings[unit, place])
        if letter == END:
            break
        if letter == FORGET:
            return 0, cost
        if letter == AGAIN:
            letter = (context + size - 1) % size
            if not context or letter == speller.space:
                return context, _STEPS.nothing_to_repeat
        if letter == speller.space and context and (context - 1) % size == letter:
            cost += _STEPS.second_space
            continue
        ngram = context * size + letter
        cost += min(int(speller.costs[ngram]), CEILING)
        if context < speller.longest:
            context = ngram + 1
        else:
            full_contexts = speller.longest * (size - 1) + 1
            context = speller.longest + (ngram - speller.longest * size) % full_contexts
    return context, cost


@compiled
def _costs_in_context(speller: Speller, units: np.ndarray, spaces: np.ndarray, costs: np.ndarray) -> None:
    context = 0
    for at, unit in enumerate(units):
        if spaces[at]:
            context, _ = advance(speller, context, speller.space)
        context, cost = advance(speller, context, unit)
        costs[at] = (cost - advance(speller, 0, unit)[1]) / STEPS_PER_NAT


def surprises(units: Units, chosen: np.ndarray, spaces: np.ndarray) -> np.ndarray:
    """Nats that each unit of a text costs, less what it would cost with no context."""
    _costs_in_context(units.speller, chosen.astype(np.int64), spaces, costs := np.zeros(len(chosen)))
    return costs
