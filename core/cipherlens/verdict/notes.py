"""How much of a note's reading is right.

The usual signs ask whether clusters by shape bear the key out, and a note's are too few. Here the witnesses are other
searches: whether they end in the same text, and whether any quite different text came near.
"""

from typing import NamedTuple

import numpy as np

from ..decipherment.notes.readings import NoteReading
from ..decipherment.reading import Reading
from ..networks import ASSETS
from .agreement import agreement
from .calibration import CONVINCING, UNSOLVED, networks_in, share_right
from .language_signs import language_signs

_CALIBRATION = ASSETS / "note_verdict.json"


class NoteSigns(NamedTuple):
    """The network was fitted on these: after any change here, calibrate again."""

    agreement: float  # with the likest of the other readings as a note
    least_agreement: float
    joint_agreement: float  # with the joint search's reading
    gain: float
    root_lead: float
    shortness: float
    long_word_share: float
    root_overruled: float
    root_doubt: float
    script: float


def note_signs(notes: list[NoteReading], joint: Reading) -> list[NoteSigns]:
    """For each of two or more readings of one note."""
    signs = []
    for number, note in enumerate(notes):
        others, reading = notes[:number] + notes[number + 1 :], note.reading
        agreements = [agreement(reading, other.reading) for other in others]
        signs.append(
            NoteSigns(
                agreement=max(agreements),
                least_agreement=min(agreements),
                joint_agreement=agreement(reading, joint),
                gain=max(note.gains.values()),
                root_lead=np.sqrt(note.lead),
                shortness=10 / np.sqrt(len(reading.glyph_units)),
                long_word_share=language_signs(reading.units, reading.glyph_units).long_word_share,
                root_overruled=np.sqrt(reading.overruled),
                root_doubt=np.sqrt(1 - reading.posterior.mean().clip(0, 1)),
                script=reading.by_shape.cipher.script,
            )
        )
    return signs


def likeliest_note(notes: list[NoteReading], joint: Reading) -> tuple[NoteReading, float]:
    """With its confidence."""
    freedoms = [len(np.unique(note.reading.glyph_units)) / len(note.reading.glyph_units) for note in notes]
    pairs = zip(note_signs(notes, joint), freedoms, strict=True)
    shares = [share_right(networks_in(_CALIBRATION), signs, freedom) for signs, freedom in pairs]
    best = max(shares)
    # In the trials, some readings that did not convince were nonsense.
    return notes[shares.index(best)], best if best > CONVINCING else min(best, UNSOLVED)
