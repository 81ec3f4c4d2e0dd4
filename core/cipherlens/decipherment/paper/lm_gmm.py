"""The paper's 2-stage decipherment: a Gaussian mixture over glyph vectors, with a language model as its prior.

The simplified form has one Gaussian a letter. The full form has one a symbol, and a channel from letters to symbols.
"""

from dataclasses import dataclass

import numpy as np

from ...clock import Clock
from ...features.gaussians import Covariance, Gaussians, fit_gaussians
from .noisy_channel import LetterChain

LM_EXPONENT = 3.0  # the paper's; without it, the likeliest model is the one that suits the Gaussians, not the true one
_TOLERANCE = 1e-3  # nats a glyph
_NOISE = (0.05, 0.3)  # share of the letters that a restart draws at random; by hand


@dataclass(frozen=True)
class LmGmm:
    gaussians: Gaussians
    channel: np.ndarray | None  # (symbols, letters): P(symbol | letter); None in the simplified form


@dataclass(frozen=True)
class Expectation:
    likelihoods: np.ndarray  # (glyphs, letters): P(glyph | letter), scaled by row
    letters: np.ndarray  # (glyphs, letters): posteriors
    symbols: np.ndarray  # (glyphs, symbols): posteriors
    channel_counts: np.ndarray | None  # (symbols, letters): expected
    log_likelihood: float


def e_step(model: LmGmm, vectors: np.ndarray, chain: LetterChain) -> Expectation:
    densities = model.gaussians.log_density(vectors)
    peaks = densities.max(axis=1, keepdims=True)
    densities = np.exp(np.maximum(densities - peaks, -27))
    # The channel is part of the cipher's language model. Without the exponent too, it would drift to "thethethe".
    channel = None if model.channel is None else np.maximum(model.channel**chain.exponent, 1e-9)
    likelihoods = densities if channel is None else densities @ channel
    letters, log_likelihood = chain.posterior(likelihoods)
    log_likelihood += float(peaks.sum(dtype=float))
    if channel is None:
        return Expectation(likelihoods, letters, letters, None, log_likelihood)
    ratios = letters / np.maximum(likelihoods, 1e-12)
    symbols, counts = densities * (ratios @ channel.T), channel * (densities.T @ ratios)
    return Expectation(likelihoods, letters, symbols, counts, log_likelihood)


def m_step(vectors: np.ndarray, symbols: np.ndarray, counts: np.ndarray | None, covariance: Covariance) -> LmGmm:
    channel = None if counts is None else (counts + 1e-3) / (counts + 1e-3).sum(axis=0)
    return LmGmm(fit_gaussians(vectors, symbols, covariance), channel)


def train_lm_gmm(
    model: LmGmm, vectors: np.ndarray, chain: LetterChain, covariance: Covariance, iterations: int = 12
) -> Expectation:
    """The last E step."""
    expectation = e_step(model, vectors, chain)
    for _ in range(iterations):
        model = m_step(vectors, expectation.symbols, expectation.channel_counts, covariance)
        before, expectation = expectation.log_likelihood, e_step(model, vectors, chain)
        if expectation.log_likelihood - before < _TOLERANCE * len(vectors):
            break
    return expectation


def two_stage(
    vectors: np.ndarray,
    clusters: np.ndarray | None,
    letters: np.ndarray,
    chain: LetterChain,
    covariance: Covariance,
    restarts: int,
    rng: np.random.Generator,
    clock: Clock,
) -> Expectation:
    """Start from the 3-stage reading's `letters`, then from noisy copies. Without `clusters`, the simplified form."""
    best = None
    for restart in range(restarts):
        clock.step("refine", restart / restarts, "Fitting the LM-GMM")
        noise = rng.uniform(*_NOISE) if restart else 0
        noisy = np.where(rng.random(len(letters)) < noise, rng.integers(chain.letters, size=len(letters)), letters)
        by_letter = np.eye(chain.letters, dtype=np.float32)[noisy]
        if clusters is None:
            model = m_step(vectors, by_letter, None, covariance)
        else:
            by_symbol = np.eye(clusters.max() + 1, dtype=np.float32)[clusters]
            model = m_step(vectors, by_symbol, by_symbol.T @ by_letter, covariance)
        found = train_lm_gmm(model, vectors, chain, covariance)
        if best is None or found.log_likelihood > best.log_likelihood:
            best = found
        if clock.out_of_time():
            break
    assert best
    return best
