from dataclasses import replace

import numpy as np
import pytest

from cipherlens import Label
from cipherlens.imaging.page import Page
from cipherlens.segmentation.cuts import Atoms, estimate_row_model
from cipherlens.segmentation.layout import Place
from cipherlens.segmentation.loose_ends import with_loose_ends
from cipherlens.segmentation.packing import PackedView, packed, unpacked
from cipherlens.segmentation.page_cutting import Cutting, PageAtoms, ViewAtoms, cut_page
from cipherlens.segmentation.strips import Strip

BODY, END = 16 * 16, 8 * 8  # pixels


def row_of(ends):
    """Square glyphs. `ends` has how far the segmenter draws the head and the foot of each to the right, or None."""
    blocks = []
    for atom, pulls in enumerate(ends):
        left = 20 + 24 * atom
        blocks.append((*np.mgrid[left : left + 16, -8:8], left + 8, atom))
        for top, pull in zip((-20, 12), pulls, strict=True):
            if pull is not None:
                blocks.append((*np.mgrid[left + 4 : left + 12, top : top + 8], left + 8 + pull, atom))
    x, below, centre, atom = np.hstack([np.reshape(np.broadcast_arrays(*block), (4, -1)) for block in blocks])
    strip = Strip(x, below + 40, 1.0 * below, 1.0 * centre, atom, 20, np.zeros(np.ptp(x) + 1), 0)
    lefts, pixels = 20 + 24 * np.arange(len(ends)), [np.flatnonzero(atom == own) for own in range(len(ends))]
    return Atoms(strip, pixels, lefts, lefts + 16, np.pad(np.full(len(ends) - 1, 4.0), 1), np.zeros(len(ends) + 1))


def view_of(row):
    dark = np.zeros((80, row.strip.x.max() + 20), np.float32)
    dark[row.strip.y, row.strip.x] = 1
    return ViewAtoms(Page(dark, np.eye(3)), [row], {0: Place()}, 0 * dark, 0 * dark)


def inks(view, **cutting):
    """The pixels of each of the best glyphs, and of each other one on offer."""
    lattice = cut_page(PageAtoms([view], []), 0, Cutting(leeway=3, **cutting))
    sizes = np.array([np.count_nonzero(glyph.ink) for glyph in lattice.glyphs])
    return sizes[lattice.likeliest].tolist(), np.delete(sizes, lattice.likeliest).tolist()


PLAIN = None, None
ARROW = view_of(with_loose_ends(row_of([PLAIN, (-10, None), PLAIN])))


def test_a_head_that_is_drawn_to_the_glyph_before_may_go_there():
    assert inks(ARROW) == ([BODY, BODY + END, BODY], [BODY + END, BODY])


@pytest.mark.parametrize(
    "ends", [[PLAIN, (2, -2), PLAIN], [(-10, None), PLAIN, (None, 10)]], ids=["upright", "outwards"]
)
def test_other_ends_stay(ends):
    assert with_loose_ends(row_of(ends)).loose == ()


@pytest.mark.parametrize("seed", range(20))
def test_the_best_cuts_and_the_model_of_widths_stay_as_they_were(seed):
    rng = np.random.default_rng(seed)
    row = row_of(rng.choice([None, 0, -10, 10], (12, 2)))
    loosened = with_loose_ends(row)
    assert loosened.loose and all(len(loosened.pixels[end]) == END for end in loosened.loose)
    assert sorted(np.concatenate(loosened.pixels)) == list(range(len(row.strip.x)))
    assert inks(view_of(loosened))[0] == inks(view_of(row))[0]
    assert estimate_row_model([loosened]) == estimate_row_model([row])


def test_a_label_on_another_glyph_leaves_the_choice_open():
    assert inks(ARROW, labels={0: Label(page=0, point=(76, 40), text="a")}) == inks(ARROW)


def test_a_checkpoint_keeps_them_and_one_without_any_opens():
    assert inks(unpacked(packed(ARROW))) == inks(ARROW)
    stored = packed(view_of(row_of([PLAIN] * 3))).model_dump_json(exclude={"rows": {0: {"loose"}}})
    assert inks(unpacked(PackedView.model_validate_json(stored))) == ([BODY] * 3, [])
    with pytest.raises(ValueError, match="missing"):
        unpacked(packed(view_of(replace(ARROW.rows[0], loose=(4,)))))
