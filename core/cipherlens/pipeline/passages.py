"""Keep what is not cipher out of the lattice, and report all the writing as blocks."""

from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from ..features.shortlist import Embedded
from ..features.symbol_model import Examples
from ..features.writing_kinds import BLURRED, CIPHER, CLEAR, DRAWING, FACING, OTHER, writing_kinds
from ..options import Options, Region
from ..result import Block, PageInfo, Segment
from ..segmentation.glyph import Glyph
from ..segmentation.outlines import passage_outline
from .left_out import blurred_glyphs, left_out_share, left_out_warnings, wanted_missed_rows
from .pages import Pages
from .photo_edges import in_halved_rows, on_facing_pages

_NAMES: dict[int, Literal["cipher", "clear", "other"]] = {
    CIPHER: "cipher",
    CLEAR: "clear",
    OTHER: "other",
    DRAWING: "other",
    BLURRED: "other",
    FACING: "other",
}


@dataclass(frozen=True)
class Passages:
    blocks: tuple[Block, ...]  # in reading order; `first_segment` is not yet known
    cuts: np.ndarray  # (blocks,) where each stands in the cipher's lattice
    left_out_share: float  # of the writing that is not clear
    warnings: tuple[str, ...]
    glyphs: int  # of every kind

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


def _kinds(
    pages: Pages, glyphs: list[Glyph], likeliest: Embedded, examples: Examples, options: Options, sure: np.ndarray
) -> np.ndarray:
    chosen = {region.page for region in options.regions if region.kind == "cipher"}
    given = sure | [glyph.page in chosen for glyph in glyphs]
    if unsorted := given.all() or options.features == "simmat":
        kinds = np.array([OTHER if glyph.source.place.aside else CIPHER for glyph in glyphs])
    else:
        kinds = writing_kinds(pages.lattice, likeliest, examples)
    facing = on_facing_pages(glyphs, kinds == CIPHER, pages.infos)
    if facing.any() and not unsorted and CIPHER in kinds[~facing]:  # the page must not be judged by the strip's writing
        kinds[~facing] = writing_kinds(pages.lattice.along(~facing), likeliest.only(~facing), examples)
    kinds[in_halved_rows(glyphs, kinds == OTHER, pages.infos)] = CIPHER  # they only look foreign, and are doubtful
    if CIPHER in kinds[~facing]:
        kinds[facing] = FACING
    return np.where(given, CIPHER, kinds)


def sort_writing(
    pages: Pages, likeliest: Embedded, examples: Examples, options: Options, sure: np.ndarray
) -> tuple[np.ndarray, Passages]:
    """Which of the likeliest glyphs are cipher, and all the passages. The `sure` ones (likeliest,) are cipher."""
    lattice = pages.lattice
    glyphs = [lattice.glyphs[index] for index in lattice.likeliest]
    kinds = _kinds(pages, glyphs, likeliest, examples, options, sure)
    runs = _runs(glyphs, kinds)
    kinds[blurred_glyphs(glyphs, kinds, runs)] = BLURRED
    cipher, on_page = kinds == CIPHER, np.array([glyph.page for glyph in glyphs])
    cuts = np.r_[0, np.cumsum((lattice.ends - lattice.starts)[lattice.likeliest] * cipher)]
    found = [
        (
            page := glyphs[run[0]].page,
            cuts[run[0]],
            _block(page, passage_outline([glyphs[at] for at in run]), kinds[run[0]], pages.infos[page]),
        )
        for run in runs
    ]
    missed = wanted_missed_rows(pages)
    for page, outline in [*pages.scraps, *((page, rows.outline) for page, rows in missed)]:
        found.append(
            (page, cuts[np.searchsorted(on_page, page, "right")], _block(page, outline, OTHER, pages.infos[page]))
        )
    _, places, blocks = zip(*sorted(found, key=lambda entry: entry[:2]), strict=True)
    warnings = left_out_warnings(on_page, kinds, missed)
    return cipher, Passages(blocks, np.array(places), left_out_share(glyphs, kinds, missed), warnings, len(glyphs))
