"""Read a doubtful page several times, and let the readings vote.

Another seed alone repeats most mistakes, since it has the same cuts and vectors. At another scale those differ too.
"""

from collections.abc import Iterator
from statistics import fmean

from ..decipherment.reading import Reading
from ..decipherment.voting import Ballot, ballot_of, voted_reading
from ..errors import LimitExceeded, NothingToRead
from ..verdict.agreement import voted_confidence
from ..verdict.calibration import CONVINCING, verdict_for
from ..verdict.tries import SHORT, wants_another_try
from .call import Letters
from .letters import joint_reading, search, tidied
from .symbols import regrouped_by_looks
from .transcript import Transcript, transcribe_photos

_ZOOMS = (1.06, 0.94, 1.12, 0.88)  # within what the segmenter's training varied by
_MOST_WRITING = 6000  # glyphs, clear ones too, for a second transcript to fit a worker's memory
_MOSTLY_CLEAR = 2.5  # times a short cipher's most glyphs: more writing is slow to find again
_FEWEST_GLYPHS = 0.5  # share of the first try's; with fewer, another has missed the cipher


def _zooms(transcript: Transcript) -> tuple[float, ...]:
    """One for each further try. A try at 1 has the same transcript, and is quick."""
    call, writing = transcript.call, transcript.passages.glyphs
    short = len(transcript.clusterer.path) <= SHORT and writing <= _MOSTLY_CLEAR * SHORT
    affordable = writing <= _MOST_WRITING if call.options.effort == "thorough" else short
    return _ZOOMS if affordable and call.effort.tries > 1 else (1.0,) * (call.effort.tries - 1)


def _seen_at(transcript: Transcript, zoom: float) -> Transcript | None:
    if zoom == 1:
        return transcript
    try:
        other = transcribe_photos(transcript.photos, transcript.call, transcript.arrangement, zoom)
    except (NothingToRead, LimitExceeded):  # the first cutting only just passed
        return None
    return other if len(other.clusterer.path) >= _FEWEST_GLYPHS * len(transcript.clusterer.path) else None


def _ballot(own: Transcript, reading: Reading, first: Transcript) -> Ballot:
    return ballot_of(tidied(own, reading), own.evidence.lattice, first.evidence.lattice)


def _another_try(first: Transcript, zoom: float, language: str) -> tuple[Ballot, float] | None:
    if not (own := _seen_at(first, zoom)):
        return None
    reading, confidence = joint_reading(own, search(own, own.knowledge, False, language).solution)
    counts = confidence > CONVINCING and not first.call.clock.out_of_time()
    return (_ballot(own, reading, first), confidence) if counts else None


def _readable_tries(transcript: Transcript, reading: Reading, confidence: float) -> Iterator[tuple[Ballot, float]]:
    call, zooms, confidences = transcript.call, _zooms(transcript), []
    if verdict_for(1 - confidence) != "unsolved":
        confidences.append(confidence)
        yield _ballot(transcript, reading, transcript), confidence
    for done, zoom in enumerate(zooms, 1):
        if confidences and not wants_another_try(fmean(confidences), len(reading.glyph_units), call.options.effort):
            return
        if (not confidences and done >= call.effort.tries) or call.clock.out_of_time():
            return
        with call.clock.repeating(f"Reading it again, to compare (try {done + 1} of up to {len(zooms) + 1})"):
            another = _another_try(transcript, zoom, reading.units.model.alphabet.code)
        if another:
            confidences.append(another[1])
            yield another


def read_by_vote(transcript: Transcript, reading: Reading, confidence: float) -> Letters | None:
    """Given the first try, whose lattice the result has, since solving again starts from that. None if no try reads."""
    if not (tries := list(_readable_tries(transcript, reading, confidence))):
        return None
    ballots = [ballot for ballot, _ in tries]
    voted = voted_reading(transcript.evidence, ballots)
    confidence = voted_confidence(voted, [ballot.reading for ballot in ballots], fmean(each for _, each in tries))
    if verdict_for(1 - confidence) == "unsolved":
        return None
    return Letters(regrouped_by_looks(transcript.evidence, voted), confidence, "joint-search", ())
