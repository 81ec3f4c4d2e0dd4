"""Tell word gaps from the gaps between letters, where a page has any."""

import numpy as np
from scipy.special import expit

_LEAST_SEPARATION = 3.1  # of the two kinds' means, in spreads; one bell curve cut in two gives about 2.7
_SHARES = (0.05, 0.38)


def _best_split(values: np.ndarray) -> tuple[float, float, float]:
    """Separation, threshold and spread of the best division into many narrow and fewer wide values."""
    ordered = np.sort(values)
    narrow = np.arange(int(len(values) * (1 - _SHARES[1])), int(len(values) * (1 - _SHARES[0])))
    sums, wide = np.cumsum(ordered), len(values) - narrow
    low, high = sums[narrow - 1] / narrow, (sums[-1] - sums[narrow - 1]) / wide
    between = narrow * wide * (high - low) ** 2 / len(values) ** 2
    best = int(between.argmax())
    spread = float(np.sqrt(max(values.var() - between[best], 1.0)))
    threshold = 0.55 * low[best] + 0.45 * high[best]
    return float((high[best] - low[best]) / spread), float(threshold), spread


def word_gap_probabilities(gaps: np.ndarray, widths: np.ndarray) -> np.ndarray:
    """For each pair of neighbours, given the paper between them and their mean width."""
    if len(gaps) < 12:
        return np.zeros(len(gaps))
    gaps = np.clip(gaps, np.percentile(gaps, 3), np.percentile(gaps, 97))
    # On a typewriter's grid the distance between centres tells; in a free hand, the paper between.
    measures = [gaps + share * widths for share in (0, 0.5, 1)]
    (separation, threshold, spread), measure = max(((_best_split(m), m) for m in measures), key=lambda pair: pair[0])
    if separation < _LEAST_SEPARATION or separation * spread < 0.25 * np.median(widths):
        return np.zeros(len(gaps))
    return np.asarray(expit(0.8 * separation * (measure - threshold) / spread))
