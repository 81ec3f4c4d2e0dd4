import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from cipherlens.metrics import ned, nedoa, nedoa_exact
from tests.pages import LONG_TEXT


@pytest.mark.parametrize("measure", [nedoa, nedoa_exact])
def test_the_papers_example(measure):
    assert measure([0, 1, 2, 3, 3, 4, 5, 3, 6, 6, 7, 8], list("zodiackiller")) == pytest.approx(0.083, abs=5e-4)


def test_ned_counts_letters_only():
    assert ned("Jam, VENIT!", "iam uenit", "la") == 0
    assert ned("für die stras", "fur die Straße", "de") == 2 / 13


def test_nedoa_sees_through_renaming_homophones_and_lost_glyphs():
    gold = list(LONG_TEXT[:400])
    clusters = [(letter, place % 2) for place, letter in enumerate(gold) if place % 40 != 7]
    assert nedoa(clusters, gold) == pytest.approx(10 / 400)


@settings(max_examples=25, derandomize=True, deadline=None)
@given(st.lists(st.integers(0, 3), min_size=1, max_size=7), st.lists(st.integers(0, 2), min_size=1, max_size=7))
def test_em_never_beats_the_integer_programme(clusters, gold):
    assert abs(len(clusters) - len(gold)) / len(gold) <= nedoa_exact(clusters, gold) <= nedoa(clusters, gold)
