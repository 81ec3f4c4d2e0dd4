import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from cipherlens.segmentation.maps import predict
from cipherlens.segmentation.tiling import inked_parts

marks = st.lists(st.tuples(st.integers(0, 1199), st.integers(0, 1119), st.integers(1, 300), st.integers(1, 900)))


def covered(dark):
    counts = np.zeros(dark.shape, int)
    for part in inked_parts(dark):
        assert max(counts[part].shape) <= 1024
        counts[part] += 1
    return counts


@given(marks)
def test_all_ink_is_in_exactly_one_part(boxes):
    dark = np.zeros((1200, 1120), np.float32)
    for top, left, height, width in boxes:
        dark[top : top + height, left : left + width] = 1
    counts = covered(dark)
    assert counts.max() <= 1 and counts[dark > 0].all()


def test_the_paper_between_writing_and_the_edge_of_the_page_is_left_out():
    dark = np.zeros((800, 800), np.float32)
    dark[100:300, 100:400] = dark[:, 790:] = 1
    assert covered(dark).mean() < 0.17


def test_a_gap_between_words_is_seen_even_where_two_tiles_meet():
    dark = np.zeros((64, 1280), np.float32)
    dark[20:40, :610] = dark[20:40, 670:] = 1
    assert covered(dark)[20:40].all()


def test_a_gap_that_is_too_wide_to_be_seen_still_parts_two_words():
    dark = np.zeros((64, 800), np.float32)
    dark[20:40, 20:40] = dark[20:40, 700:720] = 1
    assert (covered(dark)[30, 370], predict(dark).word_gap[30, 370] > 0.9) == (0, True)
