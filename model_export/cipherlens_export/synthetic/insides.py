"""Twins that differ only in what their outline holds. Real dots are often lighter than strokes, and fillings patchy."""

import cv2
import numpy as np
from scipy.ndimage import binary_fill_holes

from .wear import smooth_noise

HOLLOW, DOTTED, FILLED = "hollow", "dotted", "filled"
_NARROWEST = 2.5  # pixels from a hollow's middle to its rim, for a dot to show in it


def _depths(ink: np.ndarray) -> np.ndarray:
    """Each enclosed pixel's distance from the strokes. A gap of a pixel or two does not open an outline."""
    strokes = cv2.morphologyEx((ink > 0.4 * ink.max()).view(np.uint8), cv2.MORPH_CLOSE, np.ones((2, 2), np.uint8))
    return cv2.distanceTransform((binary_fill_holes(strokes) & (strokes == 0)).view(np.uint8), cv2.DIST_L2, 5)


def _dot(depths: np.ndarray, rng: np.random.Generator) -> np.ndarray:
    centre = rng.choice(np.argwhere(depths >= 0.8 * depths.max())) + rng.uniform(-0.3, 0.3, 2)
    radius = max(0.9, depths.max() * rng.uniform(0.15, 0.42))
    distances = np.linalg.norm(np.indices(depths.shape) - centre[:, None, None], axis=0)
    return np.asarray(np.clip(radius + 0.5 - distances, 0, 1) * rng.uniform(0.6, 1))


def _filling(depths: np.ndarray, rng: np.random.Generator) -> np.ndarray:
    hollow = cv2.dilate((depths > 0).view(np.uint8), np.ones((3, 3), np.uint8)).view(bool)
    patches = smooth_noise(depths.shape, rng.uniform(2, 6), rng)
    missed = np.quantile(patches[depths > 0], 1 - rng.uniform(0, 0.35) * (rng.random() < 0.5))
    return np.asarray(hollow * np.clip(3 * (missed - patches) + 0.8, 0, 1) * rng.uniform(0.7, 1))


def has_room_inside(ink: np.ndarray) -> bool:
    return bool(_depths(ink).max() >= _NARROWEST)


def with_inside(ink: np.ndarray, inside: str, rng: np.random.Generator) -> np.ndarray:
    if inside == HOLLOW:
        return ink
    added = (_dot if inside == DOTTED else _filling)(_depths(ink), rng)
    return np.maximum(ink, (added * ink.max()).astype(ink.dtype))
