"""The end of a tall stroke may touch a neighbour and have lost its own hairline. Repetition can tell whose it is."""

from dataclasses import replace
from itertools import product
from statistics import median

import numpy as np

from .cuts import Atoms
from .maps import GLYPH_PIXELS
from .strips import Strip


class _Tuning:
    """By hand, on real ciphers at several scales. Sizes are in pixels."""

    height: float = 0.45 * GLYPH_PIXELS  # from the row's middle, beyond which ink is an end
    least_end: int = 15
    least_body: int = 25
    pull: float = 4.0  # how far the segmenter puts the centre of an end's glyph from that of the body's
    least_odds: float = -1.0  # of the cut on that side
    handicap: float = 1.5  # nats against the end's going to the neighbour


_TUNING = _Tuning()


def _pull(strip: Strip, own: np.ndarray, side: int) -> float:
    """Pixels to the right, for the end on this side: -1 is the head, and 1 the foot."""
    below = strip.below[own]
    end, body = own[side * below > _TUNING.height], own[np.abs(below) <= _TUNING.height]
    if len(end) < _TUNING.least_end or len(body) < _TUNING.least_body:
        return 0.0
    return float(median(strip.centre[end].tolist()) - median(strip.centre[body].tolist()))  # NumPy's is slow on few


def _loose_ends(atoms: Atoms) -> dict[int, tuple[int, int]]:
    """Each one's atom and side, by the cut that it is drawn to. A cut has one at most."""
    ends = {}
    for (atom, own), side in product(enumerate(atoms.pixels), (1, -1)):
        pull = _pull(atoms.strip, own, side)
        cut = atom + (pull > 0)
        if abs(pull) > _TUNING.pull and 0 < cut < len(atoms.pixels) and atoms.odds[cut] > _TUNING.least_odds:
            ends[cut] = atom, side
    return ends


def with_loose_ends(atoms: Atoms) -> Atoms:
    """Each becomes an atom between the two that may own it. The best cuts stay as they were."""
    pixels, lefts, rights = list(atoms.pixels), list(atoms.lefts), list(atoms.rights)
    odds, crossed = list(atoms.odds), list(atoms.crossed)
    ends = sorted(_loose_ends(atoms).items())
    for cut, (atom, side) in reversed(ends):
        own, from_left = pixels[atom], atom < cut
        is_end = side * atoms.strip.below[own] > _TUNING.height
        pixels[atom] = own[~is_end]
        pixels.insert(cut, own[is_end])
        edge = rights[atom] - 1 if from_left else lefts[atom]  # so it leaves its glyph's width as it was
        lefts.insert(cut, edge)
        rights.insert(cut, edge + 1)
        odds.insert(cut + (not from_left), odds[cut] - _TUNING.handicap)
        crossed.insert(cut, crossed[cut])
    return replace(
        atoms,
        pixels=pixels,
        lefts=np.array(lefts),
        rights=np.array(rights),
        odds=np.array(odds),
        crossed=np.array(crossed),
        loose=tuple(cut + earlier for earlier, (cut, _) in enumerate(ends)),
    )
