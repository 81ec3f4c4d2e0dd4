"""Each method of decipherment, from clusters to a reading."""

import numpy as np

from ...clock import Clock
from ...features.transcriber import Grouping
from ...language.catalogue import load_model
from ...options import Options
from ..cipher import GAP, JOINED, MAYBE_GAP, Cipher, Spacing
from ..joint.beam import Choices, decode
from ..joint.e_step import space_scores
from ..key_search.polishing import Solution, polish, with_word_signs_unread
from ..reading import Reading, majority_key
from ..units import units_for
from .lm_gmm import LM_EXPONENT, two_stage
from .noisy_channel import letter_chain, three_stage


def read_by_key(path: np.ndarray, solution: Solution) -> Reading:
    """Every symbol as the key has it. The language only decides which row ends are word ends."""
    cipher, places = solution.cipher, np.arange(len(solution.cipher))
    spaces, joined = space_scores(solution.spacing, 1.0 * (cipher.breaks == GAP), cipher.breaks == MAYBE_GAP)
    key = with_word_signs_unread(solution)
    units = key[cipher.symbols]
    decoded = decode(
        solution.units.speller, Choices(places, places + 1, units, np.zeros(len(places)), spaces, joined), 8
    )
    seen = np.where(
        cipher.breaks == MAYBE_GAP, decoded.spaces, (cipher.breaks == GAP) & (solution.spacing is Spacing.GAPS)
    )
    return Reading(Grouping(path, cipher.symbols), key, units, seen, np.ones(len(places)), solution)


def read_as_published(
    path: np.ndarray,
    cipher: Cipher,
    vectors: np.ndarray | None,
    language: str,
    options: Options,
    restarts: int,
    rng: np.random.Generator,
    clock: Clock,
) -> Reading:
    """The paper's 3-stage method, and given the glyphs' `vectors` its 2-stage method after it."""
    gaps = bool(np.any(cipher.breaks == GAP))
    spacings = [Spacing.GAPS] if gaps else [Spacing.NONE, Spacing.SYMBOLS]
    trials = [
        (three_stage(cipher, load_model(language, s is not Spacing.NONE), gaps, options.order, restarts, rng, clock), s)
        for s in spacings
    ]
    # The space is one more letter to fit with, so it must win clearly.
    found, spacing = max(
        trials, key=lambda trial: trial[0].log_likelihood - (trial[1] is Spacing.SYMBOLS) * cipher.kinds
    )
    model = load_model(language, spacing is not Spacing.NONE)
    units = units_for(model, (belief.text for belief in cipher.beliefs.values()))
    letters, posterior, labels = found.letters, found.posterior, cipher.symbols
    if vectors is not None:
        chain = letter_chain(model, options.order, cipher.breaks, gaps, LM_EXPONENT)
        simple = options.cipher == "simple" or (options.cipher == "auto" and cipher.kinds <= chain.letters)
        fitted = two_stage(
            vectors, None if simple else labels, letters, chain, options.covariance, restarts // 4, rng, clock
        )
        letters, posterior = chain.best_letters(fitted.likelihoods), fitted.letters
        if not simple and not cipher.beliefs:
            labels = fitted.symbols.argmax(axis=1)
    witness = polish(cipher, units, spacing, majority_key(cipher.symbols, letters, cipher.kinds), passes=0)
    key, glyph_units = majority_key(labels, letters, cipher.kinds), letters.copy()
    for symbol, belief in cipher.beliefs.items():
        if belief.locked:
            key[symbol] = glyph_units[labels == symbol] = units.number(belief.text)
    certainty, overruled = posterior[np.arange(len(letters)), letters], np.mean(witness.key[cipher.symbols] != letters)
    return Reading(
        Grouping(path, labels), key, glyph_units, gaps & (cipher.breaks != JOINED), certainty, witness, float(overruled)
    )
