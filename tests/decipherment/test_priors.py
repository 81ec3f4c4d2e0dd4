from dataclasses import replace

import numpy as np

from cipherlens.decipherment.cipher import GAP, JOINED, Cipher, Spacing
from cipherlens.decipherment.key_search.polishing import polish
from cipherlens.decipherment.key_search.priors import homophone_nats, sharing_costs
from cipherlens.decipherment.units import units_for
from cipherlens.language.catalogue import load_model

UNITS = units_for(load_model("en", True))
TEXT = "there is a letter in the chest that is not to be seen there is a stone on it that no one is to stir"


def cipher_and_key(text, meanings=None):
    """Each character is a symbol, and none looks like another."""
    characters = sorted(set(text) - {" "})
    symbols = np.array([characters.index(c) for c in text if c != " "])
    breaks = np.array([GAP if b == " " else JOINED for b, c in zip(" " + text, text, strict=False) if c != " "])
    kinship, points = np.zeros((len(characters),) * 2), np.array([c == "." for c in characters])
    key = np.array([UNITS.number((meanings or {}).get(c, c.lower())) for c in characters])
    return Cipher(symbols, breaks, len(characters), kinship=kinship, points=points), key


def read(cipher, key):
    texts = polish(cipher, UNITS, Spacing.GAPS, key, leniency=0.7).texts
    return "".join(texts[symbol] or "" for symbol in cipher.symbols).replace(" ", "")


def test_a_rare_symbol_takes_a_free_letter_unless_it_may_be_a_capital():
    cipher, key = cipher_and_key(f"{TEXT} in the dark and in the dust and in the park")
    assert not read(cipher, key).endswith("dark")
    assert read(replace(cipher, script=True), key).endswith("dark")


def test_homophones_make_another_one_likely():
    half = len(TEXT) // 2
    cipher, key = cipher_and_key(TEXT[:half] + TEXT[half:].upper())
    assert homophone_nats(cipher, UNITS, key) == 0


def test_a_point_that_only_ends_words_is_no_letter():
    cipher, key = cipher_and_key(f"{TEXT} is no. on. th. stone ther. is on.", {".": "e"})
    assert read(cipher, key).endswith("therison")
    assert read(replace(cipher, points=None, script=True), key).endswith("thereisone")


def test_a_rare_symbol_is_no_likelier_a_second_space_than_a_multigraph_unless_it_is_a_point():
    cipher, key = cipher_and_key(f"{TEXT.replace(' ', '_')}_be#_see#.", {"_": " ", "#": "ing", ".": " "})
    costs = sharing_costs(cipher, UNITS, Spacing.SYMBOLS, key)
    ing, point = cipher.symbols[-2:]
    assert costs[ing, UNITS.number(" ")] == costs[ing, UNITS.number("ing")] > 0
    assert costs[point, UNITS.number(" ")] == 0
    assert sharing_costs(cipher, UNITS, Spacing.GAPS, key)[ing, UNITS.number(" ")] == 0


def test_small_clusters_of_badly_cut_glyphs_are_not_taken_for_homophones():
    miscut = "tHis is the onE sHip tHat theY sEE And All thAt theY saY is in it"
    cipher, key = cipher_and_key(f"{TEXT} {miscut}")
    assert homophone_nats(cipher, UNITS, key) > 0


def test_only_a_point_is_expected_to_be_a_null():
    cipher, key = cipher_and_key(f"{TEXT} be#.", {"#": "", ".": ""})
    nats = sharing_costs(cipher, UNITS, Spacing.GAPS, key)[cipher.symbols[-2:], UNITS.number("")]
    assert (nats > 0).tolist() == [True, False]


def test_a_frequent_multigraph_makes_another_one_likely():
    for uses, unexpected in ((2, True), (12, False)):
        cipher, key = cipher_and_key(f"{TEXT} {'+e ' * uses} be#", {"+": "th", "#": "ing"})
        assert (
            sharing_costs(cipher, UNITS, Spacing.GAPS, key)[cipher.symbols[-1], UNITS.number("ing")] > 0
        ) == unexpected
