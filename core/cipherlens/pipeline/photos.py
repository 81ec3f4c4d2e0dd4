"""The stages for photos: pages, glyphs, vectors, clusters, key, reading."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from ..decipherment.joint.rounds import read_jointly
from ..decipherment.key_search.language_choice import Solved
from ..decipherment.key_search.polishing import Solution, polish
from ..decipherment.knowledge import Knowledge, cipher_of
from ..decipherment.paper.published import read_by_key
from ..decipherment.reading import Reading, majority_key
from ..errors import BadOption
from ..features.clustering import gmm_clusters
from ..features.shortlist import gather_evidence
from ..features.transcriber import Clusterer, Evidence, Grouping, transcribe_glyphs
from ..verdict.calibration import page_confidence, verdict_for
from .assembly import Layout, photo_layout
from .call import Call, Outcome
from .corrections import KnownSymbols, crib_places, labelled_glyphs, pictured_symbols
from .pages import Pages, cut_pages
from .symbols import merged_clusters, numbered

_PUBLISHED = ("3-stage", "2-stage")
_TURNED = (
    "The writing reads from its end, so the page was taken as upside down. If it runs right to left, set 'direction'."
)


@dataclass(frozen=True)
class Seen:
    """The photos, transcribed without any language."""

    call: Call
    pages: Pages
    evidence: Evidence
    known: KnownSymbols
    clusterer: Clusterer

    def transcription(self) -> Grouping:
        options = self.call.options
        grouping = self.clusterer.grouping(options.alphabet_size or "usual")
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
        return photo_layout(self.evidence, grouping, ids, [(info.width, info.height) for info in self.pages.infos])


def see(photos: Sequence[bytes], call: Call, turned: bool = False) -> Seen:
    options, simmat = call.options, call.options.features == "simmat"
    if simmat and options.key:
        raise BadOption("Features 'simmat' compare the glyphs of one request only, so cannot use a key. Use 'snn'.")
    known, examples = pictured_symbols(options.key)
    recut = not (options.method in _PUBLISHED or simmat or options.glyphs_per_row)
    pages = cut_pages(photos, options, call.limits, call.clock, call.effort.leeway if recut else -1, turned)
    evidence = gather_evidence(pages.lattice, examples, simmat, call.effort.alternatives, call.clock)
    return Seen(call, replace(pages, lattice=evidence.lattice), evidence, known, transcribe_glyphs(evidence, recut))


def search(seen: Seen, knowledge: Knowledge, either_way_up: bool) -> Solved:
    """Too many clusters cost little and too few cost much, so several counts are tried."""
    size, clusterer = seen.call.options.alphabet_size, seen.clusterer
    groupings = map(clusterer.grouping, (size, size * 3 // 2) if size else ("usual", "coarse", "fine"))  # type: ignore[arg-type]
    distinct = {grouping.clusters(seen.evidence.examples): grouping for grouping in groupings}
    ciphers = [cipher_of(seen.evidence, grouping, knowledge) for grouping in distinct.values()]
    return seen.call.solve(ciphers + [ciphers[0].reversed()] * either_way_up, knowledge.texts)


def refine(seen: Seen, solution: Solution, knowledge: Knowledge) -> Reading:
    call, grouping = seen.call, Grouping(seen.clusterer.path, solution.cipher.symbols)
    if call.options.crib:
        places = crib_places(read_by_key(grouping.path, solution), call.options.crib) or {}
        glyphs = {int(grouping.path[place]): text for place, text in places.items()}
        knowledge = replace(knowledge, glyphs=glyphs | knowledge.glyphs)
    return read_jointly(seen.evidence, grouping, solution, knowledge, call.effort.rounds, call.rng, call.clock)


def _unbent(seen: Seen, solution: Solution, knowledge: Knowledge) -> Reading:
    """The key on the plain transcription: a language that explains nothing must not move cuts or clusters."""
    plain = seen.transcription()
    cipher = cipher_of(seen.evidence, plain, knowledge)
    key = majority_key(plain.labels, solution.key[solution.cipher.symbols], cipher.kinds)
    return read_by_key(plain.path, polish(cipher, solution.units, solution.spacing, key))


def read_photos(photos: Sequence[bytes], call: Call, turned: bool = False) -> Outcome:
    seen, method = see(photos, call, turned), call.options.method
    call.require_glyphs(len(seen.clusterer.path))
    labelled, warnings = labelled_glyphs(seen.evidence.lattice, call.options.labels)
    knowledge, solved = Knowledge(seen.known.beliefs, labelled), None
    if method not in _PUBLISHED or len(call.languages) > 1:
        solved = search(seen, knowledge, either_way_up=not turned)
        if solved.solution.cipher.backwards:
            del seen
            return read_photos(photos, call, turned=True)
    if solved and method not in _PUBLISHED:
        reading = refine(seen, solved.solution, knowledge)
        confidence = page_confidence(reading)
        if verdict_for(1 - confidence) == "unsolved" and not labelled:
            reading = _unbent(seen, solved.solution, knowledge)
        if method == "auto":
            method = "2-stage" if np.array_equal(reading.grouping.path, seen.evidence.lattice.likeliest) else "1-stage"
    else:
        grouping = seen.transcription()
        vectors = seen.evidence.vectors[grouping.path] if method == "2-stage" else None
        reading = call.read_as_published(grouping.path, cipher_of(seen.evidence, grouping, knowledge), vectors, solved)
        confidence = page_confidence(reading)
    layout = seen.layout(reading.grouping, None if verdict_for(1 - confidence) == "unsolved" else reading.key)
    warnings = [*seen.pages.warnings, *warnings, *[_TURNED] * turned]
    ranking = solved.languages if solved else ()
    return Outcome(layout, reading, confidence, method, ranking, tuple(warnings), seen.pages.infos)
