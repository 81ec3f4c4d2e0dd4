"""Choose cuts and clusters together, by repetition alone: a true glyph looks like others on the page."""

from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from ..segmentation.lattice import Lattice, best_path
from .clustering import Grain, WardTree, means_of, ward_tree
from .gaussians import squared_distances
from .symbol_ids import symbols_by_looks
from .symbol_model import Examples, Fits, fit_symbols

# All by hand, watching real ciphers and book hands. Weights are of log scores, and the rest is in nats.
_ROUNDS = 4
_CUT_WEIGHTS = (0.8, 0.95)  # of the segmenter's evidence: on a cipher's symbols, and on ordinary writing
_LOOK_WEIGHT = 0.8  # of a glyph's fit to its symbol
_GLYPH_BONUS = 3.6  # offsets the cost of naming a symbol, which would otherwise favour few, wide glyphs
_PAIR_WEIGHT = 4.0  # of the log of how much oftener than by chance two neighbours turn up together
_PAIR_FLOOR = 0.8  # that log, as any language gives it to its common pairs
# Of either's uses, and how many. No language has two letters that go with each other only, as two halves do.
_INSEPARABLE, _FEWEST_PAIRS, _INSEPARABLE_NATS = 0.65, 3, 7.0
_MATCH_REACH = (0.25, 0.85)  # the least and the most squared distance at which a glyph is still a key's symbol
_BLOCK = 8192  # glyphs compared with a key's pictures at a time, which bounds the memory


@dataclass(frozen=True)
class Evidence:
    """All that the photos tell."""

    lattice: Lattice
    vectors: np.ndarray
    examples: Examples = field(default_factory=Examples)
    script: float = 0.0  # from 0 to 1: how surely this is ordinary writing, which the networks know best
    noise: np.ndarray | None = None  # (edges,) the squared distance at which each vector is expected from its symbol's

    def noise_of(self, edges: np.ndarray) -> np.ndarray:
        return np.ones(len(edges)) if self.noise is None else np.asarray(self.noise[edges])

    @cached_property
    def ink_shares(self) -> np.ndarray:
        """How many usual glyphs' worth of ink each holds, so that all cuttings of a row weigh the same."""
        ink = np.array([glyph.ink.sum() for glyph in self.lattice.glyphs], float)
        return np.asarray(ink / np.median(ink[self.lattice.likeliest]))

    def cut_scores(self, best_fit: np.ndarray) -> np.ndarray:
        """The score of each glyph being one, given how well it matches its best symbol."""
        cut_weight = np.interp(self.script, (0, 1), _CUT_WEIGHTS)
        return np.asarray(cut_weight * self.lattice.scores + _LOOK_WEIGHT * self.ink_shares * best_fit + _GLYPH_BONUS)


@dataclass(frozen=True)
class Grouping:
    path: np.ndarray  # the chosen glyphs, in order
    labels: np.ndarray

    def clusters(self, examples: Examples) -> int:
        return max(int(self.labels.max()) + 1, examples.symbols)


def fits_of(evidence: Evidence, grouping: Grouping) -> Fits:
    examples = evidence.examples
    return fit_symbols(evidence.vectors, grouping.path, grouping.labels, grouping.clusters(examples), examples)


@dataclass(frozen=True)
class Clusterer:
    """Clusters of any fineness for one path. Glyphs that match a key's symbol take its number."""

    path: np.ndarray
    known: np.ndarray  # -1 for the others
    first_new: int
    tree: WardTree

    def grouping(self, size: Grain | int) -> Grouping:
        labels, new = self.known.copy(), self.known < 0
        if new.any():
            clusters = max(size - self.first_new, 1) if isinstance(size, int) else self.tree.size_at(size)
            labels[new] = self.first_new + self.tree.cut(clusters)
        return Grouping(self.path, labels)

    def symbols(self, evidence: Evidence) -> Grouping:
        """As near as looks can tell, one cluster for each."""
        labels, new = self.known.copy(), self.known < 0
        if new.any():
            labels[new] = self.first_new + symbols_by_looks(self.tree, evidence.noise_of(self.path[new]))
        return Grouping(self.path, labels)


