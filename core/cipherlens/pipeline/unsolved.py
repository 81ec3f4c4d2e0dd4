"""What is left of a reading that is unsolved. A language that explains nothing must not move cuts or clusters."""

import numpy as np

from ..decipherment.key_search.polishing import PASSES, polish
from ..decipherment.knowledge import cipher_of
from ..decipherment.reading import Reading, majority_key, read_by_key
from .transcript import Transcript


def on_plain_clusters(transcript: Transcript, reading: Reading, passes: int = PASSES) -> Reading:
    """Each cluster by looks takes its glyphs' commonest letter, and the key is then polished so many times."""
    evidence, plain, solution = transcript.evidence, transcript.grouping(), reading.by_shape
    starts, ends = evidence.lattice.starts, evidence.lattice.ends
    holding = np.searchsorted(ends[reading.grouping.path], (starts + ends)[plain.path] // 2, "right")
    cipher = cipher_of(evidence, plain, transcript.knowledge)
    key = majority_key(plain.labels, reading.glyph_units[holding], cipher.kinds)
    return read_by_key(plain.path, polish(cipher, solution.units, solution.spacing, key, passes))
