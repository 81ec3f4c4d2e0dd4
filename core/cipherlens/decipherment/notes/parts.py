"""A note as many small clusters, its parts, and what their looks say of two being one letter.

Any one clustering of so few glyphs is wrong somewhere, and a key that may give several clusters one letter fits
anything. So the search joins the parts itself, and pays for joining unlike ones.
"""

from dataclasses import dataclass

import numpy as np

from ...features.clustering import ward_tree
from ...features.symbol_ids import unlikeness
from ...features.transcriber import Evidence, Grouping
from ..cipher import GAP, Cipher, Spacing
from ..knowledge import Knowledge, breaks_along


class _Tuning:
    """By a grid search on a few rows each of real ciphers and book hands."""

    parts: tuple[int, int] = (26, 64)  # the fewest and the most
    point_ink: float = 0.3  # share of a usual glyph's, up to which one is no letter
    word_ends: float = 0.1  # share of the glyphs that gaps or points must come to, for them to mark the words
    # Nats against two parts' sharing a letter: for each unit of their log unlikeness, at 0, and the least and the most.
    slope: float = 10.0
    offset: float = -2.0
    range: tuple[float, float] = (-5.0, 9.0)


_TUNING = _Tuning()


@dataclass(frozen=True)
class Note:
    path: np.ndarray  # (glyphs,)
    lettered: np.ndarray  # (glyphs,) whether each is more than a point, and so is in the cipher
    cipher: Cipher  # its symbols are the parts, the largest first
    sharing: np.ndarray  # (parts, parts) nats against two having one letter; under 0 where they look alike
    spacing: Spacing  # SYMBOLS where points part the words; the cipher has gaps in their place

    @property
    def least_sharing(self) -> float:
        """The nats that a key would pay which went by looks alone."""
        return float(np.tril(self.sharing, -1).min(axis=1).sum())


def _largest_first(labels: np.ndarray) -> np.ndarray:
    return np.asarray(np.argsort(np.argsort(-np.bincount(labels), kind="stable"))[labels])


def _breaks_and_spacing(breaks: np.ndarray, lettered: np.ndarray) -> tuple[np.ndarray, Spacing]:
    """The breaks before the lettered glyphs. That before a point passes on to the next letter."""
    firsts = np.r_[0, np.flatnonzero(lettered)[:-1] + 1]
    passed_on = np.maximum.reduceat(breaks[: np.flatnonzero(lettered)[-1] + 1], firsts)
    after_point = ~lettered[firsts]
    if np.mean(passed_on == GAP) > _TUNING.word_ends:
        return passed_on, Spacing.GAPS
    if after_point.mean() > _TUNING.word_ends:
        return np.where(after_point, GAP, passed_on), Spacing.SYMBOLS
    return passed_on, Spacing.NONE


def note_of(evidence: Evidence, path: np.ndarray, knowledge: Knowledge, glyphs_per_part: float) -> Note:
    ink = evidence.ink_shares[path]
    lettered = ink >= _TUNING.point_ink * np.median(ink)
    tree = ward_tree(evidence.vectors[path[lettered]])
    parts = _largest_first(tree.cut(int(np.clip(lettered.sum() / glyphs_per_part, *_TUNING.parts))))
    sizes = np.bincount(parts)
    apart = np.log(unlikeness(tree, parts, evidence.noise_of(path[lettered])) + 1e-3)
    sharing = np.clip(_TUNING.slope * apart + _TUNING.offset, *_TUNING.range) * np.sqrt(np.minimum.outer(sizes, sizes))
    breaks, spacing = _breaks_and_spacing(breaks_along(evidence.lattice, path), lettered)
    cipher = Cipher(parts, breaks, len(sizes), knowledge.beliefs(Grouping(path[lettered], parts)))
    return Note(path, lettered, cipher, sharing, spacing)
