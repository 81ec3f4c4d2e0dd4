"""The stages for photos: pages, glyphs, vectors, clusters, key, reading."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from ..decipherment.joint.rounds import read_jointly
from ..decipherment.key_search.language_choice import Solved
from ..decipherment.key_search.polishing import polish
from ..decipherment.knowledge import Knowledge, cipher_of
from ..decipherment.reading import Reading, majority_key, read_by_key
from ..decipherment.solution import Solution
from ..errors import BadOption
from ..features.clustering import Grain, gmm_clusters
from ..features.shortlist import gather_evidence
from ..features.transcriber import Clusterer, Evidence, Grouping, transcribe_glyphs
from ..options import Label
from ..result import PageInfo
from ..verdict.calibration import page_confidence, verdict_for
from .assembly import Layout, photo_layout
from .call import Call, Outcome
from .corrections import KnownSymbols, crib_places, pictured_symbols, with_labelled_symbols
from .labels import knowledge_from, labelled_edges, with_labels_imposed
from .pages import cut_pages
from .symbols import merged_clusters, numbered

_PUBLISHED = ("3-stage", "2-stage")
_TURNED = (
    "The writing reads from its end, so the page was taken as upside down. If it runs right to left, set 'direction'."
)


@dataclass(frozen=True)
class Transcript:
    """The photos' glyphs and clusters, found without any language."""

    call: Call
    pages: tuple[PageInfo, ...]
    warnings: tuple[str, ...]
    evidence: Evidence
    known: KnownSymbols
    clusterer: Clusterer
    labelled: dict[int, Label]  # by edge

    @cached_property
    def knowledge(self) -> Knowledge:
        from_labels = knowledge_from(self.labelled, [symbol.id for symbol in self.known.symbols])
        return replace(from_labels, symbols=self.known.beliefs)

    def clustered(self, size: Grain | int) -> Grouping:
        return self.knowledge.regrouped(self.clusterer.grouping(size), self.evidence)

    def grouping(self) -> Grouping:
        options = self.call.options
        grouping = self.clustered(options.alphabet_size or "usual")
        if options.method not in _PUBLISHED or self.known.symbols:
            return grouping
        labels = gmm_clusters(self.evidence.vectors[grouping.path], grouping.labels, options.covariance)
        return Grouping(grouping.path, labels)

    def layout(self, grouping: Grouping, key: np.ndarray | None = None) -> Layout:
        """Given the `key` of a good reading, clusters that are drawings of one symbol get one ID."""
        options, known = self.call.options, [symbol.id for symbol in self.known.symbols]
        into = np.arange(grouping.clusters(self.evidence.examples))
        if key is not None:
            vectors = self.evidence.vectors[grouping.path]
            into = merged_clusters(vectors, grouping.labels, key, len(known), options.cipher == "simple")
        ids = numbered(grouping.labels, into, known, {s.id for s in options.key.symbols} if options.key else set())
        return photo_layout(self.evidence, grouping, ids, [(info.width, info.height) for info in self.pages])


def transcribe_photos(photos: Sequence[bytes], call: Call, turned: bool = False) -> Transcript:
    options, simmat = call.options, call.options.features == "simmat"
    if simmat and options.key:
        raise BadOption("Features 'simmat' compare the glyphs of one request only, so cannot use a key. Use 'snn'.")
    known, examples = with_labelled_symbols(*pictured_symbols(options.key), options.labels, options.key)
    recut = not (options.method in _PUBLISHED or simmat or options.glyphs_per_row)
    pages = cut_pages(photos, options, call.limits, call.clock, call.effort.leeway if recut else -1, turned)
    evidence = gather_evidence(pages.lattice, examples, simmat, call.effort.alternatives, call.clock)
    infos, warnings = pages.infos, pages.warnings
    del pages  # its lattice is the whole one, and large
    labelled, unused = labelled_edges(evidence.lattice, options.labels)
    return Transcript(call, infos, (*warnings, *unused), evidence, known, transcribe_glyphs(evidence, recut), labelled)


