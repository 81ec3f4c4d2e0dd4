"""A number for each glyph, by which a key knows it again on the same photo. It tells nothing of the glyph's place."""

from collections.abc import Sequence
from weakref import WeakKeyDictionary

import numpy as np

from .glyph import Glyph, KeptAtoms, RowInk

_ODD = np.uint64(0x9E3779B97F4A7C15)
_SUMS: WeakKeyDictionary[RowInk, list[int]] = WeakKeyDictionary()  # several stages of one call ask


def _running_sums(atoms: KeptAtoms) -> list[int]:
    """(atoms + 1,): of the hashes of their pixels' places, so that any run of atoms costs one subtraction."""
    mixed = (atoms.x.astype(np.uint64) << np.uint64(20) | atoms.y.astype(np.uint64)) * _ODD
    hashes = (mixed ^ mixed >> np.uint64(29)) * _ODD >> np.uint64(32)
    return [0, *np.cumsum(hashes)[atoms.firsts[1:] - 1].tolist()]


def fingerprints_of(glyphs: Sequence[Glyph]) -> np.ndarray:
    """(glyphs,), of 32 bits."""
    for source in {glyph.source for glyph in glyphs}:
        if source not in _SUMS:
            _SUMS[source] = _running_sums(source.atoms)
    return np.array([_SUMS[g.source][g.end_atom] - _SUMS[g.source][g.first_atom] for g in glyphs], np.int64) % 2**32
