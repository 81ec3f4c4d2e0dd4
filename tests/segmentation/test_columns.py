import numpy as np
import pytest

from cipherlens.segmentation.columns import split_columns
from cipherlens.segmentation.rows import Line

COLUMNS = (100, 450), (540, 890)


def columns_in_each_band(first_row):
    rows = [first_row, *[COLUMNS] * 8]
    pieces = [Line(left, np.full(right - left, 100.0 + 45 * at)) for at, row in enumerate(rows) for left, right in row]
    return [len(band) for band in split_columns(pieces)]


@pytest.mark.parametrize("heading", [[(100, 890)], [(300, 480), (510, 700)], [(100, 250), (290, 480), (505, 890)]])
def test_a_heading_spans_its_columns(heading):
    assert columns_in_each_band(heading) == [1, 2]


def test_a_number_in_the_gutter_does_not_make_a_heading_of_two_rows():
    assert columns_in_each_band([(100, 450), (480, 890)]) == [2]
