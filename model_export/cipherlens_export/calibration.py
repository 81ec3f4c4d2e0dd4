"""Fit the verdict: learn how the signs of a reading foretell its error."""

import json
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from sklearn.neural_network import MLPClassifier

from cipherlens.verdict.calibration import Networks, predict, with_page_confidence

_WEIGHTS = {"text": 1.0, "page": 2.0, "real": 4.0}  # by hand: the cheap kinds are many, and real pages count most
_MEMBERS, _MEMBER = 8, (5, 0.7)  # each one's hidden units and penalty, by cross-validation
_NONSENSE = 0.6  # the error from which a reading is that


@dataclass(frozen=True)
class Observation:
    source: str  # a generated "text" or "page", or a passage of a "real" page
    signs: np.ndarray
    error: float
    glyph_signs: np.ndarray
    glyphs_right: np.ndarray


def _network(
    signs: np.ndarray, shares: np.ndarray, weights: np.ndarray, hidden: int, penalty: float, seed: int = 0
) -> list[np.ndarray]:
    """A network that predicts a share: each case counts once as right and once as wrong, by weight."""
    mean, spread = signs.mean(axis=0), signs.std(axis=0) + 1e-9
    model = MLPClassifier((hidden,), "tanh", solver="lbfgs", alpha=penalty, max_iter=600, random_state=seed)
    both = np.tile((signs - mean) / spread, (2, 1))
    model.fit(both, np.repeat([1, 0], len(signs)), sample_weight=np.r_[weights * shares, weights * (1 - shares)])
    first = model.coefs_[0] / spread[:, None]
    return [first, model.intercepts_[0] - mean @ first, model.coefs_[1], model.intercepts_[1]]


def _committee(signs: np.ndarray, shares: np.ndarray, weights: np.ndarray) -> list[np.ndarray]:
    """Several small networks as one, which averages their log odds. Any one alone is erratic between the cases."""
    members = [_network(signs, shares, weights, *_MEMBER, seed) for seed in range(_MEMBERS)]
    first, first_bias, second, bias = zip(*members, strict=True)
    return [np.hstack(first), np.hstack(first_bias), np.vstack(second) / _MEMBERS, np.mean(bias, axis=0)]


def page_networks(signs: np.ndarray, errors: np.ndarray, weights: np.ndarray) -> Networks:
    """One for the share of a reading that is right, and one for the chance that it is nonsense."""
    targets = {"page": 1 - errors, "nonsense": 1.0 * (errors > _NONSENSE)}
    return {name: _committee(signs, shares, weights) for name, shares in targets.items()}


def write_networks(networks: Networks, target: Path) -> None:
    rounded = {name: [part.round(5).tolist() for part in parts] for name, parts in networks.items()}
    target.write_text(json.dumps(rounded) + "\n")


def fit_verdict(seen: list[Observation], target: Path) -> None:
    signs, errors = np.array([case.signs for case in seen]), np.array([case.error for case in seen])
    networks = page_networks(signs, errors, np.array([_WEIGHTS[case.source] for case in seen]))
    pairs = zip(seen, predict(networks["page"], signs), strict=True)
    by_glyph = np.vstack([with_page_confidence(case.glyph_signs, confidence) for case, confidence in pairs])
    right = np.concatenate([case.glyphs_right for case in seen]).astype(float)
    write_networks(networks | {"glyph": _network(by_glyph, right, np.ones(len(right)), 6, 1.0)}, target)
