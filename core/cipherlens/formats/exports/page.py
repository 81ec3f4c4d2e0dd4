"""PAGE XML, version 2019-07-15."""

from datetime import UTC, datetime
from xml.etree.ElementTree import Element, SubElement, indent, tostring

from .layout import Layout, Line, Points, bounds, corners

_NAMESPACE = "http://schema.primaresearch.org/PAGE/gts/pagecontent/2019-07-15"
_ROOT_ATTRIBUTES = {
    "xmlns": _NAMESPACE,
    "xmlns:xsi": "http://www.w3.org/2001/XMLSchema-instance",
    "xsi:schemaLocation": f"{_NAMESPACE} {_NAMESPACE}/pagecontent.xsd",
}


def page_xml(layout: Layout) -> bytes:
    root = Element("PcGts", _ROOT_ATTRIBUTES)
    metadata, now = SubElement(root, "Metadata"), datetime.now(UTC).isoformat(timespec="seconds")
    for name, value in (("Creator", "Cipherlens"), ("Created", now), ("LastChange", now)):
        SubElement(metadata, name).text = value
    width, height = str(layout.info.width), str(layout.info.height)
    page = SubElement(root, "Page", imageFilename=layout.image_name, imageWidth=width, imageHeight=height)
    if layout.lines:
        outline = corners(bounds([point for line in layout.lines for point in line.outline]))
        region = _shape(page, "TextRegion", "r0", outline)
        for number, line in enumerate(layout.lines):
            _add_line(region, f"l{number}", line)
        _add_text(region, "\n".join(line.text for line in layout.lines))
    indent(root)
    return tostring(root, "UTF-8", xml_declaration=True) + b"\n"


def _add_line(region: Element, line_id: str, line: Line) -> None:
    line_element = _shape(region, "TextLine", line_id, line.outline)
    SubElement(line_element, "Baseline", points=_points(line.baseline))
    for word_number, word in enumerate(line.words):
        word_id = f"{line_id}_w{word_number}"
        word_element = _shape(line_element, "Word", word_id, word.outline)
        for number, glyph in enumerate(word.glyphs):
            element = _shape(word_element, "Glyph", f"{word_id}_g{number}", glyph.outline)
            element.set("custom", f"cipher {{cluster:{glyph.cluster_id};}}")
            _add_text(element, glyph.text, glyph.confidence)
        _add_text(word_element, word.text)
    _add_text(line_element, line.text)


def _shape(parent: Element, tag: str, name: str, outline: Points) -> Element:
    element = SubElement(parent, tag, id=name)
    SubElement(element, "Coords", points=_points(outline))
    return element


def _add_text(parent: Element, text: str, confidence: float | None = None) -> None:
    attributes = {} if confidence is None else {"conf": f"{confidence:.4f}"}
    SubElement(SubElement(parent, "TextEquiv", attributes), "Unicode").text = text


def _points(points: Points) -> str:
    return " ".join(f"{x},{y}" for x, y in points)
