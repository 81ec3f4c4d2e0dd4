"""Divide a run of glyphs into stretches of two kinds."""

import numpy as np


def stretches(nats: np.ndarray, switch: np.ndarray) -> np.ndarray:
    """(glyphs,): whether each is of the other kind, by Viterbi.

    `nats` is each one's evidence for that, and `switch` the cost of a change of kind before it.
    """
    costs, leads = switch.tolist(), [0.0]  # of the best path that ends in the other kind, over the best that does not
    for own, cost in zip(nats.tolist(), costs, strict=True):
        leads.append(own + min(max(leads[-1], -cost), cost))
    other = [lead > 0 for lead in leads[1:]]
    for at in range(len(other) - 2, -1, -1):
        if abs(leads[at + 1]) <= costs[at + 1]:
            other[at] = other[at + 1]
    return np.array(other, bool)
