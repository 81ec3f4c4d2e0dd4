"""One page as the lines, words and glyphs that PAGE and ALTO both describe."""

import math
import statistics
from dataclasses import dataclass

from ...result import UNREAD, PageInfo, Result, Segment
from .rows import id_width, printable, rows_of

Points = list[tuple[int, int]]


@dataclass(frozen=True)
class Glyph:
    outline: Points
    text: str  # empty for a null, and for a symbol that stands for a space
    cluster_id: int
    confidence: float | None


@dataclass(frozen=True)
class Word:
    outline: Points
    text: str
    glyphs: list[Glyph]


@dataclass(frozen=True)
class Line:
    outline: Points
    baseline: Points
    text: str
    words: list[Word]


@dataclass(frozen=True)
class Layout:
    number: int
    image_name: str
    info: PageInfo
    lines: list[Line]


def page_layout(result: Result, number: int, image_name: str) -> Layout:
    info = result.pages[number]
    # A transcription has no letters, so each glyph is a word that spells its cluster ID.
    id_digits = id_width(result) if all(segment.text is None for segment in result.segments) else None
    rows = rows_of([segment for segment in result.segments if segment.page == number])
    return Layout(number, image_name, info, [_line(row, info, id_digits) for row in rows])


def bounds(points: Points) -> tuple[int, int, int, int]:
    xs, ys = zip(*points, strict=True)
    return min(xs), min(ys), max(xs) - min(xs), max(ys) - min(ys)


def corners(box: tuple[int, int, int, int]) -> Points:
    x, y, width, height = box
    return [(x, y), (x + width, y), (x + width, y + height), (x, y + height)]


def _line(row: list[Segment], info: PageInfo, id_digits: int | None) -> Line:
    groups: list[list[Glyph]] = []
    after_space = True
    for segment in row:
        text = printable(UNREAD if segment.text is None else segment.text)
        if id_digits:
            text = f"{segment.cluster_id:0{id_digits}}"
        if after_space or segment.gap_before or id_digits:
            groups.append([])
        groups[-1].append(Glyph(_outline(segment, info), text.strip(), segment.cluster_id, segment.confidence))
        after_space = text.endswith(" ")
    words = [Word(_enclose(group, info), "".join(glyph.text for glyph in group), group) for group in groups]
    glyphs = [glyph for group in groups for glyph in group]
    text = " ".join(word.text for word in words if word.text)
    return Line(_enclose(glyphs, info), _baseline(glyphs, info), text, words)


def _outline(segment: Segment, info: PageInfo) -> Points:
    polygon = segment.polygon or ()
    return [_on_page(x, y, info) for x, y in (corners(segment.box) if segment.box and len(polygon) < 3 else polygon)]


def _enclose(glyphs: list[Glyph], info: PageInfo) -> Points:
    """The rectangle round the glyphs, turned with the writing."""
    xs, ys = zip(*(point for glyph in glyphs for point in _levelled(glyph, info)), strict=True)
    return _on_photo([(min(xs), min(ys)), (max(xs), min(ys)), (max(xs), max(ys)), (min(xs), max(ys))], info)


def _baseline(glyphs: list[Glyph], info: PageInfo) -> Points:
    outlines = [_levelled(glyph, info) for glyph in glyphs]
    xs = [x for outline in outlines for x, _ in outline]
    foot = statistics.median(max(y for _, y in outline) for outline in outlines)
    return _on_photo([(min(xs), foot), (max(xs), foot)], info)


def _levelled(glyph: Glyph, info: PageInfo) -> list[tuple[float, float]]:
    return [_turned(x, y, -info.skew_degrees) for x, y in glyph.outline]


def _on_photo(levelled: list[tuple[float, float]], info: PageInfo) -> Points:
    return [_on_page(*_turned(x, y, info.skew_degrees), info) for x, y in levelled]


def _turned(x: float, y: float, degrees: float) -> tuple[float, float]:
    cos, sin = math.cos(math.radians(degrees)), math.sin(math.radians(degrees))
    return x * cos - y * sin, x * sin + y * cos


def _on_page(x: float, y: float, info: PageInfo) -> tuple[int, int]:
    """PAGE allows no negative coordinate."""
    return min(max(round(x), 0), info.width), min(max(round(y), 0), info.height)
