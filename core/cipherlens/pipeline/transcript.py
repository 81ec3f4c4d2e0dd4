"""The stages for photos that need no language: pages, glyphs, vectors, clusters."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from ..decipherment.cipher import Origin
from ..decipherment.knowledge import Knowledge, favouring
from ..errors import BadOption
from ..features.clustering import Grain, gmm_clusters, ward_tree
from ..features.shortlist import embed, gather_evidence
from ..features.symbol_model import Examples
from ..features.transcriber import Clusterer, Evidence, Grouping, transcribe_glyphs
from ..language.catalogue import find_language
from ..options import Label, Options
from ..result import PageInfo
from ..segmentation.fingerprints import fingerprints_of
from ..verdict.calibration import verdict_for
from ..verdict.own_key import WHOLLY_SEEN
from .assembly import Layout, photo_layout
from .call import Call
from .checkpoint import AS_SEEN, Arrangement
from .corrections import KnownSymbols, pictured_symbols, with_labelled_symbols
from .earlier import (
    EarlierReading,
    earlier_clusters,
    earlier_reading,
    without_own_pictures,
)
from .labels import knowledge_from, labelled_edges
from .pages import Pages, cut_pages
from .passages import Passages, sort_writing
from .resuming import Resumed, resumed
from .symbols import merged_clusters, numbered

PUBLISHED = ("3-stage", "2-stage")
_TURNED = (
    "The writing reads from its end, so the page was taken as upside down. If it runs right to left, set 'direction'."
)
_SIDEWAYS = "The symbols stand on a grid and read along its columns, so the page was taken as lying on its side."


def _on_turning(arrangement: Arrangement) -> list[str]:
    return [_SIDEWAYS] if arrangement.sideways else [_TURNED] * arrangement.turned


def _settled(options: Options) -> bool:
    """Whether the key's own reading, if it is of these photos, should change only where the user corrects it."""
    confidence = options.key.confidence if options.key else None
    return confidence is not None and verdict_for(1 - confidence) != "unsolved" and options.effort != "thorough"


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
    earlier: EarlierReading | None  # where the key came from these very glyphs
    passages: Passages
    arrangement: Arrangement
    checkpoint: str | None
    photos: Sequence[bytes]

    @cached_property
    def knowledge(self) -> Knowledge:
        from_labels = knowledge_from(self.labelled, self.known.symbols, find_language(self.call.languages[0]))
        earlier = self.earlier.clusters if self.earlier else {}
        if not _settled(self.call.options):
            earlier = {edge: cluster for edge, cluster in earlier.items() if self.known.symbols[cluster].locked}
        knowledge = replace(from_labels, symbols=self.known.beliefs, earlier=earlier)
        if not ((key := self.call.options.key) and self.goes_on):
            return knowledge
        symbols = enumerate(self.known.symbols)
        return knowledge.settled({n: Origin(s.count, key.confidence) for n, s in symbols if s.count})

    @property
    def goes_on(self) -> bool:
        """Whether all the glyphs have a settled reading already."""
        return bool(self.earlier and self.earlier.share > WHOLLY_SEEN and _settled(self.call.options))

    def clustered(self, size: Grain | int) -> Grouping:
        return self.knowledge.regrouped(self.clusterer.grouping(size), self.evidence)

    def grouping(self) -> Grouping:
        options = self.call.options
        if options.method not in PUBLISHED and not options.alphabet_size:
            return self.knowledge.regrouped(self.clusterer.symbols(self.evidence), self.evidence)
        grouping = self.clustered(options.alphabet_size or "usual")
        if options.method not in PUBLISHED or self.known.symbols:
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
        layout = photo_layout(self.evidence, grouping, ids, [(info.width, info.height) for info in self.pages])
        starts = self.evidence.lattice.starts[grouping.path]
        blocks = self.passages.placed(starts, layout.segments, options.regions)
        layout = replace(layout, blocks=blocks, checkpoint=self.checkpoint)
        if not self.earlier:
            return layout
        pictures = [picture for symbol in self.known.symbols for picture in symbol.pictures]
        own = [picture for picture, own in zip(pictures, self.earlier.own, strict=True) if own]
        marks = fingerprints_of([self.evidence.lattice.glyphs[edge] for edge in self.earlier.clusters]).tolist()
        return replace(layout, outdated=frozenset([*own, *marks]))


def _with_earlier_clusters(evidence: Evidence, earlier: EarlierReading, recut: bool) -> tuple[Evidence, Clusterer]:
    clusterer = transcribe_glyphs(replace(evidence, lattice=favouring(evidence.lattice, earlier.clusters)), recut)
    known = earlier_clusters(evidence, earlier, clusterer.path, clusterer.known)
    clusterer = replace(clusterer, known=known, tree=ward_tree(evidence.vectors[clusterer.path[known < 0]]))
    return without_own_pictures(evidence, earlier), clusterer


def _cipher_evidence(
    pages: Pages, again: Resumed, examples: Examples, call: Call
) -> tuple[Evidence, Clusterer, Passages]:
    options, lattice = call.options, again.lattice
    likeliest = embed(lattice, lattice.likeliest, options.features == "simmat", call.clock)
    cipher, passages = sort_writing(replace(pages, lattice=lattice), likeliest, examples, options, again.surely_cipher)
    lattice, likeliest = lattice.along(cipher), likeliest.only(cipher)
    # A key's own reading, or the user's corrections, may have taken any cut that is offered.
    doubt = math.inf if options.key or options.labels else call.effort.script_doubt
    return *gather_evidence(lattice, likeliest, examples, call.effort.alternatives, doubt, call.clock), passages


def transcribe_photos(
    photos: Sequence[bytes], call: Call, arrangement: Arrangement = AS_SEEN, zoom: float = 1.0
) -> Transcript:
    """With a `zoom`, the segmenter sees the pages so much larger than is best."""
    options, simmat = call.options, call.options.features == "simmat"
    if simmat and options.key:
        raise BadOption("Features 'simmat' compare the glyphs of one request only, so cannot use a key. Use 'snn'.")
    known, examples = with_labelled_symbols(*pictured_symbols(options.key), options.labels, options.key)
    recut = not (options.method in PUBLISHED or simmat or options.glyphs_per_row)
    leeway = call.effort.leeway if recut else -1
    pages = cut_pages(photos, options, call.limits, call.clock, leeway, arrangement, zoom)
    again = resumed(pages, known.symbols, examples, call, _settled(options))
    evidence, first, passages = _cipher_evidence(pages, again, examples, call)
    labelled, unused = labelled_edges(evidence.lattice, options.labels, again.typed)
    infos, warnings = pages.infos, (*pages.warnings, *passages.warnings, *unused, *_on_turning(pages.arrangement))
    arrangement, checkpoint = pages.arrangement, pages.checkpoint
    del pages, again  # the whole lattice is large
    if earlier := earlier_reading(evidence, known.symbols):
        evidence, clusterer = _with_earlier_clusters(evidence, earlier, recut)
    else:
        clusterer = transcribe_glyphs(evidence, recut, first)
    return Transcript(
        call, infos, warnings, evidence, known, clusterer, labelled, earlier, passages, arrangement, checkpoint, photos
    )
