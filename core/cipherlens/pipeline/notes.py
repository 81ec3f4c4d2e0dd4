"""The stages for a note on photos, which the joint search has not solved."""

import numpy as np

from ..codes.digit_shapes import are_digits
from ..decipherment.key_search.polishing import polish
from ..decipherment.knowledge import cipher_of
from ..decipherment.notes.readings import NoteReading, note_readings
from ..decipherment.reading import Reading, majority_key, read_by_key
from ..result import LanguageScore
from ..verdict.notes import likeliest_note
from .call import Letters
from .transcript import Transcript

_LONGEST = 200  # glyphs; from about 250 on, the joint search reads better


def is_note(transcript: Transcript) -> bool:
    """Whether it is short, and may be a simple cipher of which no more is known than some glyphs' letters."""
    options, clusterer = transcript.call.options, transcript.clusterer
    told = options.key or options.crib or transcript.known.symbols or options.cipher not in ("auto", "simple")
    if told or options.features != "snn" or not transcript.call.effort.note_restarts:
        return False
    return len(clusterer.path) <= _LONGEST and are_digits(clusterer.tree) != "surely"


def readings_as_note(transcript: Transcript) -> list[NoteReading]:
    call, path = transcript.call, transcript.clusterer.path
    return note_readings(
        transcript.evidence, path, transcript.knowledge, call.languages, call.effort.note_restarts, call.rng, call.clock
    )


def read_as_note(transcript: Transcript, joint: Reading) -> Letters | None:
    """None where the deadline left no second reading to compare the first with."""
    if len(notes := readings_as_note(transcript)) < 2:
        return None
    note, confidence = likeliest_note(notes, joint)
    ranking = tuple(LanguageScore(language=code, score=round(gain, 3)) for code, gain in note.gains.items())
    return Letters(note.reading, confidence, "note-search", ranking if len(transcript.call.languages) > 1 else ())


def on_plain_clusters(transcript: Transcript, reading: Reading) -> Reading:
    """An unsolved reading must not move cuts or clusters. Its letters are kept, since they may give a crib."""
    evidence, plain, solution = transcript.evidence, transcript.grouping(), reading.by_shape
    starts, ends = evidence.lattice.starts, evidence.lattice.ends
    holding = np.searchsorted(ends[reading.grouping.path], (starts + ends)[plain.path] // 2, "right")
    cipher = cipher_of(evidence, plain, transcript.knowledge)
    key = majority_key(plain.labels, reading.glyph_units[holding], cipher.kinds)
    return read_by_key(plain.path, polish(cipher, solution.units, solution.spacing, key, passes=0))
