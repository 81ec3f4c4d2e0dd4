"""What the decoders share: their page, and the rules on its size."""

import math
from dataclasses import dataclass

from PIL import Image

from ..errors import LimitExceeded
from ..limits import Limits

Size = tuple[int, int]
WORKING_PIXELS = 17_000_000  # a "16-megapixel" camera's photo stays whole


@dataclass(frozen=True)
class DecodedPage:
    image: Image.Image  # upright, perhaps reduced
    full_size: Size
    warnings: tuple[str, ...] = ()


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
