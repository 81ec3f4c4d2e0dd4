"""Batches for the embedder: pairs of crops of one symbol, among other symbols of the same alphabet."""

from dataclasses import replace

import cv2
import numpy as np

from cipherlens.features.crops import square_crop

from .synthetic.library import Library
from .synthetic.pen import Inked, Pen, ink_symbol, random_pen
from .synthetic.symbols import Symbol, random_symbols, symbols_from, with_lookalikes
from .synthetic.wear import captured, faded

SYMBOLS_PER_HAND = 16


def _with_fragment(glyph: Inked, other: Inked, body: float, rng: np.random.Generator) -> np.ndarray:
    """The glyph as a wrong cut leaves it, with a sliver of a neighbour on one side."""
    reach = max(3, int(body * rng.uniform(0.15, 0.32)))
    on_left = rng.random() < 0.5
    sliver = other.ink[:, -reach:] if on_left else other.ink[:, :reach]
    pad = max(*sliver.shape, int(2 * body))
    canvas = np.pad(glyph.ink, pad)
    overlap = rng.integers(1, 4)
    x = int(pad + (glyph.core_left - sliver.shape[1] + overlap if on_left else glyph.core_right - overlap))
    y = int(np.clip(pad + glyph.middle_y - other.middle_y, 0, len(canvas) - len(sliver)))
    window = canvas[y : y + len(sliver), max(x, 0) : max(x, 0) + sliver.shape[1]]
    np.maximum(window, sliver[:, : window.shape[1]], out=window)
    x, y, width, height = cv2.boundingRect(canvas)
    return canvas[max(y - 2, 0) : y + height + 2, max(x - 2, 0) : x + width + 2]


def _worn_crop(glyph: Inked, other: Inked, body: float, rng: np.random.Generator) -> np.ndarray:
    fault, patch = rng.random(), glyph.ink
    if fault < 0.2:
        patch = _with_fragment(glyph, other, body, rng)
    elif fault < 0.32:
        lost = 2 + int(patch.shape[1] * rng.uniform(0.03, 0.16))
        if patch.shape[1] > 3 * lost:
            patch = patch[:, lost:] if rng.random() < 0.5 else patch[:, :-lost]
    elif fault < 0.38:
        spot = (int(rng.integers(patch.shape[1])), int(rng.integers(patch.shape[0] // 3, patch.shape[0])))
        patch = cv2.circle(patch.copy(), spot, int(rng.integers(1, 3)), int(rng.choice([0, 255])), -1)
    ink = patch.astype(np.float32) / 255
    if rng.random() < 0.65:
        severity = rng.random()
        worn = captured(faded(ink, severity, rng) if rng.random() < 0.5 else ink, severity, rng)
        ink = worn if worn.sum() > 0.3 * ink.sum() else ink
    return square_crop(ink, body)


def _hand_symbols(library: Library, rng: np.random.Generator) -> list[Symbol]:
    if "omniglot" not in library.alphabets or rng.random() < 0.68:
        symbols = random_symbols(library, rng, 40)
        picks = [symbols[index] for index in rng.permutation(len(symbols))[:SYMBOLS_PER_HAND]]
        return with_lookalikes(picks, rng, 0.3)
    alphabet = library.alphabets["omniglot"][rng.integers(len(library.alphabets["omniglot"]))]
    shapes = [alphabet[index] for index in np.resize(rng.permutation(len(alphabet)), SYMBOLS_PER_HAND)]
    turn = int(rng.integers(8))
    return [replace(symbol, turn=turn) for symbol in symbols_from(shapes, rng)]


def _nearby_pen(pen: Pen, rng: np.random.Generator) -> Pen:
    """One page can hold several pens, so a pair seldom shares exactly one."""
    pen = random_pen(rng) if rng.random() < 0.3 else pen
    return replace(
        pen,
        width=min(0.27, pen.width * rng.lognormal(-0.15, 0.2)),
        slant=0.5 * pen.slant + rng.normal(0, 0.05),
        tremor=pen.tremor + 0.015,
    )


def pair_batch(library: Library, rng: np.random.Generator, hands: int) -> tuple[np.ndarray, list[Symbol]]:
    """Crops, where 2i and 2i + 1 both show the i-th symbol returned."""
    crops, shown = [], []
    for _ in range(hands):
        pen, body = random_pen(rng), rng.uniform(14, 30)
        symbols = _hand_symbols(library, rng)
        glyphs = [ink_symbol(s, _nearby_pen(pen, rng), body, rng) for s in symbols for _ in range(2)]
        crops += [_worn_crop(glyph, glyphs[rng.integers(len(glyphs))], body, rng) for glyph in glyphs]
        shown += symbols
    return np.stack(crops), shown
