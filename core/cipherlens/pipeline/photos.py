"""The stages for photos from clusters on, and the choice among them.

The stages for digits, notes and further tries are imported where needed, or they would delay the command for any page.
"""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from typing import TYPE_CHECKING

from ..decipherment.key_search.language_choice import Solved
from ..decipherment.knowledge import cipher_of
from ..decipherment.reading import read_by_key
from ..errors import LimitExceeded, NothingToRead
from ..segmentation.grid import stand_on_a_grid
from ..verdict.calibration import CONVINCING, verdict_for
from ..verdict.tries import wants_another_try
from .across import pages_read_across
from .call import PUBLISHED_SEARCHES, Call, Letters, Outcome
from .checkpoint import AS_SEEN, Arrangement, given_checkpoint
from .code_hints import must_be_codes
from .earlier import with_no_needless_symbol
from .labels import with_labels_imposed
from .letters import confidence_of, joint_reading, lost_in, read_share, search, tidied
from .transcript import PUBLISHED, Transcript, transcribe_photos
from .unsolved import on_plain_clusters

if TYPE_CHECKING:
    from .code_results import CodeOutcome

_SEARCHES = {method: search for search, method in PUBLISHED_SEARCHES.items()}
_MOST_TO_TURN = 3000  # glyphs; the first reading is held in memory meanwhile


def _read_once(transcript: Transcript, solved: Solved) -> Letters:
    reading, confidence = joint_reading(transcript, solved.solution)
    if wants_another_try(confidence, len(reading.glyph_units)):
        from .notes import is_note, read_as_note

        if is_note(transcript) and (note := read_as_note(transcript, reading)) and note.confidence > confidence:
            return note
    if transcript.goes_on:  # its words have been checked
        reading = replace(reading, grouping=with_no_needless_symbol(transcript.evidence, reading.grouping, reading.key))
    elif verdict_for(1 - confidence) == "unsolved":
        reading = on_plain_clusters(transcript, read_by_key(transcript.clusterer.path, solved.solution))
    else:
        reading = tidied(transcript, reading)
    return Letters(reading, confidence, "joint-search", solved.languages)


def _read_by_search(transcript: Transcript, solved: Solved) -> Letters:
    first = _read_once(transcript, solved)
    if not wants_another_try(first.confidence, len(transcript.clusterer.path), transcript.call.options.effort):
        return first
    from .tries import read_by_vote

    return read_by_vote(transcript, first, _read_once)


def _read_as_published(transcript: Transcript, solved: Solved | None) -> Letters:
    call, evidence, grouping = transcript.call, transcript.evidence, transcript.grouping()
    vectors = evidence.vectors[grouping.path] if call.options.method == "2-stage" else None
    reading = call.read_as_published(
        grouping.path, cipher_of(evidence, grouping, transcript.knowledge), vectors, solved
    )
    ranking = solved.languages if solved else ()
    return Letters(reading, confidence_of(transcript, reading), _SEARCHES[call.options.method], ranking)


def _as_letters(transcript: Transcript, letters: Letters) -> Outcome:
    reading, confidence = with_labels_imposed(letters.reading, transcript.knowledge), letters.confidence
    labels = (transcript.labelled.get(edge) for edge in reading.grouping.path.tolist())
    layout = transcript.layout(reading.grouping, None if verdict_for(1 - confidence) == "unsolved" else reading.key)
    lost = lost_in(transcript, reading)
    return Outcome(
        layout,
        reading,
        min(confidence * read_share(transcript, lost), 1 - lost.unread_share),
        letters.search,
        letters.ranking,
        transcript.warnings + lost.warnings([segment.page for segment in layout.segments]),
        transcript.pages,
        given={place: label.text for place, label in enumerate(labels) if label and label.text is not None},
    )


def _read_as_arranged(transcript: Transcript) -> Outcome | CodeOutcome | Arrangement:
    """Or another arrangement, if the reading shows this one to be wrong."""
    call, method, arrangement, solved = transcript.call, transcript.call.options.method, transcript.arrangement, None
    call.require_glyphs(len(transcript.clusterer.path))
    if must_be_codes(call.options):
        from .photo_codes import as_digits, read_digits

        return as_digits(transcript, read_digits(transcript))
    if method not in PUBLISHED or len(call.languages) > 1:
        solved = search(transcript, transcript.knowledge, either_way_up=not arrangement.turned)
        if solved.solution.cipher.backwards:
            return replace(arrangement, turned=True)
    if solved and method not in PUBLISHED:
        letters = _read_by_search(transcript, solved)
    else:
        letters = _read_as_published(transcript, solved)
    reading, confidence = letters.reading, letters.confidence
    # Letters come first: a clean alphabet can look as few as ten shapes, and would pass for a polyphonic cipher.
    if verdict_for(1 - confidence) != "solved":
        from .photo_codes import as_digits, digits_instead

        if digits := digits_instead(transcript, confidence):
            return as_digits(transcript, digits)
    readable = verdict_for(1 - confidence) != "unsolved"
    if readable and not arrangement.across and (across := pages_read_across(transcript.evidence.lattice, reading)):
        return replace(arrangement, across=across)
    return _as_letters(transcript, letters)


def _read_from(arrangement: Arrangement, photos: Sequence[bytes], call: Call) -> Outcome | CodeOutcome:
    found: Outcome | CodeOutcome | Arrangement = arrangement
    while isinstance(found, Arrangement):
        found = _read_as_arranged(transcribe_photos(photos, call, found))
    return found


def _may_lie_sideways(outcome: Outcome, photos: Sequence[bytes], call: Call) -> bool:
    """A checkpoint's pages have been tried that way already."""
    glyphs, options = outcome.layout.glyphs or [], call.options
    affordable = call.effort.tries > 1 and len(glyphs) <= _MOST_TO_TURN and options.method not in PUBLISHED
    if verdict_for(1 - outcome.confidence) != "unsolved" or not affordable:
        return False
    return stand_on_a_grid(glyphs) and not given_checkpoint(photos, options, len(outcome.pages))


def read_photos(photos: Sequence[bytes], call: Call) -> Outcome | CodeOutcome:
    outcome = _read_from(AS_SEEN, photos, call)
    if isinstance(outcome, Outcome) and _may_lie_sideways(outcome, photos, call) and not call.clock.out_of_time():
        with call.clock.repeating("Reading it again, turned on its side"), suppress(NothingToRead, LimitExceeded):
            turned = _read_from(Arrangement(sideways=True), photos, call)
            if isinstance(turned, Outcome) and turned.confidence > CONVINCING:
                return turned
    return outcome
