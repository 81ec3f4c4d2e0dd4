"""A TIFF frame's pixels through tifffile, for the depths, layouts and compressions that Pillow lacks."""

import io
import logging
import math
import struct
from typing import Any, BinaryIO

import numpy as np
import tifffile
from PIL import Image
from tifffile import COMPRESSION, EXTRASAMPLE, PHOTOMETRIC

from ...errors import UnreadableInput
from ...limits import Limits
from . import jpeg
from .decoded_page import DAMAGED, check_pixels, too_many_pixels
from .raster import open_image
from .tones import eight_bits

logging.getLogger("tifffile").addHandler(logging.NullHandler())  # what matters of its complaints is raised

_JPEG = {COMPRESSION.JPEG, COMPRESSION.JPEG_LOSSY}
_JPEG2000 = {COMPRESSION[name] for name in ("JPEG2000", "JPEG_2000_LOSSY", "APERIO_JP2000_RGB")}
PICTURES = {COMPRESSION.PNG, COMPRESSION.WEBP}
_PLAIN = {COMPRESSION[name] for name in ("NONE", "LZW", "ADOBE_DEFLATE", "DEFLATE", "PACKBITS", "LZMA", "ZSTD")}
_PILLOW_ONLY = {COMPRESSION[name] for name in ("CCITTRLE", "CCITTFAX3", "CCITTFAX4", "OJPEG")}
_COLOUR_CHANNELS = {PHOTOMETRIC.RGB: 3, PHOTOMETRIC.YCBCR: 3, PHOTOMETRIC.SEPARATED: 4}
_MOST_BYTES_A_PIXEL = 8  # of the pixel limit: four channels of 16 bits
_JPEG2000_SIZES = b"\xff\x4f\xff\x51"


def open_tiff(file: BinaryIO) -> Any:
    file.seek(0)
    # The microscopes' dialects read every directory at once.
    return tifffile.TiffFile(file, is_lsm=False, is_ndpi=False, is_scanimage=False)


def orientation_of(frame: Any) -> int:
    orientation = frame.tags.valueof("Orientation", 1)
    return int(orientation) if isinstance(orientation, int) else 1


def check_whole(frame: Any) -> None:
    ends = [offset + count for offset, count in zip(frame.dataoffsets, frame.databytecounts, strict=False)]
    if not ends or (frame.compression != COMPRESSION.NONE and max(ends) > frame.parent.filehandle.size):
        raise UnreadableInput(DAMAGED)


def can_decompress(frame: Any) -> bool:
    return frame.compression in _PLAIN | _JPEG | _JPEG2000 | PICTURES


def samples_of(frame: Any, limits: Limits) -> np.ndarray:
    """(height, width, channels), as stored."""
    if frame.compression in _PILLOW_ONLY:
        raise UnreadableInput(DAMAGED)
    if not can_decompress(frame):
        raise UnreadableInput(
            f"The TIFF is compressed as {getattr(frame.compression, 'name', frame.compression)}, which we do not read. "
            "Save it with LZW or ZIP compression, or as PNG."
        )
    if max(frame.nbytes, math.prod(frame.chunks) * frame.dtype.itemsize) > _MOST_BYTES_A_PIXEL * limits.pixels:
        raise too_many_pixels(limits)
    if frame.compression not in _PLAIN:
        _check_coded_sizes(frame, limits)
    planes = frame.asarray(squeeze=False, maxworkers=1)[:, 0]  # (planes, height, width, channels of a plane)
    return planes[0] if len(planes) == 1 else np.moveaxis(planes[..., 0], 0, -1)


def image_of(frame: Any, limits: Limits) -> Image.Image:
    samples = samples_of(frame, limits)
    if frame.photometric == PHOTOMETRIC.PALETTE:
        return Image.fromarray(eight_bits(frame.colormap.T)[samples[..., 0]])
    if frame.photometric == PHOTOMETRIC.YCBCR and frame.compression not in _JPEG:
        return Image.fromarray(eight_bits(samples[..., 0]))
    channels = _COLOUR_CHANNELS.get(frame.photometric, 1)  # of Lab, the lightness
    mode, tones = {1: "L", 3: "RGB", 4: "CMYK"}[channels], eight_bits(samples[..., :channels])
    if frame.photometric == PHOTOMETRIC.MINISWHITE:
        tones = ~tones
    if channels < 4 and frame.extrasamples and frame.extrasamples[0] != EXTRASAMPLE.UNSPECIFIED:
        mode += "a" if frame.extrasamples[0] == EXTRASAMPLE.ASSOCALPHA else "A"
        tones = np.dstack([tones, eight_bits(samples[..., -len(frame.extrasamples)])])
    del samples  # the largest array by far
    return Image.frombytes(mode, tones.shape[1::-1], np.ascontiguousarray(tones).data)


def _check_coded_sizes(frame: Any, limits: Limits) -> None:
    """Each strip or tile is a picture that states its own size, and the decoders believe it."""
    for piece, _ in frame.parent.filehandle.read_segments(frame.dataoffsets, frame.databytecounts):
        if piece and frame.compression in _JPEG:
            check_pixels(jpeg.frame_size(piece) or (0, 0), limits)
        elif piece and frame.compression in PICTURES:
            check_pixels(open_image(io.BytesIO(piece), limits).size, limits)
        elif piece:
            check_pixels(struct.unpack_from(">II", piece, piece.index(_JPEG2000_SIZES) + 8), limits)
