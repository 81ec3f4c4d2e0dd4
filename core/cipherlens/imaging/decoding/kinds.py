"""What a file is, by its first bytes, and what to tell someone who sends one that we do not read."""

import re
from typing import Literal

from ...errors import UnreadableInput

Kind = Literal["raster", "tiff", "raw", "pdf", "zip"]
HEAD_BYTES = 1024  # enough to tell any kind
PAGE_SUFFIXES = {
    *(".jpg", ".jpeg", ".jp2", ".j2k", ".jpx", ".jpf", ".png", ".heic", ".heif", ".avif", ".webp"),
    *(".tif", ".tiff", ".dng", ".bmp", ".gif", ".pdf"),
}
_SIGNATURES: dict[Kind, bytes] = {
    # Canon's two, Fujifilm's, Olympus's and Panasonic's. Other makers' raw files are TIFFs to the letter.
    "raw": rb"II\*\0....CR\x02|....ftypcrx |FUJIFILMCCD-RAW|IIR[OS]|MMOR|IIU\0",
    "tiff": rb"II[*+]\0|MM\0[*+]",
    "raster": (
        rb"\xff\xd8\xff|\x89PNG|RIFF....WEBP|....ftyp(hei|hev|mif|msf|avi)|GIF8|BM.{13}\0\0\0"
        rb"|\0\0\0\x0cjP  |\xff\x4f\xff\x51|P[4-6]\s+(#[^\n]*\n\s*)*\d+\s"
        rb"|II\0\*|MM\*\0"  # a TIFF whose magic number is the wrong way round
    ),
    "zip": rb"PK\x03\x04|PK\x05\x06",
    "pdf": rb".*%PDF-",
}
_SAVE_AS_IMAGE = "Save it as JPEG or PNG."
_UNREAD_PAGES = {
    rb"AT&TFORM": "a DjVu document. Save it as PDF.",
    rb"\xff\x0a|\0\0\0\x0cJXL ": f"a JPEG XL image. {_SAVE_AS_IMAGE}",
    rb"II\xbc": f"a JPEG XR image. {_SAVE_AS_IMAGE}",
    rb"8BPS|gimp xcf": f"an image editor's own document. {_SAVE_AS_IMAGE}",
    rb"%!PS|\xc5\xd0\xd3\xc6": "PostScript. Save it as PDF.",
    rb"Rar!|7z\xbc\xaf|\x1f\x8b|BZh[1-9]|\xfd7zXZ|.{257}ustar": (
        "an archive (RAR, 7z, tar, gzip, bzip2 or xz). Unpack it, and send its pages or a ZIP of them."
    ),
}
_NOT_PAGES = {
    rb"....ftyp|\x1a\x45\xdf\xa3|RIFF....AVI ": "a video. Send a still photo of each page.",
    rb"\xd0\xcf\x11\xe0|\{\\rtf": "an office document. Save it as PDF.",
    rb".*<svg": f"an SVG drawing. {_SAVE_AS_IMAGE}",
    rb"(?i).*<(!doctype )?html": "a web page (HTML), and not the image that it shows. Save the image itself.",
}


def kind_of(data: bytes) -> Kind | None:
    head = data[:HEAD_BYTES]
    return next((kind for kind, signature in _SIGNATURES.items() if re.match(signature, head, re.S)), None)


def may_hold_pages(data: bytes) -> bool:
    """Whether or not we read them."""
    return bool(kind_of(data) or _described(data, _UNREAD_PAGES))


def unknown_kind(data: bytes) -> UnreadableInput:
    if not data:
        return UnreadableInput("The file is empty. Send a photo or a scan of the page.")
    if description := _described(data, _UNREAD_PAGES | _NOT_PAGES):
        return UnreadableInput(f"The file is {description}")
    return UnreadableInput(
        "The file is not an image that we read. Send JPEG, JPEG 2000, PNG, HEIC, AVIF, WebP, TIFF, DNG, BMP, GIF, PDF, "
        "or a ZIP of them."
    )


def _described(data: bytes, descriptions: dict[bytes, str]) -> str | None:
    head = data[:HEAD_BYTES]
    return next((text for signature, text in descriptions.items() if re.match(signature, head, re.S)), None)
