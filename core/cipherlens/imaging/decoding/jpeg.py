"""A JPEG's markers: enough to find where its picture ends, when the end marker is missing."""

import re
import struct
from collections.abc import Iterator

import numpy as np

START = b"\xff\xd8\xff"
_END = b"\xff\xd9"
_SCAN, _PROGRESSIVE = 0xDA, 0xC2
_FRAMES = set(range(0xC0, 0xD0)) - {0xC4, 0xC8, 0xCC}
_BETWEEN_SCANS = {0xC4, 0xDB, 0xDD, _SCAN}
_MARKER = re.compile(rb"\xff[^\0\xd0-\xd7\xff]")  # a stuffed zero and a restart belong to a scan
_MOST_SEGMENTS = 2_000  # a camera writes some tens
_SPARE_ZEROS = 4  # bytes; a scan may truly end in so many
_FILLER = np.random.default_rng(0).integers(1, 255, 256, np.uint8).tobytes()


def frame_size(data: bytes, start: int = 0) -> tuple[int, int] | None:
    """Also of the lossless and 12-bit kinds, which Pillow does not open."""
    for marker, body, _ in _segments(data, start):
        if marker in _FRAMES and len(body) >= 5:
            height, width = struct.unpack_from(">HH", body, 1)
            return width, height
    return None


def two_endings(data: bytes) -> tuple[bytes, bytes] | None:
    """The file up to the end of its last scan, closed at once, and closed after noise.

    A decoder that needs more of the scan reads the noise, so the two give the same pixels only if all were there.
    None if whole scans of a progressive file are missing.
    """
    segments = list(_segments(data, 0))
    scans = [(body, end) for marker, body, end in segments if marker == _SCAN]
    if not scans:
        return None
    if any(marker == _PROGRESSIVE for marker, _, _ in segments) and not _luma_is_whole([body for body, _ in scans]):
        return None
    picture = data[: scans[-1][1]]
    picture = picture[: len(picture.rstrip(b"\0")) + _SPARE_ZEROS].rstrip(b"\xff")  # a failed download ends in zeros
    return picture + _END, picture + _FILLER + _END


def _segments(data: bytes, start: int) -> Iterator[tuple[int, bytes, int]]:
    """Each one's marker, its body, and where it ends: for a scan, after its coded pixels."""
    found, scanned = _MARKER.search(data, start + 2), False
    for _ in range(_MOST_SEGMENTS):
        if not found or (marker := found[0][1]) == _END[1] or (scanned and marker not in _BETWEEN_SCANS):
            return
        end = found.end() + int.from_bytes(data[found.end() : found.end() + 2])
        body = data[found.end() + 2 : end]
        if marker == _SCAN and not (body and len(body) == 4 + 2 * body[0]):
            return  # a chance marker in a trailer
        found, scanned = _MARKER.search(data, end), scanned or marker == _SCAN
        yield marker, body, found.start() if found else len(data)


def _luma_is_whole(scan_headers: list[bytes]) -> bool:
    """Whether each of the first component's 64 coefficients has had its last bit."""
    luma, finished = scan_headers[0][1], set[int]()
    for header in scan_headers:
        first, last, bits = header[-3:]
        if luma in header[1:-3:2] and bits & 0x0F == 0:
            finished.update(range(first, last + 1))
    return len(finished) >= 64
