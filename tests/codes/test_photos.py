import io
from dataclasses import replace

import numpy as np
import pytest
from PIL import Image

from cipherlens import Label, Options, decipher, key_to_json, read_key, transcribe
from cipherlens.codes.digit_shapes import are_digits, digits_of_shapes
from cipherlens.codes.sign_lattice import SignLattice
from cipherlens.features.clustering import ward_tree
from cipherlens.metrics import ned, nedoa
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


@pytest.mark.parametrize(("text", "key"), [(LETTER, None), (NOTE, CIPHER.key)], ids=["alone", "with its key"])
def test_digits_upside_down_are_turned(text, key):
    Image.open(io.BytesIO(photo(text))).rotate(180).save(turned := io.BytesIO(), "PNG")
    result = decipher([turned.getvalue()], replace(ENGLISH, key=key and read_key(key), codes="2"))
    assert ned(result.plaintext, text, "en") < 0.06
    assert "upside down" in result.warnings[-1]


def test_digits_that_are_not_read_keep_few_shapes():
    digits = np.random.default_rng(0).integers(10, size=500)
    result = transcribe([photo_of("".join(LETTERS[digit] for digit in digits))])
    assert 10 <= len(result.clusters) <= 20
    assert nedoa([segment.cluster_id for segment in result.segments], digits.tolist()) < 0.04


@pytest.mark.parametrize("noise", [0.02, 0.3, 0.6])
@pytest.mark.parametrize("scale", [0.1, 10])
def test_digits_are_told_from_an_alphabet_however_the_embedder_spreads_them(noise, scale):
    rng = np.random.default_rng(0)
    shapes, letters = rng.normal(size=(26, 64)), np.array([LETTERS.index(c) for c in LETTER.replace(" ", "")])

    def look(kinds):
        return are_digits(ward_tree(scale * (shapes[kinds] + noise * rng.normal(size=(len(kinds), 64)))))

    assert look(rng.integers(10, size=len(letters))) == "surely"
    assert look(letters) != "surely"


def test_two_shapes_with_the_same_neighbours_are_one_digit():
    digits = np.array(list("".join(in_numbers("pairs", letter_codes=26).codes)), int)
    shapes = np.where((digits == 2) & (np.random.default_rng(0).random(len(digits)) < 0.5), 10, digits)
    digit_of = digits_of_shapes(np.eye(11, dtype=np.float32)[shapes], shapes)
    assert (digit_of[10], len(set(digit_of))) == (digit_of[2], 10)


def test_a_lattice_spells_a_code_in_every_way_within_reach():
    starts, ends, kinds = np.array([[0, 1, 0, 1, 2, 2], [1, 2, 2, 2, 3, 3], [4, 7, 4, 1, 7, 1]])
    lattice = SignLattice(starts, ends, kinds, np.array([0, 0, 3, 1, 0, 50.0]))
    assert [runs.tolist() for runs in lattice.spelling([(4, 7), (7, 1)])] == [[[0, 1], [2, 4]], []]
