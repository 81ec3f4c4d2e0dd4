"""The learned segmenter's view of a page."""

import math
from dataclasses import dataclass, fields
from functools import cached_property

import cv2
import numpy as np

from ..half_precision import to_half
from ..networks import free_memory_of, run_network

GLYPH_PIXELS = 22  # the root of a usual glyph's width times height, as the network wants it
INK = 0.4  # the probability from which a pixel counts
_TILE, _OVERLAP = 1024, 48
_HUGE_PAGE = 6_000_000  # pixels
_FILTERED = ("ink", "row_line", "gap")  # the others are only looked up, and half precision spares memory
_UNITS = {"to_centre": GLYPH_PIXELS, "to_row": GLYPH_PIXELS, "log_scale": 1}  # the others come as log odds
_BLANK = 0.25  # darkness below which nothing is ink


@dataclass(frozen=True)
class Maps:
    """Each is (height, width)."""

    ink: np.ndarray  # probability of being part of a glyph, rather than paper, a rule or a drawing
    to_centre: np.ndarray  # pixels to the right, to the centre of its glyph
    to_row: np.ndarray  # pixels down, to the middle of its row
    row_line: np.ndarray  # probability of lying on the middle of a row
    gap: np.ndarray  # there, the probability of lying between two glyphs
    log_scale: np.ndarray  # how much larger than GLYPH_PIXELS the writing is
    word_gap: np.ndarray  # on a row's middle, the probability of lying between two words
    script: np.ndarray  # there, the probability of ordinary writing or print rather than a cipher's symbols

    @cached_property
    def blots(self) -> np.ndarray:
        """A number for each connected piece of ink, and 0 for paper."""
        return np.asarray(cv2.connectedComponents((self.ink > INK).view(np.uint8))[1])


def _spans(length: int) -> list[slice]:
    step = 16 * math.ceil(length / math.ceil(length / _TILE) / 16)
    return [slice(start, min(start + step, length)) for start in range(0, length, step)]


def _inked_part(dark: np.ndarray, y: slice, x: slice) -> tuple[slice, slice] | None:
    left, top, width, height = cv2.boundingRect((dark[y, x] > _BLANK).view(np.uint8))
    spans = ((y, top, height), (x, left, width))
    y, x = (
        slice(max(s.start + (first - 1) // 16 * 16, s.start), min(s.start + (first + length) // 16 * 16 + 16, s.stop))
        for s, first, length in spans
    )
    return (y, x) if width else None


def _probability(odds: np.ndarray) -> np.ndarray:
    """OpenCV's exp is the fastest without AVX-512. The result keeps clear of 0, near which half precision is slow."""
    against = np.negative(odds).reshape(-1, odds.shape[-1])
    cv2.exp(against, against)
    against += 1
    chances = np.divide(np.float32(0.99984), against, out=against)
    chances += 0.00008
    return np.asarray(chances.reshape(odds.shape))


def _unfold(cells: np.ndarray, pixels: np.ndarray) -> None:
    """The network answers for cells of two by two pixels, as (4, rows, columns). ONNX is slow to unfold them."""
    if pixels.dtype == np.float16:
        cells, pixels = to_half(cells).view(np.uint16), pixels.view(np.uint16)
    for row in (0, 1):
        pixels[row::2] = cv2.merge([cells[2 * row], cells[2 * row + 1]]).reshape(len(pixels) // 2, -1)


def _fill_tile(maps: list[np.ndarray], dark: np.ndarray, part: tuple[slice, slice]) -> None:
    seen = tuple(slice(max(span.start - _OVERLAP, 0), span.stop + _OVERLAP) for span in part)
    y, x = (slice((s.start - w.start) // 2, (s.stop - w.start) // 2) for s, w in zip(part, seen, strict=True))
    cells = run_network("segmenter", np.ascontiguousarray(dark[seen])[None, None])[0, :, y, x]
    for field, whole, raw in zip(fields(Maps), maps, np.split(cells, len(maps)), strict=True):
        _unfold(raw * _UNITS[field.name] if field.name in _UNITS else _probability(raw), whole[part])


def free_segmenter_memory() -> None:
    """About 100 MB, which it keeps while memory is ample: fetching them anew is a twentieth of a clean page's time."""
    free_memory_of("segmenter", np.zeros((1, 1, 16, 16), np.float32))


def predict(dark: np.ndarray) -> Maps:
    """Tile by tile, which bounds the network's memory. Blank paper is skipped."""
    maps = [np.zeros(dark.shape, np.float32 if field.name in _FILTERED else np.float16) for field in fields(Maps)]
    for part in (_inked_part(dark, y, x) for y in _spans(dark.shape[0]) for x in _spans(dark.shape[1])):
        if part:
            _fill_tile(maps, dark, part)
    if dark.size > _HUGE_PAGE:
        free_segmenter_memory()
    return Maps(*maps)
