"""How much of a reading is right. A failed search writes fluent nonsense, so fluency alone cannot tell.

Two small networks, fitted on generated pages with known plaintexts, turn the signs below into the expected
error of the whole reading, and the chance that each glyph is right.
"""

import json
from dataclasses import dataclass
from functools import cache

import numpy as np
from scipy.special import expit, logit

from ..decipherment.key_search.polishing import NATS_PER_SYMBOL
from ..decipherment.reading import Reading
from ..decipherment.units import surprises
from ..networks import ASSETS
from ..result import Verdict
from .clipping import confidence_ceilings, surely_cut

CALIBRATION = ASSETS / "verdict.json"
_AMBIGUITY = 1.1  # the least error, over the square of the free symbols a glyph
_SOLVED, _PARTIAL = 0.15, 0.5  # the most expected error of each


@dataclass(frozen=True)
class Judgement:
    verdict: Verdict
    confidence: float
    glyph_confidence: np.ndarray


def page_signs(reading: Reading) -> np.ndarray:
    witness, cipher = reading.witness, reading.witness.cipher
    seen = np.flatnonzero(cipher.counts).tolist()
    free = sum(1 - min(1, cipher.beliefs[s].nats / 5) if s in cipher.beliefs else 1 for s in seen) / len(cipher)
    silent = np.array([not (text or "").strip() for text in witness.units.texts])
    unread = np.array([not text for text in witness.units.texts])
    surprise = surprises(reading.witness.units, reading.glyph_units, reading.spaces)
    return np.array(
        [
            witness.gain / len(cipher) - NATS_PER_SYMBOL * free,
            np.sqrt(free),
            10 / np.sqrt(len(cipher)),
            witness.units.model.spaced,
            np.mean(reading.spaces),
            np.mean(silent[reading.glyph_units]),
            np.mean(unread[reading.glyph_units]),
            np.sqrt(reading.overruled),
            np.sqrt(1 - np.mean(reading.posterior).clip(0, 1)),
            np.mean(surprise),
            np.mean(surprise > 1.5),
        ]
    )


def glyph_signs(reading: Reading) -> np.ndarray:
    surprise, labels = (
        np.pad(surprises(reading.witness.units, reading.glyph_units, reading.spaces), 2).clip(-4, 6),
        reading.grouping.labels,
    )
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


def with_page_confidence(signs: np.ndarray, confidence: float) -> np.ndarray:
    return np.column_stack([np.full(len(signs), logit(np.clip(confidence, 0.02, 0.995)) / 2), signs])


@cache
def _networks() -> dict[str, list[np.ndarray]]:
    return {name: [np.array(part) for part in parts] for name, parts in json.loads(CALIBRATION.read_text()).items()}


def predict(network: list[np.ndarray], signs: np.ndarray) -> np.ndarray:
    hidden_weights, hidden_bias, weights, bias = network
    return np.asarray(expit(np.tanh(signs @ hidden_weights + hidden_bias) @ weights + bias)[..., 0])


def verdict_for(expected_error: float) -> Verdict:
    return "solved" if expected_error <= _SOLVED else "partial" if expected_error <= _PARTIAL else "unsolved"


def page_confidence(reading: Reading) -> float:
    signs = page_signs(reading)
    # With two or three glyphs to a free symbol, many keys spell real words, however well this one does.
    ceiling = 1 - min(_AMBIGUITY * signs[1] ** 4, 0.9)
    return float(min(predict(_networks()["page"], signs), ceiling))


def judge(reading: Reading, confidence: float, shown: np.ndarray) -> Judgement:
    """`shown` (glyphs,) is how much of each glyph the photo's edge leaves."""
    by_glyph = predict(_networks()["glyph"], with_page_confidence(glyph_signs(reading), confidence))
    capped = np.minimum(by_glyph, confidence_ceilings(shown))
    confidence = max(confidence - float(np.mean((by_glyph - capped) * surely_cut(shown))), 0)
    return Judgement(verdict_for(1 - confidence), confidence, capped)


def advice_for(reading: Reading, verdict: Verdict, language_given: bool, photographed: bool) -> tuple[str, ...]:
    if verdict == "solved":
        return ()
    cipher, advice = reading.witness.cipher, []
    symbols = int(np.count_nonzero(cipher.counts))
    if len(cipher) < max(600, 15 * symbols):
        advice.append("Add pages in the same cipher: these glyphs are few to find a key from.")
    if photographed and reading.overruled > 0.1:
        advice.append(
            "Many glyphs are unclear. Take the photo closer and in even light, and crop away clear text and drawings."
        )
    advice.append(
        "Try another language, or 'auto'."
        if language_given
        else "The language may be one with no model here; you can build one."
    )
    advice.append("Give any letters or a phrase that you know, or try the effort 'thorough'.")
    if verdict == "unsolved":
        advice.append("Do not quote this reading. A transposed or polyalphabetic cipher cannot be read here at all.")
    return tuple(advice)
