"""The Siamese network's tower, run by onnxruntime."""

import numpy as np

from ..networks import run_network

_BATCH = 32


def embed_crops(crops: np.ndarray) -> np.ndarray:
    """A unit vector for each square crop."""
    batches = (crops[start : start + _BATCH, None] for start in range(0, len(crops), _BATCH))
    return np.concatenate([run_network("embedder", batch / np.float32(255)) for batch in batches])
