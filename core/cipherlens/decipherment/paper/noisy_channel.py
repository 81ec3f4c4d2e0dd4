"""The paper's 3-stage decipherment: EM for P(symbol | letter) with restarts, then Viterbi."""

from dataclasses import dataclass

import numpy as np

from ...clock import Clock
from ...features.clustering import sums_of
from ...language.ngrams import NgramModel
from ..cipher import FIRM, JOINED, Cipher
from .forward_backward import forward_backward, viterbi


class _Tuning:
    """All by hand."""

    tolerance: float = 2e-4  # nats a glyph that an iteration must gain
    fewest_iterations: int = 20  # EM starts on a plateau
    restart_iterations: int = 120
    final_iterations: int = 30
    finalists: int = 3  # restarts that go on with the full order
    excerpt: int = 3000  # glyphs that a restart sees
    channel_exponent: int = 3  # in decoding; the n-gram model would otherwise rewrite rare words


_TUNING = _Tuning()


@dataclass(frozen=True)
class LetterChain:
    """An n-gram model over a run of glyphs. With a spaced model, each word gap is a certain space."""

    transitions: np.ndarray  # (contexts, letters)
    is_glyph: np.ndarray  # (glyphs + gaps,)
    letters: int  # that a glyph may be
    exponent: float  # that the transitions are raised to

    def _with_gaps(self, likelihoods: np.ndarray) -> np.ndarray:
        full = np.zeros((len(self.is_glyph), self.transitions.shape[1]), np.float32)
        full[self.is_glyph, : self.letters] = np.maximum(likelihoods, 1e-12)
        full[~self.is_glyph, -1] = 1
        return full

    def posterior(self, likelihoods: np.ndarray) -> tuple[np.ndarray, float]:
        posterior, log_likelihood = forward_backward(self.transitions, self._with_gaps(likelihoods))
        return posterior[self.is_glyph, : self.letters], log_likelihood

    def best_letters(self, likelihoods: np.ndarray) -> np.ndarray:
        with np.errstate(divide="ignore"):
            return viterbi(np.log(self.transitions), np.log(self._with_gaps(likelihoods)))[self.is_glyph]


def letter_chain(model: NgramModel, order: int, breaks: np.ndarray, gaps: bool, exponent: float = 1) -> LetterChain:
    is_glyph = np.insert(np.ones(len(breaks), bool), np.flatnonzero(gaps & (breaks != JOINED)), False)
    transitions = np.maximum(model.probabilities(order), 1e-4) ** exponent
    return LetterChain(transitions.astype(np.float32), is_glyph, model.alphabet.space if gaps else model.size, exponent)


def allowed_letters(cipher: Cipher, model: NgramModel, letters: int) -> np.ndarray:
    """1 for each (symbol, letter) that the user's pins leave open."""
    allowed, texts = np.ones((cipher.kinds, letters), np.float32), list(model.alphabet.letters + " ")[:letters]
    for symbol, belief in cipher.beliefs.items():
        if belief.nats > FIRM and (text := model.alphabet.fold(belief.text or "") or belief.text) in texts:
            allowed[symbol] = 1e-6 if belief.pinned else 0.1
            allowed[symbol, texts.index(text)] = 1
    return allowed


def train_channel(
    chain: LetterChain, symbols: np.ndarray, channel: np.ndarray, iterations: int
) -> tuple[np.ndarray, list[float]]:
    """EM from `channel` (symbols, letters). Returns the channel, and the log likelihood before each step."""
    history: list[float] = []
    for _ in range(iterations):
        channel = channel / channel.sum(axis=0)
        posterior, log_likelihood = chain.posterior(channel[symbols])
        history.append(log_likelihood)
        channel = sums_of(posterior, symbols, len(channel)) + 1e-6
        if len(history) > _TUNING.fewest_iterations and history[-1] - history[-2] < _TUNING.tolerance * len(symbols):
            break
    return channel / channel.sum(axis=0), history


@dataclass(frozen=True)
class ChannelReading:
    letters: np.ndarray  # (glyphs,)
    posterior: np.ndarray  # (glyphs, letters)
    log_likelihood: float


def three_stage(
    cipher: Cipher, model: NgramModel, gaps: bool, order: int, restarts: int, rng: np.random.Generator, clock: Clock
) -> ChannelReading:
    """Restarts use bigrams, which are cheap; the best few go on with the full order."""
    excerpt = cipher.excerpt(_TUNING.excerpt)
    trials: list[tuple[np.ndarray, list[float]]] = []
    bigrams = letter_chain(model, 2, excerpt.breaks, gaps)
    allowed = allowed_letters(cipher, model, bigrams.letters)
    while len(trials) < restarts and not (trials and clock.out_of_time()):
        clock.step("search", len(trials) / restarts, "Training the channel")
        start = allowed * rng.uniform(0.1, 1, allowed.shape).astype(np.float32) * (cipher.counts[:, None] + 1)
        trials.append(train_channel(bigrams, excerpt.symbols, start, _TUNING.restart_iterations))
    chain, finalists = letter_chain(model, order, cipher.breaks, gaps), []
    for channel, _ in sorted(trials, key=lambda trial: -trial[1][-1])[: 1 if clock.cut_short else _TUNING.finalists]:
        clock.step("search", 1, "Training the channel")
        start = allowed * (channel + 0.02 / cipher.kinds)
        finalists.append(train_channel(chain, cipher.symbols, start, _TUNING.final_iterations))
    channel, history = max(finalists, key=lambda trial: trial[1][-1])
    likelihoods = (allowed * channel)[cipher.symbols]
    letters = chain.best_letters((likelihoods / likelihoods.max(axis=1, keepdims=True)) ** _TUNING.channel_exponent)
    return ChannelReading(letters, chain.posterior(likelihoods)[0], history[-1])
