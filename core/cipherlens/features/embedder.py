"""The Siamese network's tower, run by onnxruntime."""

import numpy as np

from ..networks import run_network

DIMENSIONS = 128
_BATCH = 32


def embed_crops(crops: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """A unit vector for each square crop, and (crops, 3) opinions.

    Those are the log odds of one whole glyph and of ordinary writing, and the log of the squared distance at which
    the vector is expected from its symbol's.
    """
    batches = (crops[start : start + _BATCH, None] for start in range(0, len(crops), _BATCH))
    output = np.concatenate([run_network("embedder", batch / np.float32(255)) for batch in batches])
    return output[:, :DIMENSIONS], output[:, DIMENSIONS:]
