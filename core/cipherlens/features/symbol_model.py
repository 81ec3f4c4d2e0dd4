"""What the symbols of this hand look like, learned from the current grouping of its glyphs."""

from dataclasses import dataclass, field

import numpy as np

from .clustering import means_of
from .gaussians import squared_distances

# All by hand.
# The Gaussians have heavy tails (Student's t), since a blot or a bad cut is far from every symbol.
_SHARPNESS = 7.0  # nats for each unit of log squared distance, far out
_TAIL = 1.0  # usual squared distances, within which the score is nearly flat
_TIGHTEST = 0.06  # squared distance; even print is not trusted to vary less
_OUTLIER = 0.75  # squared distance at which a glyph is as likely to be a symbol seen nowhere else
_SHRINKAGE = 4.0  # mean variances added to each direction, before the hand's metric divides by it


@dataclass(frozen=True)
class Examples:
    """Drawings whose symbol is known, from a key. They take the first cluster numbers."""

    vectors: np.ndarray = field(default_factory=lambda: np.zeros((0, 0), np.float32))
    labels: np.ndarray = field(default_factory=lambda: np.zeros(0, np.int64))
    counts: np.ndarray = field(default_factory=lambda: np.zeros(0))  # how often each symbol has been seen

    @property
    def symbols(self) -> int:
        return len(self.counts)

    def counts_with(self, labels: np.ndarray, clusters: int) -> np.ndarray:
        return np.bincount(labels, minlength=clusters) + np.pad(self.counts, (0, clusters - self.symbols))

    def before(self, vectors: np.ndarray, labels: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        return np.vstack([self.vectors.reshape(-1, vectors.shape[1]), vectors]), np.r_[self.labels, labels]


@dataclass(frozen=True)
class Fits:
    scores: np.ndarray  # log likelihood of each glyph under each symbol, 0 for a usual match
    outlier: float  # the same for a glyph of no known symbol
    vectors: np.ndarray  # in the hand's own metric


def hand_metric(vectors: np.ndarray, labels: np.ndarray) -> np.ndarray:
    """A projection that shrinks the directions in which this writer's drawings of one symbol vary."""
    residuals = vectors - means_of(vectors, labels, labels.max() + 1)[labels]
    variances, directions = np.linalg.eigh(residuals.T @ residuals / len(vectors))
    floor = _SHRINKAGE * (1 + 400 / len(vectors)) * max(variances.mean(), _TIGHTEST / len(variances))
    projection = directions / np.sqrt(variances + floor)
    kept = np.sqrt(vectors.var(axis=0).sum() / max((vectors @ projection).var(axis=0).sum(), 1e-9))
    return np.asarray(projection * kept, np.float32)


def fit_symbols(vectors: np.ndarray, path: np.ndarray, labels: np.ndarray, clusters: int, examples: Examples) -> Fits:
    """Score every glyph. One on the path is left out of its own symbol, or it would vouch for itself."""
    members, member_labels = examples.before(vectors[path], labels)
    projection = hand_metric(members, member_labels)
    vectors, counts = vectors @ projection, np.bincount(member_labels, minlength=clusters)
    distances = squared_distances(vectors, means_of(members @ projection, member_labels, clusters))
    own = counts[labels]
    left_out = np.where(own > 1, distances[path, labels] * own / np.maximum(own - 1, 1), 99)
    distances *= (counts / (counts + 1)).astype(np.float32)  # a mean of few drawings is itself uncertain
    distances[:, counts == 0] = 99
    distances[path, labels] = left_out
    usual = max(float(np.median(left_out[own > 1])) if np.any(own > 1) else 0, _TIGHTEST)

    def score(distance: np.ndarray) -> np.ndarray:
        """In place: a long cipher's table is large."""
        distance /= usual
        distance += _TAIL
        distance /= 1 + _TAIL
        np.log(distance, out=distance)
        distance *= -_SHARPNESS
        return distance

    return Fits(score(distances), float(score(np.array(min(_OUTLIER, 0.2 + 2.5 * usual)))), vectors)
