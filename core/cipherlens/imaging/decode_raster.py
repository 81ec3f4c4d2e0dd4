"""Pages from the formats that Pillow reads."""

import io
import itertools
import re
import struct
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import cv2
import numpy as np
import pillow_heif
from PIL import ExifTags, Image, UnidentifiedImageError

from ..errors import CipherlensError, UnreadableInput
from ..limits import Limits
from .decoded_page import DecodedPage, Size, check_pages, check_pixels, too_many_pixels, working_size
from .tones import to_opaque

pillow_heif.register_heif_opener()
Image.init()

# Pillow's other formats are never tried: some of them start outside programs.
_FORMATS = [name for name in Image.ID if name in {"JPEG", "PNG", "WEBP", "AVIF", "HEIF", "TIFF", "BMP", "GIF"}]
_SIGNATURE = re.compile(
    rb"\xff\xd8\xff|\x89PNG|RIFF....WEBP|....ftyp(hei|mif|avi)|II[*+]\0|MM\0[*+]|GIF8|BM....\0", re.S
)
_UPRIGHT = {
    2: Image.Transpose.FLIP_LEFT_RIGHT,
    3: Image.Transpose.ROTATE_180,
    4: Image.Transpose.FLIP_TOP_BOTTOM,
    5: Image.Transpose.TRANSPOSE,
    6: Image.Transpose.ROTATE_270,
    7: Image.Transpose.TRANSVERSE,
    8: Image.Transpose.ROTATE_90,
}
_SIDEWAYS = (5, 6, 7, 8)
_THUMBNAIL_OR_MASK = 0b101  # bits of TIFF's NewSubfileType
_FRAMES_PER_PAGE = 16  # room for a pyramid of reduced copies
_DRAFT_SLACK = 0.8  # JPEG halves for free, which is worth a somewhat smaller image
_DAMAGED = "The image is damaged or cut off. Send the whole file again, or save it anew as JPEG or PNG."


def has_signature(data: bytes) -> bool:
    return bool(_SIGNATURE.match(data))


def count_pages(data: bytes, limits: Limits) -> int:
    with _clear_errors(data, limits), _open(data, limits) as image:
        return len(_page_frames(image, data, limits))


def decode_pages(data: bytes, limits: Limits, mode: str, *, reduce: bool) -> Iterator[DecodedPage]:
    with _clear_errors(data, limits), _open(data, limits) as image:
        frames = _page_frames(image, data, limits)
    for frame in frames:
        # Opened anew, so that no full-size pixels are held while the caller works.
        with _clear_errors(data, limits):
            page = _decode(_open(data, limits), data, frame, mode, reduce)
        yield page


@contextmanager
def _clear_errors(data: bytes, limits: Limits) -> Iterator[None]:
    try:
        yield
    except (CipherlensError, MemoryError):
        raise
    except Image.DecompressionBombError:
        raise too_many_pixels(limits) from None
    except Exception as error:  # decoders raise nearly every type on damaged files
        if isinstance(error, UnidentifiedImageError) and not has_signature(data):
            raise UnreadableInput(
                "The file is not an image that we read. Send JPEG, PNG, HEIC, AVIF, WebP, TIFF, BMP, GIF or PDF."
            ) from None
        raise UnreadableInput(_DAMAGED) from error


def _open(data: bytes, limits: Limits) -> Image.Image:
    if Image.MAX_IMAGE_PIXELS and limits.pixels > Image.MAX_IMAGE_PIXELS:
        Image.MAX_IMAGE_PIXELS = limits.pixels  # Pillow's own guard must not undercut the stated limit
    return Image.open(io.BytesIO(data), formats=_FORMATS)


