"""The paper's 3-stage and 2-stage methods, from clusters to a reading."""

import numpy as np

from ...clock import Clock
from ...features.transcriber import Grouping
from ...language.catalogue import load_model
from ...options import Options
from ..cipher import GAP, JOINED, Cipher, Spacing
from ..key_search.polishing import polish
from ..reading import Reading, majority_key
from ..units import units_for
from .lm_gmm import LM_EXPONENT, two_stage
from .noisy_channel import letter_chain, three_stage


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
    by_shape = polish(cipher, units, spacing, majority_key(cipher.symbols, letters, cipher.kinds), passes=0)
    key, glyph_units = majority_key(labels, letters, cipher.kinds), letters.copy()
    for symbol, belief in cipher.beliefs.items():
        if belief.locked:
            key[symbol] = glyph_units[labels == symbol] = units.number(belief.text)
    certainty, overruled = posterior[np.arange(len(letters)), letters], np.mean(by_shape.key[cipher.symbols] != letters)
    return Reading(
        Grouping(path, labels),
        key,
        glyph_units,
        gaps & (cipher.breaks != JOINED),
        certainty,
        by_shape,
        float(overruled),
    )
