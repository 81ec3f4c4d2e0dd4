"""A TEI file's header: where the reading comes from, how far it can be trusted, and its key."""

from xml.etree.ElementTree import Element, SubElement

from ...result import Result
from .names import ImageNames
from .rows import printable

DOUBTFUL_BELOW = 0.8  # a glyph's confidence; the app marks doubt from the same figure
_CONVENTIONS = (
    "A seg of type 'deciphered' holds a machine's reading of cipher, one of type 'cipher' the IDs of symbols that were "
    "not deciphered, one of type 'clear' writing that is not enciphered, and one of type 'other' any other writing.",
    "Each g is one glyph on the page. It holds its reading and points to its symbol. An empty g stands for no letter.",
    "Where several glyphs make one code, each has the code's name as its n, and the first holds the reading.",
    f"Readings with a confidence below {DOUBTFUL_BELOW} are unclear. A gap is a glyph of unknown meaning, or writing "
    "that was not transcribed.",
)


def tei_header(result: Result, title: str, image_names: ImageNames) -> Element:
    header = Element("teiHeader")
    _describe_file(SubElement(header, "fileDesc"), result, title, image_names)
    encoding = SubElement(header, "encodingDesc")
    conventions = SubElement(encoding, "editorialDecl")
    for convention in _CONVENTIONS:
        _add(conventions, "p", convention)
    if result.segments:
        _declare_symbols(SubElement(encoding, "charDecl"), result)
    return header


def symbol_id(cluster_id: int) -> str:
    return f"symbol{cluster_id}"


def _describe_file(description: Element, result: Result, title: str, image_names: ImageNames) -> None:
    statement = SubElement(description, "titleStmt")
    _add(statement, "title", title)
    responsibility = SubElement(statement, "respStmt", {"xml:id": "cipherlens"})
    _add(responsibility, "resp", "Automatic transcription and decipherment")
    _add(responsibility, "name", "Cipherlens")
    _add(SubElement(description, "publicationStmt"), "p", "Unpublished.")
    confidence = None if result.confidence is None else f"{result.confidence:.3f}"
    notes = [("verdict", result.verdict), ("confidence", confidence), *(("warning", text) for text in result.warnings)]
    notes.append(("system", result.system.description if result.system else None))
    if notes := [(kind, text) for kind, text in notes if text]:
        statement = SubElement(description, "notesStmt")
        for kind, text in notes:
            _add(statement, "note", text or "", type=kind)
    source = f"Images: {', '.join(image_names.values())}." if result.pages else "A transcription of the cipher."
    _add(SubElement(description, "sourceDesc"), "p", source)


def _declare_symbols(declaration: Element, result: Result) -> None:
    clusters = {cluster.id: cluster for cluster in result.clusters}
    for number in sorted({segment.cluster_id for segment in result.segments}):
        glyph = SubElement(declaration, "glyph", {"xml:id": symbol_id(number)}, n=str(number))
        if cluster := clusters.get(number):
            for kind, text in (("transcription", cluster.name), ("plaintext", cluster.text)):
                if text is not None:
                    _add(glyph, "mapping", text, type=kind)


def _add(parent: Element, tag: str, text: str, **attributes: str) -> None:
    SubElement(parent, tag, attributes).text = printable(text)