def _page_frames(image: Any, data: bytes, limits: Limits) -> list[int]:
    if image.format != "TIFF":
        check_pixels(image.size, limits)
        return [image.tell()]
    pages: list[int] = []
    directories: list[int] = []
    for frame in itertools.count():
        check_pages(max(len(pages), frame // _FRAMES_PER_PAGE), limits)
        try:
            image.seek(frame)
        except EOFError:
            break
        directories.append(image.tag_v2.offset)
        is_copy = image.tag_v2.get(ExifTags.Base.NewSubfileType, 0) & _THUMBNAIL_OR_MASK
        if not is_copy and image.tag_v2.get(ExifTags.Base.SubfileType) != 2:
            check_pixels(_size_in_square_pixels(image), limits)
            pages.append(frame)
    if _next_directory(data, directories[-1]) not in (0, *directories):
        raise UnreadableInput(_DAMAGED)
    if not pages:
        raise UnreadableInput("The file holds only a preview, as a camera's raw file does. Save it as JPEG or PNG.")
    return pages


def _next_directory(data: bytes, offset: int) -> int:
    """Pillow takes a TIFF directory that is cut off for the last one, and would lose the pages after it."""
    order = "<" if data.startswith(b"II") else ">"
    count, entry_bytes, link = ("Q", 20, "Q") if b"+" in data[2:4] else ("H", 12, "I")
    (entries,) = struct.unpack_from(order + count, data, offset)
    return struct.unpack_from(order + link, data, offset + struct.calcsize(count) + entries * entry_bytes)[0]


def _size_in_square_pixels(image: Image.Image) -> Size:
    """A fax's pixels can be twice as tall as wide."""
    width, height = image.size
    across, down = map(float, image.info.get("dpi", (1, 1))) if image.format == "TIFF" else (1.0, 1.0)
    if not (down > 0 and 1.2 < max(across, down) / max(min(across, down), 1e-9) < 4.5):
        return width, height
    if _orientation(image) in _SIDEWAYS:  # Pillow has already swapped a TIFF's sides
        across, down = down, across
    return round(width * max(1, down / across)), round(height * max(1, across / down))


def _orientation(image: Image.Image) -> int:
    try:
        return int(image.getexif().get(ExifTags.Base.Orientation, 1))
    except Exception:  # viewers show a photo whose EXIF is broken, so we read it too
        return 1


def _lean_webp(image: Image.Image, data: bytes, mode: str) -> Image.Image:
    """Pillow's decoder holds four copies of the pixels; OpenCV's holds one."""
    flags = cv2.IMREAD_UNCHANGED if image.has_transparency_data or mode != "L" else cv2.IMREAD_GRAYSCALE
    pixels = cv2.imdecode(np.frombuffer(data, np.uint8), flags if flags < 0 else flags | cv2.IMREAD_IGNORE_ORIENTATION)
    if pixels.ndim == 3:
        cv2.cvtColor(pixels, cv2.COLOR_BGRA2RGBA if pixels.shape[2] == 4 else cv2.COLOR_BGR2RGB, pixels)
    lean = Image.fromarray(pixels)
    lean.info = image.info
    return lean


def _decode(image: Image.Image, data: bytes, frame: int, mode: str, reduce: bool) -> DecodedPage:
    image.seek(frame)
    full_size = _size_in_square_pixels(image)
    size = working_size(full_size) if reduce else full_size
    warnings: tuple[str, ...] = ()
    if image.format in ("JPEG", "MPO"):
        slack = 1 if size == full_size else _DRAFT_SLACK
        image.draft(mode, (max(1, int(size[0] * slack)), max(1, int(size[1] * slack))))
        size = min(size, image.size)
    elif image.format != "TIFF" and getattr(image, "is_animated", False):
        warnings = ("The file holds several pictures, and only one was read. Send pages singly, or as PDF or TIFF.",)
    elif image.format == "WEBP":
        image = _lean_webp(image, data, mode)
    image.load()
    orientation = _orientation(image)  # after loading: the TIFF and HEIF readers turn the image and clear the tag
    image = to_opaque(image, mode)
    if image.size != size:
        image = image.resize(size, Image.Resampling.HAMMING)
    if orientation in _UPRIGHT:
        image = image.transpose(_UPRIGHT[orientation])
    return DecodedPage(image, full_size[::-1] if orientation in _SIDEWAYS else full_size, warnings)
