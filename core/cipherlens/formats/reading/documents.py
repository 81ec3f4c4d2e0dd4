"""The paragraphs of a Word or OpenDocument file, as plain text."""

import html
import io
import re
import zipfile
import zlib

from ...errors import LimitExceeded, UnreadableInput

_BODIES = ("word/document.xml", "content.xml")
_MOST_BODY_BYTES = 30_000_000  # unpacked; a thousand pages take about as much
_NOT_BODY = {"w:del", "w:instrText", "w:tabs", "mc:Fallback", "office:annotation", "text:note", "text:tracked-changes"}
_TAG = re.compile(r"<(/?)([\w:.-]*+)[^<>]*+>|[^<]+")
_SPELT = {"w:br": "\n", "text:line-break": "\n", "w:tab": "\t", "text:tab": "\t", "text:s": " ", "w:noBreakHyphen": "-"}
_CELLS, _ROWS, _PARAGRAPHS = ("w:tc", "table:table-cell"), ("w:tr", "table:table-row"), ("w:p", "text:p", "text:h")


def document_text(data: bytes, what: str) -> str | None:
    """None for any other kind of file. A table's row is a line, with tabs between its cells."""
    if not data.startswith(b"PK\x03\x04") or not zipfile.is_zipfile(io.BytesIO(data)):
        return None
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            if not (name := next((name for name in _BODIES if name in archive.namelist()), None)):
                return None
            with archive.open(name) as member:
                body = member.read(_MOST_BODY_BYTES + 1)
    except (zipfile.BadZipFile, zlib.error, EOFError, RuntimeError, ValueError, OSError):
        raise UnreadableInput(f"The {what} is a damaged or locked document. Save it as plain text in UTF-8.") from None
    if len(body) > _MOST_BODY_BYTES:
        raise LimitExceeded(f"The {what} unpacks to over the limit of {_MOST_BODY_BYTES:,} bytes. Send it in parts.")
    return None if b"<office:spreadsheet" in body else _paragraphs(body.decode("utf-8", "replace"))


def _paragraphs(body: str) -> str:
    parts: list[str] = []
    hidden_by, in_cell = None, False
    for found in _TAG.finditer(body):
        closes, tag, is_empty = found[1], found[2], found[0].endswith("/>")
        if hidden_by or (tag in _NOT_BODY and not is_empty):
            hidden_by = None if closes and tag == hidden_by else hidden_by or tag
        elif tag is None:
            parts.append(html.unescape(found[0]) if "\n" not in found[0] else "")
        elif tag in _CELLS:
            in_cell = not (closes or is_empty)
            parts.append("" if in_cell else "\t")
        elif (closes or is_empty) and (tag in _ROWS or tag in _PARAGRAPHS):
            parts.append(" " if in_cell else "\n")
        elif not closes:
            parts.append(_SPELT.get(tag, ""))
    return "".join(parts).replace(" \t", "\t")
