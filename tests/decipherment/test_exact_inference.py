"""The compiled loops against brute force on tiny inputs."""

from itertools import product

import numpy as np
import pytest
from scipy.special import logsumexp

from cipherlens.decipherment import beam
from cipherlens.decipherment.paper.forward_backward import forward_backward, viterbi
from cipherlens.decipherment.units import advance, units_for
from cipherlens.language.catalogue import load_model
from tests.language.scoring import letter_costs


def every_text(transitions, likelihoods, order):
    """Each start context and text, with its probability."""
    letters = transitions.shape[1]
    for text in product(range(letters), repeat=len(likelihoods) + order - 1):
        probability = 1 / len(transitions)
        for at, row in enumerate(likelihoods):
            *context, letter = text[at : at + order]
            probability *= transitions[np.ravel_multi_index(context, [letters] * (order - 1)), letter] * row[letter]
        yield text[order - 1 :], probability


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize("order", [2, 3])
def test_forward_backward_and_viterbi(order, seed):
    rng = np.random.default_rng(seed)
    transitions = rng.dirichlet(np.ones(3), 3 ** (order - 1)).astype(np.float32)
    likelihoods = rng.random((5, 3), np.float32)
    texts, probabilities = map(np.array, zip(*every_text(transitions, likelihoods, order), strict=True))
    posterior, log_likelihood = forward_backward(transitions, likelihoods)
    assert log_likelihood == pytest.approx(np.log(probabilities.sum()), abs=1e-4)
    assert np.allclose(posterior, np.tensordot(probabilities / probabilities.sum(), np.eye(3)[texts], 1), atol=1e-5)
    assert viterbi(np.log(transitions), np.log(likelihoods)).tolist() == texts[probabilities.argmax()].tolist()


def every_path(choices, cut=0):
    if cut == len(choices.space_score):
        yield []
    for choice in np.flatnonzero(choices.start == cut):
        yield from ([choice, *rest] for rest in every_path(choices, choices.end[choice]))


@pytest.mark.parametrize("seed", range(5))
def test_a_wide_beam_finds_the_best_path_through_a_lattice(seed):
    rng, units = np.random.default_rng(seed), units_for(load_model("en", False))
    spans = [(end - length, end) for end in range(1, 5) for length in (1, 1, 1, 2) if length <= end]
    starts, ends = np.array(spans).T
    chosen = np.array([units.number(text) for text in rng.choice([*"tehnas", "th", ""], len(spans))])
    choices = beam.Choices(starts, ends, chosen, rng.normal(0, 1, len(spans)), np.full(4, -np.inf), np.zeros(4))

    def score(path):
        context, total = 0, choices.score[path].sum()
        for choice in path:
            context, cost = advance(units.speller, context, chosen[choice])
            total -= cost / 16
        return total

    paths = list(every_path(choices))
    scores, decoded = np.array([score(path) for path in paths]), beam.decode(units.speller, choices, 200)
    assert decoded.score == pytest.approx(scores.max(), abs=1e-4)
    assert score(decoded.path) == pytest.approx(scores.max())
    weights = np.exp(scores - logsumexp(scores))
    exact = [sum(w for w, path in zip(weights, paths, strict=True) if choice in path) for choice in range(len(spans))]
    assert np.allclose(decoded.posterior, exact, atol=0.01)


def test_a_long_cipher_is_decoded_in_parts_with_no_glyph_lost(monkeypatch):
    monkeypatch.setattr(beam, "_PART_CUTS", 3)
    units, starts = units_for(load_model("en", False)), np.arange(0, 20, 2)
    choices = beam.Choices(starts, starts + 2, starts, np.zeros(10), np.full(20, -np.inf), np.zeros(20))
    assert beam.decode(units.speller, choices, 4).path.tolist() == list(range(10))


def test_the_speller_agrees_with_the_table():
    model = load_model("la", True)
    letters, speller, context, costs = model.alphabet.encode("in principio erat"), units_for(model).speller, 0, []
    for letter in letters.tolist():
        context, cost = advance(speller, context, letter)
        costs.append(cost / 16)
    assert costs == letter_costs(model, letters).tolist()
