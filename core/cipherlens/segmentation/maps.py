"""The learned segmenter's view of a page, at the scale that it estimates itself."""

from dataclasses import dataclass

import numpy as np
from scipy.spatial import KDTree
from scipy.special import expit

from ..imaging.page import Page, Survey
from ..networks import run_network

GLYPH_PIXELS = 22  # the root of a usual glyph's width times height, as the network wants it
_TIMIDITY = 1.25  # the network's estimates of scale lean towards 0
_TILE, _OVERLAP = 1024, 64
_PROBE = np.array([160, 112])  # half the size of the window that the scale is read from


@dataclass(frozen=True)
class Maps:
    """One value a pixel."""

    ink: np.ndarray  # probability of being part of a glyph, rather than paper, a rule or a drawing
    to_centre: np.ndarray  # pixels to the right, to the centre of its glyph
    to_row: np.ndarray  # pixels down, to the middle of its row
    row_line: np.ndarray  # probability of lying on the middle of a row
    gap: np.ndarray  # there, the probability of lying between two glyphs
    log_scale: np.ndarray  # how much larger than GLYPH_PIXELS the writing is


def _spans(length: int) -> list[tuple[slice, slice, slice]]:
    """For each tile along an axis: what it sees, what of that is kept, and where that goes."""
    step = -(-length // (-(-length // _TILE) * 16)) * 16
    spans = []
    for start in range(0, length, step):
        seen, end = max(start - _OVERLAP, 0), min(start + step, length)
        spans.append((slice(seen, end + _OVERLAP), slice(start - seen, end - seen), slice(start, end)))
    return spans


def predict(dark: np.ndarray) -> Maps:
    maps = np.empty((6, *dark.shape), np.float16)
    for seen_y, kept_y, y in _spans(dark.shape[0]):
        for seen_x, kept_x, x in _spans(dark.shape[1]):
            tile = run_network("segmenter", np.ascontiguousarray(dark[None, None, seen_y, seen_x]))[
                0, :, kept_y, kept_x
            ]
            tile[[0, 3, 4]] = expit(tile[[0, 3, 4]])
            tile[1:3] *= GLYPH_PIXELS
            maps[:, y, x] = tile
    return Maps(*maps)


def _scale_error(maps: Maps) -> float:
    on_rows = maps.row_line > 0.4
    return _TIMIDITY * float(np.median(maps.log_scale[on_rows])) if on_rows.sum() > 60 else 0.0


def scaled_page(survey: Survey) -> tuple[Page, Maps]:
    """The blots of ink give a first scale; the network corrects it, on the busiest part of the page first."""
    some = survey.centres[:: 1 + len(survey.centres) // 300]
    centre = some[KDTree(survey.centres).query_ball_point(some, 6, return_length=True).argmax()]
    pixels = float(GLYPH_PIXELS)
    for _ in range(3):
        probe = survey.page(pixels, (*(centre - _PROBE / pixels), *(centre + _PROBE / pixels)))
        pixels *= np.exp(-(error := _scale_error(predict(probe.dark))))
        if abs(error) < 0.1:
            break
    maps = predict((page := survey.page(pixels)).dark)
    if abs(error := _scale_error(maps)) > 0.16:
        maps = predict((page := survey.page(pixels * np.exp(-error))).dark)
    return page, maps
