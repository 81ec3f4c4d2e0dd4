"""A name for each page's image, and a prefix for its IDs. Tools that pair files by name overwrite on a clash."""

import re
import zlib
from collections import Counter
from collections.abc import Sequence

from ...result import Result
from .rows import printable

ImageNames = dict[int, str]  # by page
_NO_IMAGES = ("pdf", "zip")  # their pages reach other tools as JPEGs


def unique_image_names(result: Result, given: Sequence[str]) -> ImageNames:
    """Pages that share a name get their numbers: `image-1.jpg`, `image-2.jpg`."""
    pages = {0, *range(len(result.pages)), *(s.page for s in result.segments), *(b.page for b in result.blocks)}
    names = {page: _file_name(given[page] if page < len(given) else "", page) for page in sorted(pages)}
    uses, width = Counter(name.casefold() for name in names.values()), len(str(max(pages) + 1))
    taken = set(uses)
    for page, name in names.items():
        if uses[name.casefold()] > 1:
            while names[page].casefold() in taken:
                stem, extension = split_name(names[page])
                names[page] = f"{stem}-{page + 1:0{width}}{extension}"
            taken.add(names[page].casefold())
    return names


def id_prefix(page: int, image_name: str) -> str:
    """With a checksum of the name, since a batch's pages are each the first of their own result."""
    return f"p{page + 1}_{zlib.crc32(image_name.encode()):08x}"


def title_of(given: Sequence[str]) -> str:
    return split_name(_file_name(given[0], 0))[0] if given else "Cipherlens"


def split_name(name: str) -> tuple[str, str]:
    """The stem, and the extension with its dot."""
    stem, dot, extension = name.rpartition(".")
    return (stem, dot + extension) if stem else (name, "")


def _file_name(path: str, page: int) -> str:
    name = re.split(r"[/\\]", printable(path))[-1].strip()[:255] or f"page-{page + 1:03}.jpg"
    stem, extension = split_name(name)
    return f"{stem}.jpg" if extension[1:].lower() in _NO_IMAGES else name
