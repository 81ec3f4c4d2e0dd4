"""Find the scale and the turn at which the segmenter sees a page's writing best."""

import numpy as np

from ..imaging.company import company_of
from ..imaging.page import Page, Survey
from .maps import GLYPH_PIXELS, Maps, predict

_TIMIDITY = 1.25  # the network's estimates of scale lean towards 0
_TOLERATED = 0.16  # log of the scale's error; the segmenter's training varied by 0.11
_SIDEWAYS_HANDICAP = 2.0  # most photos are taken upright
_PROBE = np.array([160, 112])  # half the size of the window that the scale is read from
_ON_ROW, _FEWEST_PIXELS = 0.4, 60  # the probability from which a pixel is on a row, and how many tell anything
_CLEAR_ROWS = 0.64  # mean of that probability: about 0.70 on level pages, and under 0.60 on sideways ones
_LARGE_PAGE = 3_000_000  # pixels, from which maps are made again rather than kept beside another set


def _scale_error(maps: Maps) -> float:
    on_rows = maps.row_line > _ON_ROW
    return _TIMIDITY * float(np.median(maps.log_scale[on_rows])) if on_rows.sum() > _FEWEST_PIXELS else 0.0


def scaled_page(survey: Survey) -> tuple[Page, Maps]:
    """The blots of ink give a first scale; the network corrects it, on the busiest part of the page first."""
    some = survey.centres[:: 1 + len(survey.centres) // 300]
    centre = some[company_of(some, survey.centres).argmax()]
    pixels = float(GLYPH_PIXELS)
    for _ in range(3):
        probe = survey.page(pixels, (*(centre - _PROBE / pixels), *(centre + _PROBE / pixels)))
        pixels *= np.exp(-(error := _scale_error(predict(probe.dark))))
        if abs(error) < 0.1:
            break
    maps = predict((page := survey.page(pixels)).dark)
    if abs(error := _scale_error(maps)) > _TOLERATED:
        del maps  # two sets of a large page would not fit a worker's memory
        maps = predict((page := survey.page(pixels * np.exp(-error))).dark)
    return page, maps


def _clarity(maps: Maps) -> float:
    """How sure the segmenter is of the rows that it sees."""
    on_rows = maps.row_line[maps.row_line > _ON_ROW]
    return float(on_rows.mean()) if len(on_rows) > _FEWEST_PIXELS else 0.0


def _area_in_rows(page: Page, maps: Maps) -> float:
    """On the photo, weighted by how sure they are."""
    pixel = abs(np.linalg.det(page.to_photo[:2, :2] / page.to_photo[2, 2]))
    return float(np.sum(np.maximum(maps.row_line - _ON_ROW, 0) ** 2) * pixel)


def _merit(survey: Survey, page: Page, maps: Maps) -> float:
    return _area_in_rows(page, maps) / (_SIDEWAYS_HANDICAP if survey.is_sideways else 1)


def _turned_if_better(survey: Survey, merit: float) -> tuple[Survey, Page, Maps] | None:
    page, maps = scaled_page(turned := survey.quarter_turned())
    return (turned, page, maps) if _merit(turned, page, maps) > merit else None


def if_small(maps: Maps) -> Maps | None:
    """Those that may be kept while another set is made."""
    return maps if maps.ink.size < _LARGE_PAGE else None


def best_view(survey: Survey) -> tuple[Survey, Page, Maps]:
    """A drawing or the edges of narrow columns can mislead the survey, so vague rows are tried the other way too."""
    page, maps = scaled_page(survey)
    if _clarity(maps) >= _CLEAR_ROWS:
        return survey, page, maps
    merit, kept = _merit(survey, page, maps), if_small(maps)
    del maps
    return _turned_if_better(survey, merit) or (survey, page, kept or predict(page.dark))
