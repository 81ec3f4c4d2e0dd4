import cv2
import numpy as np

from cipherlens.segmentation.rules import without_rules


def page_with_a_stem():
    """The glyph stands from x = 60 on, and its stem is four glyphs long."""
    dark = np.zeros((220, 160), np.float32)
    cv2.circle(dark, (70, 140), 9, 1.0, 2)
    dark[50:140, 78:81] = 1
    return dark


def test_the_side_of_a_frame_is_no_ink_though_the_segmenter_took_it():
    glyph = page_with_a_stem()
    dark = cv2.rectangle(glyph.copy(), (30, 20), (150, 200), 1.0, 2)
    seen = glyph > 0
    seen[60:180, 28:33] = dark[60:180, 28:33] > 0
    assert np.array_equal(without_rules(seen, dark), glyph > 0)


def test_a_glyph_that_touches_a_dark_edge_keeps_its_own_ink():
    dark = np.zeros((220, 160), np.float32)
    dark[:, 20:28] = dark[100:103, 28:50] = 1
    seen = (dark > 0) & (np.arange(220) > 90)[:, None]
    ys, xs = np.nonzero(without_rules(seen, dark))
    assert (ys.min(), ys.max(), xs.max()) == (100, 102, 49) and 28 <= xs.min() <= 30


def test_a_long_stem_stays():
    dark = page_with_a_stem()
    assert np.array_equal(without_rules(dark > 0, dark), dark > 0)
