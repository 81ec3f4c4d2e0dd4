from dataclasses import replace

import numpy as np
import pytest

from cipherlens import Label, Options, decipher, key_to_json, read_key
from cipherlens.codes.digit_shapes import digits_of_shapes
from cipherlens.codes.sign_lattice import SignLattice
from cipherlens.metrics import ned
from tests.dispatches import DISPATCH, in_numbers
from tests.pages import LETTERS, photo_of

ENGLISH = Options(language="en", effort="fast", include=("key",))
LETTER = DISPATCH[:560]
NOTE = "the general will leave the town before the end of the week and the army will follow him as soon as it is paid"
CIPHER = in_numbers("pairs", text=LETTER, letter_codes=30, slips=0)


def photo(text):
    """Ten invented shapes stand in for the digits."""
    codes = (CIPHER.table[letter][at % len(CIPHER.table[letter])] for at, letter in enumerate(text.replace(" ", "")))
    return photo_of("".join(LETTERS[int(digit)] for digit in "".join(codes)))


@pytest.fixture(scope="module")
def letter():
    return decipher([photo(LETTER)], ENGLISH)


def test_photographed_pairs_are_read_with_no_hint(letter):
    assert ned(letter.plaintext, LETTER, "en") < 0.05
    assert (letter.verdict, letter.system.code_lengths, len(letter.clusters)) == ("solved", (2,), 10)


def test_their_key_reads_another_photo(letter):
    result = decipher([photo(NOTE)], replace(ENGLISH, key=read_key(key_to_json(letter.key))))
    assert ned(result.plaintext, NOTE, "en") < 0.06
    assert {(c.id, c.name) for c in result.clusters} <= {(c.id, c.name) for c in letter.clusters}


def test_a_key_with_no_pictures_names_the_digits():
    result = decipher([photo(NOTE)], replace(ENGLISH, key=read_key(CIPHER.key)))
    assert ned(result.plaintext, NOTE, "en") < 0.04
    assert result.segments[0].code == CIPHER.table["t"][0]
    assert sum(bool(symbol.pictures) for symbol in read_key(key_to_json(result.key)).symbols) >= 10


def test_a_label_holds_for_its_whole_code():
    options = replace(ENGLISH, key=read_key(CIPHER.key))
    x, y, width, height = decipher([photo(NOTE)], options).segments[1].box
    result = decipher([photo(NOTE)], replace(options, labels=(Label(point=(x + width / 2, y + height / 2), text="d"),)))
    assert result.plaintext.startswith("dhe")


def test_two_shapes_with_the_same_neighbours_are_one_digit():
    digits = np.array(list("".join(in_numbers("pairs", letter_codes=26).codes)), int)
    shapes = np.where((digits == 2) & (np.random.default_rng(0).random(len(digits)) < 0.5), 10, digits)
    digit_of = digits_of_shapes(np.eye(11, dtype=np.float32)[shapes], shapes)
    assert (digit_of[10], len(set(digit_of))) == (digit_of[2], 10)


def test_a_lattice_spells_a_code_in_every_way_within_reach():
    starts, ends, kinds = np.array([[0, 1, 0, 1, 2, 2], [1, 2, 2, 2, 3, 3], [4, 7, 4, 1, 7, 1]])
    lattice = SignLattice(starts, ends, kinds, np.array([0, 0, 3, 1, 0, 50.0]))
    assert [runs.tolist() for runs in lattice.spelling([(4, 7), (7, 1)])] == [[[0, 1], [2, 4]], []]
