"""Glyphs that a crop or the photo's edge cuts are completed, left out or marked doubtful."""

import numpy as np
import pytest

from cipherlens import Options, Region, decipher
from cipherlens_export.sample import SAMPLE_TEXT
from cipherlens_export.synthetic.photos import encoded
from tests.pages import photo_of, scan_of, written

ROW = 9


@pytest.fixture(scope="module")
def whole():
    return decipher([photo_of(SAMPLE_TEXT)], Options(language="en", include=("key",)))


def height_in_row(result, share):
    _, top, _, height = np.median([segment.box for segment in result.segments if segment.row == ROW], axis=0)
    return int(top + share * height)


def letters(segments):
    return "".join(segment.text for segment in segments)


@pytest.mark.parametrize(("share", "rows"), [(0.35, ROW), (0.62, ROW + 1)])
@pytest.mark.parametrize("option", ["regions", "exclude"])
def test_a_row_is_completed_or_left_out(whole, option, share, rows):
    edge = height_in_row(whole, share)
    box = (0, 0, 2000, edge) if option == "regions" else (0, edge, 2000, 2000)
    result = decipher([photo_of(SAMPLE_TEXT)], Options(key=whole.key, **{option: (Region(box=box),)}))
    assert letters(result.segments) == letters(segment for segment in whole.segments if segment.row < rows)
    assert result.warnings == ()


def test_an_upright_edge_leaves_whole_glyphs(whole):
    result = decipher([photo_of(SAMPLE_TEXT)], Options(key=whole.key, regions=(Region(box=(0, 0, 500, 2000)),)))
    boxes = np.array([segment.box for segment in whole.segments])
    for segment in result.segments:
        differences = np.abs(boxes - segment.box).max(axis=1)
        assert differences.min() <= 4
        assert segment.text == whole.segments[differences.argmin()].text
    assert np.sum(boxes[:, 0] + boxes[:, 2] < 500) <= len(result.segments) <= np.sum(boxes[:, 0] < 500)


def test_glyphs_cut_by_the_photos_edge_are_doubtful(whole):
    edge = height_in_row(whole, 0.62)
    result = decipher([encoded(scan_of(written(SAMPLE_TEXT)[0])[:edge])], Options(key=whole.key))
    cut = [segment.confidence for segment in result.segments if segment.box[1] + segment.box[3] >= edge - 1]
    assert len(cut) > 10
    assert max(cut) < 0.8
    assert np.median([segment.confidence for segment in result.segments]) > 0.9
    assert "its edge cuts through" in result.warnings[0]
