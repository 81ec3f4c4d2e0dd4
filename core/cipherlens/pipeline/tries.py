"""Read a doubtful page several times, and let the readings vote.

Another seed alone repeats most mistakes, since it has the same cuts and vectors. At another scale those differ too.
"""

from collections.abc import Callable
from statistics import fmean
from typing import NamedTuple

from ..decipherment.key_search.language_choice import Solved
from ..decipherment.voting import Ballot, ballot_of, voted_reading
from ..errors import LimitExceeded, NothingToRead
from ..segmentation.overlaps import Footprints, footprints_of
from ..verdict.agreement import voted_confidence
from ..verdict.calibration import CONVINCING, verdict_for
from ..verdict.tries import SHORT, wants_another_try
from .call import Letters
from .letters import search
from .notes import is_note
from .symbols import regrouped_by_looks
from .transcript import Transcript, transcribe_photos
from .unsolved import on_plain_clusters

Read = Callable[[Transcript, Solved], Letters]
_ZOOMS = (1.06, 0.94, 1.12, 0.88)  # within what the segmenter's training varied by
_MOST_WRITING = 6000  # glyphs, clear ones too, for a second transcript to fit a worker's memory
_MOSTLY_CLEAR = 2.5  # times a short cipher's most glyphs: more writing is slow to find again
_FEWEST_GLYPHS = 0.5  # share of the first try's; with fewer, another has missed the cipher


class _Try(NamedTuple):
    letters: Letters
    ballot: Ballot


def _confidence(tries: list[_Try]) -> float:
    return fmean(each.letters.confidence for each in tries)


def _zooms(transcript: Transcript) -> tuple[float, ...]:
    """One for each further try. A try at 1 has the same transcript, and is quick."""
    call, writing = transcript.call, transcript.passages.glyphs
    if call.options.key or transcript.known.symbols:  # a vote would not keep their clusters
        return ()
    if is_note(transcript) and call.options.effort != "thorough":  # it has been searched three times already
        return ()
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


def _another_try(
    transcript: Transcript, zoom: float, language: str | None, common: Footprints, read: Read
) -> _Try | None:
    if not (own := _seen_at(transcript, zoom)):
        return None
    letters = read(own, search(own, own.knowledge, either_way_up=False, language=language))
    if letters.confidence <= CONVINCING or transcript.call.clock.out_of_time():
        return None
    return _Try(letters, ballot_of(letters.reading, own.evidence.lattice, common))


def _is_enough(transcript: Transcript, readable: list[_Try], done: int) -> bool:
    if not readable:
        return done >= transcript.call.effort.tries
    return not wants_another_try(_confidence(readable), len(transcript.clusterer.path), transcript.call.options.effort)


def _readable_tries(transcript: Transcript, first: Letters, read: Read) -> list[_Try]:
    """The first of them settles the language, which an unsolved try cannot tell."""
    if not (zooms := _zooms(transcript)):
        return []
    clock, lattice, readable = transcript.call.clock, transcript.evidence.lattice, []
    common = footprints_of(lattice.glyphs)
    if verdict_for(1 - first.confidence) != "unsolved":
        readable.append(_Try(first, ballot_of(first.reading, lattice, common)))
    for done, zoom in enumerate(zooms, 1):
        if _is_enough(transcript, readable, done) or clock.out_of_time():
            break
        language = readable[0].letters.reading.units.model.alphabet.code if readable else None
        with clock.repeating(f"Reading it again, to compare (try {done + 1} of up to {len(zooms) + 1})"):
            if another := _another_try(transcript, zoom, language, common, read):
                readable.append(another)
    return readable


def read_by_vote(transcript: Transcript, first: Letters, read: Read) -> Letters:
    """The result has the `first` try's lattice, since solving again starts from that."""
    tries = _readable_tries(transcript, first, read)
    if all(each.letters is first for each in tries):
        return first
    voted = voted_reading(transcript.evidence, [each.ballot for each in tries])
    confidence = voted_confidence(voted, [each.letters.reading for each in tries], _confidence(tries))
    if verdict_for(1 - confidence) == "unsolved":
        return first._replace(reading=on_plain_clusters(transcript, first.reading), confidence=confidence)
    return tries[0].letters._replace(reading=regrouped_by_looks(transcript.evidence, voted), confidence=confidence)
