"""A result in another tool's format. The writers of XML are imported where needed, or they would delay any command."""

from collections.abc import Sequence
from dataclasses import dataclass

from ...errors import BadOption
from ...result import Result
from .names import title_of, unique_image_names
from .plain import csv_table, decrypt_key, decrypt_transcription, numeric, plaintext
from .rows import page_count

LAYOUT_FORMATS = ("page", "page-2013", "alto")
FORMATS = ("txt", "csv", "numeric", "decrypt", "decrypt-key", *LAYOUT_FORMATS, "tei")
_TEXT = "text/plain; charset=utf-8"


@dataclass(frozen=True)
class Exported:
    data: bytes
    media_type: str
    extension: str  # without the dot


def export(result: Result, format: str, *, image_names: Sequence[str] = (), page: int | None = None) -> Exported:
    """`page` keeps one page, counted from 0. PAGE and ALTO hold one page a file, so several come as a zip."""
    if format not in FORMATS:
        raise BadOption(f"There is no format {format[:40]!r}. Use one of: {', '.join(FORMATS)}.", "unknown_format")
    if page is not None and not 0 <= page < page_count(result):
        raise BadOption(f"The result has no page {page}. Use a number from 0 to {page_count(result) - 1}.")
    title, names = title_of(image_names), unique_image_names(result, image_names)
    if format in LAYOUT_FORMATS:
        from .layout_files import layout_files, zipped

        numbers = range(len(result.pages)) if page is None else [page]
        if len(files := layout_files(result, format, names, numbers)) == 1:
            return Exported(files[0], "application/xml", "xml")
        return Exported(zipped([names[number] for number in numbers], files), "application/zip", "zip")
    if format == "tei":
        from .tei import tei_xml

        return Exported(tei_xml(result, title, names, page), "application/xml", "xml")
    segments = [segment for segment in result.segments if page in (None, segment.page)]
    if format == "csv":
        # Without the byte-order mark, Excel reads UTF-8 as a legacy code page.
        return Exported(csv_table(result, segments).encode("utf-8-sig"), "text/csv; charset=utf-8", "csv")
    if format == "txt":
        text = plaintext(result, segments)
    elif format == "numeric":
        text = numeric(result, segments)
    elif format == "decrypt":
        text = decrypt_transcription(result, segments, title, names)
    else:
        text = decrypt_key(result, title)
    return Exported(text.encode(), _TEXT, "txt")
