"""One way to take a cipher (a clustering, a language, a way of spacing), and its restarts."""

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from ...language.catalogue import load_model
from ...language.ngrams import NgramModel
from ...threads import side_by_side
from ..cipher import GAP, Cipher, Spacing
from ..solution import Solution
from ..units import Units, units_for
from .annealing import Cooling, Windows, anneal, windows_of
from .polishing import polish


class _Tuning:
    """All by hand, like the cooling schedules below."""

    excerpt: int = 1600  # glyphs that a restart sees
    gap_nats: float = 0.5  # for each gap taken as a word gap, which it is as a rule, though a few are misjudged
    # A page is turned over only on clear evidence: so many nats once, and so many for each glyph.
    turning_nats: float = 20
    turning_nats_per_glyph: float = 0.08
    one_to_one_sharing: float = 0.4  # added to the channel's weight
    same_key: float = 0.8  # share of the glyphs that two keys read alike


_TUNING = _Tuning()
BEYOND_DOUBT = 0.7  # nats a glyph; in 25 generated texts, no second restart bettered such a key
# Trigrams find the right valley far more often than 5-grams, which then tell the valleys apart. A key is found while
# it is warm, so the cooling stops early.
_RECIPES = (
    (3, Cooling(1.05, 0.7, 120, 0.7)),
    (3, Cooling(0.95, 0.6, 120, 0.6)),
    (4, Cooling(1.25, 0.8, 130, 0.75)),
    (3, Cooling(1.25, 0.75, 170, 0.8)),
)
_SETTLE = Cooling(0.7, 0.5, 12, 0.85)
_SHAKE = Cooling(1.15, 0.6, 60, 0.8)


@dataclass(frozen=True)
class SearchSettings:
    restarts: int = 160
    order: int = 5
    one_to_one: bool = False  # a simple substitution is expected
    given: tuple[str | None, ...] = ()  # texts from the user, which must exist as units


