import numpy as np
import pytest

from cipherlens.segmentation import scaling
from cipherlens_export.sample import SAMPLE_TEXT
from tests.pages import scan_of, survey_of, written


@pytest.mark.parametrize("misled", [False, True])
def test_a_large_page_with_vague_rows_gets_the_same_view_as_a_small_one(monkeypatch, misled):
    survey = survey_of(scan_of(written(SAMPLE_TEXT[:200])[0]))
    survey = survey.quarter_turned() if misled else survey
    monkeypatch.setattr(scaling, "_CLEAR_ROWS", 1)
    *_, kept = scaling.best_view(survey)
    monkeypatch.setattr(scaling, "_LARGE_PAGE", 0)
    chosen, _, made_again = scaling.best_view(survey)
    assert not chosen.is_sideways
    assert np.array_equal(kept.ink, made_again.ink)
