"""What the decoders share: their page, how it is set upright, and the rules on its size."""

import math
from dataclasses import dataclass
from typing import Protocol

from PIL import Image

from ...errors import LimitExceeded
from ...limits import Limits
from .tones import to_opaque

Size = tuple[int, int]
WORKING_PIXELS = 17_000_000  # a "16-megapixel" camera's photo stays whole
DAMAGED = "The image is damaged or cut off. Send the whole file again, or save it anew as JPEG or PNG."
SIDEWAYS = (5, 6, 7, 8)  # of EXIF's orientations
_UPRIGHT = {
    2: Image.Transpose.FLIP_LEFT_RIGHT,
    3: Image.Transpose.ROTATE_180,
    4: Image.Transpose.FLIP_TOP_BOTTOM,
    5: Image.Transpose.TRANSPOSE,
    6: Image.Transpose.ROTATE_270,
    7: Image.Transpose.TRANSVERSE,
    8: Image.Transpose.ROTATE_90,
}


@dataclass(frozen=True)
class DecodedPage:
    image: Image.Image  # upright, perhaps reduced
    full_size: Size
    warnings: tuple[str, ...] = ()


class PageReader(Protocol):
    def __call__(self, mode: str, *, reduce: bool) -> DecodedPage:
        """`mode` is L or RGB. With `reduce`, the image has at most WORKING_PIXELS."""


def upright_page(
    image: Image.Image, mode: str, size: Size, full_size: Size, orientation: int, warnings: tuple[str, ...] = ()
) -> DecodedPage:
    """Both sizes are as the image is stored, before it is turned."""
    image = to_opaque(image, mode)
    if image.size != size:
        image = image.resize(size, Image.Resampling.HAMMING)
    if orientation in _UPRIGHT:
        image = image.transpose(_UPRIGHT[orientation])
    return DecodedPage(image, full_size[::-1] if orientation in SIDEWAYS else full_size, warnings)


def working_size(size: Size) -> Size:
    scale = min(1.0, math.sqrt(WORKING_PIXELS / (size[0] * size[1])))
    return max(1, int(size[0] * scale)), max(1, int(size[1] * scale))


def too_many_pixels(limits: Limits, size: Size | None = None) -> LimitExceeded:
    found = f"{size[0]} x {size[1]} pixels, " if size else ""
    return LimitExceeded(f"The image is {found}over the limit of {limits.pixels:,} pixels a page. Scale it down.")


def check_pixels(size: Size, limits: Limits) -> None:
    if size[0] * size[1] > limits.pixels:
        raise too_many_pixels(limits, size)


def check_pages(count: int, limits: Limits) -> None:
    if count > limits.pages:
        raise LimitExceeded(f"The file has more than the limit of {limits.pages} pages. Send it in parts.")
