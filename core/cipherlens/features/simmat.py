"""The paper's SimMat features: each glyph's peak cross-correlation with other glyphs, by FFT."""

import cv2
import numpy as np

_SIDE = 20
# The paper compares every pair. A sample of columns keeps long ciphers linear in their length.
_MOST_COLUMNS = 400


def peak_correlations(images: np.ndarray, others: np.ndarray) -> np.ndarray:
    """The maximum of the full 2-D cross-correlation of each image with each of the others."""
    from scipy import fft  # slow to load, and seldom wanted

    size = [fft.next_fast_len(2 * side - 1, real=True) for side in images.shape[1:]]
    spectra = fft.rfft2(others, size).conj()
    return np.array([fft.irfft2(fft.rfft2(image, size) * spectra, size).max(axis=(1, 2)) for image in images])


def simmat_vectors(crops: np.ndarray) -> np.ndarray:
    """Scaled like the network's vectors, so that the same clustering serves."""
    images = np.stack([cv2.resize(crop, (_SIDE, _SIDE), interpolation=cv2.INTER_AREA) for crop in crops])
    images = images.astype(np.float32)
    images /= np.maximum(np.linalg.norm(images, axis=(1, 2), keepdims=True), 1)
    similarities = peak_correlations(images, images[:: 1 + len(images) // _MOST_COLUMNS])
    similarities -= similarities.mean(axis=0)
    return np.asarray(similarities / np.maximum(np.linalg.norm(similarities, axis=1, keepdims=True), 1e-6))
