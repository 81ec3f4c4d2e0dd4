"""The stages for a note on photos, which the joint search has not solved."""

from dataclasses import replace

from ..codes.digit_shapes import are_digits
from ..decipherment.notes.readings import NoteReading, note_readings
from ..decipherment.reading import Reading
from ..features.transcriber import clusterer_for
from ..features.word_flags import with_flags_as_gaps
from ..result import LanguageScore
from ..verdict.calibration import verdict_for
from ..verdict.notes import likeliest_note
from .call import Letters
from .letters import tidied
from .transcript import Transcript
from .unsolved import on_plain_clusters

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


def _as_note(transcript: Transcript, joint: Reading) -> Letters | None:
    """None where the deadline left no second reading to compare the first with."""
    if len(notes := readings_as_note(transcript)) < 2:
        return None
    note, confidence = likeliest_note(notes, joint)
    ranking = tuple(LanguageScore(language=code, score=round(gain, 3)) for code, gain in note.gains.items())
    if verdict_for(1 - confidence) == "unsolved":  # left as they are, its letters may still give a crib
        reading = on_plain_clusters(transcript, note.reading, passes=0)
    else:
        reading = tidied(transcript, note.reading)
    return Letters(reading, confidence, "note-search", ranking if len(transcript.call.languages) > 1 else ())


def _without_flags(transcript: Transcript) -> Transcript | None:
    if not (evidence := with_flags_as_gaps(transcript.evidence, path := transcript.clusterer.path)):
        return None
    return replace(transcript, evidence=evidence, clusterer=clusterer_for(evidence, path))


def read_as_note(transcript: Transcript, joint: Reading) -> Letters | None:
    """Ascenders may pass for flags, so a note that seems to have flags is read both ways."""
    notes = [_as_note(each, joint) for each in (_without_flags(transcript), transcript) if each]
    return max(filter(None, notes), key=lambda note: note.confidence, default=None)
