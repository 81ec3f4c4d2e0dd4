"""A decoded page."""

from dataclasses import dataclass

import numpy as np


@dataclass(frozen=True)
class Photo:
    grey: np.ndarray  # uint8, upright as a viewer shows it, perhaps reduced
    width: int  # before any reduction: results are given in these pixels
    height: int
    warnings: tuple[str, ...] = ()
