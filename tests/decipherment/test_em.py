import numpy as np
import pytest

from cipherlens.clock import Clock
from cipherlens.decipherment.paper.lm_gmm import LM_EXPONENT, e_step, m_step, two_stage
from cipherlens.decipherment.paper.noisy_channel import letter_chain, train_channel
from cipherlens.language.catalogue import load_model
from tests.pages import LONG_TEXT

MODEL = load_model("en", False)
LETTERS = MODEL.alphabet.encode(LONG_TEXT.replace(" ", "")).astype(int)
NO_GAPS = np.zeros(len(LETTERS), int)


def drawn(symbols, rng, spread=0.06):
    return (rng.normal(0, 0.2, (symbols.max() + 1, 16))[symbols] + rng.normal(0, spread, (len(symbols), 16))).astype(
        np.float32
    )


@pytest.mark.parametrize("order", [2, 3])
def test_the_channels_likelihood_never_falls(order):
    start = np.random.default_rng(0).uniform(0.1, 1, (26, 26)).astype(np.float32)
    _, history = train_channel(letter_chain(MODEL, order, NO_GAPS, False), LETTERS, start, 15)
    assert np.diff(history).min() > -0.01
    assert history[-1] > history[0] + 100


def test_the_lm_gmms_likelihood_never_falls():
    rng, chain = np.random.default_rng(0), letter_chain(MODEL, 2, NO_GAPS, False)
    vectors, history = drawn(LETTERS, rng, 0.14), []
    symbols, counts = rng.dirichlet(np.full(30, 0.1), len(vectors)).astype(np.float32), np.ones((30, 26), np.float32)
    for _ in range(12):
        step = e_step(m_step(vectors, symbols, counts, "fixed"), vectors, chain)
        symbols, counts = step.symbols, step.channel_counts
        history.append(step.log_likelihood)
    assert np.diff(history).min() > -0.1
    assert history[-1] > history[0] + 100


@pytest.mark.parametrize("covariance", ["fixed", "spherical", "diagonal"])
@pytest.mark.parametrize(("order", "homophonic"), [(2, False), (3, False), (2, True), (3, True)])
def test_lm_gmm_mends_a_reading_with_a_fifth_wrong(order, homophonic, covariance):
    rng = np.random.default_rng(1)
    symbols = np.unique(2 * LETTERS + homophonic * rng.integers(2, size=len(LETTERS)), return_inverse=True)[1]
    start = np.where(rng.random(len(LETTERS)) < 0.2, rng.permutation(LETTERS), LETTERS)
    chain = letter_chain(MODEL, order, NO_GAPS, False, LM_EXPONENT)
    fitted = two_stage(drawn(symbols, rng), symbols if homophonic else None, start, chain, covariance, 2, rng, Clock())
    assert np.mean(chain.best_letters(fitted.likelihoods) != LETTERS) < 0.07
