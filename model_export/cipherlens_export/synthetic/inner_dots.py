"""A dot inside an outline, made with a light touch. The pen's own dots are never thinner or paler than its strokes."""

import cv2
import numpy as np
from scipy.ndimage import binary_fill_holes

_NARROWEST = 3.0  # pixels from a hollow's middle to its rim, for a dot to show in it


def _depths(ink: np.ndarray) -> np.ndarray:
    """Each enclosed pixel's distance from the strokes. A gap of a pixel does not open an outline."""
    strokes = cv2.morphologyEx((ink > 0.4 * ink.max()).view(np.uint8), cv2.MORPH_CLOSE, np.ones((2, 2), np.uint8))
    return cv2.distanceTransform((binary_fill_holes(strokes) & (strokes == 0)).view(np.uint8), cv2.DIST_L2, 5)


def has_room_for_a_dot(ink: np.ndarray) -> bool:
    return bool(_depths(ink).max() >= _NARROWEST)


def with_inner_dot(ink: np.ndarray, rng: np.random.Generator) -> np.ndarray:
    depths = _depths(ink)
    centre = rng.choice(np.argwhere(depths >= 0.8 * depths.max())) + rng.uniform(-0.3, 0.3, 2)
    radius = max(0.9, depths.max() * rng.uniform(0.15, 0.42))
    distances = np.linalg.norm(np.indices(depths.shape) - centre[:, None, None], axis=0)
    dot = np.clip(radius + 0.5 - distances, 0, 1) * rng.uniform(0.6, 1) * ink.max()
    return np.maximum(ink, dot.astype(ink.dtype))
