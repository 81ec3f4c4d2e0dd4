"""Find which shape is which digit, from a key that names its codes in digits: the true names spell its codes."""

import numpy as np

from ..compiled import compiled, compiled_part
from .unigram import STRAY

NAMES = "0123456789."  # the last is for dots, and whatever else is no digit
_BASE, _LONGEST = len(NAMES), 4
_EXCERPT = 500  # glyphs
_STEPS, _HEAT = 3000, 0.022  # the first temperature is in nats a glyph
_UNLISTED = 0.05  # share of the text in codes that the key lacks, or that were misread


@compiled_part
def _likelihood(shapes: np.ndarray, counts: np.ndarray, names: np.ndarray, chances: np.ndarray) -> float:
    """log P(shapes), if the codes are drawn independently. `chances` (_LONGEST, numbers) holds each by its length and
    its value in base len(NAMES). `names` (shapes + len(NAMES),) ends in scratch. This is the forward sum of
    `unigram.expected_counts`, unrolled, since it runs for every step of the annealing."""
    total, growth1, growth2, growth3, product = 0.0, 1.0, 1.0, 1.0, 1.0
    one, two, three = 0, 0, 0
    for at in range(len(shapes)):
        digit = names[shapes[at]]
        one, two, three, four = digit, one * _BASE + digit, two * _BASE + digit, three * _BASE + digit
        growth = (
            chances[0, one] + (chances[1, two] + (chances[2, three] + chances[3, four] / growth3) / growth2) / growth1
        )
        growth1, growth2, growth3, product = growth, growth1, growth2, product * growth
        if at % 16 == 15:
            total, product = total + np.log(product), 1.0
    sizes = names[len(counts) :]
    sizes.fill(0)
    for shape in range(len(counts)):
        sizes[names[shape]] += counts[shape]
    for size in sizes:
        total -= size * np.log(max(size, 1))
    return total + np.log(product)


@compiled
def _anneal(shapes: np.ndarray, counts: np.ndarray, trials: np.ndarray, chances: np.ndarray, luck: np.ndarray) -> float:
    """Anneal the names in `trials[0]`, with a row of `luck` (steps, 4) for each step."""
    names, trial, score = trials[0], trials[1], -np.inf
    for step in range(len(luck)):
        chosen, digit = int(luck[step, 0] * len(counts)), int(luck[step, 1] * _BASE)
        for shape in range(len(counts)):
            trial[shape] = names[shape]
            if luck[step, 2] < 0.6 and (names[shape] == digit or names[shape] == names[chosen]):
                trial[shape] = digit + names[chosen] - names[shape]
        trial[chosen] = digit
        new = _likelihood(shapes, counts, trial, chances)
        if new - score > luck[step, 3]:
            score = new
            for shape in range(len(counts)):
                names[shape] = trial[shape]
    return score


def _chances(codes: dict[str, float]) -> np.ndarray:
    chances, total = np.zeros((_LONGEST, len(NAMES) ** _LONGEST)), sum(codes.values())
    for name, weight in codes.items():
        if len(name) <= _LONGEST:
            chances[len(name) - 1, int(name, len(NAMES))] += weight / total
    chances += _UNLISTED * chances.sum(axis=1, keepdims=True) / 10.0 ** np.arange(1, _LONGEST + 1)[:, None]
    chances[0] += 4 * STRAY
    chances[0, NAMES.index(".")] = 0.08
    return chances


def likely_names(
    shapes: np.ndarray, digit_of: np.ndarray, codes: dict[str, float], restarts: int, rng: np.random.Generator
) -> list[np.ndarray]:
    """Distinct ways to give each shape a place in NAMES, the best first. `codes` are the key's, each with how often
    it would be used. `digit_of` (shapes,) is a first guess at which shapes belong together."""
    shapes, chances, found = shapes[:_EXCERPT], _chances(codes), {}
    counts = np.bincount(shapes, minlength=len(digit_of))
    for _ in range(restarts):
        luck = rng.random((_STEPS, 4))
        luck[:, 3] = np.log1p(-luck[:, 3]) * _HEAT * len(shapes) * np.linspace(1, 0.1, _STEPS)
        trials = np.zeros((2, len(digit_of) + len(NAMES)), np.int64)
        trials[0, : len(digit_of)] = rng.permutation(max(10, digit_of.max() + 1))[digit_of].clip(0, 10)
        score = _anneal(shapes, counts, trials, chances, luck)
        found[tuple(trials[0, : len(digit_of)])] = score
    return [np.array(names) for names in sorted(found, key=lambda names: -found[names])]
