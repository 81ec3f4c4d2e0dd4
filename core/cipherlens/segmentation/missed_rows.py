"""Rows that the segmenter passes over, because they are pale or blurred. On a small copy they are still stripes."""

from collections.abc import Iterator
from dataclasses import dataclass

import cv2
import numpy as np

from ..imaging.page import Page, Survey, transformed
from ..imaging.sharpness import sharpness_of
from .maps import GLYPH_PIXELS
from .rows import Line

_SHRINK = 4
_GLYPH = GLYPH_PIXELS / _SHRINK  # pixels of the small copy
_SAMPLE_REACH = 600  # pixels of the page, from the middle of a passage
_FAINT_SAMPLE = np.array([20, 7]) * _GLYPH  # reach from the middle of a passage
_BAND = np.arange(-12, 13)[:, None]  # pixels of the page below the middle of a row


class _Tuning:
    """By hand, on real pages with and without simulated blur."""

    faintest: float = 0.25  # of a found row's stripe
    faintest_blurred: float = 0.4  # what is blurred and fainter is the leaf's other side, showing through
    faintest_faded: float = 0.05
    sharp: float = 0.8  # of the found rows' sharpness
    shortest: float = 5 * _GLYPH
    least_texture: float = 0.12  # change of darkness along a stripe, over its darkness; a rule or a fold has none
    least_contrast: float = 0.55  # share of a stripe's darkness that the paper above and below it lacks
    least_stacked: float = 6 * _GLYPH  # width over which a passage has two rows
    least_share: float = 0.12  # of the found rows' length; drawings and borders make up to so much
    least_faint_share: float = 0.08
    most_amid_faint: float = 3 * _GLYPH  # of found rows; more, and the faint ones lie behind them, on another leaf


_TUNING = _Tuning()


@dataclass(frozen=True)
class MissedRows:
    outline: np.ndarray  # (4, 2) on the photo
    share: float  # their length, over that of the rows that were found on the page
    sharp: bool = False  # so they are only pale


@dataclass(frozen=True)
class FaintRows:
    """Faded, or showing through from another side. Only their glyphs can tell."""

    outline: np.ndarray  # (4, 2) on the photo
    sample: np.ndarray  # (2, 2) on the photo: opposite corners of their middle part
    strength: float  # beside the found rows'


def _drawn(lines: list[Line], page: Page, small: Page) -> np.ndarray:
    to_small, mask = np.linalg.inv(small.to_photo) @ page.to_photo, np.zeros(small.dark.shape, np.uint8)
    points = [np.rint(transformed(np.column_stack([line.x, line.y])[::_SHRINK], to_small) - 0.5) for line in lines]
    return cv2.polylines(mask, [own.astype(np.int32) for own in points], False, 1)


def _stripes(dark: np.ndarray, found: np.ndarray, free: np.ndarray, *faintest: float) -> Iterator[np.ndarray]:
    """Along the middles of what looks like rows where the page is `free`, their strength beside the `found` rows'."""
    fine = cv2.GaussianBlur(dark, (0, 0), 0.2 * _GLYPH)
    along = cv2.GaussianBlur(fine, (0, 1), 1.2 * _GLYPH)
    ridge = cv2.morphologyEx(along, cv2.MORPH_TOPHAT, np.ones((13, 1), np.uint8))
    strength = ridge / max(np.median(ridge[found]), 1e-3)
    crests = free & (ridge >= cv2.dilate(ridge, np.ones((5, 1), np.uint8)))
    change = np.abs(cv2.Sobel(fine, -1, 1, 0, ksize=1))
    for crest in (crests & (strength > least) for least in faintest):
        count, pieces, boxes, _ = cv2.connectedComponentsWithStats(cv2.dilate(crest.view(np.uint8), np.ones((2, 3))))
        ridges, changes, darks = (np.bincount(pieces[crest], each[crest], count) for each in (ridge, change, along))
        like_rows = (changes > _TUNING.least_texture * ridges) & (ridges > _TUNING.least_contrast * darks)
        yield strength * (crest & (like_rows & (boxes[:, 2] >= _TUNING.shortest))[pieces])


