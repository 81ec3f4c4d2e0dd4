"""Peaks along a row. SciPy has the same in `signal`, which takes as long to import as a page takes to read."""

import numpy as np

from ..compiled import compiled


@compiled
def _prominences(values: np.ndarray, peaks: np.ndarray, prominences: np.ndarray) -> None:
    for number in range(len(peaks)):
        height, base = values[peaks[number]], -np.inf
        for step in range(-1, 2, 2):
            at, lowest = peaks[number], height
            while 0 <= at < len(values) and values[at] <= height:
                at, lowest = at + step, min(lowest, values[at])
            base = max(base, lowest)
        prominences[number] = height - base


def summits(values: np.ndarray, least: float = -np.inf) -> np.ndarray:
    """The places that are higher than both neighbours, and the middles of such plateaus."""
    steps = np.flatnonzero(np.diff(values))
    rises = values[steps + 1] > values[steps]
    tops = np.flatnonzero(rises[:-1] & ~rises[1:])
    places = (steps[tops] + 1 + steps[tops + 1]) // 2
    return places[values[places] >= least]


def peaks(values: np.ndarray, prominence: float, least: float = -np.inf) -> np.ndarray:
    """The summits from which the values fall by `prominence` on both sides. Of two that are two apart, the higher."""
    places = summits(values := values.astype(np.float64), least)
    kept, crowded = np.ones(len(places), bool), np.flatnonzero(np.diff(places) < 3)
    for peak in sorted({*crowded, *crowded + 1}, key=lambda peak: -values[places[peak]]):
        if kept[peak]:
            kept[np.abs(places - places[peak]) == 2] = False
    _prominences(values, places, prominences := np.zeros(len(places)))
    return places[kept & (prominences >= prominence)]
