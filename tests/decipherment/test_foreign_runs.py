from itertools import product

import numpy as np
import pytest

from cipherlens.decipherment.foreign_runs import Wording, foreign_runs, rarities
from cipherlens.decipherment.units import units_for
from cipherlens.features.looks import Looks
from cipherlens.features.stretches import stretches
from cipherlens.language.catalogue import load_model

WORDS = "the tea set has the same heat as that " * 3


def marked(text, known="", capital=0.0, rare=""):
    """Each character is a symbol that looks like no other. The words of capitals are not listed."""
    names, words = sorted(set(text) - {" "}), text.split()
    labels = np.array([names.index(character) for word in words for character in word])
    lengths = np.array([len(word) * word.islower() for word in words for _ in word])
    gaps = np.array([place == 0 for word in words for place in range(len(word))])
    looks = Looks(np.where(np.eye(len(names))[labels], 0.0, -15.0), -6.0, gaps, capital)
    wording = Wording(lengths, np.full(len(labels), -0.3), 2.0 * np.isin(labels, [names.index(name) for name in rare]))
    runs = foreign_runs(looks, labels, wording, [names.index(name) for name in known])
    return "".join(names[label] for label in labels[runs])


def test_symbols_that_recur_but_never_in_a_word_are_foreign():
    assert marked(f"{WORDS} XYZZY {WORDS} ZYXXY {WORDS}") == "XYZZYZYXXY"


def test_an_unlisted_name_with_a_rare_letter_or_two_is_read():
    assert marked(f"{WORDS} haXsteZ {WORDS}") == ""


def test_the_symbols_of_a_key_and_clear_capitals_are_read():
    assert marked(f"{WORDS} XYZZY {WORDS}", known="XYZ") == ""
    assert marked(f"{WORDS} XYZZY {WORDS}", capital=1.0) == ""


def test_a_run_of_overused_rare_letters_is_foreign_though_it_spells_numerals():
    assert marked(f"{WORDS} xxx xxx xxx {WORDS}") == ""
    assert marked(f"{WORDS} xxx xxx xxx {WORDS}", rare="x") == "x" * 9
    assert marked(f"{WORDS} taxes {WORDS}", rare="x") == ""


def test_only_a_letter_that_is_both_rare_and_overused_counts():
    units = units_for(load_model("en", False))
    common, overused, seldom, no_letter = map(units.number, ("e", "z", "v", None))
    read = np.repeat([common, overused, seldom, no_letter], [200, 20, 1, 5])
    assert np.array_equal(rarities(units, read) > 0, read == overused)


def test_a_short_text_is_left_alone():
    assert marked("the tea set XYZZY") == ""


@pytest.mark.parametrize("seed", range(20))
def test_the_stretches_are_the_best_of_all(seed):
    rng = np.random.default_rng(seed)
    nats, switch = rng.normal(0, 2, 8), rng.uniform(0, 3, 8)
    best = max(product((0, 1), repeat=8), key=lambda kinds: nats @ kinds - switch[1:] @ np.abs(np.diff(kinds)))
    assert stretches(nats, switch).tolist() == list(map(bool, best))
