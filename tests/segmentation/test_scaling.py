import numpy as np
import pytest

from cipherlens.segmentation import scaling, sight
from cipherlens_export.sample import SAMPLE_TEXT
from tests.pages import scan_of, survey_of, written


@pytest.mark.parametrize("misled", [False, True])
def test_a_large_page_with_vague_rows_gets_the_same_view_as_a_small_one(monkeypatch, misled):
    survey = survey_of(scan_of(written(SAMPLE_TEXT[:200])[0]))
    survey = survey.quarter_turned() if misled else survey
    monkeypatch.setattr(scaling, "_CLEAR_ROWS", 1)
    kept = scaling.best_sight(survey)
    monkeypatch.setattr(sight, "_LARGE_PAGE", 0)
    made_again = scaling.best_sight(survey)
    assert not made_again.survey.is_sideways
    assert np.array_equal(kept.maps.ink, made_again.maps.ink)
