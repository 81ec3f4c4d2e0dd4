"""Find a key in which each sign stands for several letters, by annealing on the signs' trigrams."""

import numpy as np

from ...codes.signs import Signs
from ...compiled import compiled, compiled_part
from ...language.catalogue import load_model

MOST_SIGNS = 18
_RARE = 0.004  # share of the text; a rarer sign is left out of the search
_STEPS, _HEAT = 5000, 0.012  # the first temperature is in nats a sign
_SMOOTHING = 0.06  # weight of independent signs, mixed in for word codes, slips and old spelling


@compiled_part
def _fit(trigrams: np.ndarray, key: np.ndarray, counts: np.ndarray, work: np.ndarray, joint: np.ndarray) -> float:
    """log P(each sign | the two before it), where letter i is written as sign `key[i]`. `work` is (signs, letters²)."""
    letters, signs = len(key), len(counts)
    work.fill(0)
    joint.fill(1e-9)
    for first in range(letters):
        sign = np.uint32(key[first])
        for rest in range(np.uint32(letters * letters)):
            work[sign, rest] += trigrams[first, rest]
    for second in range(letters):
        for third in range(letters):
            middle, last, pair = np.uint32(key[second]), np.uint32(key[third]), np.uint32(second * letters + third)
            for row in range(np.uint32(signs)):
                joint[row, middle, last] += work[row, pair]
    total = 0.0
    for first in range(signs):
        for second in range(signs):
            both = np.float32(0)
            for third in range(signs):
                both += joint[first, second, third]
            scale, floor = np.float32(1 - _SMOOTHING) / both, np.float32(_SMOOTHING / signs)
            for third in range(signs):
                if counts[first, second, third]:
                    total += counts[first, second, third] * np.log(scale * joint[first, second, third] + floor)
    return total


@compiled
def _walk(
    trigrams: np.ndarray, keys: np.ndarray, counts: np.ndarray, work: np.ndarray, joint: np.ndarray, luck: np.ndarray
) -> float:
    """Anneal `keys[0]`, with `keys[1]` for trials and a row of `luck` (steps, 4) for each."""
    key, trial, score = keys[0], keys[1], -np.inf
    for step in range(len(luck)):
        one, other, move = int(luck[step, 0] * len(key)), int(luck[step, 1] * len(key)), luck[step, 2]
        for letter in range(len(key)):
            trial[letter] = key[letter]
            if move > 0.9 and (key[letter] == key[one] or key[letter] == key[other]):  # two signs trade all letters
                trial[letter] = key[one] + key[other] - key[letter]
        if move < 0.5:
            trial[one] = int(luck[step, 1] * len(counts))
        elif move < 0.9:
            trial[one], trial[other] = key[other], key[one]
        new = _fit(trigrams, trial, counts, work, joint)
        if new - score > luck[step, 3]:
            score = new
            for letter in range(len(key)):
                key[letter] = trial[letter]
    return score


def _anneal(trigrams: np.ndarray, counts: np.ndarray, rng: np.random.Generator) -> tuple[np.ndarray, float]:
    signs, letters, luck = len(counts), len(trigrams), rng.random((_STEPS, 4))
    luck[:, 3] = np.log1p(-luck[:, 3]) * _HEAT * counts.sum() * np.linspace(1, 0, _STEPS) ** 2
    keys, work = rng.integers(signs, size=(2, letters)), np.zeros((signs, letters**2), np.float32)
    score = _walk(trigrams, keys, counts, work, np.zeros((signs,) * 3, np.float32), luck)
    return keys[0], score


def common_kinds(signs: Signs) -> np.ndarray:
    counts = np.bincount(signs.kinds, minlength=len(signs.names))
    return np.array([kind for kind in np.flatnonzero(counts > _RARE * len(signs)) if kind != signs.unreadable], int)


def polyphonic_key(
    signs: Signs, language: str, spaced: bool, restarts: int, rng: np.random.Generator
) -> dict[str, tuple[str, ...]]:
    """The letters of each common sign, the most frequent first. If `spaced`, the space counts as a letter."""
    model, kinds = load_model(language, spaced, 3), common_kinds(signs)
    ones = model.probabilities(1)[0]
    trigrams = (ones[:, None] * model.probabilities(2)).reshape(-1, 1) * model.probabilities(3)
    numbers = np.full(len(signs.names), len(kinds))
    numbers[kinds] = np.arange(len(kinds))
    run, counts = numbers[signs.kinds], np.zeros((len(kinds) + 1,) * 3, np.float32)
    np.add.at(counts, (run[:-2], run[1:-1], run[2:]), 1)
    table, counts = trigrams.reshape(model.size, -1).astype(np.float32), counts[:-1, :-1, :-1].copy()
    found = (_anneal(table, counts, rng) for _ in range(restarts))
    key, letters = max(found, key=lambda pair: pair[1])[0], model.alphabet.letters + " "
    return {
        signs.names[kind]: tuple(letters[letter] for letter in np.argsort(-ones) if key[letter] == number)
        for number, kind in enumerate(kinds)
        if number in key
    }
