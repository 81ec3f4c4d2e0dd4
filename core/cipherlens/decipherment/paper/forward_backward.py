"""Exact forward-backward and Viterbi under an n-gram model, for any likelihoods of letters.

`transitions` is (contexts, letters) and `likelihoods` (glyphs, letters).
Before the first glyph every context is equally likely.
"""

import numpy as np

from ...compiled import compiled_allocating


@compiled_allocating
def forward_backward(transitions: np.ndarray, likelihoods: np.ndarray) -> tuple[np.ndarray, float]:
    """Each glyph's posterior over letters, and the log likelihood."""
    (contexts, letters), length = transitions.shape, len(likelihoods)
    tails = contexts // letters  # contexts that differ only in their oldest letter lead to the same ones
    forward = np.zeros((length + 1, tails, letters), transitions.dtype)
    forward[0] = 1 / contexts
    steps, scales = transitions.reshape(letters, tails, letters), np.empty(length)
    for at in range(length):
        before, after = forward[at].reshape(letters, tails), forward[at + 1]
        for oldest in range(letters):
            for tail in range(tails):
                weight = before[oldest, tail]
                if weight > 1e-12:
                    for letter in range(letters):
                        after[tail, letter] += weight * steps[oldest, tail, letter]
        for tail in range(tails):
            for letter in range(letters):
                after[tail, letter] *= likelihoods[at, letter]
        scales[at] = after.sum()
        after /= scales[at]
    posterior = np.zeros((length, letters), transitions.dtype)
    backward, onward = np.ones((tails, letters), transitions.dtype), np.empty((tails, letters), transitions.dtype)
    for at in range(length - 1, -1, -1):
        for tail in range(tails):
            for letter in range(letters):
                posterior[at, letter] += forward[at + 1, tail, letter] * backward[tail, letter]
                onward[tail, letter] = backward[tail, letter] * likelihoods[at, letter] / scales[at]
        before, earlier = forward[at].reshape(letters, tails), backward.reshape(letters, tails)
        for oldest in range(letters):
            for tail in range(tails):
                total = transitions.dtype.type(0)
                if before[oldest, tail] > 1e-12:
                    for letter in range(letters):
                        total += steps[oldest, tail, letter] * onward[tail, letter]
                earlier[oldest, tail] = total
    return posterior, float(np.log(scales).sum())


@compiled_allocating
def viterbi(log_transitions: np.ndarray, log_likelihoods: np.ndarray) -> np.ndarray:
    (contexts, letters), length = log_transitions.shape, len(log_likelihoods)
    tails = contexts // letters
    best, came_from = np.zeros(contexts), np.zeros((length, contexts), np.uint8)
    for at in range(length):
        after = np.full(contexts, -np.inf)
        for context in range(contexts):
            for letter in range(letters):
                target = context % tails * letters + letter
                score = best[context] + log_transitions[context, letter] + log_likelihoods[at, letter]
                if score > after[target]:
                    after[target], came_from[at, target] = score, context // tails
        best = after
    path, context = np.empty(length, np.int64), int(best.argmax())
    for at in range(length - 1, -1, -1):
        path[at] = context % letters
        context = came_from[at, context] * tails + context // letters
    return path
