"""One try at a transcript as letters: key, reading, confidence."""

from dataclasses import replace

from ..decipherment.foreign_runs import rarities
from ..decipherment.joint.rounds import read_jointly, read_onward, unaided_reading
from ..decipherment.key_search.language_choice import Solved
from ..decipherment.knowledge import Knowledge, cipher_of
from ..decipherment.reading import Reading, read_by_key
from ..decipherment.solution import Solution
from ..decipherment.word_check import checked_by_words
from ..features.looks import looks_of
from ..features.transcriber import Grouping
from ..verdict.calibration import page_confidence
from ..verdict.lost import Lost, lost_writing
from ..verdict.own_key import Reread
from .corrections import crib_places
from .symbols import regrouped_by_looks
from .transcript import Transcript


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


def lost_in(transcript: Transcript, reading: Reading) -> Lost:
    ink = transcript.evidence.ink_shares[reading.grouping.path]
    return lost_writing(reading.texts, ink, rarities(reading.units, reading.glyph_units))


def read_share(transcript: Transcript, lost: Lost) -> float:
    return (1 - transcript.passages.left_out_share) * (1 - lost.share)


def confidence_of(transcript: Transcript, reading: Reading) -> float:
    if not transcript.earlier:
        return page_confidence(reading)
    options, knowledge = transcript.call.options, transcript.knowledge
    corrected = bool(options.labels or options.crib or any(belief.locked for belief in knowledge.symbols.values()))
    unaided = unaided_reading(transcript.evidence, reading, knowledge)
    share = read_share(transcript, lost_in(transcript, reading))
    return page_confidence(reading, Reread(transcript.earlier.share, unaided, corrected, share))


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


def joint_reading(transcript: Transcript, solution: Solution) -> tuple[Reading, float]:
    reading = refine(transcript, solution, transcript.knowledge)
    return reading, confidence_of(transcript, reading)


def tidied(transcript: Transcript, reading: Reading) -> Reading:
    """For a reading that is not unsolved."""
    return regrouped_by_looks(transcript.evidence, _checked_by_words(transcript, reading))
