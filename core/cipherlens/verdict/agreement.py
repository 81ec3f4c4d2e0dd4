"""Searches that start apart make different mistakes, so what they agree on is likelier right."""

import numpy as np
from rapidfuzz.distance import Levenshtein

from ..decipherment.reading import Reading


def _letters(reading: Reading) -> str:
    return "".join(text or "" for text in reading.texts).replace(" ", "")


def agreement(first: Reading, second: Reading) -> float:
    """The share of their letters that they have in common."""
    return Levenshtein.normalized_similarity(_letters(first), _letters(second))


def likeliest_try(tries: list[tuple[Reading, float]]) -> Reading:
    """Each has its confidence. That misses two exchanged letters, which the other tries seldom repeat."""

    def merit(reading: Reading, confidence: float) -> float:
        return confidence + float(np.mean([agreement(reading, other) for other, _ in tries]))

    return max(tries, key=lambda each: merit(*each))[0]