def search(transcript: Transcript, knowledge: Knowledge, either_way_up: bool) -> Solved:
    """Too many clusters cost little and too few cost much, so several counts are tried."""
    size = transcript.call.options.alphabet_size
    groupings = map(transcript.clustered, (size, size * 3 // 2) if size else ("usual", "coarse", "fine"))  # type: ignore[arg-type]
    distinct = {grouping.clusters(transcript.evidence.examples): grouping for grouping in groupings}
    ciphers = [cipher_of(transcript.evidence, grouping, knowledge) for grouping in distinct.values()]
    return transcript.call.solve(ciphers + [ciphers[0].reversed()] * either_way_up, knowledge.texts)


def refine(transcript: Transcript, solution: Solution, knowledge: Knowledge) -> Reading:
    call, grouping = transcript.call, Grouping(transcript.clusterer.path, solution.cipher.symbols)
    if call.options.crib:
        places = crib_places(read_by_key(grouping.path, solution), call.options.crib) or {}
        glyphs = {int(grouping.path[place]): text for place, text in places.items()}
        knowledge = replace(knowledge, glyphs=glyphs | knowledge.glyphs)
    return read_jointly(transcript.evidence, grouping, solution, knowledge, call.effort.rounds, call.rng, call.clock)


def _read_by_shape(transcript: Transcript, solution: Solution, knowledge: Knowledge) -> Reading:
    """The key on the plain transcription: a language that explains nothing must not move cuts or clusters."""
    plain = transcript.grouping()
    cipher = cipher_of(transcript.evidence, plain, knowledge)
    key = majority_key(plain.labels, solution.key[solution.cipher.symbols], cipher.kinds)
    return read_by_key(plain.path, polish(cipher, solution.units, solution.spacing, key))


def _read_jointly(transcript: Transcript, solution: Solution, knowledge: Knowledge) -> tuple[Reading, float]:
    reading = refine(transcript, solution, knowledge)
    confidence = page_confidence(reading)
    if verdict_for(1 - confidence) == "unsolved":
        reading = _read_by_shape(transcript, solution, knowledge)
    return reading, confidence


def _read_as_published(transcript: Transcript, solved: Solved | None, knowledge: Knowledge) -> tuple[Reading, float]:
    call, evidence, grouping = transcript.call, transcript.evidence, transcript.grouping()
    vectors = evidence.vectors[grouping.path] if call.options.method == "2-stage" else None
    reading = call.read_as_published(grouping.path, cipher_of(evidence, grouping, knowledge), vectors, solved)
    return reading, page_confidence(reading)


def read_photos(photos: Sequence[bytes], call: Call, turned: bool = False) -> Outcome:
    transcript, method = transcribe_photos(photos, call, turned), call.options.method
    call.require_glyphs(len(transcript.clusterer.path))
    knowledge, solved = transcript.knowledge, None
    if method not in _PUBLISHED or len(call.languages) > 1:
        solved = search(transcript, knowledge, either_way_up=not turned)
        if solved.solution.cipher.backwards:
            del transcript
            return read_photos(photos, call, turned=True)
    if solved and method not in _PUBLISHED:
        reading, confidence = _read_jointly(transcript, solved.solution, knowledge)
    else:
        reading, confidence = _read_as_published(transcript, solved, knowledge)
    if method == "auto":
        method = (
            "2-stage" if np.array_equal(reading.grouping.path, transcript.evidence.lattice.likeliest) else "1-stage"
        )
    reading = with_labels_imposed(reading, knowledge)
    labels = (transcript.labelled.get(edge) for edge in reading.grouping.path.tolist())
    given = {place: label.text for place, label in enumerate(labels) if label and label.text is not None}
    layout = transcript.layout(reading.grouping, None if verdict_for(1 - confidence) == "unsolved" else reading.key)
    warnings = [*transcript.warnings, *[_TURNED] * turned]
    ranking = solved.languages if solved else ()
    return Outcome(layout, reading, confidence, method, ranking, tuple(warnings), transcript.pages, given=given)
