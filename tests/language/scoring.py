"""The plain formula that the compiled loops are checked against."""

import numpy as np

from cipherlens.language.ngrams import STEPS_PER_NAT


def letter_costs(model, letters):
    """The cost in nats of each letter of a text."""
    codes, padded = np.zeros(len(letters), np.int64), np.pad(letters, (model.order - 1, 0))
    for start in range(model.order):
        codes = codes * model.size + padded[start : start + len(letters)]
    depths = np.minimum(np.arange(len(letters)), model.order - 1)
    return model.costs[model.offsets[depths] + codes] / STEPS_PER_NAT
