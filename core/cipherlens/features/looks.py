"""What the ink says of each glyph of a reading."""

from dataclasses import dataclass

import numpy as np

from .transcriber import Evidence, Grouping, fits_of

_BLURRED = 1.25  # times the page's usual noise; by hand


@dataclass(frozen=True)
class Looks:
    scores: np.ndarray  # (glyphs, clusters): log likelihoods, with each glyph left out of its own cluster
    outlier: float  # the same for a glyph of no known symbol
    gaps: np.ndarray | bool = False  # (glyphs,): whether a word gap or the start of a row comes before each
    capital: np.ndarray | float = 0.0  # (glyphs,) from 0 to 1: how clearly drawn each is, if this is ordinary writing


def looks_of(evidence: Evidence, grouping: Grouping) -> Looks:
    fits, lattice, noise = fits_of(evidence, grouping), evidence.lattice, evidence.noise_of(grouping.path)
    gaps = (lattice.row_starts | (lattice.word_gaps > 0.5))[lattice.starts[grouping.path]]
    clearness = np.clip(4 * np.log(_BLURRED * np.median(noise) / noise), 0, 1)
    return Looks(fits.scores[grouping.path], fits.outlier, gaps, evidence.script * clearness)
