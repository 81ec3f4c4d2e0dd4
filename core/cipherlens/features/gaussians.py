"""Gaussians over glyph vectors, with the paper's three kinds of covariance."""

from dataclasses import dataclass
from typing import Literal

import numpy as np

Covariance = Literal["diagonal", "spherical", "fixed"]
_PRIOR_GLYPHS = 8.0  # a cluster's variance leans on the page's, as if this many glyphs had shown it


def squared_distances(vectors: np.ndarray, centres: np.ndarray) -> np.ndarray:
    distances = vectors @ (-2 * centres.T) if len(centres) <= len(vectors) else (-2 * vectors) @ centres.T
    distances += np.einsum("ij,ij->i", vectors, vectors)[:, None]
    distances += np.einsum("ij,ij->i", centres, centres)
    return np.maximum(distances, 0, out=distances)


def distance_from(vectors: np.ndarray, known: np.ndarray) -> float:
    """The mean squared distance of each from the nearest that is `known`."""
    return float(squared_distances(vectors, known).min(axis=1).mean())


@dataclass(frozen=True)
class Gaussians:
    means: np.ndarray
    variances: np.ndarray  # a row for each Gaussian: one value, or one for each dimension

    def log_density(self, vectors: np.ndarray) -> np.ndarray:
        if self.variances.shape[1] == 1:
            variances = self.variances[:, 0]
            return np.asarray(
                -0.5
                * (
                    squared_distances(vectors, self.means) / variances
                    + vectors.shape[1] * np.log(2 * np.pi * variances)
                )
            )
        precisions = 1 / self.variances
        constants = np.sum(self.means**2 * precisions + np.log(2 * np.pi * self.variances), axis=1)
        return np.asarray(vectors @ (self.means * precisions).T - 0.5 * (vectors**2 @ precisions.T + constants))


def fit_gaussians(
    vectors: np.ndarray, responsibilities: np.ndarray, covariance: Covariance, fixed_variance: float = 0.02
) -> Gaussians:
    """The M step. The paper picks the fixed variance by hand; ours suits vectors of about unit length."""
    counts = responsibilities.sum(axis=0)[:, None] + 1e-9
    means = responsibilities.T @ vectors / counts
    if covariance == "fixed":
        return Gaussians(means, np.full_like(counts, fixed_variance))
    scatter = np.maximum(responsibilities.T @ vectors**2 - counts * means**2, 0)
    pooled = scatter.sum(axis=0) / len(vectors) + 1e-4
    variances = (scatter + _PRIOR_GLYPHS * pooled) / (counts + _PRIOR_GLYPHS)
    return Gaussians(means, variances if covariance == "diagonal" else variances.mean(axis=1, keepdims=True))
