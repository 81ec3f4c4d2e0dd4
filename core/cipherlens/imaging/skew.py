"""Which way the rows run."""

import numpy as np

from ..numerics import smoothed
from .ink import Marks

# Symbols on a grid line up both ways, so a page counts as sideways only on clear evidence.
_SIDEWAYS_ADVANTAGE = 1.5
_IMPULSE = np.eye(57)[28]
_STRIPE = smoothed(_IMPULSE, 0.8) - smoothed(_IMPULSE, 7)


def _stripiness(x: np.ndarray, y: np.ndarray, degrees: float) -> float:
    """How sharply the ink gathers into rows at this angle; x and y are in glyph sizes."""
    across = y * np.cos(np.radians(degrees)) - x * np.sin(np.radians(degrees))
    counts = np.bincount((5 * (across - across.min())).astype(int))
    stripes = np.convolve(counts, _STRIPE)
    return float(stripes @ stripes)


def row_angle(marks: Marks) -> float:
    x, y = (places[:: max(1, len(places) // 8000)] / marks.size for places in (marks.x, marks.y))
    return 0.0 if len(marks.boxes) < 6 else angle_of_rows(x, y)


def angle_of_rows(x: np.ndarray, y: np.ndarray) -> float:
    """Of ink at these places: degrees clockwise from level, between -45 and 135. Rows cannot show which end is up."""
    angles = np.arange(-45, 135, 1.5)
    scores = np.array([_stripiness(x, y, angle) for angle in angles])
    scores /= np.where(angles > 45, _SIDEWAYS_ADVANTAGE, 1 + np.abs(angles) / 200)
    nearby = angles[scores.argmax()] + np.arange(-1, 1.01, 0.2)
    best = float(max(nearby, key=lambda angle: _stripiness(x, y, angle)))
    square = round(best / 90) * 90.0
    return square if abs(best - square) < 0.3 else best
