"""Tables whose codes rise with the alphabet, in one series or several."""

import numpy as np

from .vocabulary import LETTER, Vocabulary

NO_NUMBER = 10**6  # ranks from here on are of codes that are no numbers
_GAPS = 12  # between the numbers of two neighbouring codes; from here on, a gap says nothing of their order
_OUT_OF_ORDER = 0.08  # chance that a code starts a new series or is misplaced
_SYLLABLE_STEP = 0.011  # of the whole alphabet, from one number to the next, in a table of about 150 entries
_LETTER_STEP = 0.55  # letters from one number to the next: two homophones each, or thereabouts
_SPREAD, _BEND = 0.045, 0.025  # of the whole alphabet: how far one code, and a whole stretch, stray from their places
_latest: dict[tuple[str | None, ...], np.ndarray] = {}  # the costs for one vocabulary, which take 20 MB


def alphabet_places(vocabulary: Vocabulary) -> tuple[np.ndarray, np.ndarray]:
    """(units with letters,) each one's share of a large table, and the share of that table that comes before it."""
    spelt = vocabulary.null
    shares = vocabulary.priors[:spelt] * np.array([0.25, 0.6, 0.6])[vocabulary.kinds[:spelt]]
    shares /= shares.sum()
    order = np.argsort(np.array(vocabulary.texts[:spelt]))
    places = np.empty(spelt)
    places[order] = np.cumsum(shares[order]) - shares[order] / 2
    return shares, places


def _lift(steps: np.ndarray, scale: float, shares: np.ndarray) -> np.ndarray:
    """How much likelier each unit is after another than by itself, if steps are exponential."""
    kernel = np.where(steps >= 0, np.exp(-np.abs(steps) / scale), 0)
    return np.asarray(_OUT_OF_ORDER + (1 - _OUT_OF_ORDER) * kernel / (kernel @ shares)[:, None])


def _order_costs(vocabulary: Vocabulary) -> np.ndarray:
    shares, places = alphabet_places(vocabulary)
    spelt, letters = len(shares), int((vocabulary.kinds[: len(shares)] == LETTER).sum())
    steps = places - places[:, None]
    steps[np.arange(letters, spelt), np.arange(letters, spelt)] = _SYLLABLE_STEP  # syllables have few homophones
    # Rare letters, such as j, k and w in Italian, are often left out of a table.
    ranks = np.cumsum(np.minimum(1, vocabulary.priors[:letters] * letters * 1.5))
    letter_steps = ranks - ranks[:, None]
    costs = np.zeros((_GAPS + 1, 2, spelt + 2, spelt + 2), np.float32)
    for gap in range(1, _GAPS):
        lift = _lift(steps, _SYLLABLE_STEP * (gap + 1) / 2, shares)
        of_letters = _lift(letter_steps, _LETTER_STEP * (gap + 1.5) / 2, vocabulary.priors[:letters])
        lift[:letters, :letters] = of_letters
        costs[gap, 0, :spelt, :spelt] = -np.log(lift)
        costs[gap, 1] = costs[gap, 0].T
    return costs


def order_costs(vocabulary: Vocabulary) -> np.ndarray:
    """(gaps, 2, searched units, searched units) nats for the second unit after the first, and before it."""
    searched = vocabulary.texts[: len(vocabulary.priors)]
    if (costs := _latest.get(searched)) is None:
        _latest.clear()
        costs = _latest[searched] = _order_costs(vocabulary)
    return costs


def one_part_hints(ranks: np.ndarray, vocabulary: Vocabulary, rng: np.random.Generator) -> np.ndarray:
    """(codes, searched units) nats that hold each code near its place in the alphabet, if a random guess is right at
    where the one series from a to z starts and ends. The codes below it are free, since letters often come first."""
    shares, places = alphabet_places(vocabulary)
    numbers, hints = ranks[ranks < NO_NUMBER], np.zeros((len(ranks), len(vocabulary.priors)), np.float32)
    skipped = rng.choice([0.0, 0.0, rng.uniform(0, 0.35)]), rng.choice([0.0, rng.uniform(0, 0.1)])
    low, high = np.quantile(numbers, [skipped[0], 1 - skipped[1]])
    inside = (ranks >= low) & (ranks <= high)
    # Tables give the vowels more homophones or fewer, so the places are bent a little at random.
    along = (ranks[inside] - low) / max(high - low, 1)
    along += sum(rng.normal(0, _BEND / wave) * np.sin(np.pi * wave * along) for wave in (1, 2, 3))
    nearness = np.exp(-0.5 * ((places - along[:, None]) / _SPREAD) ** 2)
    hints[inside, : len(shares)] = -np.log(0.01 + nearness / (nearness @ shares)[:, None])
    return hints
