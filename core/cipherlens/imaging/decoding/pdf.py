"""Pages from a PDF, as a viewer draws them."""

import math
import threading
from collections.abc import Iterator
from contextlib import closing, contextmanager
from functools import partial

import pypdfium2 as pdfium
from PIL import Image

from ...errors import UnreadableInput
from ...limits import Limits
from .decoded_page import DecodedPage, PageReader, Size, check_pages, check_pixels, working_size
from .pdf_masks import Masks, masks_by_page

_PDFIUM_LOCK = threading.Lock()  # pdfium is not thread-safe, even across documents
_DRAWN_SCALE = 300 / 72  # pixels a point, for a page that is not a scan
_SCAN_SHARE = 0.2  # of the page; images that cover less are logos or stamps
_MASK_WEIGHT = 10  # a mask may cover only the writing, so its area counts so many times
_LEAST_SIDE_WITH_TEXT = 1600  # so that type over a coarse background stays sharp
_DAMAGED = "The PDF is damaged or cut off. Send the whole file again, or send its pages as images."


def page_readers(data: bytes, limits: Limits) -> list[PageReader]:
    readers: list[PageReader] = []
    with _document(data) as document:
        check_pages(len(document), limits)
        for number, masks in enumerate(masks_by_page(data, len(document))):
            with closing(document[number]) as page:
                readers.append(partial(_read, data, number, _full_size(page, masks, limits)))
    return readers


def _read(data: bytes, number: int, full_size: Size, mode: str, *, reduce: bool) -> DecodedPage:
    # Opened anew for each page, so that the lock is not held while the caller works.
    with _document(data) as document, closing(document[number]) as page:
        return DecodedPage(_render(page, working_size(full_size) if reduce else full_size, mode), full_size)


@contextmanager
def _document(data: bytes) -> Iterator[pdfium.PdfDocument]:
    end = max(data.rfind(b"%%EOF"), data.rfind(b"startxref"))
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


def _full_size(page: pdfium.PdfPage, masks: Masks, limits: Limits) -> Size:
    """A scan keeps its own resolution, whatever paper size the file claims."""
    width, height = page.get_size()
    if not 0 < width * height < math.inf:
        raise UnreadableInput(_DAMAGED)
    items = list(page.get_objects())
    has_text = any(item.type == pdfium.raw.FPDF_PAGEOBJ_TEXT for item in items)
    scale = _scan_scale([item for item in items if isinstance(item, pdfium.PdfImage)], masks, width * height, limits)
    if not scale:
        size = working_size(_scaled(width, height, _DRAWN_SCALE))
    else:
        size = _scaled(width, height, max(scale, has_text * _LEAST_SIDE_WITH_TEXT / max(width, height)))
    check_pixels(size, limits)
    return size


def _scan_scale(images: list[pdfium.PdfImage], masks: Masks, page_area: float, limits: Limits) -> float:
    """The finest resolution, in pixels a point, that a fair share of the page has; 0 if it is no scan.

    A scan may come as one image, in strips or tiles, or in layers.
    """
    layers = []
    for image in images:
        size, area = image.get_px_size(), _area(image)
        for (columns, rows), weight in ((size, 1), (masks.get(size, (0, 0)), _MASK_WEIGHT)):
            check_pixels((columns, rows), limits)
            if area and columns * rows > 0:
                layers.append((math.sqrt(columns * rows / area), area, weight))
    is_scan = sum(map(_area, images)) >= _SCAN_SHARE * page_area
    covered = 0.0
    for scale, area, weight in sorted(layers, reverse=True):
        covered += area * weight
        if is_scan and covered >= _SCAN_SHARE * page_area:
            return scale
    return 0.0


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
