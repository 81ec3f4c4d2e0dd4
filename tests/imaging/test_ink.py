import cv2
import numpy as np
from hypothesis import given, settings
from hypothesis import strategies as st

from cipherlens.imaging.ink import darkness_of, find_marks


@settings(max_examples=25, derandomize=True, deadline=None)
@given(st.lists(st.tuples(st.integers(8, 12), st.integers(8, 12)), min_size=1, max_size=9))
def test_marks_have_the_boxes_and_pixels_of_their_blots(sizes):
    dark, boxes = np.zeros((70, 70), np.float32), []
    for number, (width, height) in enumerate(sizes):
        x, y = 29 * (number % 3), 29 * (number // 3)
        dark[y : y + height, x : x + width] = 0.8
        boxes.append([x, y, width, height])
    dark[20, 20] = 0.8  # a speck
    marks = find_marks(dark)
    assert sorted(marks.boxes.tolist()) == sorted(boxes)
    assert len(marks.x) == sum(width * height for width, height in sizes)
    assert dark[marks.y, marks.x].all()


def test_blank_paper_has_no_marks():
    assert find_marks(np.zeros((40, 40), np.float32)) is None


def test_a_stroke_is_as_dark_in_shadow_as_in_light():
    sheet = np.repeat([[240] * 100 + [120] * 100], 60, axis=0).astype(np.uint8)
    cv2.line(sheet, (30, 10), (30, 50), 60, 3)
    cv2.line(sheet, (170, 10), (170, 50), 30, 3)
    dark = darkness_of(sheet, 15)
    assert dark[30, [30, 170, 10, 190]].tolist() == [0.75, 0.75, 0, 0]
