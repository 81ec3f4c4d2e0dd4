import pytest

from cipherlens.segmentation.grid import stand_on_a_grid
from cipherlens_export.sample import SAMPLE_TEXT
from tests.pages import lattice_of, scan_of, written


@pytest.mark.parametrize(("letters", "cell", "on_a_grid"), [(200, 2.0, True), (200, 0.0, False), (12, 2.0, False)])
def test_a_grid_has_several_rows_whose_glyphs_stand_in_line(letters, cell, on_a_grid):
    lattice = lattice_of(scan_of(written(SAMPLE_TEXT[:letters], cell=cell)[0]))
    assert stand_on_a_grid([lattice.glyphs[edge] for edge in lattice.likeliest]) == on_a_grid
