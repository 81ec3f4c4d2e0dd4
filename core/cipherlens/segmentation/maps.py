"""The learned segmenter's view of a page."""

from dataclasses import dataclass, fields
from functools import cached_property

import cv2
import numpy as np

from ..half_precision import to_half
from ..networks import free_memory_of, run_network
from .tiling import CONTEXT, Part, inked_parts

GLYPH_PIXELS = 22  # the root of a usual glyph's width times height, as the network wants it
INK = 0.4  # the probability from which a pixel counts
_HUGE_PAGE = 6_000_000  # pixels
_FILTERED = ("ink", "row_line", "gap")  # the others are only looked up, and half precision spares memory
_UNITS = {"to_centre": GLYPH_PIXELS, "to_row": GLYPH_PIXELS, "log_scale": 1}  # the others come as log odds
_UNSEEN_GAP = 0.97  # blank paper that is wide enough to be skipped lies between two words, if in a row at all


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
        cv2.merge([cells[2 * row], cells[2 * row + 1]], pixels[row::2].reshape(*cells.shape[1:], 2))


def _fill_tile(maps: dict[str, np.ndarray], dark: np.ndarray, part: Part) -> None:
    seen = tuple(slice(max(span.start - CONTEXT, 0), span.stop + CONTEXT) for span in part)
    y, x = (slice((s.start - w.start) // 2, (s.stop - w.start) // 2) for s, w in zip(part, seen, strict=True))
    cells = run_network("segmenter", np.ascontiguousarray(dark[seen])[None, None])[0, :, y, x]
    for (name, whole), raw in zip(maps.items(), np.split(cells, len(maps)), strict=True):
        _unfold(raw * _UNITS[name] if name in _UNITS else _probability(raw), whole[part])


def free_segmenter_memory() -> None:
    """About 100 MB, which it keeps while memory is ample: fetching them anew is a twentieth of a clean page's time."""
    free_memory_of("segmenter", np.zeros((1, 1, 16, 16), np.float32))


def predict(dark: np.ndarray) -> Maps:
    maps = {field.name: np.zeros(dark.shape, "f4" if field.name in _FILTERED else "f2") for field in fields(Maps)}
    maps["word_gap"].fill(_UNSEEN_GAP)
    for part in inked_parts(dark):
        _fill_tile(maps, dark, part)
    if dark.size > _HUGE_PAGE:
        free_segmenter_memory()
    return Maps(**maps)
