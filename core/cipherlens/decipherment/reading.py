"""What every method of decipherment ends in."""

from dataclasses import dataclass

import numpy as np

from ..features.transcriber import Grouping
from .beam import Choices, decode
from .cipher import GAP, MAYBE_GAP, Spacing, space_scores
from .solution import Solution, with_word_signs_unread
from .units import Units

_SPACES_BEAM = 8  # contexts; only the spaces are in doubt


@dataclass(frozen=True)
class Reading:
    grouping: Grouping
    key: np.ndarray  # (clusters,): a unit for each
    glyph_units: np.ndarray  # (glyphs,): the same as their cluster's, except where a glyph is read by itself
    spaces: np.ndarray  # (glyphs,): whether a space comes before each
    posterior: np.ndarray  # (glyphs,): of each one's unit
    # The key over clusters that were drawn by shape and owe nothing to the language. Only that can show whether
    # the reading is real, since a search that may also reassign glyphs makes anything fluent.
    by_shape: Solution
    overruled: float = 0.0  # share of the glyphs that the language took from the symbol they look most like

    @property
    def units(self) -> Units:
        return self.by_shape.units

    @property
    def texts(self) -> list[str | None]:
        """One for each glyph."""
        texts = self.units.texts
        return [texts[unit] for unit in self.glyph_units.tolist()]


def majority_key(labels: np.ndarray, glyph_units: np.ndarray, clusters: int, unseen: int = 0) -> np.ndarray:
    """(clusters,): the unit that most of each one's glyphs have, and `unseen` for one with no glyphs."""
    votes = np.zeros((clusters, max(int(glyph_units.max()), unseen) + 1))
    votes[:, unseen] = 0.5
    np.add.at(votes, (labels, glyph_units), 1)
    return np.asarray(votes.argmax(axis=1))


def commonest_synonyms(key: np.ndarray, counts: np.ndarray) -> np.ndarray:
    """(clusters,): for each, the commonest cluster that means the same."""
    return np.asarray(((key[:, None] == key) * counts).argmax(axis=1))


def likeliest_spaces(
    solution: Solution, glyph_units: np.ndarray, word_gaps: np.ndarray, row_starts: np.ndarray
) -> np.ndarray:
    """Whether a space comes before each glyph. All three arrays are (glyphs,)."""
    places, breaks = np.arange(len(glyph_units)), space_scores(solution.spacing, word_gaps, row_starts)
    choices = Choices(places, places + 1, glyph_units, np.zeros(len(places)), *breaks)
    return decode(solution.units.speller, choices, _SPACES_BEAM).spaces


def read_by_key(path: np.ndarray, solution: Solution) -> Reading:
    """Every symbol as the key has it. The language only decides which row ends are word ends."""
    cipher = solution.cipher
    gaps, row_starts = cipher.breaks == GAP, cipher.breaks == MAYBE_GAP
    key = with_word_signs_unread(solution)
    units, spaces = key[cipher.symbols], gaps & (solution.spacing is Spacing.GAPS)
    if solution.spacing is not Spacing.NONE:
        spaces = np.where(row_starts, likeliest_spaces(solution, units, 1.0 * gaps, row_starts), spaces)
    return Reading(Grouping(path, cipher.symbols), key, units, spaces, np.ones(len(units)), solution)
