"""Read a note several times over, with other parts each time. A right reading comes back, and a wrong one seldom."""

from dataclasses import dataclass

import numpy as np

from ...clock import Clock
from ...features.transcriber import Evidence, Grouping
from ...language.catalogue import load_model
from ...language.words import phrase_costs
from ..cipher import GAP, Spacing
from ..joint.rounds import read_onward
from ..key_search.polishing import polish
from ..knowledge import Knowledge, cipher_of
from ..reading import Reading
from ..units import units_for
from .parts import Note, note_of
from .search import Candidate, search_note

_GLYPHS_PER_PART = (2.6, 3.5, 2.0)  # by hand
_RIVAL = 0.5  # share of the glyphs that another key must read differently, to be a rival and no variant
_MOST_LEAD = 60.0  # nats


@dataclass(frozen=True)
class NoteReading:
    reading: Reading
    gains: dict[str, float]  # for each language that was searched, the best first: nats a glyph over its letters alone
    lead: float  # nats by which the key beats its best rival


def _gain(note: Note, found: Candidate) -> float:
    model = load_model(found.language, note.spacing is not Spacing.NONE, 1)
    spaces = " " * int(np.sum(note.cipher.breaks == GAP) * model.spaced)
    alone = phrase_costs(model, [model.alphabet.decode(found.key[note.cipher.symbols]) + spaces])[0]
    return float(alone - found.cost + note.least_sharing) / len(note.cipher)


def _lead(note: Note, found: list[Candidate]) -> float:
    alphabets = {code: load_model(code, False, 1).alphabet for code in {candidate.language for candidate in found}}

    def letters(candidate: Candidate) -> np.ndarray:
        return np.array([*alphabets[candidate.language].decode(candidate.key)])

    best = letters(found[0])
    rivals = (rival for rival in found if np.mean((letters(rival) != best)[note.cipher.symbols]) > _RIVAL)
    return min(next((rival.cost - found[0].cost for rival in rivals), _MOST_LEAD), _MOST_LEAD)


def _over_all_cuts(evidence: Evidence, note: Note, found: Candidate, knowledge: Knowledge, clock: Clock) -> Reading:
    """The joint search's own clusters and restarts would lose this key, so it only mends cuts and odd glyphs."""
    units = units_for(load_model(found.language, note.spacing is not Spacing.NONE), knowledge.texts)
    labels, key = np.full(len(note.path), note.cipher.kinds), found.key
    labels[note.lettered] = note.cipher.symbols
    if not note.lettered.all():
        key = np.append(key, units.number(" " if note.spacing is Spacing.SYMBOLS else ""))
    grouping = Grouping(note.path, labels)
    solution = polish(cipher_of(evidence, grouping, knowledge), units, note.spacing, key, passes=0)
    return read_onward(evidence, grouping, solution, knowledge, clock)


def note_readings(
    evidence: Evidence,
    path: np.ndarray,
    knowledge: Knowledge,
    languages: list[str],
    restarts: int,
    rng: np.random.Generator,
    clock: Clock,
) -> list[NoteReading]:
    """The last starts from the cuts that the one before has mended."""
    readings: list[NoteReading] = []
    for number, glyphs_per_part in enumerate(_GLYPHS_PER_PART):
        if clock.out_of_time():
            break
        clock.step("refine", number / len(_GLYPHS_PER_PART), "Reading it as a short note")
        if number == len(_GLYPHS_PER_PART) - 1:
            path = readings[-1].reading.grouping.path
        note = note_of(evidence, path, knowledge, glyphs_per_part)
        found = search_note(note, languages, restarts, rng)
        languages = list(dict.fromkeys(candidate.language for candidate in found))
        gains = {code: _gain(note, next(each for each in found if each.language == code)) for code in languages}
        reading = _over_all_cuts(evidence, note, found[0], knowledge, clock)
        readings.append(NoteReading(reading, gains, _lead(note, found)))
    return readings
