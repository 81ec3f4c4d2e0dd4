"""Tell word gaps from the gaps between letters, where a page has any."""

from itertools import pairwise

import numpy as np

from ..compiled import compiled
from ..numerics import expit, logit
from .cuts import Atoms
from .maps import GLYPH_PIXELS

_LEAST_SEPARATION = 3.5  # of the two kinds' means, in spreads; one bell curve cut in two gives about 2.7
_LEAST_WIDENING = 0.3 * GLYPH_PIXELS
_SHARES = (0.05, 0.38)  # the least and the most of a page's cuts that are word gaps, if any are


@compiled
def _nearest(x: np.ndarray, y: np.ndarray, first: np.ndarray, second: np.ndarray) -> float:
    least, leftmost = np.inf, np.inf
    for other in second[::2]:
        leftmost = min(leftmost, x[other])
    for one in first[::2]:
        if max(leftmost - x[one], 0) ** 2 >= least:
            continue
        for other in second[::2]:
            least = min(least, (x[one] - x[other]) ** 2 + 0.36 * (y[one] - y[other]) ** 2)
    return float(np.sqrt(least))


def _spacing(atoms: Atoms, cuts: np.ndarray) -> np.ndarray:
    """The paper between each two neighbours, and their mean width."""
    left, right = atoms.lefts[cuts[:-1]], atoms.rights[cuts[1:] - 1]
    pixels = [np.concatenate(atoms.pixels[start:end]) for start, end in pairwise(cuts)]
    # A slanted or tall glyph is narrow at the row's middle, yet close to its neighbour elsewhere.
    nearest = np.array([_nearest(atoms.strip.x, atoms.strip.y, *pair) for pair in pairwise(pixels)])
    return np.array([left[1:] - right[:-1] + nearest, (right - left)[1:] + (right - left)[:-1]]) / 2


def _seen_by_segmenter(atoms: Atoms, word_gap: np.ndarray) -> np.ndarray:
    """(atoms,): its probability for the cut before each."""
    strip, firsts = atoms.strip, [own[0] for own in atoms.pixels]
    middles = np.rint(strip.y[firsts] - strip.below[firsts]).astype(int).clip(0, len(word_gap) - 1)
    between = (atoms.lefts + np.r_[0, atoms.rights[:-1]]) // 2
    seen = word_gap[middles[:, None], (between[:, None] + np.arange(-1, 2)).clip(0, word_gap.shape[1] - 1)].mean(axis=1)
    return np.r_[0, seen[1:]].astype(float)


def word_gaps_of(rows: list[Atoms], cuts: list[np.ndarray], word_gap: np.ndarray) -> list[np.ndarray]:
    """For each row (atoms,): the probability that the cut before each is a word gap. `cuts` are the best ones.

    The segmenter knows how real hands space their words, but sees only a few at a time. The widths of all the
    page's gaps correct it where they fall into two clear groups.
    """
    gaps, widths = np.hstack([_spacing(atoms, at) for atoms, at in zip(rows, cuts, strict=True)])
    by_width, found = word_gap_probabilities(gaps, widths), [_seen_by_segmenter(atoms, word_gap) for atoms in rows]
    if by_width.any():
        for seen, at, own in zip(
            found, cuts, np.split(by_width, np.cumsum([len(at) - 2 for at in cuts])), strict=False
        ):
            seen[at[1:-1]] = expit(logit(seen[at[1:-1]].clip(0.03, 0.97)) + logit(own.clip(0.005, 0.995)))
    elif sum(np.sum(seen[at[1:-1]] > 0.75) for seen, at in zip(found, cuts, strict=True)) < _SHARES[0] * len(gaps):
        return [0 * seen for seen in found]
    return found


def _best_split(values: np.ndarray) -> tuple[float, float, float]:
    """Separation, threshold and spread of the best division into many narrow and fewer wide values."""
    ordered = np.sort(values)
    narrow = np.arange(int(len(values) * (1 - _SHARES[1])), int(len(values) * (1 - _SHARES[0])))
    sums, wide = np.cumsum(ordered), len(values) - narrow
    low, high = sums[narrow - 1] / narrow, (sums[-1] - sums[narrow - 1]) / wide
    between = narrow * wide * (high - low) ** 2 / len(values) ** 2
    best = int(between.argmax())
    spread = float(np.sqrt(max(values.var() - between[best], 1.0)))
    threshold = (low[best] + high[best]) / 2
    return float((high[best] - low[best]) / spread), float(threshold), spread


def word_gap_probabilities(gaps: np.ndarray, widths: np.ndarray) -> np.ndarray:
    """For each pair of neighbours, given the paper between them and their mean width."""
    if len(gaps) < 12:
        return np.zeros(len(gaps))
    gaps = np.clip(gaps, np.percentile(gaps, 3), np.percentile(gaps, 97))
    # On a typewriter's grid the distance between centres tells; in a free hand, the paper between.
    measures = [gaps + share * widths for share in (0, 0.5, 1)]
    (separation, threshold, spread), measure = max(((_best_split(m), m) for m in measures), key=lambda pair: pair[0])
    if separation < _LEAST_SEPARATION or separation * spread < _LEAST_WIDENING:
        return np.zeros(len(gaps))
    return np.asarray(expit(0.6 * separation * (measure - threshold) / spread))
