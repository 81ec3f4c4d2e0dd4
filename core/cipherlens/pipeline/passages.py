"""Keep what is not cipher out of the lattice, and report all the writing as blocks."""

from dataclasses import dataclass, replace
from itertools import groupby
from typing import Literal

import numpy as np

from ..features.shortlist import Embedded
from ..features.symbol_model import Examples
from ..features.writing_kinds import BLURRED, CIPHER, CLEAR, DRAWING, OTHER, writing_kinds
from ..imaging.sharpness import sharpness_of
from ..options import Options, Region
from ..result import Block, PageInfo, Segment
from ..segmentation.glyph import Glyph
from ..segmentation.lattice import Lattice
from ..segmentation.missed_rows import MissedRows
from ..segmentation.outlines import passage_outline
from .pages import Pages

_NAMES: dict[int, Literal["cipher", "clear", "other"]] = {
    CIPHER: "cipher",
    CLEAR: "clear",
    OTHER: "other",
    DRAWING: "other",
    BLURRED: "other",
}
_WORTH_A_WARNING = 6  # glyphs
_LEAST_SHARPNESS = 0.65  # of the cipher's; real clear writing has 0.9 and more
_SAMPLED = 20  # glyphs of a passage, to tell that
_MISSED = "some rows are too blurred or faint to be cut into glyphs. Take the photo again, or 'exclude' them."


@dataclass(frozen=True)
class Passages:
    blocks: tuple[Block, ...]  # in reading order; `first_segment` is not yet known
    cuts: np.ndarray  # (blocks,) where each stands in the cipher's lattice
    left_out_share: float  # of the writing that is not clear
    warnings: tuple[str, ...]

    def placed(
        self, starts: np.ndarray, segments: tuple[Segment, ...], regions: tuple[Region, ...]
    ) -> tuple[Block, ...]:
        """The blocks among the glyphs of a reading, which start at these cuts."""
        firsts = np.searchsorted(starts, self.cuts).tolist()
        found = [replace(block, first_segment=first) for block, first in zip(self.blocks, firsts, strict=True)]
        given = [_given_block(region, segments) for region in regions if region.kind == "clear"]
        return tuple(sorted(given + found, key=lambda block: (block.page, block.first_segment)))


def _given_block(region: Region, segments: tuple[Segment, ...]) -> Block:
    left, top, width, height = map(round, region.box)
    right, bottom = left + width, top + height

    def follows(segment: Segment) -> bool:
        if segment.page != region.page or not segment.box:
            return segment.page > region.page
        x, y = segment.box[0] + segment.box[2] / 2, segment.box[1] + segment.box[3] / 2
        return y > bottom or (y > top and x > left)

    first = next((at for at, segment in enumerate(segments) if follows(segment)), len(segments))
    polygon = (left, top), (right, top), (right, bottom), (left, bottom)
    return Block(page=region.page, polygon=polygon, kind="clear", text=region.text, first_segment=first)


def _block(page: int, outline: np.ndarray, kind: int, info: PageInfo) -> Block:
    corners = np.clip(np.rint(outline), 0, (info.width, info.height)).astype(int).tolist()
    return Block(page=page, polygon=tuple(map(tuple, corners)), kind=_NAMES[kind])


def _runs(glyphs: list[Glyph], kinds: np.ndarray) -> list[np.ndarray]:
    """Glyphs of one kind that follow each other in one passage, and that one outline can hold."""
    keys = [
        (g.page, g.source.place.passage, id(g.source.to_photo), kind) for g, kind in zip(glyphs, kinds, strict=True)
    ]
    starts = [
        at for at in range(1, len(glyphs)) if keys[at] != keys[at - 1] or glyphs[at].source is not glyphs[at - 1].source
    ]
    rows = np.split(np.arange(len(glyphs)), starts)
    spans = [(min(glyphs[at].box[0] for at in row), max(glyphs[at].box[2] for at in row)) for row in rows]
    overlaps = [max(a[0], b[0]) < min(a[1], b[1]) for a, b in zip(spans, spans[1:], strict=False)]
    breaks = [at for at, overlap in zip(starts, overlaps, strict=True) if keys[at] != keys[at - 1] or not overlap]
    return np.split(np.arange(len(glyphs)), breaks)


def _warnings(pages: np.ndarray, kinds: np.ndarray) -> tuple[str, ...]:
    notes = {
        CLEAR: "look like clear writing, and were not deciphered. 'regions' reads them as cipher.",
        OTHER: "in the margins or far from the rows were left out. 'regions' reads them.",
        DRAWING: "are like no others, and were left out as a drawing. 'regions' reads them.",
        BLURRED: "are too blurred to read, and were left out. Take the photo again, or 'exclude' them.",
    }
    return tuple(
        f"Photo {page + 1}: about {count} glyphs {note}"
        for kind, note in notes.items()
        for page, count in enumerate(np.bincount(pages[kinds == kind]))
        if count >= _WORTH_A_WARNING
    )


