"""The maps that the segmenter should answer for a piece of writing."""

from typing import NamedTuple

import numpy as np

from cipherlens.segmentation.maps import GLYPH_PIXELS

from .hands.glyphs import UNKNOWN
from .synthetic.writing import PlacedGlyph, Writing

_BAND = 10  # pixels to either side of a row's middle


class Targets(NamedTuple):
    """Each is (height, width). First the maps of `cipherlens.segmentation.maps`, then where they count."""

    ink: np.ndarray
    to_centre: np.ndarray
    to_row: np.ndarray
    row_line: np.ndarray
    gap: np.ndarray
    log_scale: np.ndarray
    word_gap: np.ndarray
    script: np.ndarray
    known: np.ndarray  # ink, row_line
    sure_ink: np.ndarray  # to_centre
    sure_row: np.ndarray  # gap, word_gap


def _mark_row(targets: Targets, middle: np.ndarray, glyphs: list[PlacedGlyph]) -> None:
    height, width = targets.ink.shape
    band = np.s_[max(int(middle.min()) - _BAND, 0) : max(int(middle.max()) + _BAND + 1, 0)]
    x, y = np.arange(width, dtype=np.float32) + 0.5, np.arange(height, dtype=np.float32)[band, None] + 0.5
    left, right, spaced, script, sure = np.array(
        [(g.left, g.right, g.space_before, g.script, g.sure) for g in glyphs]
    ).T
    nearness = np.exp(-0.5 * ((y - middle.astype(np.float32)) / 3) ** 2)
    np.maximum(targets.row_line[band], nearness * ((x > left[0]) & (x < right[-1])), out=targets.row_line[band])
    # A glyph's interior stops short of its neighbours, so that even touching ones have a gap.
    borders = (left[1:] + right[:-1]) / 2
    starts, ends = np.maximum(left, np.r_[-np.inf, borders]), np.minimum(right, np.r_[borders, np.inf])
    inset = np.minimum(1.8, (ends - starts) / 5)
    depth = np.minimum(x - (starts + inset)[:, None], (ends - inset)[:, None] - x).max(axis=0)
    nearest, following = np.searchsorted(borders, x), np.searchsorted((left + right) / 2, x)
    near = (nearness > 0.1) & (x > left[0] - 8) & (x < right[-1] + 8)
    for target, along in (
        (targets.gap, np.clip(0.5 - depth, 0, 1)),
        (targets.word_gap, np.r_[1, spaced[1:], 1][following] * (depth < 2)),
        (targets.script, script[nearest]),
        (targets.sure_row, sure[nearest]),
    ):
        np.copyto(target[band], along, "same_kind", near)


def targets_of(page: Writing, ink: np.ndarray, glyph_size: float) -> np.ndarray:
    """(len(Targets), height, width). `ink` is the share of each pixel that belongs to a glyph."""
    maps = np.zeros((len(Targets._fields), *ink.shape), np.float32)
    targets = Targets(*maps)
    targets.ink[:], targets.known[:] = ink, page.owner != UNKNOWN
    targets.log_scale[:] = np.log(glyph_size / GLYPH_PIXELS)
    if not page.glyphs:
        return maps
    centres, rows, sure = np.array([((g.left + g.right) / 2, g.row, g.sure) for g in page.glyphs]).T
    ys, xs = np.nonzero(page.owner >= 0)
    owners = page.owner[ys, xs]
    targets.to_centre[ys, xs] = (centres[owners] - xs - 0.5) / GLYPH_PIXELS
    targets.to_row[ys, xs] = (np.array(page.middles)[rows[owners].astype(int), xs] - ys - 0.5) / GLYPH_PIXELS
    targets.sure_ink[ys, xs] = sure[owners]
    for row, middle in enumerate(page.middles):
        if glyphs := sorted((glyph for glyph in page.glyphs if glyph.row == row), key=lambda glyph: glyph.left):
            _mark_row(targets, middle, glyphs)
    return maps
