"""The masks of a PDF's images, which pdfium draws but does not list.

A copier's compact PDF (mixed raster content) keeps the writing in a fine mask, and only its colour in the image.
"""

import io
import logging
from collections.abc import Iterator
from contextlib import suppress
from typing import Any

from .decoded_page import Size

logging.getLogger("pypdf").addHandler(logging.NullHandler())

Masks = dict[Size, Size]  # from the size of an image that has a mask, or is one, to the size of that mask


def masks_by_page(data: bytes, pages: int) -> list[Masks]:
    masks: list[Masks] = [{} for _ in range(pages)]
    if b"Mask" not in data:  # an image's dictionary is never compressed
        return masks
    from pypdf import PdfReader  # slow to import, and seldom needed

    with suppress(Exception):  # pdfium decides what is damaged; a page without its masks is still read
        for found, page in zip(masks, PdfReader(io.BytesIO(data)).pages, strict=False):
            for image in _images(page, set()):
                if mask := _mask_of(image):
                    found[_size(image)] = max(found.get(_size(image), (0, 0)), _size(mask))
    return masks


def _images(holder: Any, seen: set[int]) -> Iterator[Any]:
    """Those of a page or form, and of the forms within it."""
    objects = _entry(_entry(holder, "/Resources"), "/XObject") or {}
    for item in (reference.get_object() for reference in objects.values()):
        if id(item) not in seen:
            seen.add(id(item))
            yield from [item] if _entry(item, "/Subtype") == "/Image" else _images(item, seen)


def _mask_of(image: Any) -> Any:
    if getattr(_entry(image, "/ImageMask"), "value", False):
        return image
    # /Mask may also be a list of colours.
    return next((mask for name in ("/SMask", "/Mask") if isinstance(mask := _entry(image, name), dict)), None)


def _entry(dictionary: Any, name: str) -> Any:
    """pypdf follows a reference on subscript, but not in `get`."""
    return dictionary[name] if isinstance(dictionary, dict) and name in dictionary else None


def _size(image: Any) -> Size:
    return int(image["/Width"]), int(image["/Height"])
