"""The stages for photos from clusters on: key, reading, confidence.

The stages for digits, notes and further tries are imported where needed, or they would delay the command for any page.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from typing import TYPE_CHECKING

from ..decipherment.foreign_runs import rarities
from ..decipherment.joint.rounds import read_jointly, read_onward, unaided_reading
from ..decipherment.key_search.language_choice import Solved
from ..decipherment.knowledge import Knowledge, cipher_of
from ..decipherment.reading import Reading, read_by_key
from ..decipherment.solution import Solution
from ..decipherment.word_check import checked_by_words
from ..features.looks import looks_of
from ..features.transcriber import Grouping
from ..verdict.calibration import CONVINCING, page_confidence, verdict_for
from ..verdict.lost import Lost, lost_writing
from ..verdict.own_key import Reread
from ..verdict.tries import wants_another_try
from .across import pages_read_across
from .call import PUBLISHED_SEARCHES, Call, Letters, Outcome
from .checkpoint import AS_SEEN, Arrangement
from .code_hints import must_be_codes
from .corrections import crib_places
from .earlier import with_no_needless_symbol
from .labels import with_labels_imposed
from .symbols import regrouped_by_looks
from .transcript import PUBLISHED, Transcript, transcribe_photos
from .unsolved import on_plain_clusters

if TYPE_CHECKING:
    from .code_results import CodeOutcome

_SEARCHES = {method: search for search, method in PUBLISHED_SEARCHES.items()}


def search(transcript: Transcript, knowledge: Knowledge, either_way_up: bool, language: str | None = None) -> Solved:
    """Too many clusters cost little and too few cost much, so several counts are tried."""
    size = transcript.call.options.alphabet_size
    groupings = map(transcript.clustered, (size, size * 3 // 2) if size else ("usual", "coarse", "fine"))  # type: ignore[arg-type]
    distinct = {grouping.clusters(transcript.evidence.examples): grouping for grouping in groupings}
    ciphers = [cipher_of(transcript.evidence, grouping, knowledge) for grouping in distinct.values()]
    return transcript.call.solve(ciphers + [ciphers[0].reversed()] * either_way_up, knowledge.texts, language)


def _with_crib(knowledge: Knowledge, reading: Reading, crib: str) -> Knowledge:
    glyphs = {int(reading.grouping.path[place]): text for place, text in (crib_places(reading, crib) or {}).items()}
    return replace(knowledge, glyphs=glyphs | knowledge.glyphs)


def refine(transcript: Transcript, solution: Solution, knowledge: Knowledge) -> Reading:
    call, grouping = transcript.call, Grouping(transcript.clusterer.path, solution.cipher.symbols)
    if call.options.crib:
        knowledge = _with_crib(knowledge, read_by_key(grouping.path, solution), call.options.crib)
    if transcript.goes_on:
        return read_onward(transcript.evidence, grouping, solution, knowledge, call.clock)
    return read_jointly(transcript.evidence, grouping, solution, knowledge, call.effort.rounds, call.rng, call.clock)


def _lost(transcript: Transcript, reading: Reading) -> Lost:
    ink = transcript.evidence.ink_shares[reading.grouping.path]
    return lost_writing(reading.texts, ink, rarities(reading.units, reading.glyph_units))


def _read_share(transcript: Transcript, lost: Lost) -> float:
    return (1 - transcript.passages.left_out_share) * (1 - lost.share)


def _confidence(transcript: Transcript, reading: Reading) -> float:
    if not transcript.earlier:
        return page_confidence(reading)
    options, knowledge = transcript.call.options, transcript.knowledge
    corrected = bool(options.labels or options.crib or any(belief.locked for belief in knowledge.symbols.values()))
    unaided = unaided_reading(transcript.evidence, reading, knowledge)
    read_share = _read_share(transcript, _lost(transcript, reading))
    return page_confidence(reading, Reread(transcript.earlier.share, unaided, corrected, read_share))


def _checked_by_words(transcript: Transcript, reading: Reading) -> Reading:
    lattice, knowledge, path = transcript.evidence.lattice, transcript.knowledge, reading.grouping.path
    if crib := transcript.call.options.crib:
        knowledge = _with_crib(knowledge, reading, crib)
    return checked_by_words(
        reading,
        lattice.row_starts[lattice.starts[path]],
        looks_of(transcript.evidence, reading.grouping),
        fixed=knowledge.glyphs.keys() | knowledge.clusters.keys(),
        staying=knowledge.earlier,
        beliefs=knowledge.beliefs(reading.grouping),
    )


def _read_jointly(transcript: Transcript, solution: Solution) -> tuple[Reading, float]:
    reading = refine(transcript, solution, transcript.knowledge)
    return reading, _confidence(transcript, reading)


def _tidied(transcript: Transcript, reading: Reading) -> Reading:
    """For a reading that is not unsolved."""
    return regrouped_by_looks(transcript.evidence, _checked_by_words(transcript, reading))


def _best_of_tries(transcript: Transcript, reading: Reading, confidence: float) -> tuple[Reading, float]:
    """The best of several would flatter, so the confidence is the mean of those that read."""
    from ..verdict.agreement import likeliest_try

    call, language = transcript.call, reading.units.model.alphabet.code
    readable = [] if verdict_for(1 - confidence) == "unsolved" else [(reading, confidence)]
    for _ in range(call.effort.tries - 1):
        if not wants_another_try(confidence, len(reading.glyph_units)) or call.clock.out_of_time():
            break
        solved = search(transcript, transcript.knowledge, either_way_up=False, language=language)
        other, theirs = _read_jointly(transcript, solved.solution)
        if theirs > CONVINCING:
            readable.append((other, theirs))
            confidence = sum(each for _, each in readable) / len(readable)
    return likeliest_try(readable) if readable else reading, confidence


def _read_by_search(transcript: Transcript, solved: Solved) -> Letters:
    reading, confidence = _read_jointly(transcript, solved.solution)
    if wants_another_try(confidence, len(reading.glyph_units)) and not transcript.call.options.key:
        from .notes import is_note, read_as_note

        if not is_note(transcript):
            reading, confidence = _best_of_tries(transcript, reading, confidence)
        elif (note := read_as_note(transcript, reading)) and note.confidence > confidence:
            if verdict_for(1 - note.confidence) == "unsolved":
                # Left as they are, its letters may still give a crib.
                return note._replace(reading=on_plain_clusters(transcript, note.reading, passes=0))
            return note._replace(reading=_tidied(transcript, note.reading))
    if transcript.goes_on:  # its words have been checked
        reading = replace(reading, grouping=with_no_needless_symbol(transcript.evidence, reading.grouping, reading.key))
    elif verdict_for(1 - confidence) == "unsolved":
        reading = on_plain_clusters(transcript, read_by_key(transcript.clusterer.path, solved.solution))
    else:
        reading = _tidied(transcript, reading)
    return Letters(reading, confidence, "joint-search", solved.languages)


def _read_as_published(transcript: Transcript, solved: Solved | None) -> Letters:
    call, evidence, grouping = transcript.call, transcript.evidence, transcript.grouping()
    vectors = evidence.vectors[grouping.path] if call.options.method == "2-stage" else None
    reading = call.read_as_published(
        grouping.path, cipher_of(evidence, grouping, transcript.knowledge), vectors, solved
    )
    ranking = solved.languages if solved else ()
    return Letters(reading, _confidence(transcript, reading), _SEARCHES[call.options.method], ranking)


def _as_letters(transcript: Transcript, letters: Letters) -> Outcome:
    reading, confidence = with_labels_imposed(letters.reading, transcript.knowledge), letters.confidence
    labels = (transcript.labelled.get(edge) for edge in reading.grouping.path.tolist())
    layout = transcript.layout(reading.grouping, None if verdict_for(1 - confidence) == "unsolved" else reading.key)
    lost = _lost(transcript, reading)
    return Outcome(
        layout,
        reading,
        min(confidence * _read_share(transcript, lost), 1 - lost.unread_share),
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


def read_photos(photos: Sequence[bytes], call: Call) -> Outcome | CodeOutcome:
    found: Outcome | CodeOutcome | Arrangement = AS_SEEN
    while isinstance(found, Arrangement):
        found = _read_as_arranged(transcribe_photos(photos, call, found))
    return found
