"""The pages of any file but an archive, with the decoders' faults turned into clear errors."""

import io
from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial

from PIL import Image

from ...errors import CipherlensError, UnreadableInput
from ...limits import Limits
from . import raster
from .decoded_page import DAMAGED, DecodedPage, PageReader, too_many_pixels
from .kinds import Kind, kind_of, unknown_kind


def page_readers(data: bytes, limits: Limits) -> list[PageReader]:
    kind = kind_of(data)
    if kind in (None, "zip"):
        raise unknown_kind(data)
    with clear_errors(limits):
        readers = [raster.page_reader(data, limits)] if kind == "raster" else _rarer_readers(kind, data, limits)
    return [partial(_read_clearly, read, limits) for read in readers]


def _rarer_readers(kind: Kind | None, data: bytes, limits: Limits) -> list[PageReader]:
    from . import camera_raw, pdf, tiff  # their libraries would delay every command

    if kind == "pdf":
        return pdf.page_readers(data, limits)
    if kind == "raw" or camera_raw.is_raw_tiff(data):
        return [camera_raw.page_reader(data, limits)]
    frames = tiff.page_frames(io.BytesIO(data), limits)
    return [partial(tiff.read_frame, io.BytesIO(data), frame, limits) for frame in frames]


@contextmanager
def clear_errors(limits: Limits) -> Iterator[None]:
    try:
        yield
    except (CipherlensError, MemoryError, ImportError):
        raise
    except Image.DecompressionBombError:
        raise too_many_pixels(limits) from None
    except Exception as error:  # decoders raise nearly every type on damaged files
        raise UnreadableInput(DAMAGED) from error


def _read_clearly(read: PageReader, limits: Limits, mode: str, *, reduce: bool) -> DecodedPage:
    with clear_errors(limits):
        return read(mode, reduce=reduce)
