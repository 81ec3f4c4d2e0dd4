"""PAGE XML, in the versions of 2019 and 2013. What we write is the same in both."""

from datetime import UTC, datetime
from xml.etree.ElementTree import Element, SubElement, indent, tostring

from .layout import Layout, Line, Points, Region

_NAMESPACE = "http://schema.primaresearch.org/PAGE/gts/pagecontent/{}-07-15"


def page_xml(layout: Layout, year: int) -> bytes:
    namespace = _NAMESPACE.format(year)
    root = Element("PcGts", xmlns=namespace)
    root.set("xmlns:xsi", "http://www.w3.org/2001/XMLSchema-instance")
    root.set("xsi:schemaLocation", f"{namespace} {namespace}/pagecontent.xsd")
    metadata, now = SubElement(root, "Metadata"), datetime.now(UTC).isoformat(timespec="seconds")
    for name, value in (("Creator", "Cipherlens"), ("Created", now), ("LastChange", now)):
        SubElement(metadata, name).text = value
    width, height = str(layout.info.width), str(layout.info.height)
    page = SubElement(root, "Page", imageFilename=layout.image_name, imageWidth=width, imageHeight=height)
    if layout.regions:
        order = SubElement(SubElement(page, "ReadingOrder"), "OrderedGroup", id=f"{layout.id}_order")
        for index, region in enumerate(layout.regions):
            SubElement(order, "RegionRefIndexed", index=str(index), regionRef=region.id)
            _add_region(page, index, region)
    indent(root)
    return tostring(root, "UTF-8", xml_declaration=True) + b"\n"


def _add_region(page: Element, index: int, region: Region) -> None:
    element = _shape(page, "TextRegion", region.id, region.outline)
    # The structure comes last: eScriptorium takes all up to the last semicolon for the type.
    element.set("custom", f"readingOrder {{index:{index};}} structure {{type:{region.kind};}}")
    for number, line in enumerate(region.lines):
        _add_line(element, number, line)
    _add_text(element, "\n".join(line.text for line in region.lines))


def _add_line(region: Element, index: int, line: Line) -> None:
    line_element = _shape(region, "TextLine", line.id, line.outline)
    line_element.set("custom", f"readingOrder {{index:{index};}}")
    SubElement(line_element, "Baseline", points=_points(line.baseline))
    for word_number, word in enumerate(line.words):
        word_id = f"{line.id}_w{word_number}"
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
