"""Pages from a PDF, as a viewer draws them."""

import math
import threading
from collections.abc import Iterator
from contextlib import closing, contextmanager

import pypdfium2 as pdfium
from PIL import Image

from ..errors import UnreadableInput
from ..limits import Limits
from .decoded_page import DecodedPage, Size, check_pages, check_pixels, working_size

_PDFIUM_LOCK = threading.Lock()  # pdfium is not thread-safe, even across documents
_DRAWN_SCALE = 300 / 72  # pixels a point, for a page that is not a scan
_SCAN_SHARE = 0.2  # of the page; a smaller image is a logo or a stamp
_LEAST_SIDE_WITH_TEXT = 1600  # so that type over a coarse background stays sharp
_DAMAGED = "The PDF is damaged or cut off. Send the whole file again, or send its pages as images."


def is_pdf(data: bytes) -> bool:
    return b"%PDF-" in data[:1024]


def count_pages(data: bytes, limits: Limits) -> int:
    with _document(data) as document:
        check_pages(len(document), limits)
        for number in range(len(document)):
            with closing(document[number]) as page:
                _full_size(page, limits)
        return len(document)


def decode_pages(data: bytes, limits: Limits, mode: str, *, reduce: bool) -> Iterator[DecodedPage]:
    for number in range(count_pages(data, limits)):
        # Opened anew for each page, so that the lock is never held across a yield.
        with _document(data) as document, closing(document[number]) as page:
            full_size = _full_size(page, limits)
            image = _render(page, working_size(full_size) if reduce else full_size, mode)
        yield DecodedPage(image, full_size)


@contextmanager
def _document(data: bytes) -> Iterator[pdfium.PdfDocument]:
    end = data.rfind(b"%%EOF")
    if end < 0 or b" obj" in data[end:]:  # pdfium would mend the file, and leave out what is missing
        raise UnreadableInput(_DAMAGED)
    with _PDFIUM_LOCK:
        try:
            with closing(pdfium.PdfDocument(data)) as document:
                yield document
        except pdfium.PdfiumError as error:
            if error.err_code in (pdfium.raw.FPDF_ERR_PASSWORD, pdfium.raw.FPDF_ERR_SECURITY):
                raise UnreadableInput("The PDF is encrypted. Save a copy without a password, and send that.") from None
            raise UnreadableInput(_DAMAGED) from error


def _full_size(page: pdfium.PdfPage, limits: Limits) -> Size:
    """A scan keeps its own resolution, whatever paper size the file claims."""
    width, height = page.get_size()
    if not 0 < width * height < math.inf:
        raise UnreadableInput(_DAMAGED)
    scale, has_text = 0.0, False
    for item in page.get_objects():
        has_text |= item.type == pdfium.raw.FPDF_PAGEOBJ_TEXT
        if isinstance(item, pdfium.PdfImage):
            columns, rows = item.get_px_size()
            check_pixels((columns, rows), limits)
            if (area := _area(item)) >= _SCAN_SHARE * width * height:
                scale = max(scale, math.sqrt(columns * rows / area))
    if not scale:
        size = working_size(_scaled(width, height, _DRAWN_SCALE))
    else:
        size = _scaled(width, height, max(scale, has_text * _LEAST_SIDE_WITH_TEXT / max(width, height)))
    check_pixels(size, limits)
    return size


def _scaled(width: float, height: float, scale: float) -> Size:
    return max(1, round(width * scale)), max(1, round(height * scale))


def _area(item: pdfium.PdfObject | None) -> float:
    """In square points, through every form that holds the image."""
    area = 1.0
    while item is not None:
        matrix = item.get_matrix()
        area *= abs(matrix.a * matrix.d - matrix.b * matrix.c)
        item = item.container
    return area


def _render(page: pdfium.PdfPage, size: Size, mode: str) -> Image.Image:
    # `page.render` rounds the size up, which would resample a scan by one pixel.
    with closing(pdfium.PdfBitmap.new_native(*size, pdfium.raw.FPDFBitmap_BGR)) as bitmap:
        bitmap.fill_rect((255, 255, 255, 255), 0, 0, *size)
        pdfium.raw.FPDF_RenderPageBitmap(bitmap, page, 0, 0, *size, 0, pdfium.raw.FPDF_ANNOT)
        return bitmap.to_pil().convert(mode)
