"""The formats that hold one page a file, with the places of its glyphs."""

import io
import re
import zipfile
from collections.abc import Callable, Sequence
from functools import partial

from ...errors import BadOption
from ...result import Result
from .alto import alto_xml
from .layout import Layout, has_geometry, page_layout
from .names import ImageNames, split_name
from .page import page_xml
from .passages import passages_of

_WRITERS: dict[str, Callable[[Layout], bytes]] = {
    "page": partial(page_xml, year=2019),
    "page-2013": partial(page_xml, year=2013),
    "alto": alto_xml,
}


def layout_files(result: Result, format: str, image_names: ImageNames, pages: Sequence[int]) -> list[bytes]:
    if not has_geometry(result):
        raise BadOption(
            f"The format {format!r} needs the glyphs' places on a photo, and this result has none. "
            "Use txt, csv, numeric, decrypt, decrypt-key or tei.",
            "no_geometry",
        )
    passages = passages_of(result)
    return [_WRITERS[format](page_layout(result, passages, page, image_names[page])) for page in pages]


def zipped(image_names: list[str], files: list[bytes]) -> bytes:
    """Each file is called after its image, which is how other tools pair them."""
    stems = [re.sub(r"[^\w .-]", "_", split_name(name)[0]).strip(" .")[:100] or "page" for name in image_names]
    if len({stem.casefold() for stem in stems}) < len(stems):
        stems = [f"{number:03}-{stem}" for number, stem in enumerate(stems, 1)]
    out = io.BytesIO()
    with zipfile.ZipFile(out, "w", zipfile.ZIP_DEFLATED) as archive:
        for stem, data in zip(stems, files, strict=True):
            archive.writestr(f"{stem}.xml", data)
    return out.getvalue()
