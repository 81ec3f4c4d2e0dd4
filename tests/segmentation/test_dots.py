import cv2
import numpy as np
import pytest

from cipherlens.segmentation.dots import with_dots_apart
from cipherlens.segmentation.strips import Strip


def parts_of_a_t_with_a_dot(x, y):
    """The mean x of each part. The T's bar reaches from 10 to 40, and the row's middle is at 30."""
    ink = np.zeros((60, 60), np.uint8)
    ink[18:21, 10:41] = ink[18:42, 24:27] = ink[y - 1 : y + 2, x - 1 : x + 2] = 1
    ys, xs = np.nonzero(ink)
    strip = Strip(xs, ys, ys - 30.0, xs * 1.0, cv2.connectedComponents(ink)[1][ys, xs], 0, np.zeros(60))
    [parts] = with_dots_apart(strip, [np.arange(len(xs))])
    return [round(xs[part].mean()) for part in parts]


@pytest.mark.parametrize(("x", "parts"), [(39, [25, 39]), (11, [11, 25])])
def test_a_dot_under_the_end_of_a_bar_is_an_atom_of_its_own(x, parts):
    assert parts_of_a_t_with_a_dot(x, 31) == parts


@pytest.mark.parametrize(("x", "y"), [(30, 31), (42, 10)], ids=["inside", "above"])
def test_a_dot_inside_or_above_a_glyph_stays(x, y):
    assert len(parts_of_a_t_with_a_dot(x, y)) == 1
