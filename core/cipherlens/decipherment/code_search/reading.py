"""One hypothesis, whole: a division into codes, a language, a key, and the evidence for them."""

from dataclasses import dataclass, field, replace
from functools import cached_property
from math import comb, log

import numpy as np

from ...codes.evidence import division_evidence
from .codebook import Codebook, inventory_cost, key_cost, language_gain, order_gain, sample
from .sampler import Schedule
from .vocabulary import Vocabulary

_ORDER_NATS = 5.0  # against an alphabetical table, before the evidence


@dataclass(frozen=True)
class Table:
    """Meanings that are held fixed: those of a user's key, or the polyphones that a search found."""

    values: dict[str, tuple[str, ...]] = field(default_factory=dict)  # by the name of the code
    cost: float = 0.0  # nats that it took to find them in this text; none if they come from elsewhere

    @property
    def polyphonic(self) -> bool:
        return any(len(values) > 1 for values in self.values.values())


@dataclass(frozen=True, eq=False)
class CodeReading:
    book: Codebook
    vocabulary: Vocabulary
    key: np.ndarray  # (codes + 1,) a unit for each code, and the unknown word for a break
    table: Table = Table()
    ordered: bool = False  # the codes are taken to follow the alphabet
    filler: int | None = None  # as in `Scheme`
    filler_evidence: float = 0.0
    ambiguity: float = 0.0  # nats that other choices among the polyphones' meanings add to this one
    gap_cost: float = 0.0  # nats for the word gaps that were not written

    @cached_property
    def free(self) -> np.ndarray:
        return np.array([name not in self.table.values for name in self.book.names], bool)

    @cached_property
    def order_gain(self) -> float:
        return order_gain(self.book, self.vocabulary, self.key) - _ORDER_NATS

    @cached_property
    def gain(self) -> float:
        """Nats by which the reading, with its key paid for, beats the frequencies of its own codes."""
        book = self.book
        cost = key_cost(book, self.vocabulary, self.key, self.free) + self.table.cost
        gain = language_gain(book, book.text(), self.vocabulary, self.key) + self.ambiguity - self.gap_cost
        return gain - cost + (self.order_gain if self.ordered else 0.0)

    @cached_property
    def evidence(self) -> float:
        """log P(signs), in nats: comparable between divisions, languages and kinds of cipher."""
        book = self.book
        evidence = division_evidence(book.division)
        if not self.table.cost and not self.free.all():  # a user's key also says which codes there are
            evidence += np.mean(~self.free) * max(0, inventory_cost(book, evidence))
            if not book.division.signs.joins.any():  # whole signs were taken for granted, though chosen from many
                evidence += log(comb(len(self.table.values), len(set(book.names) & set(self.table.values))))
        return float(evidence + self.filler_evidence + self.gain)

    @property
    def language(self) -> str:
        return self.vocabulary.model.alphabet.code

    @property
    def may_redivide(self) -> bool:
        """A model with spaces would hide each word gap that was not written in an unknown code."""
        return self.table.polyphonic or (
            bool(self.book.division.signs.joins.any()) and not self.vocabulary.model.spaced
        )

    @property
    def syllable_share(self) -> float:
        """The share of the text's codes that stand for several letters."""
        return float(self.book.counts[self.vocabulary.lengths[self.key[:-1]] > 1].sum() / len(self.book.tokens))

    @property
    def meanings(self) -> dict[str, str | None]:
        return {name: self.vocabulary.texts[unit] for name, unit in zip(self.book.names, self.key, strict=False)}

    def sampled(self, schedule: Schedule, rng: np.random.Generator) -> "CodeReading":
        key = self.key.copy()
        sample(self.book, self.book.text(), self.vocabulary, key, self.free, schedule, rng, self.ordered)
        return replace(self, key=key)

    def in_vocabulary(self, vocabulary: Vocabulary) -> "CodeReading":
        """The same key in another language, or under another model of the same."""
        texts = [self.vocabulary.texts[unit] for unit in self.key]
        vocabulary = vocabulary.with_texts(text for text, free in zip(texts, self.free, strict=False) if not free)
        return replace(self, vocabulary=vocabulary, key=vocabulary.numbers(texts))
