"""What a reading shows of its own quality. A failed search writes fluent nonsense, so fluency alone cannot tell."""

from typing import NamedTuple

import numpy as np

from ..decipherment.cipher import Cipher
from ..decipherment.reading import Reading
from ..decipherment.units import NATS_PER_SYMBOL, surprises
from .halves import half_signs
from .language_signs import language_signs

# The networks were fitted on these signs: after any change here, calibrate again.
_KNOWN_NATS = 5.0  # a symbol that is believed so strongly counts as given, not chosen
_JARRING_NATS = 1.5


class PageSigns(NamedTuple):
    """Scaled to about 1, in the order in which the network takes them."""

    net_gain: float  # nats a glyph of the key over clusters by shape, less the cost of its free symbols
    root_freedom: float  # root of the free symbols a glyph
    shortness: float
    spaced: float
    space_share: float
    silent_share: float  # of glyphs that yield no letter
    unread_share: float  # nulls too
    root_overruled: float
    root_doubt: float
    mean_surprise: float  # nats a glyph, against no context
    jarring_share: float
    script: float  # the symbols look like ordinary writing, whose abbreviations are errors that nothing shows
    context_gain: float  # these three are the `LanguageSigns` of the key over clusters by shape
    long_word_share: float
    odd_letters: float
    final_word_share: float  # and that of the long words, in the reading itself
    agreement: float  # the `HalfSigns`
    cross_gain: float


def _free_symbols(cipher: Cipher) -> float:
    seen, beliefs = np.flatnonzero(cipher.counts).tolist(), cipher.beliefs
    return sum(1 - min(1, beliefs[s].nats / _KNOWN_NATS) if s in beliefs else 1 for s in seen)


def page_signs(reading: Reading) -> PageSigns:
    glyphs, texts = len(reading.by_shape.cipher), reading.units.texts
    shares = np.bincount(reading.glyph_units, minlength=len(texts)) / len(reading.glyph_units)
    freedom = _free_symbols(reading.by_shape.cipher) / glyphs
    surprise = surprises(reading.units, reading.glyph_units, reading.spaces)
    by_shape = reading.by_shape
    shape_units = by_shape.key[by_shape.cipher.symbols]
    final = language_signs(reading.units, reading.glyph_units)
    language = final if np.array_equal(shape_units, reading.glyph_units) else language_signs(reading.units, shape_units)
    return PageSigns(
        net_gain=reading.by_shape.gain / glyphs - NATS_PER_SYMBOL * freedom,
        root_freedom=np.sqrt(freedom),
        shortness=10 / np.sqrt(glyphs),
        spaced=reading.units.model.spaced,
        space_share=reading.spaces.mean(),
        silent_share=shares[[not (text or "").strip() for text in texts]].sum(),
        unread_share=shares[[not text for text in texts]].sum(),
        root_overruled=np.sqrt(reading.overruled),
        root_doubt=np.sqrt(1 - reading.posterior.mean().clip(0, 1)),
        mean_surprise=surprise.mean(),
        jarring_share=(surprise > _JARRING_NATS).mean(),
        script=by_shape.cipher.script,
        **language._asdict(),
        final_word_share=final.long_word_share,
        **half_signs(by_shape)._asdict(),
    )


def glyph_signs(reading: Reading) -> np.ndarray:
    """(glyphs, 6): doubt, doubt nearby, surprise, surprise just after, its cluster's mean of that, and rarity."""
    surprise = np.pad(surprises(reading.units, reading.glyph_units, reading.spaces), 2).clip(-4, 6)
    labels = reading.grouping.labels
    counts, doubt = np.bincount(labels)[labels], 1 - reading.posterior.clip(0, 1)
    nearby = surprise[2:-2] + surprise[3:-1] + surprise[4:]
    return np.column_stack(
        [
            np.sqrt(doubt),
            np.sqrt(np.convolve(np.pad(doubt, 2), np.ones(5) / 5, "valid")),
            surprise[2:-2] / 2,
            nearby / 4,
            np.bincount(labels, nearby)[labels] / counts / 4,
            1 / np.sqrt(counts),
        ]
    )
