"""The one page of a JPEG, PNG or other plain image, which Pillow reads."""

import io
from contextlib import suppress
from functools import partial
from typing import Any, BinaryIO

import cv2
import numpy as np
import pi_heif
from PIL import ExifTags, Image, UnidentifiedImageError

from ...errors import UnreadableInput
from ...limits import Limits
from . import jpeg
from .decoded_page import DAMAGED, DecodedPage, PageReader, Size, check_pixels, upright_page, working_size
from .tones import eight_bits

pi_heif.register_heif_opener()

# Pillow's other formats are never tried: some of them start outside programs.
_READ = {"JPEG", "JPEG2000", "PNG", "WEBP", "AVIF", "HEIF", "TIFF", "BMP", "GIF", "PPM"}
_COMMONEST = ("JPEG", "PNG")  # Pillow opens these without loading all its plugins
_DRAFT_SLACK = 0.8  # JPEG and JPEG 2000 halve for free, which is worth a somewhat smaller image
_DEEP_RGB_PNG = b"\x10\x02"  # bits and colour type, at byte 24
_SEVERAL = "The file holds several pictures, and only one was read. Send pages singly, or as PDF or TIFF."


def page_reader(data: bytes, limits: Limits) -> PageReader:
    check_pixels(open_image(io.BytesIO(data), limits).size, limits)
    return partial(_read, data, limits)


def open_image(file: BinaryIO, limits: Limits) -> Any:
    if Image.MAX_IMAGE_PIXELS and limits.pixels > Image.MAX_IMAGE_PIXELS:
        Image.MAX_IMAGE_PIXELS = limits.pixels  # Pillow's own guard must not undercut the stated limit
    with suppress(UnidentifiedImageError):
        return Image.open(file, formats=_COMMONEST)
    Image.init()
    return Image.open(file, formats=[name for name in Image.ID if name in _READ])


def orientation_of(image: Image.Image) -> int:
    try:
        return int(image.getexif().get(ExifTags.Base.Orientation, 1))
    except Exception:  # viewers show a photo whose EXIF is broken, so we read it too
        return 1


def _read(data: bytes, limits: Limits, mode: str, *, reduce: bool) -> DecodedPage:
    image = open_image(io.BytesIO(data), limits)
    full_size = image.size
    size = working_size(full_size) if reduce else full_size
    least = size if size == full_size else (max(1, int(size[0] * _DRAFT_SLACK)), max(1, int(size[1] * _DRAFT_SLACK)))
    warnings: tuple[str, ...] = ()
    if image.format in ("JPEG", "MPO"):
        image = _loaded_jpeg(data, limits, mode, least)
    elif image.format == "JPEG2000" and 2 * least[0] <= full_size[0]:
        image = _halved_jpeg2000(data, limits) or image
    elif getattr(image, "is_animated", False):
        warnings = (_SEVERAL,)
    elif image.format == "WEBP":
        image = _lean_webp(image, data, mode)
    elif image.format == "PNG" and data[24:26] == _DEEP_RGB_PNG:
        image = _deep_png(image, data)
    image.load()
    # The orientation is read after loading: the HEIF reader turns the image and clears the tag.
    return upright_page(image, mode, min(size, image.size), full_size, orientation_of(image), warnings)


def _loaded_jpeg(data: bytes, limits: Limits, mode: str, least: Size) -> Image.Image:
    def loaded(source: bytes) -> Image.Image:
        image = open_image(io.BytesIO(source), limits)
        image.draft(mode, least)
        image.load()
        return image

    with suppress(OSError):
        return loaded(data)
    if endings := jpeg.two_endings(data):
        closed, padded = map(loaded, endings)
        if closed.tobytes() == padded.tobytes():
            return closed
    raise UnreadableInput(DAMAGED)


def _halved_jpeg2000(data: bytes, limits: Limits) -> Image.Image | None:
    """The decoder holds four bytes a sample. None if the file has no smaller level."""
    image = open_image(io.BytesIO(data), limits)
    image.reduce = 1
    with suppress(OSError):
        image.load()
        return image.copy()  # a plain image, on which `reduce` is a method again
    return None


def _deep_png(image: Image.Image, data: bytes) -> Image.Image:
    """Pillow keeps each sample's upper byte, which is nearly black where a scanner put 12 bits into 16."""
    pixels = cv2.imdecode(
        np.frombuffer(data, np.uint8), cv2.IMREAD_COLOR | cv2.IMREAD_ANYDEPTH | cv2.IMREAD_IGNORE_ORIENTATION
    )
    if pixels is None:
        return image
    deep = Image.fromarray(eight_bits(pixels[..., ::-1]))
    deep.info = image.info
    return deep


def _lean_webp(image: Image.Image, data: bytes, mode: str) -> Image.Image:
    """Pillow's decoder holds four copies of the pixels; OpenCV's holds one."""
    flags = cv2.IMREAD_UNCHANGED if image.has_transparency_data or mode != "L" else cv2.IMREAD_GRAYSCALE
    pixels = cv2.imdecode(np.frombuffer(data, np.uint8), flags if flags < 0 else flags | cv2.IMREAD_IGNORE_ORIENTATION)
    if pixels.ndim == 3:
        cv2.cvtColor(pixels, cv2.COLOR_BGRA2RGBA if pixels.shape[2] == 4 else cv2.COLOR_BGR2RGB, pixels)
    lean = Image.fromarray(pixels)
    lean.info = image.info
    return lean