def _kinds(
    lattice: Lattice, glyphs: list[Glyph], likeliest: Embedded, examples: Examples, options: Options, sure: np.ndarray
) -> np.ndarray:
    chosen = {region.page for region in options.regions if region.kind == "cipher"}
    given = sure | [glyph.page in chosen for glyph in glyphs]
    if given.all() or options.features == "simmat":
        return np.where(given | [not glyph.source.place.aside for glyph in glyphs], CIPHER, OTHER)
    return np.where(given, CIPHER, writing_kinds(lattice, likeliest, examples))


def _cut_by_the_edge(glyphs: list[Glyph], kinds: np.ndarray, infos: tuple[PageInfo, ...]) -> list[int]:
    """Rows of the body that only look foreign because the photo shows half of them. They are read, as doubtful."""

    def touches(glyph: Glyph) -> bool:
        size = infos[glyph.page].width, infos[glyph.page].height
        return bool(np.any(glyph.outline <= 1) or np.any(glyph.outline >= np.subtract(size, 1)))

    left_out = [at for at in np.flatnonzero(kinds == OTHER).tolist() if not glyphs[at].source.place.aside]
    rows = [list(row) for _, row in groupby(left_out, lambda at: glyphs[at].source)]
    return [at for row in rows if np.mean([touches(glyphs[at]) for at in row]) > 0.5 for at in row]


def _blurred(glyphs: list[Glyph], kinds: np.ndarray) -> list[int]:
    """What was taken for clear writing, but may as well be the cipher out of focus."""
    if CLEAR not in kinds:
        return []

    def sharpness(own: np.ndarray) -> float:
        return float(np.median([sharpness_of(glyphs[at].area) for at in own[:: 1 + len(own) // _SAMPLED]]))

    least = _LEAST_SHARPNESS * sharpness(np.flatnonzero(kinds == CIPHER))
    return [at for run in _runs(glyphs, kinds) if kinds[run[0]] == CLEAR and sharpness(run) < least for at in run]


def _left_out_share(glyphs: list[Glyph], kinds: np.ndarray, missed: list[tuple[int, MissedRows]]) -> float:
    amounts, on_page = np.ones(len(glyphs)), np.array([glyph.page for glyph in glyphs])
    if BLURRED in kinds:  # it is cut into few glyphs, so its length tells more
        widths = np.diff([glyph.core for glyph in glyphs]).ravel()
        amounts = np.where(kinds == BLURRED, widths / widths[kinds == CIPHER].mean(), 1)
    left_out = amounts[np.isin(kinds, (OTHER, BLURRED))].sum()
    left_out += sum(rows.share * amounts[on_page == page].sum() for page, rows in missed)
    return float(left_out / (left_out + np.sum(kinds == CIPHER)))


def _missed(pages: Pages) -> list[tuple[int, MissedRows]]:
    """But for those that the user has marked as not to be read."""

    def lies_in(region: Region, page: int, rows: MissedRows) -> bool:
        offset = rows.outline.mean(axis=0) - region.box[:2]
        return region.page == page and bool(np.all((offset >= 0) & (offset <= region.box[2:])))

    return [found for found in pages.missed if not any(lies_in(region, *found) for region in pages.unread)]


def sort_writing(
    pages: Pages, likeliest: Embedded, examples: Examples, options: Options, sure: np.ndarray
) -> tuple[np.ndarray, Passages]:
    """Which of the likeliest glyphs are cipher, and all the passages. The `sure` ones (likeliest,) are cipher."""
    lattice = pages.lattice
    glyphs = [lattice.glyphs[index] for index in lattice.likeliest]
    kinds = _kinds(lattice, glyphs, likeliest, examples, options, sure)
    kinds[_cut_by_the_edge(glyphs, kinds, pages.infos)] = CIPHER
    kinds[_blurred(glyphs, kinds)] = BLURRED
    cipher, on_page = kinds == CIPHER, np.array([glyph.page for glyph in glyphs])
    cuts = np.r_[0, np.cumsum((lattice.ends - lattice.starts)[lattice.likeliest] * cipher)]
    found = [
        (
            page := glyphs[run[0]].page,
            cuts[run[0]],
            _block(page, passage_outline([glyphs[at] for at in run]), kinds[run[0]], pages.infos[page]),
        )
        for run in _runs(glyphs, kinds)
    ]
    missed = _missed(pages)
    for page, outline in [*pages.scraps, *((page, rows.outline) for page, rows in missed)]:
        found.append(
            (page, cuts[np.searchsorted(on_page, page, "right")], _block(page, outline, OTHER, pages.infos[page]))
        )
    _, places, blocks = zip(*sorted(found, key=lambda entry: entry[:2]), strict=True)
    warnings = *_warnings(on_page, kinds), *dict.fromkeys(f"Photo {page + 1}: {_MISSED}" for page, _ in missed)
    return cipher, Passages(blocks, np.array(places), _left_out_share(glyphs, kinds, missed), warnings)
