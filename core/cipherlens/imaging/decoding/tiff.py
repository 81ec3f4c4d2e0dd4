"""Which of a TIFF's frames are pages, and how each is shown."""

import struct
from collections.abc import Iterator
from contextlib import suppress
from typing import Any, BinaryIO

import cv2
import numpy as np
from PIL import Image

from ...errors import UnreadableInput
from ...limits import Limits
from . import tiff_samples
from .decoded_page import DAMAGED, SIDEWAYS, DecodedPage, Size, check_pages, check_pixels, upright_page, working_size
from .raster import open_image

_THUMBNAIL_OR_MASK = 0b101  # bits of NewSubfileType
_FRAMES_PER_PAGE = 16  # room for a pyramid of reduced copies
# How a reduced copy is told when no tag says so. All were set by reasoning, and tried on generated pages only.
_COPY_SCALE = 0.8  # at most, of the page's width
_THUMBNAIL_SIDE, _THUMBNAIL_SCALE = 256, 0.25  # pixels, and at most: too small to read, so its content is not compared
_COMPARED_SIDE = 512  # pixels, at which two pages' writing differs
_COPY_LIKENESS = 0.5  # correlation of fine detail; near 1 for a copy, and near 0 for another page
_MOST_COMPARED_PIXELS = Limits().pixels


def page_frames(file: BinaryIO, limits: Limits) -> list[int]:
    pages: list[Any] = []
    for frame in _frames(file, limits):
        if frame.subfiletype & _THUMBNAIL_OR_MASK or frame.tags.valueof("SubfileType") == 2:
            continue
        check_pixels(_size_in_square_pixels(frame), limits)
        if pages and _is_copy(file, pages[-1], frame, limits):
            continue
        while pages and _is_copy(file, frame, pages[-1], limits):  # some writers begin with the smallest
            pages.pop()
        pages.append(frame)
    check_pages(len(pages), limits)
    if not pages:
        raise UnreadableInput("The file holds only a preview, as a camera's raw file does. Save it as JPEG or PNG.")
    return [page.index for page in pages]


def read_frame(file: BinaryIO, number: int, limits: Limits, mode: str, *, reduce: bool) -> DecodedPage:
    frame = tiff_samples.open_tiff(file).pages[number]
    full_size, orientation = _size_in_square_pixels(frame), tiff_samples.orientation_of(frame)
    check_pixels(full_size, limits)
    tiff_samples.check_whole(frame)
    if (image := _through_pillow(file, frame, limits)) is None:
        image = tiff_samples.image_of(frame, limits)
    else:  # Pillow has turned it
        full_size, orientation = full_size[::-1] if orientation in SIDEWAYS else full_size, 1
    return upright_page(image, mode, working_size(full_size) if reduce else full_size, full_size, orientation)


def _frames(file: BinaryIO, limits: Limits) -> Iterator[Any]:
    """tifffile takes a directory that is cut off for the end, and would lose the pages after it."""
    tiff, offsets = tiff_samples.open_tiff(file), set[int]()
    while True:
        check_pages(len(offsets) // _FRAMES_PER_PAGE, limits)
        frame = tiff.pages[len(offsets)]
        offsets.add(frame.offset)
        layout = tiff.tiff
        file.seek(frame.offset)
        (entries,) = struct.unpack(layout.tagnoformat, file.read(layout.tagnosize))
        file.seek(entries * layout.tagsize, 1)
        (following,) = struct.unpack(layout.offsetformat, file.read(layout.offsetsize))
        if not frame.imagewidth * frame.imagelength:
            raise UnreadableInput(DAMAGED)
        yield frame
        if following == 0 or following in offsets:
            return


def _through_pillow(file: BinaryIO, frame: Any, limits: Limits) -> Image.Image | None:
    """It knows the fax and old JPEG codings, but few layouts of deep samples, and takes those for full-range."""
    if np.max(frame.bitspersample) > 8 or frame.compression in tiff_samples.PICTURES:
        return None
    with suppress(OSError, SyntaxError, ValueError, KeyError, EOFError):
        image = open_image(file, limits)
        image.seek(frame.index)
        image.load()
        return image
    return None


def _size_in_square_pixels(frame: Any) -> Size:
    """A fax's pixels can be twice as tall as wide."""
    width, height = frame.imagewidth, frame.imagelength
    with suppress(ZeroDivisionError, TypeError):
        across, down = (top / bottom for top, bottom in map(frame.tags.valueof, ("XResolution", "YResolution")))
        if 1.2 < max(across, down) / min(across, down) < 4.5:
            return round(width * max(1, down / across)), round(height * max(1, across / down))
    return width, height


def _is_copy(file: BinaryIO, page: Any, frame: Any, limits: Limits) -> bool:
    side, page_side = (max(each.imagewidth, each.imagelength) for each in (frame, page))
    if side <= min(_THUMBNAIL_SIDE, _THUMBNAIL_SCALE * page_side) and page_side > _THUMBNAIL_SIDE:
        return True  # of any shape, since some are padded
    scale = frame.imagewidth / page.imagewidth
    rounding = 1 + page.imagelength / page.imagewidth
    if scale > _COPY_SCALE or abs(frame.imagelength - scale * page.imagelength) > rounding:
        return False
    halved = abs(frame.imagewidth - page.imagewidth / 2 ** round(-np.log2(scale))) <= 1
    if (halved and page.is_tiled) or page.imagewidth * page.imagelength > _MOST_COMPARED_PIXELS:
        return halved
    share = min(1.0, _COMPARED_SIDE / side)
    size = max(1, round(frame.imagewidth * share)), max(1, round(frame.imagelength * share))
    large, small = (_detail(read_frame(file, each.index, limits, "L", reduce=True), size) for each in (page, frame))
    return bool((large * small).sum() > _COPY_LIKENESS * np.linalg.norm(large) * np.linalg.norm(small))


def _detail(page: DecodedPage, size: Size) -> np.ndarray:
    """(height, width). Without the light and the margins, which all pages of a book share."""
    grey = np.asarray(page.image.resize(size, Image.Resampling.BOX), np.float32)
    return cv2.GaussianBlur(grey, (0, 0), 0.8) - cv2.GaussianBlur(grey, (0, 0), 2)
