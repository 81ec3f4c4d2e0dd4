"""One page as the regions, lines, words and glyphs that PAGE, ALTO and TEI describe."""

import math
import statistics
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import count

from ...result import UNREAD, PageInfo, Result, Segment
from .names import id_prefix
from .passages import Passage
from .rows import id_width, printable, rows_of

Points = list[tuple[int, int]]
_DESCENT = 0.25  # of a line's height, below its baseline: a typographer's rule of thumb
_ASKEW, _TELLING_ROW = 10, 6  # degrees from the page's skew, and the glyphs that it takes to show so much


@dataclass(frozen=True)
class Glyph:
    segment: int  # its index in the result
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
    id: str
    outline: Points
    baseline: Points
    text: str
    words: list[Word]  # none in clear writing


@dataclass(frozen=True)
class Region:
    id: str
    passage: int  # its index in the result's passages
    kind: str
    outline: Points
    lines: list[Line]


@dataclass(frozen=True)
class Layout:
    id: str
    number: int
    image_name: str
    info: PageInfo
    regions: list[Region]


def has_geometry(result: Result) -> bool:
    return bool(result.pages) and all(segment.box or len(segment.polygon or ()) >= 3 for segment in result.segments)


def page_layout(result: Result, passages: list[Passage], number: int, image_name: str) -> Layout:
    info, page_id = result.pages[number], id_prefix(number, image_name)
    # A transcription has no letters, so each glyph is a word that spells its cluster ID.
    id_digits = id_width(result) if all(segment.text is None for segment in result.segments) else None
    regions: list[Region] = []
    line_ids = (f"{page_id}_l{line}" for line in count())
    for index, passage in enumerate(passages):
        if passage.page != number or not (passage.segments or passage.polygon):
            continue
        if passage.segments:
            lines, first = [], passage.first_segment
            for row in rows_of(passage.segments):
                lines.append(_line(next(line_ids), row, first, info, id_digits))
                first += len(row)
            outline = corners(bounds([point for line in lines for point in line.outline]))
        else:
            outline = [_on_page(x, y, info) for x, y in passage.polygon]
            lines = _clear_lines(line_ids, passage.text_lines, outline, info)
        regions.append(Region(f"{page_id}_r{len(regions)}", index, passage.kind, outline, lines))
    return Layout(page_id, number, image_name, info, regions)


def bounds(points: Points) -> tuple[int, int, int, int]:
    xs, ys = zip(*points, strict=True)
    return min(xs), min(ys), max(xs) - min(xs), max(ys) - min(ys)


def corners(box: tuple[int, int, int, int]) -> Points:
    x, y, width, height = box
    return [(x, y), (x + width, y), (x + width, y + height), (x, y + height)]


def _clear_lines(ids: Iterator[str], texts: Sequence[str], outline: Points, info: PageInfo) -> list[Line]:
    """Only the block's place is known, so its lines share it evenly."""
    xs, ys = zip(*(_turned(x, y, -info.skew_degrees) for x, y in outline), strict=True)
    left, right, lines = min(xs), max(xs), []
    for number, text in enumerate(texts):
        top, bottom = (min(ys) + (max(ys) - min(ys)) * edge / len(texts) for edge in (number, number + 1))
        band = _on_photo([(left, top), (right, top), (right, bottom), (left, bottom)], info)
        foot = bottom - _DESCENT * (bottom - top)
        lines.append(Line(next(ids), band, _on_photo([(left, foot), (right, foot)], info), text, []))
    return lines


def _for_row(info: PageInfo, row: list[Segment]) -> PageInfo:
    """With the row's own skew, if it runs another way than its page, as up a margin."""
    (x0, y0), (x1, y1) = (map(statistics.mean, zip(*_outline(end, info), strict=True)) for end in (row[0], row[-1]))
    degrees = math.degrees(math.atan2(y1 - y0, x1 - x0))
    askew = len(row) >= _TELLING_ROW and _ASKEW < (degrees - info.skew_degrees) % 180 < 180 - _ASKEW
    return replace(info, skew_degrees=degrees) if askew else info


def _line(line_id: str, row: list[Segment], first: int, info: PageInfo, id_digits: int | None) -> Line:
    groups: list[list[Glyph]] = []
    after_space, info = True, _for_row(info, row)
    for index, segment in enumerate(row, first):
        text = printable(UNREAD if segment.text is None else segment.text)
        if id_digits:
            text = f"{segment.cluster_id:0{id_digits}}"
        if after_space or segment.gap_before or id_digits:
            groups.append([])
        groups[-1].append(Glyph(index, _outline(segment, info), text.strip(), segment.cluster_id, segment.confidence))
        after_space = text.endswith(" ")
    words = [Word(_enclose(group, info), "".join(glyph.text for glyph in group), group) for group in groups]
    glyphs = [glyph for group in groups for glyph in group]
    text = " ".join(word.text for word in words if word.text)
    return Line(line_id, _enclose(glyphs, info), _baseline(glyphs, info), text, words)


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
