"""The transcription in an XML file, as lines in the DECRYPT syntax: PAGE, ALTO, TEI, or any plain list of lines."""

import re
from collections import Counter
from collections.abc import Iterator
from xml.etree import ElementTree
from xml.etree.ElementTree import Element

from ...errors import UnreadableInput
from .html_text import html_text, is_html
from .tei_text import tei_text

_XML = re.compile(r"\s*(<\?xml|<!--|<!DOCTYPE|<([A-Za-z][\w:.-]*)[\s>](?s:.*)</\2\s*>\s*\Z)")
_NEW_PAGE = "#PAGE"
_NOT_TEXT = re.compile(r"header|footer|page-number|catch-?word|signature-mark|marginalia|margin|plaintext", re.I)
_MOST_DEPTH = 100


def xml_text(text: str, warnings: list[str]) -> str | None:
    """None if the text is neither XML nor HTML."""
    if is_html(text):
        warnings.append("The ciphertext is HTML, and its tags, scripts and head were left out.")
        return html_text(text)
    if not _XML.match(text):
        return None
    root = _parsed(text)
    left_out: list[str] = []
    if root.tag == "PcGts":
        lines = "\n".join(line for page in root.iter("Page") for line in _page_lines(page, left_out))
    elif root.tag == "alto":
        lines = "\n".join(_alto_lines(root, left_out))
    elif root.tag in ("TEI", "TEI.2", "teiCorpus"):
        lines = tei_text(root, left_out)
    else:
        lines = "\n".join(_listed_lines(root, warnings))
    if not lines.replace(_NEW_PAGE, "").strip():
        raise UnreadableInput(f"The ciphertext is XML ({root.tag[:40]}) with no transcribed text. Export it with text.")
    if left_out:
        kinds = ", ".join(sorted({kind[:40] for kind in left_out})[:8])
        warnings.append(f"These parts of the XML were left out as no cipher: {kinds}.")
    return lines


def _parsed(text: str) -> Element:
    """With no namespaces."""
    if "<!ENTITY" in text:
        raise UnreadableInput("The ciphertext is XML that declares entities. Save it with them written out.")
    try:
        root = ElementTree.fromstring(text.strip())
    except ElementTree.ParseError as error:
        raise UnreadableInput(f"The ciphertext is XML that is not well-formed ({error}). Mend it there.") from None
    level = [root]
    for _ in range(_MOST_DEPTH):
        for element in level:
            element.tag = element.tag.rpartition("}")[2]
        if not (level := [child for element in level for child in element]):
            return root
    raise UnreadableInput(f"The ciphertext is XML nested over {_MOST_DEPTH} levels deep. Send its text alone.")


def _page_lines(page: Element, left_out: list[str]) -> Iterator[str]:
    yield _NEW_PAGE
    references = sorted(page.iter("RegionRefIndexed"), key=_index)
    order = {reference.get("regionRef"): place for place, reference in enumerate(references)}
    regions = [region for region in page.iter() if region.tag in ("TextRegion", "TableCell")]
    for region in sorted(regions, key=lambda region: order.get(region.get("id"), len(order))):
        lines = [(_kind(line), _page_text(line)) for line in region.findall("TextLine")]
        if not any(text for _, text in lines) and region.find("TextRegion") is None:
            lines = [("", _equivalent(region))]
        for kind, text in lines:
            yield from _by_kind(kind or _kind(region), text, left_out)


def _kind(element: Element) -> str:
    """Transkribus and eScriptorium put a part's type in `custom`."""
    custom = re.search(r"structure ?\{[^{}]*?type: ?([^;}]+)", element.get("custom", ""))
    kind = custom[1] if custom else element.get("type", "")
    return "" if kind == "default" else kind


def _by_kind(kind: str, text: str, left_out: list[str]) -> Iterator[str]:
    if text and _NOT_TEXT.search(kind):
        left_out.append(kind)
    elif text:
        yield f"<CLEARTEXT: {re.sub('[<>]', '', text)}>" if kind.lower().startswith("clear") else text


def _index(element: Element) -> int:
    index = element.get("index", "")
    return int(index) if index.isdecimal() and len(index) < 9 else 0


def _equivalent(element: Element) -> str:
    readings = sorted(element.findall("TextEquiv"), key=_index)
    return (readings[0].findtext("Unicode") or readings[0].findtext("PlainText") or "").strip() if readings else ""


def _page_text(line: Element) -> str:
    """Each level repeats the text of those below, so only the highest that has any is read."""
    words = (_equivalent(word) or " ".join(map(_equivalent, word.iter("Glyph"))) for word in line.iter("Word"))
    return _equivalent(line) or " ".join(words).strip()


def _alto_lines(root: Element, left_out: list[str]) -> Iterator[str]:
    labels = {tag.get("ID"): tag.get("LABEL", "") for tags in root.iter("Tags") for tag in tags}
    for page in root.iter("Page"):
        yield _NEW_PAGE
        for space in page:
            for block in space.iter("TextBlock"):
                for line in block.iter("TextLine"):
                    tags = f"{line.get('TAGREFS', '')} {block.get('TAGREFS', '')}".split()
                    kinds = [space.tag, *(labels.get(tag, "") for tag in tags)]
                    kind = next((k for k in kinds if _NOT_TEXT.search(k) or k.lower().startswith("clear")), "")
                    text = " ".join(word.get("CONTENT", "") for word in line.iter("String")).strip()
                    yield from _by_kind(kind, text, left_out)


def _listed_lines(root: Element, warnings: list[str]) -> Iterator[str]:
    """The one kind of element that holds the text: a line each, or a symbol each within a line's element."""
    sizes: Counter[str] = Counter()
    for element in root.iter():
        sizes[element.tag] += len("".join([element.text or "", *(child.tail or "" for child in element)]).strip())
    named = [tag for tag in sizes if tag.lower() in ("ciphertext", "cipher", "transcription") and sizes[tag]]
    tag = named[0] if named else sizes.most_common(1)[0][0]
    if not named and (sizes[tag] < 0.8 * sizes.total() or tag.lower() == "plaintext"):
        raise UnreadableInput(
            f"The ciphertext is XML of a kind that is not known ({root.tag[:40]}). Send PAGE, ALTO, TEI or plain text."
        )
    warnings.append(f"The cipher was read from the XML's {tag[:40]!r} elements, and all else was left out.")
    if root.tag == tag:
        yield "\n".join(root.itertext())
        return
    for parent in root.iter():
        texts = [" ".join(child.itertext()).strip() for child in parent.findall(tag)]
        yield (" " if all(len(text) <= 12 and " " not in text for text in texts) else "\n").join(texts)
