from itertools import product

import numpy as np
import pytest

from cipherlens.decipherment.foreign_runs import foreign_runs
from cipherlens.features.looks import Looks
from cipherlens.features.stretches import stretches

WORDS = "the tea set has the same heat as that " * 3


def marked(text, known="", capital=0.0):
    """Each character is a symbol that looks like no other. The words of capitals are not listed."""
    names, words = sorted(set(text) - {" "}), text.split()
    labels = np.array([names.index(character) for word in words for character in word])
    lengths = np.array([len(word) * word.islower() for word in words for _ in word])
    gaps = np.array([place == 0 for word in words for place in range(len(word))])
    looks = Looks(np.where(np.eye(len(names))[labels], 0.0, -15.0), -6.0, gaps, capital)
    runs = foreign_runs(looks, labels, lengths, [names.index(name) for name in known])
    return "".join(names[label] for label in labels[runs])


def test_symbols_that_recur_but_never_in_a_word_are_foreign():
    assert marked(f"{WORDS} XYZZY {WORDS} ZYXXY {WORDS}") == "XYZZYZYXXY"


def test_an_unlisted_name_with_a_rare_letter_or_two_is_read():
    assert marked(f"{WORDS} haXsteZ {WORDS}") == ""


def test_the_symbols_of_a_key_and_clear_capitals_are_read():
    assert marked(f"{WORDS} XYZZY {WORDS}", known="XYZ") == ""
    assert marked(f"{WORDS} XYZZY {WORDS}", capital=1.0) == ""


def test_a_short_text_is_left_alone():
    assert marked("the tea set XYZZY") == ""


@pytest.mark.parametrize("seed", range(20))
def test_the_stretches_are_the_best_of_all(seed):
    rng = np.random.default_rng(seed)
    nats, switch = rng.normal(0, 2, 8), rng.uniform(0, 3, 8)
    best = max(product((0, 1), repeat=8), key=lambda kinds: nats @ kinds - switch[1:] @ np.abs(np.diff(kinds)))
    assert stretches(nats, switch).tolist() == list(map(bool, best))
