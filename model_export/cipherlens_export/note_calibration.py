"""Fit the confidence of a note's reading, on short generated pages and a few lines of real ones."""

from functools import partial
from pathlib import Path
from typing import NamedTuple

import numpy as np

from cipherlens.decipherment.notes.readings import NoteReading
from cipherlens.decipherment.reading import Reading
from cipherlens.metrics import ned
from cipherlens.pipeline.letters import refine, search
from cipherlens.pipeline.notes import is_note, readings_as_note
from cipherlens.pipeline.transcript import transcribe_photos
from cipherlens.verdict.calibration import page_confidence, verdict_for
from cipherlens.verdict.notes import NoteSigns, note_signs

from .calibration import page_networks, write_networks
from .hands.trials import held_out_pages, real_note_trial
from .observations import TrialMaker, call_for, read_trials
from .synthetic.library import Library
from .synthetic.trials import Trial, note_trial


class NoteObservation(NamedTuple):
    signs: NoteSigns
    error: float


def _read(trial: Trial) -> tuple[Reading, list[NoteReading]] | None:
    """As in the pipeline, only a note that the joint search does not solve."""
    assert not isinstance(trial.source, str)
    transcript = transcribe_photos(trial.source, call := call_for(trial))
    call.require_glyphs(len(transcript.clusterer.path))
    if not is_note(transcript):
        return None
    joint = refine(transcript, search(transcript, transcript.knowledge, False).solution, transcript.knowledge)
    return None if verdict_for(1 - page_confidence(joint)) == "solved" else (joint, readings_as_note(transcript))


def note_makers(library: Library, data: Path, pages: int, passages: int) -> dict[tuple[int, int], TrialMaker]:
    """By kind and number, which seed each trial."""
    generated: TrialMaker = partial(note_trial, library, data / "corpora_heldout")
    real = held_out_pages(data / "hands") * passages
    makers = {(0, number): generated for number in range(pages)}
    return makers | {(1, number): partial(real_note_trial, path) for number, path in enumerate(real)}


def note_observations(makers: dict[tuple[int, int], TrialMaker], seed: int, cache: Path) -> list[NoteObservation]:
    """One for each reading of each note."""
    seen: list[NoteObservation] = []
    for trial, (joint, notes) in read_trials(makers, _read, seed, cache):
        texts = ["".join(text or "" for text in note.reading.texts) for note in notes]
        errors = [min(ned(text, trial.plaintext, trial.language), 1) for text in texts]
        seen += map(NoteObservation, note_signs(notes, joint), errors)
    return seen


def fit_note_verdict(seen: list[NoteObservation], target: Path) -> None:
    signs, errors = (np.array(column) for column in zip(*seen, strict=True))
    write_networks(page_networks(signs, errors, np.ones(len(seen))), target)
