"""What every method of decipherment ends in."""

from dataclasses import dataclass

import numpy as np

from ..features.transcriber import Grouping
from .key_search.polishing import Solution


@dataclass(frozen=True)
class Reading:
    grouping: Grouping
    key: np.ndarray  # a unit for each cluster
    glyph_units: np.ndarray  # the same as their cluster's, except where a noisy channel overrules it
    spaces: np.ndarray  # whether a space comes before each glyph
    posterior: np.ndarray
    # The key over clusters that owe nothing to the language. Only that can show whether the reading is
    # real, since a search that may also reassign glyphs makes anything fluent.
    witness: Solution
    overruled: float = 0.0  # share of the glyphs that the language took from the symbol they look most like


def majority_key(labels: np.ndarray, glyph_units: np.ndarray, clusters: int, unseen: int = 0) -> np.ndarray:
    votes = np.zeros((clusters, max(int(glyph_units.max()), unseen) + 1))
    votes[:, unseen] = 0.5
    np.add.at(votes, (labels, glyph_units), 1)
    return np.asarray(votes.argmax(axis=1))
