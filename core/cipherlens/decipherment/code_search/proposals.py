"""Changes that no sampling of single codes would find: a new code of several signs, and a letter moved to another
polyphone. Each is kept only if the evidence rises."""

from collections import Counter
from dataclasses import replace

import numpy as np

from ...language.ngrams import STEPS_PER_NAT
from .reading import CodeReading
from .redivision import Entry, lexicon_of, redivided
from .refining import best_of, refined
from .sampler import Schedule
from .spelling import trace

_CANDIDATES, _FEWEST_USES = 12, 3
_NATS_PER_BREAK = 1.5  # what the letters after an unknown word lose with their context
_NATS_PER_JOINED = 3.0  # against a key in which one code is two others run together
_GUESS = Schedule(0.4, 0.0, 6, 0.0)


def _costly_runs(reading: CodeReading) -> list[tuple[str, float]]:
    """The runs of signs that would save most by being codes, each with its cost as one."""
    book, units = reading.book, reading.key[reading.book.tokens]
    signs, cuts = book.division.signs, book.division.cuts
    counts = np.append(book.counts, 1)
    shared = np.where(
        reading.vocabulary.lengths[reading.key] > 0, np.bincount(reading.key, counts)[reading.key], len(units)
    )
    spent = trace(reading.vocabulary.language, units)[1] / STEPS_PER_NAT + np.log(shared / counts)[book.tokens]
    running = np.interp(np.arange(len(signs) + 1), cuts, np.r_[0, np.cumsum(spent)])
    starts, lengths = np.nonzero(signs.pieces.at[:, :4] >= 0)
    pieces = signs.pieces.at[starts, lengths]
    uses = np.bincount(pieces, minlength=len(signs.pieces))
    costs = np.log(len(units) / uses.clip(1))
    saved = np.bincount(pieces, running[starts + lengths + 1] - running[starts], len(uses)) - uses * (
        costs + _NATS_PER_BREAK
    )
    saved[book.pieces], saved[uses < _FEWEST_USES] = 0, 0
    return [(signs.name_of(piece), costs[piece]) for piece in np.argsort(-saved)[:_CANDIDATES] if saved[piece] > 8]


def with_new_codes(reading: CodeReading, rng: np.random.Generator) -> CodeReading:
    for name, cost in _costly_runs(reading):
        lexicon = lexicon_of(reading)
        lexicon.entries.append(Entry(name, None, cost - _NATS_PER_BREAK))
        trial = redivided(redivided(reading, lexicon=lexicon).sampled(_GUESS, rng))
        reading = best_of(reading, trial)
    return reading


def with_codes_split(reading: CodeReading, rng: np.random.Generator) -> CodeReading:
    """Two codes that often stand together pass for one of a syllable. All such are split at once."""
    book, lexicon = reading.book, lexicon_of(reading)
    usual = {name for name, count in zip(book.names, book.counts, strict=True) if count >= _FEWEST_USES}
    joined = {
        name
        for name, free, unit in zip(book.names, reading.free, reading.key, strict=False)
        if free
        and reading.vocabulary.lengths[unit] > 1
        and any({name[:at], name[at:]} <= usual for at in range(1, len(name)))
    }
    if not joined:
        return reading
    lexicon = replace(lexicon, entries=[entry for entry in lexicon.entries if entry.name not in joined])
    trial = redivided(redivided(reading, lexicon=lexicon).sampled(_GUESS, rng))
    return trial if trial.evidence > reading.evidence - _NATS_PER_JOINED * len(joined) else reading


def without_long_codes(reading: CodeReading, rng: np.random.Generator) -> CodeReading:
    """A few long codes make others of their length cheap, so they can only be given up together."""
    book, lexicon = reading.book, lexicon_of(reading)
    lengths = book.division.signs.pieces.length[book.pieces]
    usual = np.bincount(lengths, book.counts, 2).argmax()
    long = {
        name for name, length, free in zip(book.names, lengths, reading.free, strict=True) if free and length > usual
    }
    if not long:
        return reading
    entries = [entry for entry in lexicon.entries if entry.name not in long]
    new_costs = {length: costs + _NATS_PER_JOINED * (length > usual) for length, costs in lexicon.new_costs.items()}
    trial = refined(redivided(reading, lexicon=replace(lexicon, entries=entries, new_costs=new_costs)), rng)
    return trial if trial.evidence > reading.evidence - 3 * _NATS_PER_JOINED else reading


def with_letters_moved(reading: CodeReading) -> CodeReading:
    """Each letter in turn may be written as any polyphone, and moves to the other one that is then read as it most."""
    for letter in reading.vocabulary.model.alphabet.letters:
        values = {name: tuple(text for text in texts if text != letter) for name, texts in reading.table.values.items()}
        lexicon = lexicon_of(reading)
        others = [name for name, texts in reading.table.values.items() if letter not in texts]
        lexicon.entries.extend(Entry(name, letter, 0.0) for name in others)
        loose = redivided(reading, lexicon=lexicon)
        texts = (loose.vocabulary.texts[unit] for unit in loose.key)
        uses = Counter(
            {n: k for n, k, text in zip(loose.book.names, loose.book.counts, texts, strict=False) if text == letter}
        )
        for name in [name for name, _ in uses.most_common(2) if name in others][:1]:
            table = replace(
                reading.table, values={n: t for n, t in (values | {name: (*values[name], letter)}).items() if t}
            )
            reading = best_of(reading, redivided(replace(reading, table=table)))
    return reading
