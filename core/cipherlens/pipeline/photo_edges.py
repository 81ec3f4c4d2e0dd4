"""Writing that the photo's own edge runs through: a row of the text, or a strip of the facing page."""

from itertools import groupby

import numpy as np

from ..result import PageInfo
from ..segmentation.glyph import Glyph
from ..verdict.clipping import edges_touched

# All by hand.
_SLACK = 0.06  # of a glyph's size; the segmenter may not take the last pixels before the edge for ink
_FEWEST_ROWS = 4  # that run off the edge, and that stand beside those
_LEAST_CUT = 0.3  # share of a strip's rows; in the others the edge falls between two glyphs
_WIDEST_STRIP = 0.75  # share of the text's width; a wider column is of the same page, in a tight frame


def _touches(glyph: Glyph, infos: tuple[PageInfo, ...]) -> bool:
    low, high = glyph.outline.min(axis=0), glyph.outline.max(axis=0)
    slack = _SLACK * (high - low).max()
    return bool(edges_touched(low - slack, high + slack, infos[glyph.page]).any())


def _rows(glyphs: list[Glyph], places: list[int]) -> list[list[int]]:
    return [list(row) for _, row in groupby(places, lambda at: glyphs[at].source)]


def in_halved_rows(glyphs: list[Glyph], among: np.ndarray, infos: tuple[PageInfo, ...]) -> list[int]:
    """Those `among` (glyphs,) that are in rows of the body of which the photo shows only the top or the foot."""
    rows = _rows(glyphs, [at for at in np.flatnonzero(among).tolist() if not glyphs[at].source.place.aside])
    return [at for row in rows if np.mean([_touches(glyphs[at], infos) for at in row]) > 0.5 for at in row]


def _in_strip(outer: np.ndarray, inner: np.ndarray, cut: np.ndarray, ciphered: np.ndarray) -> np.ndarray:
    """Each is (rows,): how far a row's two ends lie from one side, whether the photo's edge cuts it there, and
    whether it holds any cipher.
    """
    if cut.sum() >= _FEWEST_ROWS:
        border, lengths = np.percentile(inner[cut], 80), inner - outer
        strip, text = (outer + inner) / 2 < border, outer > border
        if np.sum(text & ciphered) >= _FEWEST_ROWS:  # a picture may be wider than the columns beside it
            text &= ciphered
        if text.sum() >= _FEWEST_ROWS and cut.sum() >= _LEAST_CUT * strip.sum():
            return np.asarray(strip & (border - outer[cut].min() < _WIDEST_STRIP * np.percentile(lengths[text], 80)))
    return np.zeros(len(cut), bool)


def on_facing_pages(glyphs: list[Glyph], cipher: np.ndarray, infos: tuple[PageInfo, ...]) -> np.ndarray:
    """(glyphs,): in a narrow column that runs off the photo. It may be the same cipher, but its rows do not join up."""
    found = np.zeros(len(glyphs), bool)
    for _, places in groupby(range(len(glyphs)), lambda at: glyphs[at].page):
        rows = _rows(glyphs, list(places))
        ends = [(glyphs[row[0]], glyphs[row[-1]]) for row in rows]
        centres = np.array([[end.centre for end in both] for both in ends])
        first, last = (centres @ np.sum(centres[:, 1] - centres[:, 0], axis=0)).T  # along the rows, at any angle
        cut = np.array([[_touches(end, infos) for end in both] for both in ends])
        ciphered = np.array([cipher[row].any() for row in rows])
        facing = _in_strip(first, last, cut[:, 0], ciphered) | _in_strip(-last, -first, cut[:, 1], ciphered)
        found[np.concatenate(rows)] = np.repeat(facing, [len(row) for row in rows])
    return found
