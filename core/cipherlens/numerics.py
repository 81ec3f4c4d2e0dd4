"""The few functions of SciPy that every page needs. Importing any part of SciPy is a sixth of a command's time.

Code that few pages reach says `import scipy`, whose parts then load on first use.
"""

from functools import cache

import numpy as np
import scipy
from numpy.typing import ArrayLike


def logit(chance: ArrayLike) -> np.ndarray:
    return np.asarray(np.log(chance) - np.log1p(np.negative(chance)))


def log_expit(odds: ArrayLike) -> np.ndarray:
    return np.asarray(-np.logaddexp(0, np.negative(odds)))


def expit(odds: ArrayLike) -> np.ndarray:
    return np.asarray(np.exp(log_expit(odds)))


def xlogy(x: ArrayLike, y: ArrayLike) -> np.ndarray:
    """x log y, and 0 where x is."""
    return np.asarray(np.multiply(x, np.log(np.where(np.equal(x, 0), 1, y))))


def gammaln(x: ArrayLike) -> np.ndarray:
    return np.asarray(scipy.special.gammaln(x))


@cache
def _bell(spread: float) -> np.ndarray:
    reach = int(4 * spread + 0.5)
    weights = np.exp(-0.5 * (np.arange(-reach, reach + 1) / spread) ** 2)
    return np.asarray(weights / weights.sum())


def smoothed(values: np.ndarray, spread: float) -> np.ndarray:
    """By a Gaussian. The first and last values go on beyond the ends."""
    reach = len(_bell(spread)) // 2
    return np.convolve(values.take(np.arange(-reach, len(values) + reach), mode="clip"), _bell(spread), "valid")


def windows(values: np.ndarray, width: int) -> np.ndarray:
    """(values, width): those around each, mirrored at the ends."""
    return np.lib.stride_tricks.sliding_window_view(np.pad(values, width // 2, "reflect"), width)


def numbered_runs(flags: np.ndarray) -> np.ndarray:
    """Each run of true flags gets a number from 1, and the others 0."""
    return np.asarray(np.cumsum(flags & ~np.r_[False, flags[:-1]]) * flags)
