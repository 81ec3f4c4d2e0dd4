from itertools import product

import numpy as np
import pytest

from cipherlens.decipherment.code_search.beam import Edges, best_path
from cipherlens.decipherment.code_search.sampler import skipped_syllables
from cipherlens.decipherment.code_search.spelling import trace
from cipherlens.decipherment.code_search.vocabulary import vocabulary_for
from cipherlens.language.ngrams import STEPS_PER_NAT

ENGLISH = vocabulary_for("en")


def cost(texts):
    return trace(ENGLISH.language, ENGLISH.numbers(texts))[1].sum() / STEPS_PER_NAT


def test_syllables_cost_what_their_letters_do():
    model, letters = ENGLISH.model, 0
    text = model.alphabet.encode("thereisnothing").astype(int)
    for end in range(1, len(text) + 1):
        ngram = text[max(0, end - 5) : end]
        letters += model.costs[model.offsets[len(ngram) - 1] + np.polyval(ngram, model.size)] / STEPS_PER_NAT
    assert cost(["the", "re", "", "i", "s", "no", "th", "ing"]) == pytest.approx(letters)


def test_an_unknown_word_clears_the_context():
    assert cost(["q", None, "the"]) == cost(["q"]) + cost(["the"])


def test_a_syllable_that_is_spelt_out_is_counted():
    skips = np.zeros_like(ENGLISH.kinds)
    skipped_syllables(
        ENGLISH.language, ENGLISH.syllables, ENGLISH.numbers(["t", "h", "e", None, "th", "e", None, "the"]), skips
    )
    assert skips[ENGLISH.numbers(["th", "the", "he"])].tolist() == [1, 2, 1]


@pytest.mark.parametrize("seed", range(5))
def test_the_beam_finds_the_best_of_all_paths(seed):
    rng = np.random.default_rng(seed)
    choices = [[str(letter) for letter in rng.permutation(list("etaoinshr"))[:2]] for _ in range(8)]
    starts, extra = np.repeat(np.arange(8), 2), rng.random(16)
    totals = {
        picks: cost([choices[at][pick] for at, pick in enumerate(picks)]) + extra[2 * np.arange(8) + picks].sum()
        for picks in product((0, 1), repeat=8)
    }
    path, _ = best_path(ENGLISH.language, Edges(starts, starts + 1, ENGLISH.numbers(sum(choices, [])), extra))
    assert tuple(path % 2) == min(totals, key=totals.get)
