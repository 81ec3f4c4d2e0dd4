import numpy as np
from hypothesis import given, settings
from hypothesis import strategies as st

from cipherlens.segmentation.cuts import Atoms
from cipherlens.segmentation.fingerprints import fingerprints_of
from cipherlens.segmentation.glyph import Glyph, KeptAtoms, RowInk
from cipherlens.segmentation.layout import Place
from cipherlens.segmentation.strips import Strip

MIDDLE = 5.5


def row_of(x, y, owners):
    x, y, owners, unused = *np.array([x, y, owners], np.int32), np.zeros(0)
    strip = Strip(x, y, (y - MIDDLE).astype(np.float32), unused, unused, x.min(), unused)
    pixels = [np.flatnonzero(owners == atom) for atom in np.unique(owners)]
    shades = np.zeros((y.max() + 3, x.max() + 3), np.uint8)
    shades[y + 1, x + 1] = 200
    return RowInk(0, Place(), KeptAtoms.of(Atoms(strip, pixels, *[unused] * 4)), shades, np.eye(3), unused)


@settings(derandomize=True, deadline=None, max_examples=40)
@given(
    st.dictionaries(st.tuples(st.integers(0, 9), st.integers(0, 9)), st.integers(0, 3), min_size=1),
    st.sampled_from([0, 246, 250, 65_526, 65_530]),
)
def test_a_row_keeps_its_ink_at_the_borders_of_every_integer_type(owners, left):
    x, y = np.array(list(owners)).T + [[left], [0]]
    row = row_of(x, y, list(owners.values()))
    glyph = Glyph(row, 0, len(row.atoms.middles))
    assert {*map(tuple, np.argwhere(glyph.ink.T) + glyph.box[:2])} == {*zip(x, y, strict=True)}
    assert glyph.box[1] + glyph.middle == MIDDLE


def test_fingerprints_are_those_that_stored_keys_hold():
    row = row_of([300, 7, 301, 8, 40], [2, 3, 4, 5, 6], [2, 0, 2, 0, 1])
    assert fingerprints_of([Glyph(row, 0, 1), Glyph(row, 1, 3)]).tolist() == [3591817147, 3264765097]
