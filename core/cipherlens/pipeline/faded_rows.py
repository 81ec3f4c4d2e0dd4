"""Read rows that have faded to the paleness of another side showing through.

The back of the leaf shows mirrored. The next leaf shows the right way round, but blurred by the paper.
"""

from dataclasses import replace

import cv2
import numpy as np

from ..features.gaussians import distance_from
from ..imaging.page import transformed
from ..imaging.sharpness import sharpness_of
from ..segmentation.glyph import Glyph
from ..segmentation.missed_rows import FaintRows
from ..segmentation.page_cutting import Cutting, LevelWriting, block_atoms, find_atoms
from ..segmentation.sight import Sight
from .glyph_samples import mirrored_vectors, some_glyphs, vectors_of


class _Tuning:
    """By hand, on real pages with and without simulated fading."""

    palest: float = 0.7  # of the rows' strength; what is paler is grain, and is not darkened in full
    darkest: float = 0.65  # darker ink is of the rows that were found, and would vouch for the faint ones
    sampled: int = 150
    fewest_glyphs: int = 25
    sharp: float = 0.85  # of the page's glyphs' sharpness
    nearer: float = 0.8  # their distance from the page's glyphs, over that of their mirror images


_TUNING = _Tuning()


def _glyphs_in(rows: FaintRows, level: LevelWriting, cutting: Cutting) -> list[Glyph]:
    page, survey = level.atoms.views[0].page, level.survey.with_pale([rows.outline], _TUNING.palest * rows.strength)
    box = transformed(rows.sample, np.linalg.inv(page.to_photo))
    sample, as_it_is = survey.close_up(page, box, 1), level.survey.close_up(page, box, 1)
    faint = cv2.dilate(as_it_is.dark, np.ones((15, 15), np.uint8)) < _TUNING.darkest
    atoms = block_atoms(Sight.of(survey, replace(sample, dark=sample.dark * faint)), cutting)
    return some_glyphs(atoms, _TUNING.sampled) if atoms.views else []


def _sharpness(glyphs: list[Glyph]) -> float:
    """Smoothed first, since the paper's grain was darkened with the ink."""
    areas = (cv2.GaussianBlur(glyph.area.astype(np.float32), (0, 0), 0.5) for glyph in glyphs[::3])
    return float(np.median([sharpness_of(area) for area in areas]))


def _is_faded(rows: FaintRows, level: LevelWriting, cutting: Cutting) -> bool:
    if len(glyphs := _glyphs_in(rows, level, cutting)) < _TUNING.fewest_glyphs:
        return False
    usual = some_glyphs(level.atoms, _TUNING.sampled)
    if _sharpness(glyphs) < _TUNING.sharp * _sharpness(usual):
        return False
    known = vectors_of(usual)
    return distance_from(vectors_of(glyphs), known) < _TUNING.nearer * distance_from(mirrored_vectors(glyphs), known)


def with_faded_rows(level: LevelWriting, cutting: Cutting) -> LevelWriting:
    if not (faded := [rows for rows in level.faint if level.atoms.views and _is_faded(rows, level, cutting)]):
        return level
    palest = _TUNING.palest * min(rows.strength for rows in faded)
    survey, askew = level.survey.with_pale([rows.outline for rows in faded], palest), level.askew
    del level  # its maps are not to be held while the new ones are made
    again = find_atoms(survey, cutting)
    return replace(again, askew=askew + again.askew)
