"""Rows that the segmenter passes over, because they are blurred or shaken. On a small copy they are still stripes."""

from dataclasses import dataclass

import cv2
import numpy as np

from ..imaging.page import Page, Survey, transformed
from .maps import GLYPH_PIXELS
from .rows import Line

_SHRINK = 4
_GLYPH = GLYPH_PIXELS / _SHRINK  # pixels of the small copy


@dataclass(frozen=True)
class _Tuning:
    """By hand, on real pages with and without simulated blur."""

    faintest: float = 0.4  # of a found row's stripe; the other side of a leaf shows through more faintly
    shortest: float = 5 * _GLYPH
    least_texture: float = 0.12  # change of darkness along a stripe, over its darkness; a rule or a fold has none
    least_contrast: float = 0.55  # share of a stripe's darkness that the paper above and below it lacks
    least_stacked: float = 6 * _GLYPH  # width over which a passage has two rows
    least_share: float = 0.12  # of the found rows' length; drawings and borders make up to so much


_TUNING = _Tuning()


@dataclass(frozen=True)
class MissedRows:
    outline: np.ndarray  # (4, 2) on the photo
    share: float  # their length, over that of the rows that were found on the page


def _drawn(lines: list[Line], page: Page, small: Page) -> np.ndarray:
    to_small, mask = np.linalg.inv(small.to_photo) @ page.to_photo, np.zeros(small.dark.shape, np.uint8)
    points = [np.rint(transformed(np.column_stack([line.x, line.y])[::_SHRINK], to_small) - 0.5) for line in lines]
    return cv2.polylines(mask, [own.astype(np.int32) for own in points], False, 1)


def _stripes(dark: np.ndarray, found: np.ndarray, free: np.ndarray) -> np.ndarray:
    """A mask of the middles of what looks like rows, where the page is `free`. `found` marks those of true rows."""
    fine = cv2.GaussianBlur(dark, (0, 0), 0.2 * _GLYPH)
    along = cv2.GaussianBlur(fine, (0, 1), 1.2 * _GLYPH)
    ridge = cv2.morphologyEx(along, cv2.MORPH_TOPHAT, np.ones((13, 1), np.uint8))
    crest = free & (ridge >= cv2.dilate(ridge, np.ones((5, 1), np.uint8)))
    crest &= ridge > _TUNING.faintest * np.median(ridge[found])
    count, pieces, boxes, _ = cv2.connectedComponentsWithStats(cv2.dilate(crest.view(np.uint8), np.ones((2, 3))))
    change = np.abs(cv2.Sobel(fine, -1, 1, 0, ksize=1))
    ridges, changes, darks = (np.bincount(pieces[crest], values[crest], count) for values in (ridge, change, along))
    like_rows = (changes > _TUNING.least_texture * ridges) & (ridges > _TUNING.least_contrast * darks)
    return np.asarray(crest & (like_rows & (boxes[:, 2] >= _TUNING.shortest))[pieces])


def missed_rows(survey: Survey, page: Page, rows: list[Line], scraps: list[Line]) -> list[MissedRows]:
    """Only above, between and below the `rows` of the `page`: what lies beside them may be the facing page."""
    small = survey.whole_sheet(survey.pixels_in(page) / _SHRINK)
    found = _drawn(rows, page, small)
    if not len(columns := np.flatnonzero(found.any(axis=0))):
        return []
    free = cv2.dilate(found | _drawn(scraps, page, small), np.ones((11, 11), np.uint8)) == 0
    free[:, : columns[0]] = free[:, columns[-1] + 1 :] = False
    stripes = _stripes(small.dark, found > 0, free if small.crop is None else free & (small.crop > 0))
    count, passages = cv2.connectedComponents(cv2.dilate(stripes.view(np.uint8), np.ones((33, 17), np.uint8)))
    missed = []
    for own in (stripes & (passages == number) for number in range(1, count)):
        if np.sum(own.sum(axis=0) > 1) >= _TUNING.least_stacked:
            x, y, width, height = cv2.boundingRect(own.view(np.uint8))
            corners = (x, y - _GLYPH / 2) + np.array([(0, 0), (1, 0), (1, 1), (0, 1)]) * (width, height + _GLYPH)
            missed.append(MissedRows(transformed(corners, small.to_photo), float(own.sum() / found.sum())))
    return missed if sum(passage.share for passage in missed) >= _TUNING.least_share else []
