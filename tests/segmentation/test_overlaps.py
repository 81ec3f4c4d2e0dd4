import numpy as np
import pytest

from cipherlens import Limits, Options
from cipherlens.clock import Clock
from cipherlens.pipeline.checkpoint import AS_SEEN
from cipherlens.pipeline.pages import cut_pages
from cipherlens.segmentation.glyph import Glyph
from cipherlens.segmentation.overlaps import counterparts, footprints_of
from tests.pages import LONG_TEXT, photo_of


def glyphs_at(zoom):
    lattice = cut_pages([photo_of(LONG_TEXT[:150])] * 2, Options(), Limits(), Clock(), -1, AS_SEEN, zoom).lattice
    return [lattice.glyphs[edge] for edge in lattice.likeliest]


@pytest.fixture(scope="module")
def glyphs():
    return glyphs_at(1.0)


def test_a_glyph_is_found_again_at_another_scale_and_on_its_own_page(glyphs):
    others = glyphs_at(1.12)
    places, shares = counterparts(footprints_of(glyphs), footprints_of(others))
    assert np.median([other.ink.size for other in others]) > 1.1 * np.median([glyph.ink.size for glyph in glyphs])
    assert [others[place].page for place in places] == [glyph.page for glyph in glyphs]
    assert np.mean(shares > 0.75) > 0.95


def test_two_glyphs_as_one_share_about_half_with_either(glyphs):
    joined = Glyph(glyphs[0].source, glyphs[0].first_atom, glyphs[1].end_atom)
    places, shares = counterparts(footprints_of(glyphs[:2]), footprints_of([joined]))
    assert (places.tolist(), shares.sum()) == ([0, 0], pytest.approx(1, abs=0.15))


def test_ink_that_the_other_cutting_left_out_has_no_counterpart(glyphs):
    places, shares = counterparts(footprints_of(glyphs[:1]), footprints_of(glyphs[3:]))
    assert (places.tolist(), shares.tolist()) == ([-1], [1])
