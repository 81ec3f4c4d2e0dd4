"""A key is evidence only as far as it came from other text or from the user.

A key that was fitted to these very glyphs explains them well whether it is right or not.
"""

from dataclasses import dataclass, replace

import numpy as np

from ..decipherment.cipher import Cipher
from ..decipherment.reading import Reading

# Two texts of some hundred letters share about the first of these of their symbols' counts by chance, and a text
# with a few slips mended shares the second with its old self. Long texts share more, but need no key to be believed.
_SHARED_COUNTS = (0.88, 0.96)
WHOLLY_SEEN = 0.9  # share of the glyphs


@dataclass(frozen=True)
class Reread:
    """Glyphs that the key is known to have come from."""

    share: float  # of this request's glyphs
    unaided: Reading  # from clusters that were drawn without the key
    corrected: bool  # the user has added something since
    read_share: float  # of the writing; the earlier confidence has paid for the rest already


def share_seen_before(cipher: Cipher) -> float:
    origins = {symbol: belief.origin for symbol, belief in cipher.beliefs.items() if belief.origin}
    return share_counted_before(cipher.counts[list(origins)], np.array([origin.count for origin in origins.values()]))


def share_counted_before(now: np.ndarray, before: np.ndarray) -> float:
    """The share of the glyphs that a key may have been fitted to, by how their counts (symbols,) fit in its own."""
    if not now.any():
        return 0.0
    if not before.any():  # an export that kept the reading's confidence, but not its counts
        return 1.0
    smaller = min(now.sum(), before.sum())
    return float(np.interp(np.minimum(now, before).sum() / smaller, _SHARED_COUNTS, (0, 1)) * smaller / now.sum())


def earlier_confidence(cipher: Cipher) -> float | None:
    """That of the reading which the key came from, if the key says."""
    return next((belief.origin.confidence for belief in cipher.beliefs.values() if belief.origin), None)


def without_earlier_reading(reading: Reading) -> Reading:
    cipher = reading.by_shape.cipher
    beliefs = {symbol: belief for symbol, belief in cipher.beliefs.items() if not belief.origin}
    return replace(reading, by_shape=replace(reading.by_shape, cipher=replace(cipher, beliefs=beliefs)))
