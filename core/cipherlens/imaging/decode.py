"""From a file's bytes to upright pages. The format is told from the content, never from a name."""

from collections.abc import Iterator
from types import ModuleType

import numpy as np
from PIL import Image

from ..errors import UnreadableInput
from ..limits import Limits
from . import decode_pdf, decode_raster
from .photo import Photo


def count_pages(data: bytes, limits: Limits) -> int:
    """Checks the header, and the limits on pages and pixels, without decoding."""
    return _decoder(data).count_pages(data, limits)


def decode_photos(data: bytes, limits: Limits) -> Iterator[Photo]:
    """One page at a time, in grey."""
    for page in _decoder(data).decode_pages(data, limits, "L", reduce=True):
        width, height = page.full_size
        yield Photo(np.array(page.image), width, height, page.warnings)


def decode_colour(data: bytes, limits: Limits) -> Iterator[Image.Image]:
    """The same pages in RGB and at full size, so a result's coordinates lie straight on them."""
    for page in _decoder(data).decode_pages(data, limits, "RGB", reduce=False):
        yield page.image


def _decoder(data: bytes) -> ModuleType:
    if not data:
        raise UnreadableInput("The file is empty. Send a photo or a scan of the page.")
    return decode_pdf if decode_pdf.is_pdf(data) and not decode_raster.has_signature(data) else decode_raster
