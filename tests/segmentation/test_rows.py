import numpy as np

from cipherlens.segmentation.rows import Line, _extended, link_rows


def piece(left, right, first_y, last_y):
    return Line(left, np.linspace(first_y, last_y, right - left))


def test_a_row_that_bends_down_keeps_its_end_from_a_short_row_in_line_with_it():
    bending, end, short = piece(100, 720, 120, 131), piece(733, 900, 146, 162), piece(100, 470, 150, 147)
    assert {row.pieces for row in link_rows([bending, short, end])} == {(bending, end), (short,)}


def test_a_row_bridges_the_gap_to_a_piece_and_keeps_its_course_where_one_overlaps():
    first = Line(0, np.full(100, 50.0))
    assert _extended(first, Line(103, np.full(2, 54.0))).y[99:].tolist() == [50, 51, 52, 53, 54, 54]
    assert _extended(first, Line(98, np.full(4, 54.0))).y[98:].tolist() == [50, 50, 54, 54]
    assert _extended(first, Line(10, np.full(4, 54.0))).y.tolist() == first.y.tolist()
