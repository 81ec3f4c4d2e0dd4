import numpy as np

from cipherlens.segmentation.rows import Line, link_rows


def piece(left, right, first_y, last_y):
    return Line(left, np.linspace(first_y, last_y, right - left))


def test_a_row_that_bends_down_keeps_its_end_from_a_short_row_in_line_with_it():
    bending, end, short = piece(100, 720, 120, 131), piece(733, 900, 146, 162), piece(100, 470, 150, 147)
    assert {row.pieces for row in link_rows([bending, short, end])} == {(bending, end), (short,)}
