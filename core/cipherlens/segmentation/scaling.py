"""Find the scale and the turn at which the segmenter sees a page's writing best."""

import numpy as np

from ..imaging.company import company_of
from ..imaging.page import Survey
from .maps import GLYPH_PIXELS, Maps, predict
from .sight import Sight

_TIMIDITY = 1.25  # the network's estimates of scale lean towards 0
_TOLERATED = 0.16  # log of the scale's error; the segmenter's training varied by 0.11
_SIDEWAYS_HANDICAP = 2.0  # most photos are taken upright
_PROBE = np.array([160, 112])  # half the size of the window that the scale is read from
_ON_ROW, _FEWEST_PIXELS = 0.4, 60  # the probability from which a pixel is on a row, and how many tell anything
_CLEAR_ROWS = 0.64  # mean of that probability: about 0.70 on level pages, and under 0.60 on sideways ones


def _scale_error(maps: Maps) -> float:
    on_rows = maps.row_line > _ON_ROW
    return _TIMIDITY * float(np.median(maps.log_scale[on_rows])) if on_rows.sum() > _FEWEST_PIXELS else 0.0


def scaled_sight(survey: Survey) -> Sight:
    """The blots of ink give a first scale; the network corrects it, on the busiest part of the page first."""
    some = survey.centres[:: 1 + len(survey.centres) // 300]
    centre = some[company_of(some, survey.centres).argmax()]
    pixels = float(GLYPH_PIXELS)
    for _ in range(3):
        probe = survey.page(pixels, (*(centre - _PROBE / pixels), *(centre + _PROBE / pixels)))
        pixels *= np.exp(-(error := _scale_error(predict(probe.dark))))
        if abs(error) < 0.1:
            break
    sight = Sight.at(survey, pixels * survey.zoom)
    if abs(error := _scale_error(sight.maps) - np.log(survey.zoom)) <= _TOLERATED:
        return sight
    del sight
    return Sight.at(survey, pixels * survey.zoom * np.exp(-error))


def _clarity(maps: Maps) -> float:
    """How sure the segmenter is of the rows that it sees."""
    on_rows = maps.row_line[maps.row_line > _ON_ROW]
    return float(on_rows.mean()) if len(on_rows) > _FEWEST_PIXELS else 0.0


def _merit(sight: Sight) -> float:
    """The area of its rows on the photo, weighted by how sure they are."""
    pixel = abs(np.linalg.det(sight.page.to_photo[:2, :2] / sight.page.to_photo[2, 2]))
    area = np.sum(np.maximum(sight.maps.row_line - _ON_ROW, 0) ** 2) * pixel
    return float(area) / (_SIDEWAYS_HANDICAP if sight.survey.is_sideways else 1)


def _turned_if_better(survey: Survey, merit: float) -> Sight | None:
    turned = scaled_sight(survey.quarter_turned())
    return turned if _merit(turned) > merit else None


def best_sight(survey: Survey) -> Sight:
    """A drawing or the edges of narrow columns can mislead the survey, so vague rows are tried the other way too."""
    sight = scaled_sight(survey)
    if _clarity(sight.maps) >= _CLEAR_ROWS:
        return sight
    merit, page, kept = _merit(sight), sight.page, sight.if_small()
    del sight
    return _turned_if_better(survey, merit) or kept or Sight.of(survey, page)
