"""Race the divisions, languages and kinds of cipher until one reads, and then refine that one."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field, replace
from functools import cached_property, partial
from itertools import count

import numpy as np

from ...clock import Clock
from ...codes.profile import profile_of
from ...codes.schemes import Scheme
from ...codes.signs import Signs
from ...threads import in_pairs, side_by_side
from .alphabetical import NO_NUMBER, one_part_hints
from .codebook import Codebook, codebook_of, sample
from .cribs import crib_starts
from .polyphones import MOST_SIGNS, common_kinds, polyphonic_key
from .reading import CodeReading, Table
from .redivision import divided, lexicon_of_table
from .refining import SETTLE, best_of, refined, transferred
from .sampler import Schedule
from .vocabulary import Vocabulary, vocabulary_for

_EXCERPT = 2000  # codes that a restart looks at
_SCHEMES = 5  # the most that are tried
_BEHIND = 0.07  # nats a sign by which a scheme may trail the best one and still be tried
_FEWEST_POLYPHONES = 400  # signs; in fewer, no polyphonic key stands out from chance
_LONG_SHOT = 0.3  # share of the restarts; by hand
_PROMISING = 0.25  # nats a code, from which a key is refined at once; by hand
# Failed restarts say little of the language, so all race for this share of the budget. Then so many go on.
_HEATS, _FINALISTS = 2 / 3, 3
_LARGE = 70  # codes; with fewer, order is looked for only after a key is found
# An n-gram order and its cooling. Each finds the key in about a quarter of its restarts on generated nomenclators.
_RECIPES = ((3, Schedule(1.5, 0.7, 150, 1.0)), (4, Schedule(1.6, 0.8, 150, 1.0)), (3, Schedule(1.2, 0.6, 150, 1.0)))
_FIRST_GUESS, _REHEAT = Schedule(1.5, 1.5, 15, 1.5), Schedule(1.15, 0.6, 120, 1.0)


@dataclass(frozen=True)
class Task:
    """What is to be searched."""

    signs: Signs
    schemes: list[Scheme]
    languages: list[str]
    table: Table
    restarts: int
    rng: np.random.Generator
    clock: Clock
    cipher: str = "auto"  # the option of that name
    crib: str | None = None

    @cached_property
    def baseline(self) -> float:
        """log P(signs) with no language."""
        return max(scheme.evidence for scheme in self.schemes)

    def vocabulary(self, language: str, spaced: bool = False) -> Vocabulary:
        """4-gram tables are small, so those of all languages can stay loaded."""
        return vocabulary_for(language, spaced, 5 if len(self.languages) == 1 else 4)

    def is_clear(self, reading: CodeReading) -> bool:
        """Whether it beats the baseline by more than failed searches ever do, so that the race may stop."""
        return reading.evidence - self.baseline > 25 + 0.08 * len(reading.book.tokens)


@dataclass(eq=False)
class Entrant:
    """One division in one language, and the best key found for it."""

    task: Task
    scheme: Scheme
    book: Codebook
    language: str
    best: CodeReading | None = None
    runs: int = 0
    refined_from: CodeReading | None = field(default=None, repr=False)

    def _start(self, vocabulary: Vocabulary, rng: np.random.Generator) -> CodeReading:
        letters, table = vocabulary.model.size, self.task.table
        vocabulary = vocabulary.with_texts(values[0] for values in table.values.values())
        key = rng.choice(letters, len(self.book) + 1, p=vocabulary.priors[:letters])
        held = [code for code, name in enumerate(self.book.names) if name in table.values]
        key[held] = vocabulary.numbers(table.values[self.book.names[code]][0] for code in held)
        key[-1] = vocabulary.unknown
        scheme = self.scheme
        return CodeReading(self.book, vocabulary, key, table, False, scheme.filler, scheme.filler_evidence)

    @cached_property
    def _crib_starts(self) -> list[dict[int, int]]:
        crib = self.task.crib
        return crib_starts(self.book, crib, vocabulary_for(self.language, order=3).model) if crib else []

    def next_restart(self) -> Callable[[], CodeReading]:
        """It changes nothing, so any thread may run it."""
        self.runs += 1
        return partial(self._restarted, self.runs - 1, self.best, self.task.rng.spawn(1)[0])

    def weigh(self, found: CodeReading) -> None:
        self.best = max(found, self.best or found, key=lambda reading: reading.gain)

    def _restarted(self, turn: int, best: CodeReading | None, rng: np.random.Generator) -> CodeReading:
        """The kinds of start take turns: from the best key, from the crib, in alphabetical order, and at random."""
        book, (order, schedule) = self.book, _RECIPES[turn % len(_RECIPES)]
        vocabulary, text = vocabulary_for(self.language, order=order), book.text(_EXCERPT)
        found, numbered = self._start(vocabulary, rng), (book.ranks < NO_NUMBER).sum() > _LARGE
        if best and turn % 5 == 4:
            found = best.in_vocabulary(vocabulary)
            sample(book, text, found.vocabulary, found.key, found.free, _REHEAT, rng, found.ordered)
        elif self._crib_starts and turn % 5 in (0, 2):
            placed, free = self._crib_starts[(2 * turn + 1) // 5 % len(self._crib_starts)], found.free.copy()
            pinned = [code for code in placed if free[code]]
            found.key[pinned], free[pinned] = [placed[code] for code in pinned], False
            sample(book, text, found.vocabulary, found.key, free, schedule, rng)
        elif numbered and turn % 2:
            found, hints = replace(found, ordered=True), one_part_hints(book.ranks, vocabulary, rng)
            hints *= turn % 8 != 3  # which leaves only the order of neighbours, for tables in several series
            sample(book, text, found.vocabulary, found.key, found.free, _FIRST_GUESS, rng, False, hints)
            sample(book, text, found.vocabulary, found.key, found.free, schedule, rng, True, hints)
        else:
            sample(book, text, found.vocabulary, found.key, found.free, schedule, rng)
        return found.in_vocabulary(self.task.vocabulary(self.language)).sampled(SETTLE, rng)

    @property
    def promise(self) -> float:
        """Nats a code. Wrong keys gain a little for each free code, so a small table's failures rank no higher."""
        return (self.best.gain + 0.8 * len(self.book)) / len(self.book.tokens) if self.best else -np.inf


