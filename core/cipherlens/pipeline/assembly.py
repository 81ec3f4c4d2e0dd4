"""Put the stages' findings together as a result."""

from dataclasses import dataclass, replace
from itertools import islice, pairwise

import numpy as np

from ..copying import changed
from ..decipherment.reading import Reading
from ..features.transcriber import Evidence, Grouping
from ..formats.reading.transcription import Token
from ..key import Key, KeySymbol, Picture
from ..result import UNREAD, Block, Cluster, Result, Segment
from ..segmentation.fingerprints import fingerprints_of
from ..segmentation.glyph import Glyph
from ..verdict.calibration import Judgement
from ..verdict.clipping import shown_shares, surely_cut
from .plaintext import glyph_texts, plaintext_of
from .symbols import grown_key, typical_pictures

_SUREST = 0.999  # a confidence of 1 marks a glyph whose text the user gave


@dataclass(frozen=True)
class Layout:
    """The glyphs in reading order with their IDs, before any reading."""

    segments: tuple[Segment, ...]
    names: dict[int, str]
    glyphs: list[Glyph] | None = None
    vectors: np.ndarray | None = None  # (glyphs, dimensions)
    outdated: frozenset[Picture | int] = frozenset()  # the key's pictures and fingerprints of these very glyphs
    blocks: tuple[Block, ...] = ()
    checkpoint: str | None = None


def _outlines(glyphs: list[Glyph], sizes: list[tuple[int, int]]) -> list[list[tuple[int, int]]]:
    """In whole pixels, within their photos."""
    counts = [len(glyph.outline) for glyph in glyphs]
    limits = np.repeat([sizes[glyph.page] for glyph in glyphs], counts, axis=0)
    points = np.rint(np.concatenate([glyph.outline for glyph in glyphs])).clip(0, limits).astype(int)
    corners = zip(*points.T.tolist(), strict=True)
    return [list(islice(corners, count)) for count in counts]


def _segment(page: int, row: int, cluster_id: int, gap_before: bool, outline: list[tuple[int, int]]) -> Segment:
    (left, right), (top, bottom) = ((min(along), max(along)) for along in zip(*outline, strict=True))
    corners = outline if len(outline) > 2 else [(left, top), (right, top), (right, bottom), (left, bottom)]
    box = left, top, max(right - left, 1), max(bottom - top, 1)
    return Segment(page=page, row=row, cluster_id=cluster_id, box=box, polygon=tuple(corners), gap_before=gap_before)


def _row_numbers(glyphs: list[Glyph]) -> list[int]:
    """Rows with no cipher in them are not counted."""
    rows = [0]
    for before, glyph in pairwise(glyphs):
        rows.append(rows[-1] + (glyph.source is not before.source) if glyph.page == before.page else 0)
    return rows


def photo_layout(evidence: Evidence, grouping: Grouping, ids: np.ndarray, sizes: list[tuple[int, int]]) -> Layout:
    lattice = evidence.lattice
    glyphs, gaps = [lattice.glyphs[index] for index in grouping.path], lattice.word_gaps[lattice.starts[grouping.path]]
    pages, cluster_ids = [glyph.page for glyph in glyphs], ids[grouping.labels].tolist()
    segments = map(_segment, pages, _row_numbers(glyphs), cluster_ids, (gaps > 0.5).tolist(), _outlines(glyphs, sizes))
    return Layout(tuple(segments), {}, glyphs, evidence.vectors[grouping.path])


def text_layout(tokens: tuple[Token, ...], ids: list[int]) -> Layout:
    pairs = list(zip(tokens, ids, strict=True))
    blank = Segment(page=0, row=0, cluster_id=0)
    segments = (changed(blank, page=t.page, row=t.row, cluster_id=n, gap_before=t.gap_before) for t, n in pairs)
    return Layout(tuple(segments), {number: token.name for token, number in pairs})


def unread_result(layout: Layout) -> Result:
    ids, counts = np.unique([segment.cluster_id for segment in layout.segments], return_counts=True)
    clusters = (
        Cluster(id=i, count=n, name=layout.names.get(i)) for i, n in zip(ids.tolist(), counts.tolist(), strict=True)
    )
    return Result(segments=layout.segments, clusters=tuple(clusters), blocks=layout.blocks)


def read_result(layout: Layout, reading: Reading, judgement: Judgement) -> Result:
    texts, result = reading.units.texts, unread_result(layout)
    written = glyph_texts(reading.texts)
    confidences = (
        np.where(np.array(written) == UNREAD, 0, judgement.glyph_confidence.clip(0, _SUREST)).round(3).tolist()
    )
    segments = tuple(
        changed(segment, text=text, confidence=confidence, gap_before=space)
        for segment, text, confidence, space in zip(
            layout.segments, written, confidences, reading.spaces.tolist(), strict=True
        )
    )
    meaning = {
        s.cluster_id: texts[unit]
        for s, unit in zip(segments, reading.key[reading.grouping.labels].tolist(), strict=True)
    }
    return replace(
        result,
        segments=segments,
        clusters=tuple(replace(c, text=UNREAD if meaning[c.id] is None else meaning[c.id]) for c in result.clusters),
        plaintext=plaintext_of(segments),
        language=reading.units.model.alphabet.code,
        verdict=judgement.verdict,
        confidence=round(judgement.confidence, 3),
    )


def key_of(result: Result, layout: Layout, old: Key | None) -> Key:
    ids, found = np.array([segment.cluster_id for segment in result.segments]), []
    whole = ~surely_cut(shown_shares(result.segments, result.pages))
    marks = fingerprints_of(layout.glyphs) if layout.glyphs else None
    for cluster in result.clusters:
        symbol = KeySymbol(
            id=cluster.id, text=None if cluster.text == UNREAD else cluster.text, count=cluster.count, name=cluster.name
        )
        own = np.flatnonzero((ids == cluster.id) & whole)
        if layout.glyphs is not None and layout.vectors is not None and len(own):
            symbol = replace(symbol, pictures=typical_pictures([layout.glyphs[i] for i in own], layout.vectors[own]))
        if marks is not None:
            symbol = replace(symbol, fingerprints=tuple(sorted(marks[ids == cluster.id].tolist())))
        found.append(symbol)
    return grown_key(old, found, result.language or (old and old.language) or None, result.confidence, layout.outdated)
