"""One page of a file as a JPEG, for a client that cannot show PDF, TIFF or HEIC."""

import io
from typing import Any

from PIL import Image

from cipherlens import BadOption, Limits
from cipherlens.imaging.decode import page_readers
from cipherlens.imaging.decoding.decoded_page import WORKING_PIXELS

LONGEST_SIDE = 65_500  # pixels; JPEG holds no more
_QUALITY = 90


def page_image(data: bytes, number: int, max_side: int, limits: Limits) -> dict[str, Any]:
    """The width and height are those of a result's coordinates, also when the JPEG is smaller."""
    readers = page_readers(data, limits)
    if number >= len(readers):
        raise BadOption(f"The file has no page {number}. Use a number from 0 to {len(readers) - 1}.")
    page, out = readers[number]("RGB", reduce=max_side**2 <= WORKING_PIXELS), io.BytesIO()
    page.image.thumbnail((max_side, max_side), Image.Resampling.HAMMING)
    page.image.info.clear()  # the pixels are upright, and no note of the photographer's is passed on
    page.image.save(out, "JPEG", quality=_QUALITY)
    return {"jpeg": out.getvalue(), "count": len(readers), "width": page.full_size[0], "height": page.full_size[1]}
