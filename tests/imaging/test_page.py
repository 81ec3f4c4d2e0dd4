import cv2
import numpy as np
import pytest

from cipherlens.imaging.ink import darkness_of, is_negative
from cipherlens.imaging.page import transformed
from cipherlens.imaging.sheet import find_sheet
from cipherlens_export.sample import SAMPLE_TEXT
from tests.pages import scan_of, survey_of, written

SCAN = scan_of(written(SAMPLE_TEXT, rows=18, bend=0)[0])


def on_desk(corners):
    height, width = SCAN.shape
    warp = cv2.getPerspectiveTransform(np.float32([(0, 0), (width, 0), (width, height), (0, height)]), corners)
    return cv2.warpPerspective(SCAN, warp, (1600, 1600), borderValue=70), warp


def test_the_sheet_is_found_under_a_shadow_and_its_rows_come_out_level():
    corners = np.float32([(260, 140), (1380, 260), (1500, 1480), (90, 1390)])
    photo, warp = on_desk(corners)
    photo = (photo * (0.7 + 0.28 * np.tanh(np.linspace(-9, 9, 1600)))).astype(np.uint8)
    assert np.abs(find_sheet(photo) - corners).max() < 15
    row_ends = transformed(np.array([(100, 100), (1100, 100), (100, 900), (1100, 900)]), warp)
    level = transformed(row_ends, survey_of(photo).to_level)
    assert np.abs(level[::2, 1] - level[1::2, 1]).max() < 0.4


def test_a_scan_has_no_sheet_to_find():
    assert find_sheet(SCAN) is None


@pytest.mark.parametrize("degrees", [-20, -3, 0, 7, 33])
def test_skew_is_measured_clockwise(degrees):
    turn = cv2.getRotationMatrix2D((600, 550), -degrees, 0.75)
    assert survey_of(cv2.warpAffine(SCAN, turn, (1200, 1100), borderValue=232)).skew_degrees == pytest.approx(
        degrees, abs=0.5
    )


def test_a_page_maps_back_to_the_photo():
    photo, _ = on_desk(np.float32([(200, 100), (1400, 200), (1450, 1500), (150, 1400)]))
    page = survey_of(photo).page(22)
    x, y = transformed(np.argwhere(page.dark > 0.8)[:, ::-1] + 0.5, page.to_photo).astype(int).T
    assert np.mean(photo[y, x] < 130) > 0.97


def test_a_shadow_does_not_change_the_darkness_of_ink():
    shaded = (SCAN * np.linspace(1, 0.5, SCAN.shape[1])).astype(np.uint8)
    assert np.abs(darkness_of(shaded, 35) - darkness_of(SCAN, 35)).max() < 0.06


def test_negatives():
    assert (is_negative(SCAN), is_negative(255 - SCAN)) == (False, True)


@pytest.mark.parametrize("shape", [(1, 1), (1, 5000), (3, 2)])
def test_a_sliver_of_a_photo_is_no_negative(shape):
    assert not is_negative(np.full(shape, 200, np.uint8))


def test_grainy_blank_paper_has_no_writing():
    assert survey_of(np.random.default_rng(0).normal(200, 6, (900, 700)).astype(np.uint8)) is None
