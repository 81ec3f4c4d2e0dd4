from types import SimpleNamespace

import numpy as np

from cipherlens.features.writing_kinds import _in_stray_passage


def strays(*passages):
    """Each passage is its number of glyphs, and how many of those have no likes."""
    glyphs = [
        SimpleNamespace(page=0, source=SimpleNamespace(place=SimpleNamespace(passage=number)))
        for number, (size, _) in enumerate(passages)
        for _ in range(size)
    ]
    foreign = np.concatenate([np.arange(size) < lone for size, lone in passages])
    found = _in_stray_passage(glyphs, foreign, np.ones(len(glyphs), bool))
    return found[np.cumsum([size for size, _ in passages]) - 1].tolist()


def test_a_drawing_between_two_columns_is_stray_however_large():
    assert strays((120, 20), (300, 290), (120, 30)) == [False, True, False]


def test_notes_too_short_for_glyphs_to_recur_are_not():
    assert strays((30, 29), (25, 24)) == [False, False]
    assert strays((300, 20), (8, 8)) == [False, False]
