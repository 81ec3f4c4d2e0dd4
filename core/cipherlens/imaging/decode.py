"""From a file's bytes to upright pages. The format is told from the content, never from a name."""

from collections.abc import Iterator

import numpy as np
from PIL import Image

from ..limits import Limits
from .decoding import archive, single_file
from .decoding.decoded_page import PageReader
from .decoding.kinds import kind_of
from .photo import Photo


def page_readers(data: bytes, limits: Limits) -> list[PageReader]:
    """Checks the headers, and the limits on pages and pixels. A page is decoded when its reader is called."""
    return (archive if kind_of(data) == "zip" else single_file).page_readers(data, limits)


def count_pages(data: bytes, limits: Limits) -> int:
    return len(page_readers(data, limits))


def _photo(read: PageReader) -> Photo:
    page = read("L", reduce=True)
    return Photo(np.asarray(page.image), *page.full_size, page.warnings)


def decode_photos(data: bytes, limits: Limits) -> Iterator[Photo]:
    """One page at a time, in grey."""
    yield from map(_photo, page_readers(data, limits))


def decode_colour(data: bytes, limits: Limits) -> Iterator[Image.Image]:
    """The same pages in RGB and at full size, so a result's coordinates lie straight on them."""
    for read in page_readers(data, limits):
        yield read("RGB", reduce=False).image