def _nearest_examples(vectors: np.ndarray, examples: Examples) -> tuple[np.ndarray, np.ndarray]:
    """(vectors,) twice: the squared distance of each one's nearest, and that one's symbol."""
    to_examples = squared_distances(vectors, examples.vectors)
    to_means = squared_distances(vectors, means_of(examples.vectors, examples.labels, examples.symbols))
    distances = (to_examples + to_means[:, examples.labels]) / 2
    return distances.min(axis=1), examples.labels[distances.argmin(axis=1)]


def _match_examples(vectors: np.ndarray, examples: Examples) -> np.ndarray:
    if not len(examples.labels):
        return np.full(len(vectors), -1)
    found = [_nearest_examples(block, examples) for block in np.array_split(vectors, 1 + len(vectors) // _BLOCK)]
    nearest, symbols = map(np.concatenate, zip(*found, strict=True))
    reach = np.clip(3.5 * np.median(nearest), *_MATCH_REACH)
    return np.where(nearest < reach, symbols, -1)


def clusterer_of(path: np.ndarray, vectors: np.ndarray, adapted: np.ndarray, examples: Examples) -> Clusterer:
    """`vectors` and `adapted` are (path, dimensions): as embedded, and in the metric to cluster in."""
    known = _match_examples(vectors, examples)
    return Clusterer(path, known, examples.symbols, ward_tree(adapted[known < 0]))


def clusterer_for(evidence: Evidence, path: np.ndarray, adapted: np.ndarray | None = None) -> Clusterer:
    vectors = evidence.vectors[path]
    return clusterer_of(path, vectors, vectors if adapted is None else adapted[path], evidence.examples)


def pair_bonus(lattice: Lattice, path: np.ndarray, labels: np.ndarray) -> np.ndarray:
    """Nats for each glyph that would join two of the path's, where those two keep turning up together.

    A symbol in two parts misleads the segmenter the same way each time, so only the whole page can tell.
    """
    first, second, counts = labels[:-1], labels[1:], np.bincount(labels)
    pairs = first * len(counts) + second
    together = np.bincount(pairs)[pairs] - 1
    association = np.log((together + 0.5) / (counts[first] * counts[second] / len(labels) + 0.5))
    uses = np.maximum(counts[first], counts[second]) * np.where(first == second, 0.6, 1)  # halves may look alike
    inseparable = together > np.maximum(_INSEPARABLE * uses, _FEWEST_PAIRS)
    nats = _PAIR_WEIGHT * np.maximum(association - _PAIR_FLOOR, 0) + _INSEPARABLE_NATS * inseparable
    place = np.full(lattice.ends.max() + 1, np.nan)
    place[lattice.starts[path]], place[-1] = np.arange(len(path)), len(path)
    joins, bonus = place[lattice.ends] - place[lattice.starts] == 2, np.zeros(len(lattice.starts))
    bonus[joins] = nats[place[lattice.starts[joins]].astype(int)]
    return bonus


def transcribe_glyphs(evidence: Evidence, recut: bool = True, first: Clusterer | None = None) -> Clusterer:
    """`first` is the clusterer of the likeliest glyphs, where the caller has it already."""
    lattice = evidence.lattice
    clusterer = first or clusterer_for(evidence, lattice.likeliest)
    bonus = np.zeros(len(lattice.glyphs))
    for _ in range(_ROUNDS if recut else 0):
        grouping = clusterer.grouping("usual")
        bonus = np.maximum(bonus, pair_bonus(lattice, grouping.path, clusterer.grouping("coarse").labels))
        fits = fits_of(evidence, grouping)
        counts = evidence.examples.counts_with(grouping.labels, fits.scores.shape[1])
        shares = np.log((counts + 0.5) / counts.sum())
        symbol = np.concatenate([(block + shares).argmax(axis=1) for block in np.array_split(fits.scores, 16)])
        fit = fits.scores[np.arange(len(symbol)), symbol]
        share = np.where(fit > fits.outlier, shares[symbol], np.log(0.02))
        path = best_path(
            lattice.starts, lattice.ends, evidence.cut_scores(np.maximum(fit, fits.outlier)) + share + bonus
        )
        settled = len(np.setdiff1d(path, clusterer.path)) <= 0.002 * len(path)
        clusterer = clusterer_for(evidence, path, fits.vectors)
        if settled:
            break
    return clusterer