def _entrants(task: Task) -> list[Entrant]:
    """Ten digits cannot be an alphabet, so sign by sign is tried only where there are more kinds."""
    usable = [(scheme, codebook_of(scheme.division)) for scheme in task.schemes]
    usable = [pair for pair in usable if len(pair[1]) > 14] or usable[:1]
    least = usable[0][0].merit - _BEHIND * len(task.signs)
    near = [(scheme, book) for scheme, book in usable[:_SCHEMES] if scheme.merit >= least]
    return [Entrant(task, scheme, book, language) for scheme, book in near for language in task.languages]


def _polyphonic(task: Task, language: str, spaced: bool) -> CodeReading:
    signs, vocabulary = task.signs, task.vocabulary(language, spaced)
    values = polyphonic_key(signs, language, spaced, 5 if len(task.languages) == 1 else 2, task.rng)
    table = Table(values, vocabulary.model.size * np.log(len(values)))
    return divided(signs, lexicon_of_table(signs, table, vocabulary), vocabulary, table)


def _may_be_polyphonic(task: Task) -> bool:
    unasked = task.cipher == "auto" and not task.table.values and len(task.signs) > _FEWEST_POLYPHONES
    sign_by_sign = any(len(scheme.division) == len(task.signs) for scheme in task.schemes)
    return (unasked or task.cipher == "polyphonic") and sign_by_sign and 3 < len(common_kinds(task.signs)) <= MOST_SIGNS


def _budget(task: Task) -> int:
    """In restarts. A note is not worth them all, nor are digits that show no trace of codes."""
    share = min(1, len(task.signs) / _FEWEST_POLYPHONES) * (1 if len(task.languages) == 1 else 3)
    undivided = task.signs.joins.any() and len(task.schemes[0].division) == len(task.signs)
    if undivided and profile_of(task.signs.kinds).look in ("random", "transposed"):
        share *= _LONG_SHOT
    return max(1, int(share * task.restarts))


def _finalists(entrants: list[Entrant]) -> list[Entrant]:
    """Those in the most promising languages. A key that is half found in one division may come out in another."""
    ranked = sorted(entrants, key=lambda entrant: -entrant.promise)
    languages = list(dict.fromkeys(entrant.language for entrant in ranked))[:_FINALISTS]
    return [entrant for entrant in entrants if entrant.language in languages]


def _rounds(task: Task, entrants: list[Entrant]) -> Iterator[CodeReading]:
    """The readings worth comparing, as they are found."""
    polyphonic, budget, spent = _may_be_polyphonic(task), _budget(task), 0
    if polyphonic and task.cipher == "polyphonic":
        entrants = []
    # With many languages the turns are few and long, and each gives a language only two tries.
    polyphonic_turns = (1, 7) if len(task.languages) == 1 else (1, 2, 3, 4)
    for turn in count():
        if polyphonic and (turn in polyphonic_turns or turn % 20 == 19 or not entrants):
            found = (_polyphonic(task, language, spaced) for spaced in (True, False) for language in task.languages)
            yield refined(best_of(*found), task.rng)
            spent += 5 if entrants else 5 * len(task.languages)
        ranked = sorted(entrants, key=lambda entrant: -entrant.promise)
        for pair in in_pairs(entrants + ranked[:1] * 2 * bool(turn)):
            if task.clock.out_of_time() and spent:
                break
            for entrant, reading in zip(pair, side_by_side([each.next_restart() for each in pair]), strict=True):
                entrant.weigh(reading)
            spent += len(pair)
            task.clock.step("search", spent / budget, "Searching for the codes and their key")
            if any(entrant.promise > _PROMISING for entrant in pair):
                break
        waiting = [entrant for entrant in entrants if entrant.best is not entrant.refined_from]
        if waiting and (leader := max(waiting, key=lambda entrant: entrant.promise)).best:
            leader.refined_from = leader.best
            yield refined(leader.best, task.rng)
        if spent >= budget or task.clock.out_of_time() or not (entrants or polyphonic):
            return
        if spent >= _HEATS * budget:
            entrants = _finalists(entrants)


def _in_other_divisions(task: Task, best: CodeReading, entrants: list[Entrant]) -> CodeReading:
    """A division that is nearly right reads too, so its key is offered to the others."""
    for scheme, book in {entrant.scheme: entrant.book for entrant in entrants}.items():
        if best.book.division.agreement(scheme.division) < 0.985 and not task.clock.out_of_time():
            moved = replace(transferred(best, book), filler=scheme.filler, filler_evidence=scheme.filler_evidence)
            best = best_of(best, refined(moved, task.rng))
    return best


def search(task: Task, starts: list[CodeReading]) -> CodeReading:
    """The reading with the most evidence, counting the `starts` that were found in other ways."""
    best, entrants = best_of(*starts) if starts else None, _entrants(task)
    if best and task.is_clear(best):
        return best
    for found in _rounds(task, entrants):
        best = best_of(found, best or found)
        if task.is_clear(best):
            break
    assert best
    if best.gain > 0 and not best.table.polyphonic:
        best = _in_other_divisions(task, best, entrants)
    return best
