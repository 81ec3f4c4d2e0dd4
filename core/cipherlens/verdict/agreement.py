"""Searches that start apart make different mistakes, so what they agree on is likelier right."""

import numpy as np
from rapidfuzz.distance import Levenshtein

from ..decipherment.reading import Reading

# For each letter in which a try differs from the vote. From seven held-out real pages: the median, and the least.
_MENDED, _LEAST_ERROR = 0.2, 1.4


def _letters(reading: Reading) -> str:
    return "".join(text or "" for text in reading.texts).replace(" ", "")


def agreement(first: Reading, second: Reading) -> float:
    """The share of their letters that they have in common."""
    return Levenshtein.normalized_similarity(_letters(first), _letters(second))


def voted_confidence(voted: Reading, tries: list[Reading], confidence: float) -> float:
    """From the tries' mean `confidence`. A vote mends some of what they differ in, but where they differ much, the
    vote is poor too, however sure each is.
    """
    differing = 1 - float(np.mean([agreement(voted, each) for each in tries]))
    return max(min(confidence + _MENDED * differing, 1 - _LEAST_ERROR * differing), 0.0)
