"""The annealer and the polisher against brute force on tiny ciphers."""

from collections import Counter
from itertools import product

import numpy as np
import pytest
from scipy.special import xlogy

from cipherlens.decipherment.cipher import GAP, JOINED, LOCKED, Belief, Cipher, Spacing
from cipherlens.decipherment.key_search.annealing import Cooling, anneal, windows_of
from cipherlens.decipherment.key_search.polishing import polish
from cipherlens.decipherment.units import units_for
from cipherlens.language.catalogue import load_model
from tests.language.scoring import letter_costs

TEXT = "the old man said that he had seen the other ship"
LETTERS = 26


def enciphered(text, spaced):
    """Each letter's symbol is its rank in the text. Also returns the true key."""
    letters = load_model("en", spaced).alphabet.encode(text.replace(" ", ""))
    key, symbols = np.unique(letters.astype(np.int64), return_inverse=True)
    breaks = [
        GAP if place == 0 and number else JOINED for number, w in enumerate(text.split()) for place in range(len(w))
    ]
    return Cipher(symbols, np.array(breaks), len(key)), key


def annealing_cost(model, tokens, key, sharing, ceiling=6):
    letters = key[tokens]
    counts = np.bincount(letters)
    return np.minimum(letter_costs(model, letters), ceiling).sum() + sharing * xlogy(counts, counts).sum()


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize("spacing", [Spacing.NONE, Spacing.GAPS])
def test_annealing_finds_the_best_of_all_keys(spacing, seed):
    rng, model = np.random.default_rng(seed), load_model("en", spacing is Spacing.GAPS, 3)
    cipher, truth = enciphered(TEXT, model.spaced)
    tokens, free = cipher.tokens(spacing), rng.choice(cipher.kinds, 2, replace=False)
    key = np.append(truth, model.alphabet.space)

    def cost(letters):
        key[free] = letters
        return annealing_cost(model, tokens, key, 0.7)

    least = min(map(cost, product(range(LETTERS), repeat=2)))
    key[free] = rng.integers(LETTERS, size=2)
    anneal(windows_of(tokens, cipher.kinds, model), model.costs, key, free, LETTERS, Cooling(2, 0.1, 600, 0.7), seed)
    assert cost(key[free]) == pytest.approx(least)


def test_annealing_from_great_heat_ends_in_various_local_optima():
    model = load_model("en", False, 3)
    cipher, truth = enciphered(TEXT, False)
    windows, free, found = windows_of(cipher.symbols, cipher.kinds, model), np.arange(cipher.kinds), set()
    rare = np.flatnonzero(cipher.counts == 1)  # never given up early, so its choice is exact
    for seed in range(5):
        key = np.append(truth, model.alphabet.space)
        anneal(windows, model.costs, key, free, LETTERS, Cooling(9, 0.01, 30, 0.7), seed)
        found.add(tuple(key))
        for symbol in rare:
            rivals = (np.where(np.arange(len(key)) == symbol, letter, key) for letter in range(LETTERS))
            least = min(annealing_cost(model, cipher.symbols, rival, 0.7) for rival in rivals)
            assert annealing_cost(model, cipher.symbols, key, 0.7) == pytest.approx(least)
    assert len(found) > 1


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize("spacing", [Spacing.NONE, Spacing.GAPS])
def test_the_gain_of_a_key_follows_the_formula(spacing, seed):
    units = units_for(load_model("en", spacing is Spacing.GAPS))
    cipher, _ = enciphered(TEXT, units.model.spaced)
    key = np.random.default_rng(seed).integers(LETTERS, size=cipher.kinds)
    letters = np.append(key, units.model.alphabet.space)[cipher.tokens(spacing)]
    channel = sum(xlogy(count, count / len(letters)) for count in Counter(letters).values())
    expected = -np.minimum(letter_costs(units.model, letters), 8).sum() - channel
    assert polish(cipher, units, spacing, key, passes=0).gain == pytest.approx(expected)


@pytest.mark.parametrize("seed", range(4))
def test_polishing_finds_the_best_unit_for_the_one_free_symbol(seed):
    rng, units = np.random.default_rng(seed), units_for(load_model("en", False))
    cipher, key = enciphered(TEXT, False)
    free = rng.integers(cipher.kinds)
    locks = {s: Belief(units.texts[unit], LOCKED, pinned=True) for s, unit in enumerate(key) if s != free}
    cipher = Cipher(cipher.symbols, cipher.breaks, cipher.kinds, locks)
    keys = [np.where(np.arange(len(key)) == free, unit, key) for unit in range(len(units.texts))]
    best = max(polish(cipher, units, Spacing.NONE, rival, passes=0).score for rival in keys)
    assert polish(cipher, units, Spacing.NONE, keys[units.number("q")]).score == pytest.approx(best)


@pytest.mark.parametrize("seed", range(2))
def test_no_change_of_one_symbol_improves_a_polished_key(seed):
    rng, units = np.random.default_rng(seed), units_for(load_model("en", False))
    cipher, key = enciphered(TEXT, False)
    key[rng.choice(cipher.kinds, 4, replace=False)] = rng.integers(LETTERS, size=4)
    found = polish(cipher, units, Spacing.NONE, key, passes=30)
    for symbol, unit in product(range(cipher.kinds), range(len(units.texts))):
        rival = np.where(np.arange(len(key)) == symbol, unit, found.key)
        assert polish(cipher, units, Spacing.NONE, rival, passes=0).score <= found.score + 1e-6
