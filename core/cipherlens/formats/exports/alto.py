"""ALTO 4."""

from xml.etree.ElementTree import Element, SubElement, indent, tostring

from .layout import Layout, Line, Points, Word, bounds

_NAMESPACE = "http://www.loc.gov/standards/alto/ns-v4#"
_ROOT_ATTRIBUTES = {
    "xmlns": _NAMESPACE,
    "xmlns:xsi": "http://www.w3.org/2001/XMLSchema-instance",
    # 4.2 is the first version whose baseline is a list of points.
    "xsi:schemaLocation": f"{_NAMESPACE} http://www.loc.gov/standards/alto/v4/alto-4-2.xsd",
}


def alto_xml(layout: Layout) -> bytes:
    root = Element("alto", _ROOT_ATTRIBUTES)
    description = SubElement(root, "Description")
    SubElement(description, "MeasurementUnit").text = "pixel"
    SubElement(SubElement(description, "sourceImageInformation"), "fileName").text = layout.image_name
    tags = SubElement(root, "Tags")
    for kind in sorted({region.kind for region in layout.regions}):
        SubElement(tags, "OtherTag", ID=f"{layout.id}_{kind}", LABEL=kind)
    size = {"WIDTH": str(layout.info.width), "HEIGHT": str(layout.info.height)}
    page = SubElement(SubElement(root, "Layout"), "Page", size, ID=layout.id, PHYSICAL_IMG_NR=str(layout.number + 1))
    space = SubElement(page, "PrintSpace", size, HPOS="0", VPOS="0")
    for region in layout.regions:
        block = _shape(space, "TextBlock", region.id, region.outline)
        block.set("TAGREFS", f"{layout.id}_{region.kind}")
        for line in region.lines:
            _add_line(block, line)
    indent(root)
    return tostring(root, "UTF-8", xml_declaration=True) + b"\n"


def _add_line(block: Element, line: Line) -> None:
    element = _shape(block, "TextLine", line.id, line.outline)
    element.set("BASELINE", _points(line.baseline))
    for number, word in enumerate(line.words or [Word(line.outline, line.text, [])]):
        if number:
            SubElement(element, "SP")
        _add_word(element, f"{line.id}_w{number}", word)


def _add_word(line: Element, word_id: str, word: Word) -> None:
    string = _shape(line, "String", word_id, word.outline)
    string.set("CONTENT", word.text)
    # A Glyph holds exactly one character: a symbol for several letters gives several, and a null gives none.
    letters = [(glyph, letter) for glyph in word.glyphs for letter in glyph.text]
    for number, (glyph, letter) in enumerate(letters):
        element = _shape(string, "Glyph", f"{word_id}_g{number}_c{glyph.cluster_id}", glyph.outline)
        element.set("CONTENT", letter)
        if glyph.confidence is not None:
            element.set("GC", f"{glyph.confidence:.4f}")


def _shape(parent: Element, tag: str, name: str, outline: Points) -> Element:
    box = dict(zip(("HPOS", "VPOS", "WIDTH", "HEIGHT"), map(str, bounds(outline)), strict=True))
    element = SubElement(parent, tag, {"ID": name, **box})
    SubElement(SubElement(element, "Shape"), "Polygon", POINTS=_points(outline))
    return element


def _points(points: Points) -> str:
    return " ".join(f"{x} {y}" for x, y in points)
