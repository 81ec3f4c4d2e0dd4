"""TEI P5: the whole document in one file, with a zone for each passage, line and glyph."""

import re
from dataclasses import dataclass, field
from itertools import groupby
from urllib.parse import quote
from xml.etree.ElementTree import Element, SubElement, indent, tostring

from ...result import UNREAD, Result, Segment
from .layout import Layout, Points, bounds, has_geometry, page_layout
from .names import ImageNames
from .passages import Passage, passages_of
from .rows import id_width, printable, rows_of
from .tei_header import DOUBTFUL_BELOW, symbol_id, tei_header

_PROLOGUE = (
    b'<?xml version="1.0" encoding="UTF-8"?>\n'
    b'<?xml-model href="http://www.tei-c.org/release/xml/tei/custom/schema/relaxng/tei_all.rng" '
    b'type="application/xml" schematypens="http://relaxng.org/ns/structure/1.0"?>\n'
)
_CERTAINTY = {"solved": "high", "partial": "medium", "unsolved": "low"}
_LANGUAGE_TAG = re.compile(r"[A-Za-z]{2,8}(-[A-Za-z0-9]{1,8})*")
Attributes = dict[str, str]


@dataclass
class _Facsimile:
    """The IDs of its parts: by page, by the index of a passage, and by that of a line's or glyph's segment."""

    element: Element = field(default_factory=lambda: Element("facsimile"))
    surfaces: dict[int, str] = field(default_factory=dict)
    passages: dict[int, str] = field(default_factory=dict)
    lines: dict[int, str] = field(default_factory=dict)
    glyphs: dict[int, str] = field(default_factory=dict)


def tei_xml(result: Result, title: str, image_names: ImageNames, page: int | None) -> bytes:
    names = {number: name for number, name in image_names.items() if page in (None, number)}
    passages, facsimile = passages_of(result), _Facsimile()
    root = Element("TEI", xmlns="http://www.tei-c.org/ns/1.0")
    root.append(tei_header(result, title, names))
    if has_geometry(result):
        root.append(facsimile.element)
        for number, name in names.items():
            _add_surface(facsimile, page_layout(result, passages, number, name))
    body = SubElement(SubElement(root, "text"), "body")
    pages = {number: SubElement(body, "ab", n=str(number + 1)) for number in names or [page or 0]}
    indent(root)  # before the text is there, in which white space counts
    for number, element in pages.items():
        SubElement(element, "pb", _pointer(facsimile.surfaces, number), n=str(number + 1))
    writer = _Writer(result, facsimile)
    for index, passage in enumerate(passages):
        if passage.page in pages:
            writer.add_passage(pages[passage.page], passage, index)
    return _PROLOGUE + tostring(root, "unicode").encode() + b"\n"


def _add_surface(facsimile: _Facsimile, layout: Layout) -> None:
    width, height = str(layout.info.width), str(layout.info.height)
    surface = SubElement(facsimile.element, "surface", {"xml:id": layout.id}, ulx="0", uly="0", lrx=width, lry=height)
    SubElement(surface, "graphic", url=quote(layout.image_name, safe=""), width=f"{width}px", height=f"{height}px")
    facsimile.surfaces[layout.number] = layout.id
    for region in layout.regions:
        region_zone = _zone(surface, region.id, region.kind, region.outline)
        facsimile.passages[region.passage] = region.id
        for line in region.lines if region.kind == "cipher" else ():
            glyphs = [glyph for word in line.words for glyph in word.glyphs]
            line_zone = _zone(region_zone, line.id, "line", line.outline)
            facsimile.lines[glyphs[0].segment] = line.id
            for number, glyph in enumerate(glyphs):
                facsimile.glyphs[glyph.segment] = f"{line.id}_g{number}"
                _zone(line_zone, f"{line.id}_g{number}", "glyph", glyph.outline)


