"""Marks that are not text: rules, frames, drawings, page edges, stains and specks."""

import cv2
import numpy as np

from .wear import smooth_noise


def _stroke(canvas: np.ndarray, points: np.ndarray, shade: float, width: int) -> None:
    cv2.polylines(canvas, [np.rint(points * 8).astype(np.int32)], False, int(shade), width, cv2.LINE_AA, 3)


def _wander(start: np.ndarray, heading: float, steps: int, curl: float, rng: np.random.Generator) -> np.ndarray:
    turning = np.convolve(rng.normal(0, curl, steps), np.ones(7), "same")
    angles = heading + np.cumsum(turning)
    return np.asarray(start + 4 * np.cumsum(np.stack([np.cos(angles), np.sin(angles)], axis=1), axis=0))


def _rules(canvas: np.ndarray, pitch: float, rng: np.random.Generator) -> None:
    shade, width, slope = rng.uniform(50, 230), int(rng.choice([1, 1, 2])), rng.normal(0, 4)
    for y in np.arange(rng.uniform(0, pitch), len(canvas), pitch):
        _stroke(canvas, np.array([[0, y], [canvas.shape[1], y + slope]]), shade, width)
    if rng.random() < 0.25:
        for x in np.arange(rng.uniform(0, pitch), canvas.shape[1], pitch):
            _stroke(canvas, np.array([[x, 0], [x - slope, len(canvas)]]), shade, width)


def _drawing(shape: tuple[int, ...], rng: np.random.Generator) -> np.ndarray:
    canvas, kind = np.zeros(shape, np.uint8), rng.random()
    if kind < 0.5:
        for _ in range(rng.integers(3, 25)):
            start = rng.uniform(0, 1, 2) * shape[::-1]
            path = _wander(start, rng.uniform(0, 7), int(rng.integers(15, 80)), rng.uniform(0, 0.08), rng)
            _stroke(canvas, path, rng.uniform(130, 255), int(rng.integers(1, 8)))
        return canvas
    # Stretched noise looks like wood grain, hatching or the edges of a book's leaves.
    squeeze = [(1, 1), (1, 12), (12, 1), (1, 4)][rng.integers(4)]
    small = (shape[0] // squeeze[0] + 2, shape[1] // squeeze[1] + 2)
    texture = cv2.resize(smooth_noise(small, rng.choice([1.2, 2, 3, 5, 8, 14]), rng), shape[::-1])
    return np.clip(rng.uniform(-60, 200) + rng.uniform(30, 160) * texture, 0, 255).astype(np.uint8)


def speckled_band(text: np.ndarray, rng: np.random.Generator) -> np.ndarray:
    """What a threshold makes of a shadow or a leaf's edge, level like a row but clear of the text."""
    y = np.arange(len(text), dtype=np.float32)[:, None]
    density = np.exp(-0.5 * ((y - rng.uniform(0, len(text))) / rng.uniform(4, 16)) ** 2) * rng.uniform(1.2, 3)
    noise = smooth_noise(text.shape, rng.uniform(1.2, 3.5), rng) + 0.5 * smooth_noise(text.shape, 14, rng)
    free = cv2.dilate(text, np.ones((25, 41), np.uint8)) == 0
    return np.asarray(np.clip(2 * (noise + density - 2.6), 0, 1) * free * (density > 0.1))


def ragged_edge(text: np.ndarray, rng: np.random.Generator) -> np.ndarray:
    """The gutter's shadow after a threshold, which the first or last glyphs of the rows run into."""
    left, _, width, _ = cv2.boundingRect(text)
    side = rng.choice([-1, 1])
    inwards = side * (np.arange(text.shape[1], dtype=np.float32) - (left + width * (side < 0))) - rng.uniform(-10, 6)
    density = 3.5 * np.clip(-inwards / rng.uniform(2, 9) + 0.5, -1, 1) * (inwards > -rng.uniform(4, 30))
    noise = smooth_noise(text.shape, rng.uniform(1.2, 3), rng) + 0.6 * smooth_noise(text.shape, 25, rng)
    return np.asarray(np.clip(2 * (noise + density - 1.8), 0, 1) * (density > 0))


def box_around(text: np.ndarray, rng: np.random.Generator) -> np.ndarray:
    """A frame with round corners, as of a label, a cartouche or a slip of paper in a drawing."""
    left, top, width, height = cv2.boundingRect(text)
    across, down, radius = rng.uniform(3, 22), rng.uniform(4, 35), rng.uniform(1, 14)
    turns = np.linspace(0, 2 * np.pi, 24, endpoint=False) + 0.13
    ways = np.column_stack([np.cos(turns), np.sin(turns)])
    reach = np.array([width / 2 + across, height / 2 + down]) - radius
    path = (left + width / 2, top + height / 2) + np.sign(ways) * reach + radius * ways
    canvas = np.zeros_like(text)
    _stroke(canvas, np.vstack([path, path[:1]]), rng.uniform(150, 255), int(rng.integers(1, 4)))
    return canvas / np.float32(255)


def clutter(text: np.ndarray, row_pitch: float, rng: np.random.Generator) -> np.ndarray:
    """Float darkness to lay over a page whose text ink (uint8) is given."""
    canvas = np.zeros_like(text)
    size = np.array(text.shape[::-1])
    x, y, width, height = cv2.boundingRect(text)
    if rng.random() < 0.55:
        margin = int(rng.integers(2, 25))
        free = np.ones_like(text)
        free[max(y - margin, 0) : y + height + margin, max(x - margin, 0) : x + width + margin] = 0
        if rng.random() < 0.3:  # only a band of it shows, as along a page's edge
            reach = margin + int(rng.integers(6, 30))
            free[: max(y - reach, 0)] = free[y + height + reach :] = 0
            free[:, : max(x - reach, 0)] = free[:, x + width + reach :] = 0
        if free.any():
            canvas = _drawing(text.shape, rng) * (free if width else 1)
    if rng.random() < 0.3:
        sides = [((x, -9), 1.57), ((x + width, -9), 1.57), ((-9, y), 0), ((-9, y + height), 0)]
        for start, heading in sides:
            if rng.random() < 0.6:
                path = _wander(start + rng.normal(0, 5, 2), heading, int(size.max() / 4) + 9, 0.0005, rng)
                _stroke(
                    canvas,
                    path + rng.normal(0, rng.uniform(0, 1.3), path.shape),
                    rng.uniform(120, 255),
                    int(rng.integers(1, 9)),
                )
    if rng.random() < 0.12:
        _rules(canvas, row_pitch * rng.choice([1, 1, rng.uniform(0.7, 1.4)]), rng)
    for _ in range(rng.poisson(0.3)):
        path = _wander(rng.random(2) * size, rng.uniform(0, 7), int(rng.integers(15, 70)), 0.008, rng)
        _stroke(canvas, path, rng.uniform(60, 200), int(rng.integers(1, 3)))
    for _ in range(int(rng.choice([0, 0, 5, 20, 70]))):
        speck = rng.random(2) * size + rng.normal(0, rng.uniform(0.2, 1.3), (2, 2))
        _stroke(canvas, speck, rng.uniform(70, 255), 2 if rng.random() < 0.15 else 1)
    marks = canvas.astype(np.float32) / 255
    if rng.random() < 0.4:
        marks += np.clip(smooth_noise(text.shape, rng.uniform(8, 60), rng) - 0.5, 0, 1.5) * rng.uniform(0.03, 0.2)
    return marks
