from types import SimpleNamespace

import numpy as np
import pytest

from cipherlens.features.shortlist import Embedded
from cipherlens.features.symbol_model import Examples
from cipherlens.features.writing_kinds import (
    CIPHER,
    DRAWING,
    OTHER,
    _clear_in_body,
    _foreign_rows,
    _in_stray_passage,
    _kind_of_stray,
    _most_foreign,
    _without_doubtful,
)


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


def test_even_rows_are_never_a_drawing():
    def kind(*lengths):
        return _kind_of_stray([np.arange(length) for length in lengths])

    assert kind(30, 33, 31, 29, 30, 12) == CIPHER
    assert kind(12, 13, 12, 11) == OTHER
    assert kind(2, 8, 3, 18, 45, 25, 12, 60) == kind(70) == DRAWING


def test_a_small_row_is_cipher_if_it_is_no_more_foreign_than_the_body():
    row, body, script = np.arange(20), np.arange(220) >= 20, np.full(220, -4.0)
    assert _most_foreign(row, np.arange(220) % 2 == 0, body, script) > 0.5
    assert _most_foreign(row, np.arange(220) % 10 == 0, body, script) < 0.5


@pytest.mark.parametrize(("script", "foreign_rows"), [(-3.0, 1), (3.0, 0)])
def test_a_row_of_shapes_of_its_own_is_an_ornament_among_symbols_but_a_heading_in_ordinary_writing(
    script, foreign_rows
):
    shapes = np.r_[np.arange(12) % 3, 3 + np.arange(240) % 20]
    rows = [SimpleNamespace(place=SimpleNamespace(passage=0)) for _ in range(21)]
    glyphs = [SimpleNamespace(page=0, source=rows[at // 12]) for at in range(len(shapes))]
    likeliest = Embedded(np.eye(23, dtype=np.float32)[shapes], *np.full((3, len(shapes)), script))
    found, _ = _foreign_rows(glyphs, likeliest, np.ones(len(shapes), bool), Examples())
    assert [row[0] for row in found] == [0] * foreign_rows


def test_a_row_half_of_whose_glyphs_are_miscut_is_no_ornament():
    """Five have no like, five are the cipher's, and two are miscut alike."""
    shapes = np.r_[20 + np.arange(5), np.arange(5), 25, 25, np.arange(120) % 20]
    rows = [SimpleNamespace(place=SimpleNamespace(passage=0)) for _ in range(11)]
    glyphs = [SimpleNamespace(page=0, source=rows[at // 12]) for at in range(len(shapes))]
    likeliest = Embedded(np.eye(26, dtype=np.float32)[shapes], *np.full((3, len(shapes)), -3.0))
    assert _foreign_rows(glyphs, likeliest, np.ones(len(shapes), bool), Examples())[0] == []


@pytest.mark.parametrize(("length", "odds", "stays_clear"), [(6, 0.8, False), (6, 2.0, True), (60, 0.8, True)])
def test_a_short_stretch_must_look_more_like_clear_writing_than_a_long_one(length, odds, stays_clear):
    clear = np.arange(400) < length
    assert _without_doubtful(clear, np.where(clear, odds, -3.0), np.ones(400)).sum() == length * stays_clear


def test_among_much_doubtful_writing_a_stretch_with_some_of_the_ciphers_symbols_stays_with_it():
    places = np.arange(400)
    written, miscut = places < 70, (places >= 200) & (places < 215)
    foreign = np.where(written | miscut & (places % 4 > 0), 1.0, -1.0)
    clear = _without_doubtful(written | miscut, np.where(written | miscut, 0.2, -3.0), foreign)
    assert clear.tolist() == written.tolist()


@pytest.mark.parametrize("roughness", [0.02, 0.05, 0.08])
@pytest.mark.parametrize("other_alphabet", [True, False])
def test_clear_writing_in_another_alphabet_is_found_however_rough_the_cipher_is(roughness, other_alphabet):
    rng, written = np.random.default_rng(0), np.arange(400) >= 300
    shapes = rng.integers(20, size=400) + 20 * other_alphabet * written
    vectors = np.eye(128)[shapes] + rng.normal(0, roughness, (400, 128))
    clear = _clear_in_body(vectors.astype(np.float32), np.where(written, 4.0, -3.0), np.full(400, 6.0), Examples())
    assert clear.tolist() == (written & other_alphabet).tolist()
