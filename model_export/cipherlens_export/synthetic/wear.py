"""What age, paper and cameras do to ink. Images here are float darkness: 0 is paper, 1 full ink."""

import cv2
import numpy as np


def smooth_noise(shape: tuple[int, ...], grain: float, rng: np.random.Generator) -> np.ndarray:
    """Noise of about unit spread that varies over `grain` pixels."""
    coarse = rng.standard_normal((int(shape[0] / grain) + 2, int(shape[1] / grain) + 2), dtype=np.float32)
    return cv2.resize(coarse, (shape[1], shape[0]), interpolation=cv2.INTER_CUBIC)


def without_hairlines(ink: np.ndarray, kept: np.ndarray | float, rng: np.random.Generator) -> np.ndarray:
    """A broad nib's thin strokes may all but vanish, which leaves a letter in pieces. `kept` is their strength."""
    broad = cv2.morphologyEx(ink, cv2.MORPH_OPEN, np.ones((rng.integers(1, 4), 3), np.uint8))
    return np.maximum(broad, ink * np.clip(kept, 0.05, 1)) if broad.sum() > 0.55 * ink.sum() else ink


def faded(ink: np.ndarray, severity: float, rng: np.random.Generator) -> np.ndarray:
    """Uneven ink: pale patches, flakes, and hairlines that fade before the broad strokes."""
    patches = smooth_noise(ink.shape, rng.uniform(10, 70), rng)
    flakes = smooth_noise(ink.shape, rng.uniform(1.5, 5), rng)
    strength = np.clip(1 - severity * (0.3 + 0.22 * patches + rng.uniform(0.05, 0.3) * flakes), 0.12, 1.1)
    if rng.random() < 0.5:
        strength *= np.minimum(1, 1 - 0.8 * severity + 1.3 * severity * cv2.blur(ink, (4, 4)))
    if rng.random() < 0.5:
        ink = without_hairlines(ink, 1 - severity + 0.2 * flakes, rng)
    return np.asarray(ink * strength)


def broken(ink: np.ndarray, reach: np.ndarray, rng: np.random.Generator) -> np.ndarray:
    """With gaps where the pen ran light: in thin strokes, and in those far from their row.

    `reach` is each pixel's distance from the middle of its row, in glyphs.
    """
    thinness = 1 - cv2.dilate(cv2.blur(ink, (5, 5)), np.ones((3, 3), np.uint8)) / max(float(ink.max()), 0.1)
    on_stem = (reach > 0.5) & (reach < 1.3)
    risk = 2.2 * thinness + rng.uniform(0, 1.2) * on_stem + 0.55 * smooth_noise(ink.shape, rng.uniform(3, 7), rng)
    worn = np.quantile(risk[ink > 0.3], rng.uniform(0.78, 0.96)) if np.any(ink > 0.3) else np.inf
    return np.asarray(ink * np.clip(4 * (worn - risk) + 0.5, 0.04, 1), np.float32)


def thinned(ink: np.ndarray, rng: np.random.Generator) -> np.ndarray:
    """As a finer pen would have written it: each stroke keeps only its ridge."""
    soft = cv2.GaussianBlur(ink, (0, 0), 0.9)
    ridge = soft / (cv2.dilate(soft, np.ones((3, 3), np.uint8)) + 0.01)
    return np.asarray(np.minimum(1.2 * ink * ridge ** rng.uniform(2, 5), 1))


def thresholded(dark: np.ndarray, severity: float, rng: np.random.Generator) -> np.ndarray:
    """In black and white. Whoever scanned it chose a threshold that keeps most of the writing."""
    rough = dark + severity * 0.2 * smooth_noise(dark.shape, rng.uniform(1.3, 3), rng) * np.sqrt(np.abs(dark))
    threshold = rng.uniform(0.22, 0.45) * np.clip(1.15 * np.percentile(dark[::2, ::2], 97), 0.6, 1)
    return cv2.GaussianBlur((rough > threshold).astype(np.float32), (0, 0), 0.55)


def captured(dark: np.ndarray, severity: float, rng: np.random.Generator) -> np.ndarray:
    """As a camera or a black-and-white scanner would record it."""
    if rng.random() < 0.5:
        dark = cv2.GaussianBlur(dark, (0, 0), rng.uniform(0.4, 0.7 + 0.7 * severity))
    if rng.random() < 0.25:
        return thresholded(dark, severity, rng)
    grain = smooth_noise(dark.shape, rng.uniform(1, 3), rng) * rng.uniform(0, 0.07 * severity + 0.005)
    return np.clip(dark * rng.uniform(0.85, 1.35) + grain, 0, 1.25)