@dataclass(eq=False)
class Attempt:
    """One way to take the cipher, and the best key found for it."""

    cipher: Cipher
    language: str
    spacing: Spacing
    settings: SearchSettings
    best: Solution | None = None  # by single letters, on the excerpt
    polished: Solution | None = None
    hits: int = 0  # restarts that ended near `best`
    runs: int = 0
    _polished_from: Solution | None = None
    _by_order: dict[int, tuple[NgramModel, Windows]] = field(default_factory=dict)

    @cached_property
    def units(self) -> Units:
        model = load_model(self.language, self.spacing is not Spacing.NONE, self.settings.order)
        return units_for(model, self.settings.given)

    @cached_property
    def excerpt(self) -> Cipher:
        return self.cipher.excerpt(_TUNING.excerpt)

    @property
    def score(self) -> float:
        """Nats a glyph, with what speaks for or against this way of taking the cipher."""
        found = max((s.score / len(s.cipher) for s in (self.best, self.polished) if s), default=-np.inf)
        return found + self._head_start

    @property
    def letters_score(self) -> float:
        return self.best.score / len(self.excerpt) if self.best else -np.inf

    @cached_property
    def _head_start(self) -> float:
        gaps = np.mean(self.cipher.breaks == GAP) * (self.spacing is Spacing.GAPS)
        turning = _TUNING.turning_nats / len(self.cipher) + _TUNING.turning_nats_per_glyph
        return float(_TUNING.gap_nats * gaps - turning * self.cipher.backwards)

    def _anneal(self, key: np.ndarray, order: int, cooling: Cooling, rng: np.random.Generator) -> np.ndarray:
        if order not in self._by_order:  # finding a model's file takes as long as a restart
            model = load_model(self.language, self.units.model.spaced, min(order, self.settings.order))
            self._by_order[order] = model, windows_of(self.excerpt.tokens(self.spacing), self.cipher.kinds, model)
        model, windows = self._by_order[order]
        letters = model.size if self.spacing is Spacing.SYMBOLS else model.alphabet.space
        key, free = np.where(key < letters, key, rng.integers(0, letters, len(key))), self.excerpt.counts > 0
        for symbol, belief in self.cipher.beliefs.items():
            if belief.pinned and (unit := self.units.number(belief.text)) < model.size:
                key[symbol], free[symbol] = unit, False
        if self.settings.one_to_one:
            cooling = cooling._replace(sharing=cooling.sharing + _TUNING.one_to_one_sharing)
        key = np.append(key, model.alphabet.space)
        anneal(windows, model.costs, key, np.flatnonzero(free), letters, cooling, int(rng.integers(2**31)))
        return key[:-1]

    def _settled(self, key: np.ndarray, rng: np.random.Generator) -> Solution:
        return polish(self.excerpt, self.units, self.spacing, self._anneal(key, 5, _SETTLE, rng), passes=0)

    def weigh(self, found: Solution, independent: bool = True) -> None:
        """A shaken copy of the best key is not `independent`, and confirms nothing."""
        agrees = self.best and np.mean((found.key == self.best.key)[self.excerpt.symbols]) > _TUNING.same_key
        if not self.best or found.score > self.best.score + 1e-6:
            self.best, self.hits = found, self.hits + independent if agrees else 1
        elif agrees:
            self.hits += independent

    def consider(self, key: np.ndarray, rng: np.random.Generator) -> None:
        self.weigh(self._settled(key, rng))

    def next_restart(self, rng: np.random.Generator, nearby: bool) -> Callable[[], tuple[Solution, bool]]:
        """It changes nothing, so any thread may run it."""
        shaken = self.best if nearby or self.runs % 5 == 4 else None
        order, cooling = (5, _SHAKE) if shaken else _RECIPES[self.runs % 5 % len(_RECIPES)]
        start = shaken.key if shaken else np.full(self.cipher.kinds, 255)
        self.runs += 1
        return lambda: (self._settled(self._anneal(start, order, cooling, rng), rng), not shaken)

    def improve(self, key: np.ndarray | None = None) -> Solution:
        """Polish a key, by default the best by single letters, over every kind of unit."""
        if key is None:
            assert self.best
            if self.polished and self._polished_from is self.best:
                return self.polished
            key, self._polished_from = self.best.key, self.best
        found = polish(self.excerpt, self.units, self.spacing, key)
        if not self.polished or found.score > self.polished.score:
            self.polished = found
        return self.polished

    def adopt(self, other: Solution, rng: np.random.Generator) -> np.ndarray:
        """Start from another attempt's reading of the same glyphs."""
        numbers = {text: number for number, text in enumerate(self.units.texts)}
        if self.spacing is Spacing.NONE:
            numbers[" "] = numbers[""]
        fold = self.units.model.alphabet.fold
        units = np.array([numbers.get(t, numbers.get(fold(t or "")[:1], 0)) for t in other.texts])
        votes = np.zeros((self.cipher.kinds, len(self.units.texts)), int)
        np.add.at(votes, (self.excerpt.symbols, units[other.cipher.symbols]), 1)
        self.consider(key := votes.argmax(axis=1), rng)
        return key


def restart(attempts: list[Attempt], rng: np.random.Generator, first_nearby: bool = False) -> None:
    """Once each, side by side. An attempt may be listed twice."""
    own_rngs = enumerate(zip(attempts, rng.spawn(len(attempts)), strict=True))
    jobs = [attempt.next_restart(own, first_nearby and not number) for number, (attempt, own) in own_rngs]
    for attempt, outcome in zip(attempts, side_by_side(jobs), strict=True):
        attempt.weigh(*outcome)
        if attempt.score > BEYOND_DOUBT:
            break


def attempts_for(ciphers: list[Cipher], language: str, settings: SearchSettings) -> list[Attempt]:
    """The likeliest way of spacing comes first."""
    gaps = [Spacing.GAPS] * any(np.any(cipher.breaks == GAP) for cipher in ciphers)
    return [
        Attempt(cipher, language, spacing, settings)
        for cipher in ciphers
        for spacing in (*gaps, Spacing.NONE, Spacing.SYMBOLS)
    ]
