"""Learn this hand's letters from the reading so far, and judge every possible glyph by them.

A kernel ridge regression on the Nyström features of each glyph's vector and surroundings. Unlike a symbol's Gaussian,
it learns what tells two letters apart, and what a wrong cut looks like. No glyph is judged by what it taught.
"""

import cv2
import numpy as np

from ...features.gaussians import squared_distances
from ...features.surroundings import surroundings_of
from ...half_precision import to_half, to_single
from ...segmentation.lattice import Lattice
from .e_step import OUTLIER, BestPath

_BLOCK = 2048  # glyphs at a time, which bounds the memory


class _Tuning:
    """All by hand, watching real ciphers and book hands at several scales."""

    landmarks: int = 800
    most_examples: int = 6000
    wrong_cuts: float = 0.5  # examples for each glyph of the reading
    surroundings_reach: float = 2.0  # the kernel's width, in variances of the features
    vector_weight: float = 0.5  # of the kernel on the embedder's vectors, beside that one
    ridge: float = 0.5
    sure: float = 0.6  # the posterior from which a glyph is an example
    folds: int = 8
    stretch: int = 16  # glyphs in a row that share a fold, since neighbours are in each other's surroundings
    floor: float = 0.1  # added to a predicted share, before its log is taken
    neutral: float = 0.38  # the predicted share that says nothing
    weight: float = 4.5
    half_trusted: int = 8  # examples of a letter


_TUNING = _Tuning()


def _examples(best: BestPath, edges: int) -> np.ndarray:
    """Glyphs that are surely read, and some wrong cuts, shuffled. The same ones at any seed."""
    rng = np.random.default_rng(0)
    sure = best.path[(best.clusters != OUTLIER) & (best.posterior > _TUNING.sure)]
    wrong = rng.permutation(np.setdiff1d(np.arange(edges), best.path))[: int(_TUNING.wrong_cuts * len(sure))]
    return rng.permutation(np.r_[sure, wrong])[: _TUNING.most_examples]


def _kernel_features(lattice: Lattice, best: BestPath) -> np.ndarray:
    """(edges, landmarks), at half precision. The product of two rows is how alike those glyphs are."""
    around, vectors = surroundings_of(lattice.glyphs), best.vectors
    landmarks = _examples(best, len(around))[: _TUNING.landmarks]
    around_landmarks = to_single(around[landmarks])
    reach = _TUNING.surroundings_reach * max(float(around_landmarks.var(axis=0).sum()), 1)

    def kernel(edges: np.ndarray) -> np.ndarray:
        by_page = np.exp(squared_distances(to_single(around[edges]), around_landmarks) / -reach)
        by_vector = np.exp(-squared_distances(vectors[edges], vectors[landmarks]))
        return np.asarray(by_page + _TUNING.vector_weight * by_vector)

    among = kernel(landmarks) + 0.01 * np.eye(len(landmarks))  # glyphs of a font may be exactly alike
    whitening = np.linalg.inv(np.linalg.cholesky(among)).T.astype(np.float32)
    features = np.empty((len(around), len(landmarks)), np.float16)
    for block in np.array_split(np.arange(len(around)), 1 + len(around) // _BLOCK):
        features[block] = to_half(kernel(block) @ whitening)
    return features


def _held_out_predictions(
    features: np.ndarray, folds: np.ndarray, examples: np.ndarray, targets: np.ndarray
) -> np.ndarray:
    """(edges, classes), given `targets` (examples, classes). Each fold is predicted from the others."""
    known = to_single(features[examples])
    gram = known.T @ known + _TUNING.ridge * np.eye(known.shape[1], dtype=np.float32)
    sums, predictions = known.T @ targets, np.zeros((len(features), targets.shape[1]), np.float32)
    for fold in np.unique(folds):
        own = folds[examples] == fold
        left_out = known[own]
        _, weights = cv2.solve(
            gram - left_out.T @ left_out, sums - left_out.T @ targets[own], flags=cv2.DECOMP_CHOLESKY
        )
        predictions[folds == fold] = to_single(features[folds == fold]) @ weights
    return predictions


class SecondLook:
    def __init__(self, lattice: Lattice, best: BestPath) -> None:
        self._features = _kernel_features(lattice, best)
        self._folds = np.searchsorted(lattice.ends[best.path], lattice.ends) // _TUNING.stretch % _TUNING.folds

    def nats(self, best: BestPath, key: np.ndarray) -> np.ndarray:
        """(edges, units): for each glyph's being each of the `key`'s distinct units, as `best` teaches."""
        read_as = np.full(len(self._features), -1)
        read_as[best.path] = best.units
        examples, units = _examples(best, len(read_as)), np.unique(key)
        targets = (read_as[examples, None] == units).astype(np.float32)
        shares = _held_out_predictions(self._features, self._folds, examples, targets).clip(0, 1)
        trust = targets.sum(axis=0) / (targets.sum(axis=0) + _TUNING.half_trusted)
        odds = np.log((shares + _TUNING.floor) / (_TUNING.neutral + _TUNING.floor))
        return np.asarray(_TUNING.weight * trust * odds)