def _zone(parent: Element, name: str, kind: str, outline: Points) -> Element:
    """With its box too, since many viewers draw no polygon."""
    x, y, width, height = bounds(outline)
    box = dict(zip(("ulx", "uly", "lrx", "lry"), map(str, (x, y, x + width, y + height)), strict=True))
    points = " ".join(f"{x},{y}" for x, y in outline)
    return SubElement(parent, "zone", {"xml:id": name, "type": kind, **box, "points": points})


class _Writer:
    def __init__(self, result: Result, facsimile: _Facsimile) -> None:
        self._result, self._facsimile = result, facsimile
        is_read = any(segment.text is not None for segment in result.segments)
        self._id_digits = None if is_read else id_width(result)

    def add_passage(self, page: Element, passage: Passage, index: int) -> None:
        _append_text(page, "\n")
        element = SubElement(page, "seg", self._attributes(passage) | _pointer(self._facsimile.passages, index))
        if passage.kind == "cipher":
            self._add_rows(element, passage)
        elif not passage.text_lines:
            SubElement(element, "gap", reason="not-transcribed")
        for number, line in enumerate(passage.text_lines):
            if number:
                _append_text(element, "\n")
                SubElement(element, "lb")
            _append_text(element, line)

    def _attributes(self, passage: Passage) -> Attributes:
        if passage.kind != "cipher" or self._id_digits:
            return {"type": passage.kind}
        attributes, language = {"type": "deciphered", "resp": "#cipherlens"}, self._result.language or ""
        attributes["cert"] = _CERTAINTY.get(self._result.verdict or "", "unknown")
        return attributes | ({"xml:lang": language} if _LANGUAGE_TAG.fullmatch(language) else {})

    def _add_rows(self, parent: Element, passage: Passage) -> None:
        first = passage.first_segment
        for row in rows_of(passage.segments):
            before = self._result.segments[first - 1] if first else None
            if not before or (before.page, before.row) != (row[0].page, row[0].row):
                self._add_line_beginning(parent, row[0], first)
            for doubtful, run in groupby(enumerate(row, first), lambda pair: _is_doubtful(pair[1])):
                holder = None
                for index, segment in run:
                    if index > first and self._starts_word(index):
                        _append_text(parent if holder is None else holder, " ")
                    if holder is None:
                        holder = SubElement(parent, "unclear", reason="decipherment") if doubtful else parent
                    self._add_glyph(holder, segment, index)
            first += len(row)

    def _add_line_beginning(self, parent: Element, segment: Segment, index: int) -> None:
        attributes = {"n": str(segment.row + 1)} | _pointer(self._facsimile.lines, index)
        if len(parent) and self._starts_word(index):
            _append_text(parent, "\n")
        elif len(parent):
            attributes["break"] = "maybe"
        SubElement(parent, "lb", attributes)

    def _starts_word(self, index: int) -> bool:
        return bool(self._id_digits) or self._result.segments[index].gap_before

    def _add_glyph(self, parent: Element, segment: Segment, index: int) -> None:
        symbol, place = f"#{symbol_id(segment.cluster_id)}", _pointer(self._facsimile.glyphs, index)
        text = f"{segment.cluster_id:0{self._id_digits}}" if self._id_digits else segment.text
        if segment.code:
            place |= {"n": printable(segment.code)}
        if text is None or text == UNREAD:
            SubElement(parent, "gap", place, reason="undeciphered", quantity="1", unit="glyph", corresp=symbol)
        else:
            SubElement(parent, "g", place, ref=symbol).text = printable(text)


def _is_doubtful(segment: Segment) -> bool:
    return segment.text not in (None, UNREAD) and segment.confidence is not None and segment.confidence < DOUBTFUL_BELOW


def _pointer(zones: dict[int, str], index: int) -> Attributes:
    return {"facs": f"#{zones[index]}"} if index in zones else {}


def _append_text(element: Element, text: str) -> None:
    if len(element):
        element[-1].tail = (element[-1].tail or "") + text
    else:
        element.text = (element.text or "") + text
