"""From a run of signs, and whatever is known of their key, to the best reading."""

import re
from dataclasses import dataclass, replace

import numpy as np

from ...codes.evidence import placement_evidence
from ...codes.signs import Signs
from ...language.old_spelling import Spelling, has_old_spelling
from ...result import LanguageScore
from .codebook import codebook_of
from .cribs import crib_meanings
from .proposals import with_codes_split, with_letters_moved, with_new_codes, without_long_codes
from .reading import CodeReading, Table
from .redivision import Entry, divided, lexicon_of, lexicon_of_table, redivided
from .refining import SETTLE, best_of, polished, refined, transferred
from .search import Task, search
from .vocabulary import vocabulary_for

EXCERPT = 6000  # signs that are searched; the key then reads the rest
_GAPS = 0.08, 0.33  # share of the codes between which nulls may be word gaps
_FEW_DOUBLES = 0.025  # share of the letters; Italian has about 0.045
_COVERED = 0.85  # share of the codes that a key must hold for the search to be spared, whatever it reads


@dataclass(frozen=True)
class SolvedCodes:
    reading: CodeReading
    lead: float  # nats over the best account of the signs with no language
    languages: tuple[LanguageScore, ...] = ()


def _by_key(task: Task, suggested: dict[str, str | None]) -> CodeReading:
    """The reading that the task's table and the `suggested` meanings give, in the best language."""
    table, readings = task.table, []
    nulls = [name for name, values in table.values.items() if not "".join(values).strip()]
    ways: list[tuple[Signs, int | None, float]] = [(task.signs, None, 0.0)]
    for kind in (task.signs.names.index(name) for name in nulls if name in task.signs.names):
        inside = any(task.signs.names[kind] in name for name in table.values if name not in nulls)
        if task.signs.joins[kind] and not inside and (count := int((task.signs.kinds == kind).sum())) < len(task.signs):
            ways.append((task.signs.without(kind)[0], kind, placement_evidence(count, len(task.signs))))
    for language in task.languages:
        for spaced in (False, True)[: 1 + (table.polyphonic and bool(nulls))]:
            vocabulary = task.vocabulary(language, spaced)
            for signs, filler, placed in ways[: 1 if spaced else 3]:
                lexicon = lexicon_of_table(signs, table, vocabulary)
                lexicon.entries.extend(
                    Entry(name, text, 1.0) for name, text in suggested.items() if name not in table.values
                )
                found = divided(signs, lexicon, vocabulary, table)
                readings.append(replace(found, filler=filler, filler_evidence=placed))
    return refined(best_of(*readings), task.rng)


def _in_best_language(task: Task, reading: CodeReading) -> tuple[CodeReading, tuple[LanguageScore, ...]]:
    """A key that was found in one language is offered to the others, since a related one often finds it first."""
    spaced = reading.vocabulary.model.spaced
    rivals = [reading.in_vocabulary(task.vocabulary(language, spaced)) for language in task.languages]
    rivals.sort(key=lambda rival: -rival.evidence)
    rivals[:3] = sorted((polished(rival, 2, task.rng) for rival in rivals[:3]), key=lambda rival: -rival.evidence)
    scores = tuple(
        LanguageScore(language=rival.language, score=round(max(rival.gain / len(rival.book.tokens), -9), 3))
        for rival in rivals
    )
    return rivals[0].in_vocabulary(vocabulary_for(rivals[0].language, spaced)), scores


def _with_word_gaps(task: Task, reading: CodeReading, spelling: Spelling) -> CodeReading | None:
    """Frequent nulls often stand between words, and a model with spaces then reads better."""
    if reading.filler is not None:
        lexicon = lexicon_of(reading)
        lexicon.entries.append(Entry(task.signs.names[reading.filler], "", 1.5))
        reading = redivided(replace(reading, filler=None, filler_evidence=0.0), task.signs, lexicon)
    book = reading.book
    gaps = (reading.key[:-1] == reading.vocabulary.null) & reading.free & (book.counts > 0.01 * len(book.tokens))
    if not _GAPS[0] < book.counts[gaps].sum() / len(book.tokens) < _GAPS[1]:
        return None
    spaced = reading.in_vocabulary(vocabulary_for(reading.language, True, spelling=spelling))
    spaced.key[:-1][gaps] = spaced.vocabulary.model.alphabet.space
    return polished(spaced, 2, task.rng)


def _in_spelling(task: Task, reading: CodeReading, spelling: Spelling) -> CodeReading:
    reading = reading.in_vocabulary(
        vocabulary_for(reading.language, reading.vocabulary.model.spaced, spelling=spelling)
    )
    if reading.table.cost:  # the polyphones were found here, so may be respelt
        fold, found = reading.vocabulary.model.alphabet.fold, reading.table.values
        values = {name: tuple(dict.fromkeys(fold(text) or text for text in texts)) for name, texts in found.items()}
        reading = redivided(replace(reading, table=replace(reading.table, values=values)))
        reading = with_letters_moved(reading) if spelling == "old" else reading
    return polished(reading, 2, task.rng)


