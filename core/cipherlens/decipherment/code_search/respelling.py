"""Let a key and its language choose among the readings of signs that are in doubt."""

import numpy as np

from ...codes.sign_lattice import SignLattice
from ...codes.signs import SEPARATOR
from ...codes.unigram import STRAY
from .beam import Edges, best_path
from .reading import CodeReading
from .redivision import lexicon_of, spelt

_LONE_FILLER_NATS = 4.0
_UNSEEN_NATS = 3.0  # more for a code that was seen only once, which is as likely to be a misreading


def respelt(reading: CodeReading, lattice: SignLattice) -> np.ndarray:
    """The edges of the best path. The lattice's kinds are those of the reading's signs."""
    signs, filler, entries = reading.book.division.signs, reading.filler, lexicon_of(reading).entries
    once = {
        name
        for name, count, free in zip(reading.book.names, reading.book.counts, reading.free, strict=True)
        if free and count == 1
    }
    ways = [
        (kinds, e.text, e.cost + _UNSEEN_NATS * (e.name in once))
        for e in entries
        if (kinds := tuple(spelt(signs, e.name)))
    ]
    if filler is not None:
        parted = np.mean(signs.marks[reading.book.division.cuts[:-1]] >= SEPARATOR).clip(0.02, 0.98)
        ways = [((*kinds, filler), text, cost - np.log(parted)) for kinds, text, cost in ways] + [
            (kinds, text, cost - np.log(1 - parted)) for kinds, text, cost in ways
        ]
        ways.append(((filler,), "", _LONE_FILLER_NATS))
    ways += [((kind,), None, -np.log(STRAY)) for kind in range(len(signs.names))] + [((-1,), "", 0.0)]
    codes, texts, costs = zip(*ways, strict=True)
    vocabulary = reading.vocabulary.with_texts(texts)
    runs = lattice.spelling(list(codes))
    sizes = list(map(len, runs))
    edges = Edges(
        np.concatenate([lattice.starts[run[:, 0]] for run in runs]),
        np.concatenate([lattice.ends[run[:, -1]] for run in runs]),
        np.repeat(vocabulary.numbers(texts), sizes),
        np.concatenate([lattice.costs[run].sum(axis=1) for run in runs]) + np.repeat(costs, sizes),
    )
    path, firsts = best_path(vocabulary.language, edges)[0], np.cumsum(sizes) - sizes
    owners = np.repeat(np.arange(len(runs)), sizes)[path]
    return np.concatenate([runs[way][edge - firsts[way]] for way, edge in zip(owners, path, strict=True)])
