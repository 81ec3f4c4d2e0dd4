"""A result in another tool's format."""

import io
import re
import zipfile
from collections.abc import Sequence
from dataclasses import dataclass

from ...errors import BadOption
from ...result import Result
from .alto import alto_xml
from .layout import page_layout
from .page import page_xml
from .plain import csv_table, decrypt_key, decrypt_transcription, numeric, plaintext
from .rows import image_name, page_count

FORMATS = ("txt", "csv", "numeric", "decrypt", "decrypt-key", "page", "alto")
_TEXT = "text/plain; charset=utf-8"
_XML_WRITERS = {"page": page_xml, "alto": alto_xml}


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
    if format in _XML_WRITERS:
        return _xml(result, format, image_names, page)
    segments = [segment for segment in result.segments if page in (None, segment.page)]
    if format == "csv":
        # Without the byte-order mark, Excel reads UTF-8 as a legacy code page.
        return Exported(csv_table(result, segments).encode("utf-8-sig"), "text/csv; charset=utf-8", "csv")
    if format == "txt":
        text = plaintext(result, segments)
    elif format == "numeric":
        text = numeric(segments)
    elif format == "decrypt":
        text = decrypt_transcription(result, segments, image_names)
    else:
        text = decrypt_key(result, image_names)
    return Exported(text.encode(), _TEXT, "txt")


def _xml(result: Result, format: str, image_names: Sequence[str], page: int | None) -> Exported:
    if not result.pages or any(not segment.box and len(segment.polygon or ()) < 3 for segment in result.segments):
        raise BadOption(
            f"The format {format!r} needs the glyphs' places on a photo, and this result has none. "
            "Use txt, csv, numeric, decrypt or decrypt-key.",
            "no_geometry",
        )
    numbers = range(len(result.pages)) if page is None else [page]
    names = [image_name(image_names, number) for number in numbers]
    files = [_XML_WRITERS[format](page_layout(result, n, name)) for n, name in zip(numbers, names, strict=True)]
    if len(files) == 1:
        return Exported(files[0], "application/xml", "xml")
    return Exported(_zipped(names, files), "application/zip", "zip")


def _zipped(image_names: list[str], files: list[bytes]) -> bytes:
    """Each file is called after its image, which is how other tools pair them."""
    stems = [re.sub(r"[^\w .-]", "_", name.rsplit(".", 1)[0]).strip(" .")[:100] or "page" for name in image_names]
    if len({stem.casefold() for stem in stems}) < len(stems):
        stems = [f"{number:03}-{stem}" for number, stem in enumerate(stems, 1)]
    out = io.BytesIO()
    with zipfile.ZipFile(out, "w", zipfile.ZIP_DEFLATED) as archive:
        for stem, data in zip(stems, files, strict=True):
            archive.writestr(f"{stem}.xml", data)
    return out.getvalue()
