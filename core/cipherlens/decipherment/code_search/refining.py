"""Improve a reading that is roughly right, and find how sure each of its codes is."""

from dataclasses import replace

import numpy as np

from .codebook import Codebook, sample
from .reading import CodeReading
from .redivision import redivided
from .sampler import Schedule
from .word_hints import word_hints

SETTLE = Schedule(0.7, 0.1, 20, 0.3)
_SHAKE, _FREEZE = Schedule(0.9, 0.3, 50, 1.0), Schedule(0.2, 0.0, 6, 0.0)
_POSTERIOR = Schedule(0.7, 0.4, 36, 1.1)  # hotter than 1, since a model's faults add up over a code's uses
_ROUNDS, _RARE, _CHAINS = 8, 12, 12
# In a table with few syllables, one on a rare code mostly patches a spelling that the model does not know. So below
# this share of the codes, a syllable costs more nats: once, and for each use. Chosen on real and generated letters.
# The few short words that even such a table has are spared.
_FEW_SYLLABLES, _PATCH_NATS = 0.16, (2.0, 0.3)
_ENTRY_NATS = (6.0, 0.5)  # for a key's entry: once, and for each use, since a model may not know the spelling. By hand.


def best_of(*readings: CodeReading) -> CodeReading:
    return max(readings, key=lambda reading: reading.evidence)


def _rekeyed(reading: CodeReading, schedule: Schedule, rng: np.random.Generator) -> CodeReading:
    if not reading.free.any():
        return reading
    found = reading.sampled(schedule, rng).sampled(_FREEZE, rng)
    return replace(found, ordered=found.order_gain > 0 and not found.table.values)


def refined(reading: CodeReading, rng: np.random.Generator) -> CodeReading:
    """Divide with the key and find the key for that division, in turn, while the evidence rises."""
    best = best_of(reading, _rekeyed(reading, SETTLE, rng))
    if not best.may_redivide:
        return best
    for _ in range(_ROUNDS):
        before, best = best, best_of(best, _rekeyed(redivided(best), SETTLE, rng))
        if best.evidence < before.evidence + 2:
            break
    return best


def _loosened(reading: CodeReading, rng: np.random.Generator) -> np.ndarray:
    """The key with its rare codes drawn anew, since those that stand side by side hold each other to a meaning."""
    key, letters = reading.key.copy(), reading.vocabulary.model.size
    unsure = np.flatnonzero(reading.free & (reading.book.counts < _RARE))
    if reading.book.counts[unsure].sum() < len(reading.book.tokens) / 4:  # or else too little would be left
        key[unsure] = rng.choice(letters, len(unsure), p=reading.vocabulary.priors[:letters])
    return key


def polished(reading: CodeReading, rounds: int, rng: np.random.Generator) -> CodeReading:
    """Shake the key loose, with and without the order of the alphabet, and keep what is better."""
    for turn in range(rounds if reading.free.any() else 0):
        ordered = reading.ordered or (turn == 0 and not reading.table.values)
        key = _loosened(reading, rng) if turn % 2 else reading.key
        reading = best_of(reading, _rekeyed(replace(reading, key=key, ordered=ordered), _SHAKE, rng))
    return refined(reading, rng)


def transferred(reading: CodeReading, book: Codebook) -> CodeReading:
    """The key on another division. Codes that are new start as unknown."""
    meanings = reading.meanings
    key = reading.vocabulary.numbers([*map(meanings.get, book.names), None])
    return replace(reading, book=book, key=key)


def _sampled_chances(reading: CodeReading, hints: np.ndarray, chains: int, rng: np.random.Generator) -> np.ndarray:
    book, vocabulary = reading.book, reading.vocabulary
    text, clear_letters = book.text_in_context(vocabulary.model), np.arange(vocabulary.model.size)
    keys = (np.r_[_loosened(reading, rng), clear_letters] for _ in range(chains))
    runs = (sample(book, text, vocabulary, key, reading.free, _POSTERIOR, rng, reading.ordered, hints) for key in keys)
    return np.asarray(sum(runs)) / (chains * _POSTERIOR.sweeps)


def posterior(reading: CodeReading, rng: np.random.Generator) -> np.ndarray:
    """(codes, searched units) the chance of each meaning, and zeros for a code whose meaning is held fixed."""
    book, vocabulary = reading.book, reading.vocabulary
    hints = np.zeros((len(book), len(vocabulary.priors)), np.float32)
    if reading.syllable_share < _FEW_SYLLABLES:
        hints[:, vocabulary.model.size : vocabulary.null] = _PATCH_NATS[0] + _PATCH_NATS[1] * book.counts[:, None]
        hints[:, vocabulary.usual_words] = 0
    if reading.gain > 0 and reading.free.any():
        hints += word_hints(reading, _sampled_chances(reading, hints, _CHAINS // 4, rng))
    return _sampled_chances(reading, hints, _CHAINS, rng)


def chances_of_entries(reading: CodeReading, rng: np.random.Generator) -> np.ndarray:
    """(codes,) the chance that the text bears out each letter that a key gave; 1 for all other codes."""
    book, vocabulary, units = reading.book, reading.vocabulary, reading.key[:-1]
    tried = ~reading.free & (units < vocabulary.model.alphabet.space) & (not reading.table.polyphonic)
    chances = np.ones(len(book))
    if not tried.any():
        return chances
    codes, hints = np.flatnonzero(tried), np.zeros((len(book), len(vocabulary.priors)), np.float32)
    hints[codes, units[codes]] = -_ENTRY_NATS[0] - _ENTRY_NATS[1] * book.counts[codes]
    visits = sample(book, book.text(), vocabulary, reading.key.copy(), tried, _POSTERIOR, rng, hints=hints)
    chances[codes] = visits[codes, units[codes]] / _POSTERIOR.sweeps
    return chances
