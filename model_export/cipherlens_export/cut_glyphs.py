"""Pages as the shipped segmenter cuts them, with the ink that it gives to the wrong glyph."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise, starmap

import cv2
import numpy as np

from cipherlens.features.crops import square_crop
from cipherlens.segmentation.cuts import split_into_atoms
from cipherlens.segmentation.glyph import Glyph, KeptAtoms, RowInk, shades_of
from cipherlens.segmentation.layout import Place
from cipherlens.segmentation.maps import GLYPH_PIXELS, predict
from cipherlens.segmentation.rows import find_pieces, link_rows
from cipherlens.segmentation.strips import strips_of

from .hands.collection import RealInk
from .hands.windows import window_on
from .segmenter_data import aged, endless_text, size_per_body, worn_again
from .synthetic.library import Library
from .synthetic.real_symbols import RealSymbol
from .synthetic.symbols import STEMS, Symbol
from .synthetic.wear import faded, thresholded
from .synthetic.writing import Writing, write
from .training_hands import accented_hand, cipher_hand

_PAGE = (304, 400)
_LEAST_SHARE = 0.6  # of a crop's ink that is its glyph's, and of the glyph's ink that is in the crop
_CLEAN_SHARE = 0.93
_BLACK_AND_WHITE = 0.2  # share of the pages, beyond those that ageing makes so
_REAL_SHARE, _ACCENTED_SHARE = 0.25, 0.15  # of the pages


@dataclass(frozen=True)
class CutSymbol:
    identity: tuple[object, ...]
    crops: list[np.ndarray]
    flawed: list[bool]  # whether each has lost ink, or has a neighbour's


def _photographed(page: Writing, pitch: float, rng: np.random.Generator) -> np.ndarray:
    ink, severity = page.ink.astype(np.float32) / 255, rng.random()
    if rng.random() < _BLACK_AND_WHITE:
        soft = cv2.GaussianBlur(faded(ink, severity, rng), (0, 0), rng.uniform(0.4, 0.9))
        return thresholded(soft, severity, rng)
    return aged(page.ink, pitch, page.ink, None, severity, rng).astype(np.float32)


def _cut_rows(dark: np.ndarray) -> Iterator[RowInk]:
    maps, shades = predict(dark), shades_of(dark)
    for strip in strips_of([row.line for row in link_rows(find_pieces(maps))], maps, dark):
        yield RowInk(0, Place(), KeptAtoms.of(split_into_atoms(strip)), shades, np.eye(3), np.zeros(0))


def _best_cuts(page: Writing, dark: np.ndarray) -> Iterator[tuple[int, Glyph, float, float]]:
    """Each true glyph's number, the atoms that are mostly its own, and the two shares."""
    owner = np.where(page.owner >= 0, page.owner + 1, cv2.dilate((page.owner + 1).clip(0).astype(np.uint16), None))
    visible = np.bincount(owner[dark > 0.3], minlength=len(page.glyphs) + 1).clip(1)
    for row in _cut_rows(dark):
        x, y, atoms = row.atoms.x, row.atoms.y, starmap(slice, pairwise(row.atoms.firsts))
        owners, shows = owner[y, x], dark[y, x] > 0.3
        votes = np.array([np.bincount(owners[own], shows[own], len(visible)) for own in atoms])
        winners = votes.argmax(axis=1)
        for number in np.unique(winners[winners > 0]).tolist():
            first, last = np.flatnonzero(winners == number)[[0, -1]].tolist()
            ink = votes[first : last + 1].sum(axis=0)
            yield number - 1, Glyph(row, first, last + 1), ink[number] / ink.sum(), ink[number] / visible[number]


def _identity(symbol: Symbol | RealSymbol) -> tuple[object, ...]:
    return symbol.letter if isinstance(symbol, RealSymbol) and not (symbol.turn or symbol.partner) else symbol.identity


def _cut_symbols(symbols: Sequence[Symbol | RealSymbol | None], page: Writing, dark: np.ndarray) -> list[CutSymbol]:
    """`symbols` has each glyph's, where that is known."""
    found: dict[tuple[object, ...], CutSymbol] = {}
    for number, glyph, own_share, kept_share in _best_cuts(page, dark):
        if not (symbol := symbols[number]):
            continue
        has_small_mark = symbol.mark and symbol.mark not in STEMS  # without it, the crop would show a twin
        if own_share > _LEAST_SHARE and kept_share > (_CLEAN_SHARE if has_small_mark else _LEAST_SHARE):
            cut = found.setdefault(symbol.identity, CutSymbol(_identity(symbol), [], []))
            cut.crops.append(square_crop(glyph.ink, GLYPH_PIXELS))
            cut.flawed.append(bool(own_share * kept_share < _CLEAN_SHARE))
    return [cut for cut in found.values() if len(cut.crops) > 1]


def _cut_real_page(real: RealInk, rng: np.random.Generator) -> list[CutSymbol]:
    """Only letters with one form: the text does not say which a glyph has."""
    number = rng.integers(len(real.pages))
    source, letters = real.pages[number], real.alphabets[number]
    forms = Counter(letter.name.rpartition("/")[0] for letter in letters)
    known = {character: letter for letter in letters if forms[character := letter.name.rpartition("/")[0]] == 1}
    page = window_on(source, _PAGE, GLYPH_PIXELS * rng.lognormal(0, 0.09), rng)
    symbols = [known.get(source.glyphs[glyph.symbol].character) if glyph.sure else None for glyph in page.glyphs]
    return _cut_symbols(symbols, page, worn_again(page.ink, rng.random(), rng).astype(np.float32))


def cut_hand(library: Library, real: RealInk, rng: np.random.Generator) -> list[CutSymbol]:
    """The symbols that turn up twice on a page of a new cipher, or on part of a real page."""
    if (kind := rng.random() if real.pages else 1) < _REAL_SHARE:
        return _cut_real_page(real, rng)
    hand = accented_hand(real, rng) if kind < _REAL_SHARE + _ACCENTED_SHARE else cipher_hand(library, real, rng)
    body = min(GLYPH_PIXELS * rng.lognormal(0, 0.09) / size_per_body(hand, rng), 70)
    column = 8, 1.5 * GLYPH_PIXELS, _PAGE[1] - 2 * GLYPH_PIXELS, _PAGE[0] - GLYPH_PIXELS
    page = write(endless_text(hand, rng), hand, body, _PAGE, [column], rng)
    symbols = [hand.symbols[glyph.symbol] for glyph in page.glyphs]
    return _cut_symbols(symbols, page, _photographed(page, hand.row_pitch * body, rng))
