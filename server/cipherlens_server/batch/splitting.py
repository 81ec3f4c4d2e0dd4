"""One page of a PDF or TIFF as a file of its own, without loss, so that a worker is never sent a whole book."""

import io
import os
from contextlib import closing
from functools import lru_cache
from pathlib import Path

import pypdfium2 as pdfium

from cipherlens import CipherlensError, UnreadableInput
from cipherlens.imaging.decoding import tiff
from cipherlens.imaging.decoding.kinds import HEAD_BYTES, kind_of

from ..settings import read_limits
from .folder import COUNTING, Page


def page_bytes(page: Page) -> bytes:
    if page.fault:
        raise UnreadableInput(page.fault)
    try:
        with page.path.open("rb") as file:
            if page.number is None:
                return file.read()
            is_pdf = kind_of(file.read(HEAD_BYTES)) == "pdf"
        if is_pdf:
            return _pdf_page(page.path, page.number - 1)
        return _tiff_page(page.path, _tiff_frames(page.path, page.digest)[page.number - 1])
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


def _tiff_page(path: Path, frame: int) -> bytes:
    """Upright and in grey, which is all that is read of it."""
    out = io.BytesIO()
    with path.open("rb") as book:
        page = tiff.read_frame(book, frame, read_limits(os.environ), "L", reduce=False)
        page.image.save(out, "PNG", compress_level=1)
    return out.getvalue()


@lru_cache(maxsize=8)
def _tiff_frames(path: Path, digest: str) -> list[int]:
    """The digest keeps a changed file from being taken for the one before."""
    with path.open("rb") as book:
        return tiff.page_frames(book, COUNTING)