def _lacks_doubles(reading: CodeReading) -> bool:
    """Whether doubled consonants are so rare that they may have been left out. This spares building a model."""
    texts = reading.vocabulary.texts
    text = "".join((texts[unit] or "?").strip() for unit in reading.key[reading.book.tokens])
    return len(re.findall(r"([^aeiou?])\1", text)) < _FEW_DOUBLES * len(text)


def _in_best_spelling(task: Task, reading: CodeReading) -> CodeReading:
    found: dict[Spelling, CodeReading] = {"modern": reading}
    if has_old_spelling(reading.vocabulary.model.alphabet):
        found["old"] = _in_spelling(task, reading, "old")
        if _lacks_doubles(reading) and found["old"].evidence > reading.evidence:
            found["undoubled"] = _in_spelling(task, found["old"], "undoubled")
    spelling = max(found, key=lambda spelling: found[spelling].evidence)
    spaced = None if reading.vocabulary.model.spaced else _with_word_gaps(task, found[spelling], spelling)
    return best_of(found[spelling], spaced or found[spelling])


def solve_codes(task: Task, suggested: dict[str, str | None]) -> SolvedCodes:
    """`suggested` meanings, by the name of the code, are only a start for the search."""
    starts = [_by_key(task, suggested)] if task.table.values or suggested else []
    covered = starts and starts[0].book.counts[~starts[0].free].sum() > _COVERED * len(starts[0].book.tokens)
    reading = starts[0] if covered else search(task, starts)
    languages: tuple[LanguageScore, ...] = ()
    task.clock.step("refine", 0, "Refining the codes and their key")
    if len(task.languages) > 1:
        reading, languages = _in_best_language(task, reading)
    if not task.clock.out_of_time():
        reading = polished(reading, 2, task.rng)
    if reading.gain > 0 and (reading.free.any() or reading.table.polyphonic) and not task.clock.out_of_time():
        if reading.may_redivide and not reading.table.values:
            reading = with_codes_split(without_long_codes(reading, task.rng), task.rng)
        reading = _in_best_spelling(task, reading)
        for _ in range(0 if covered else 1 + reading.table.polyphonic):
            if reading.may_redivide and reading.book.division.signs.joins.any():
                reading = with_new_codes(with_codes_split(reading, task.rng), task.rng)
            if reading.table.cost:
                reading = with_letters_moved(reading)
            reading = polished(reading, 2 if reading.table.cost else 4 + task.restarts // 12, task.rng)
    return SolvedCodes(reading, reading.evidence - task.baseline, languages)


def with_crib(task: Task, solved: SolvedCodes) -> SolvedCodes:
    """The crib's meanings are held to. They add nothing to the lead, since any garbage can be made to fit a few."""
    reading = solved.reading
    if not (task.crib and solved.lead > 0 and (cribbed := crib_meanings(reading, task.crib))):
        return solved
    vocabulary, key = reading.vocabulary.with_texts(cribbed.values()), reading.key.copy()
    key[[reading.book.names.index(name) for name in cribbed]] = vocabulary.numbers(cribbed.values())
    table = replace(reading.table, values=reading.table.values | {name: (text,) for name, text in cribbed.items()})
    held = replace(reading, vocabulary=vocabulary, key=key, table=table)
    return replace(solved, reading=held.sampled(SETTLE, task.rng))


def on_all_signs(task: Task, solved: SolvedCodes, whole: Signs) -> SolvedCodes:
    """Read all of the signs, of which the task held an excerpt."""
    reading = solved.reading
    if len(whole) == len(task.signs) or len(reading.book.division.signs) > len(task.signs):
        return solved
    signs = whole if reading.filler is None else whole.without(reading.filler)[0]
    longer = redivided(redivided(reading, signs).sampled(SETTLE, task.rng))
    return replace(solved, reading=longer.sampled(SETTLE, task.rng), lead=solved.lead * len(whole) / len(task.signs))


def with_meanings(
    signs: Signs, meanings: dict[str, str | None], like: CodeReading, rng: np.random.Generator
) -> CodeReading:
    """The reading that these meanings give to signs with other names."""
    lexicon = lexicon_of_table(signs, Table(), like.vocabulary)
    lexicon.entries.extend(Entry(name, text, 1.0 if text else 4.0) for name, text in meanings.items())
    return refined(divided(signs, lexicon, like.vocabulary, Table()), rng)


def in_plain_division(task: Task, solved: SolvedCodes) -> SolvedCodes:
    """A language that explains nothing must not move the cuts."""
    scheme, reading = task.schemes[0], solved.reading
    if reading.table.values and not reading.table.cost:
        return solved
    reading = replace(reading, table=task.table, ambiguity=0.0, gap_cost=0.0, filler=scheme.filler)
    book = codebook_of(scheme.division)
    plain = transferred(reading.in_vocabulary(vocabulary_for(reading.language)), book)
    return replace(solved, reading=plain.sampled(SETTLE, task.rng))
