"""One page of a PDF or TIFF as a file of its own, without loss, so that a worker is never sent a whole book."""

import io
import os
from contextlib import closing
from itertools import islice
from pathlib import Path
from typing import Any

import pypdfium2 as pdfium
from PIL import ExifTags, Image, ImageSequence

from cipherlens import CipherlensError, UnreadableInput
from cipherlens.imaging.decode_raster import has_signature
from cipherlens.imaging.decoded_page import check_pixels

from ..settings import read_limits
from .folder import Page

_THUMBNAIL_OR_MASK = 0b101  # bits of TIFF's NewSubfileType
_SIDEWAYS = (5, 6, 7, 8)


def page_bytes(page: Page) -> bytes:
    if page.fault:
        raise UnreadableInput(page.fault)
    try:
        with page.path.open("rb") as file:
            if page.number is None:
                return file.read()
            split = _tiff_page if has_signature(file.read(16)) else _pdf_page
        return split(page.path, page.number - 1)
    except CipherlensError:
        raise
    except Exception as error:  # decoders raise nearly every type on damaged files
        raise UnreadableInput(f"The page cannot be taken from its file ({error}). Copy or scan it again.") from error


def _pdf_page(path: Path, index: int) -> bytes:
    out = io.BytesIO()
    with closing(pdfium.PdfDocument(path)) as book, closing(pdfium.PdfDocument.new()) as leaf:
        leaf.import_pages(book, [index])
        leaf.save(out)
    return out.getvalue()


def _tiff_page(path: Path, index: int) -> bytes:
    out = io.BytesIO()
    with Image.open(path, formats=["TIFF"]) as book:
        frame = next(islice(filter(_is_page, ImageSequence.Iterator(book)), index, None))
        check_pixels(frame.size, read_limits(os.environ))
        dpi = frame.info.get("dpi", (1, 1))  # a fax's pixels are not square
        if frame.getexif().get(ExifTags.Base.Orientation) in _SIDEWAYS:
            dpi = dpi[::-1]  # loading turns the picture upright
        frame.copy().save(out, "TIFF", compression="tiff_adobe_deflate", dpi=dpi)
    return out.getvalue()


def _is_page(frame: Any) -> bool:
    tags = frame.tag_v2
    return (
        not tags.get(ExifTags.Base.NewSubfileType, 0) & _THUMBNAIL_OR_MASK and tags.get(ExifTags.Base.SubfileType) != 2
    )
