from itertools import pairwise, product

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from rapidfuzz.distance import Levenshtein

from cipherlens.codes.profile import profile_of
from cipherlens.codes.schemes import schemes_for
from cipherlens.codes.signs import NEW_PASSAGE, SEPARATOR
from cipherlens.codes.unigram import STRAY, expected_counts, likeliest_cuts
from cipherlens_export.synthetic.ciphers import encipher
from tests.dispatches import DISPATCH, digit_signs, in_numbers


def names(division):
    return [division.signs.name(start, end) for start, end in pairwise(division.cuts)]


def every_division(at, weights, odds, start=0):
    """Pairs of a weight and the pieces used."""
    if start == len(at):
        return [(1.0, ())]
    steps = [(1, STRAY, ())] + [(n + 1, weights[piece], (piece,)) for n, piece in enumerate(at[start]) if piece >= 0]
    return [
        (weight * odds[start + length] * rest, used + others)
        for length, weight, used in steps
        for rest, others in every_division(at, weights, odds, start + length)
    ]


@settings(max_examples=30, deadline=None, derandomize=True)
@given(st.text("012", min_size=1, max_size=7), st.integers(0, 99))
def test_the_kernels_agree_with_listing_every_division(digits, seed):
    pieces, rng = digit_signs(digits).pieces, np.random.default_rng(seed)
    weights, odds = rng.random(len(pieces)) / 5, rng.uniform(0.2, 3, len(digits) + 1)
    divisions, expected = every_division(pieces.at, weights, odds), np.zeros(len(pieces))
    total = sum(weight for weight, _ in divisions)
    for weight, used in divisions:
        np.add.at(expected, list(used), weight / total)
    counts = np.empty(len(pieces))
    assert expected_counts(pieces.at, weights, odds, counts, np.empty(len(odds))) == pytest.approx(np.log(total))
    assert counts == pytest.approx(expected)
    assert likeliest_cuts(pieces.at, weights, odds)[1] == pytest.approx(np.log(max(divisions)[0]))


@pytest.mark.parametrize(("system", "seed"), [*product(["pairs", "triples", "prefixes", "nulls"], [1, 2])])
def test_the_true_division_is_among_the_likeliest(system, seed):
    cipher = in_numbers(system, seed)
    found = schemes_for(digit_signs(cipher.text))[:4]
    errors = [
        Levenshtein.normalized_distance(names(s.division), [c for c in cipher.codes if c != str(s.filler)])
        for s in found
    ]
    assert min(errors) < 0.05


def test_a_null_inside_codes_is_taken_out():
    cipher = in_numbers("loose-nulls")
    assert [str(schemes_for(digit_signs(cipher.text))[0].filler)] == cipher.table[""]


def test_no_piece_runs_into_a_new_passage():
    signs = digit_signs("123456")
    signs.marks[3] = NEW_PASSAGE
    assert set(signs.named_pieces) == {*"123456", "12", "23", "45", "56", "123", "456"}


def test_a_sign_that_is_taken_out_leaves_a_separator():
    rest, places = digit_signs("0120034").without(0)
    assert (places.tolist(), rest.marks.tolist()) == ([1, 2, 5, 6], [SEPARATOR, 0, SEPARATOR, 0])


@pytest.mark.parametrize(
    ("scramble", "look"), [("", "structured"), ("transposed", "transposed"), ("vigenere", "periodic")]
)
def test_a_profile_tells_kinds_of_cipher_apart(scramble, look):
    tokens = encipher(DISPATCH, np.random.default_rng(1), spaces="none", scramble=scramble).tokens
    assert profile_of(np.array(tokens)).look == look
