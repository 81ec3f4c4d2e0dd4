"""Large arrays are kept at half precision. Without AVX-512, NumPy converts fifteen times as slowly as OpenCV 4 or 5."""

import cv2
import numpy as np

_SCALAR = 4  # OpenCV may take an array of up to this many values for one colour


def to_half(singles: np.ndarray) -> np.ndarray:
    if singles.size <= _SCALAR:
        return singles.astype(np.float16)
    flat = singles.reshape(-1, singles.shape[-1])
    half = cv2.convertFp16(flat) if hasattr(cv2, "convertFp16") else cv2.add(flat, 0, dtype=cv2.CV_16F)
    return np.asarray(half).view(np.float16).reshape(singles.shape)


def to_single(halves: np.ndarray) -> np.ndarray:
    """`halves` is (rows, columns)."""
    if halves.size <= _SCALAR:
        return halves.astype(np.float32)
    if hasattr(cv2, "convertFp16"):
        return np.asarray(cv2.convertFp16(halves.view(np.int16)))
    return np.asarray(cv2.add(halves, 0, dtype=cv2.CV_32F))