def _passages(middles: np.ndarray) -> list[np.ndarray]:
    """A mask for each group of rows that stand one above another."""
    count, groups = cv2.connectedComponents(cv2.dilate(middles.view(np.uint8), np.ones((33, 17), np.uint8)))
    masks = (middles & (groups == number) for number in range(1, count))
    return [own for own in masks if np.sum(own.sum(axis=0) > 1) >= _TUNING.least_stacked]


def _outline(middles: np.ndarray, small: Page) -> np.ndarray:
    x, y, width, height = cv2.boundingRect(middles.view(np.uint8))
    corners = (x, y - _GLYPH / 2) + np.array([(0, 0), (1, 0), (1, 1), (0, 1)]) * (width, height + _GLYPH)
    return transformed(corners, small.to_photo)


def _is_sharp(outline: np.ndarray, survey: Survey, page: Page, rows: list[Line]) -> bool:
    box = transformed(outline[::2], np.linalg.inv(page.to_photo))
    box = box.clip(box.mean(axis=0) - _SAMPLE_REACH, box.mean(axis=0) + _SAMPLE_REACH)
    usual = sharpness_of(np.hstack([row.sample(page.dark, below=_BAND) for row in rows]))
    return sharpness_of(survey.close_up(page, box, 1).dark) > _TUNING.sharp * usual


def _leaves(outline: np.ndarray, page: Page) -> bool:
    """A page is drawn around all the dark marks, so this is no drawing or border."""
    top, bottom = transformed(outline[::2], np.linalg.inv(page.to_photo))[:, 1]
    return bool(top < -GLYPH_PIXELS or bottom > len(page.dark) + GLYPH_PIXELS)


def _faint_rows(stripes: np.ndarray, found: np.ndarray, small: Page) -> Iterator[FaintRows]:
    for own in _passages(stripes > 0):
        if own.sum() < _TUNING.least_faint_share * found.sum():
            continue
        x, y, width, height = cv2.boundingRect(own.view(np.uint8))
        box = np.array([(x, y), (x + width, y + height)])
        box = box.clip(box.mean(axis=0) - _FAINT_SAMPLE, box.mean(axis=0) + _FAINT_SAMPLE)
        (left, top), (right, bottom) = box.astype(int)
        strength = float(np.median(stripes[own]))
        if strength < _TUNING.faintest_blurred and found[top:bottom, left:right].sum() <= _TUNING.most_amid_faint:
            sample = transformed(box + [(0, -1.5 * _GLYPH), (0, 1.5 * _GLYPH)], small.to_photo)
            yield FaintRows(_outline(own, small), sample, strength)


def missed_rows(
    survey: Survey, page: Page, rows: list[Line], scraps: list[Line]
) -> tuple[list[MissedRows], list[FaintRows]]:
    """Only within the width of the `rows` of the `page`: what lies beside them may be the facing page."""
    small = survey.whole_sheet(survey.pixels_in(page) / _SHRINK)
    found = _drawn(rows, page, small)
    if not len(columns := np.flatnonzero(found.any(axis=0))):
        return [], []
    free = cv2.dilate(found | _drawn(scraps, page, small), np.ones((11, 11), np.uint8)) == 0
    free[:, : columns[0]] = free[:, columns[-1] + 1 :] = False
    free = free if small.crop is None else free & (small.crop > 0)
    stripes, fainter = _stripes(small.dark, found > 0, free, _TUNING.faintest, _TUNING.faintest_faded)
    missed = []
    for own in _passages(stripes > 0):
        sharp = _is_sharp(outline := _outline(own, small), survey, page, rows)
        if sharp or np.median(stripes[own]) > _TUNING.faintest_blurred:
            missed.append(MissedRows(outline, float(own.sum() / found.sum()), sharp))
    if sum(passage.share for passage in missed) < _TUNING.least_share:
        missed = [passage for passage in missed if passage.sharp and _leaves(passage.outline, page)]
    return missed, list(_faint_rows(fainter, found, small))
