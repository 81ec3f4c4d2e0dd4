"""Cipher symbols in real ink: glyphs cut from a manuscript, then turned, mirrored, marked or paired."""

from dataclasses import dataclass, replace

import cv2
import numpy as np

from .pen import Inked, Pen, ink_symbol
from .symbols import Symbol

_MARKS = ("dot", "bar", "underline", "hat", "two dots")
_SAME_LETTER = str.maketrans("vjſꝛ", "uisr")  # which transcribers do not keep apart


@dataclass(frozen=True)
class RealSymbol:
    name: str
    drawings: list[Inked]
    body_pixels: float  # of the drawings
    turn: int = 0  # one of the eight flips and quarter turns
    mark: str = ""
    partner: "RealSymbol | None" = None  # the right half of a symbol in two parts

    @property
    def identity(self) -> tuple[object, ...]:
        return self.name, self.turn, self.mark, self.partner and self.partner.identity

    @property
    def letter(self) -> tuple[str, str]:
        """What its other forms share, which may look the same or not. An i may have a dot of its own."""
        letter = self.name[0].lower().translate(_SAME_LETTER)
        return letter, self.mark if letter != "i" else ""


def _turned(glyph: Inked, turn: int) -> tuple[np.ndarray, float]:
    ink, middle = (glyph.ink.T, glyph.ink.shape[1] / 2) if turn & 4 else (glyph.ink, glyph.middle_y)
    return ink[:: -1 if turn & 2 else 1, :: -1 if turn & 1 else 1], len(ink) - middle if turn & 2 else middle


def _mark_strokes(symbol: RealSymbol, width: int, rng: np.random.Generator) -> list[np.ndarray]:
    """In pixels from the mark's middle, for a glyph that is so wide."""
    dot, reach = np.array([(-0.5, 0), (0.5, 0)]), symbol.body_pixels * rng.uniform(0.17, 0.42)
    strokes = {
        "dot": [dot],
        "two dots": [dot - (reach, 0), dot + (reach, 0)],
        "hat": [reach * np.array([(-1, 0.3), (0, -0.8), (1, 0.3)])],
    }
    return [knots + rng.normal(0, 0.5, knots.shape) for knots in strokes.get(symbol.mark, [0.9 * width * dot])]


def _drawn(symbol: RealSymbol, rng: np.random.Generator) -> np.ndarray:
    """On a canvas whose middle is that of the row."""
    ink, middle = _turned(symbol.drawings[rng.integers(len(symbol.drawings))], symbol.turn)
    reach, above = int(4 * symbol.body_pixels), round(middle)
    ink = ink[max(above - reach, 0) : max(above + reach, 1)]
    canvas = np.zeros((2 * reach, ink.shape[1]), np.uint8)
    top = min(max(reach - above, 0), 2 * reach - len(ink))
    canvas[top : top + len(ink)] = ink
    if symbol.partner:
        right = _drawn(symbol.partner, rng)
        overlap = min(int(rng.integers(2, 6)), right.shape[1], canvas.shape[1])
        canvas = np.pad(canvas, [(0, 0), (0, right.shape[1] - overlap)])
        canvas[:, -right.shape[1] :] = np.maximum(canvas[:, -right.shape[1] :], right)
    if symbol.mark:
        canvas = np.pad(canvas, [(0, 0), (reach // 8, reach // 8)])  # a mark may be wider than its glyph
        x, y, width, height = cv2.boundingRect((canvas > 60).view(np.uint8))
        lift, centre = symbol.body_pixels * rng.uniform(0.2, 0.4), x + width * rng.uniform(0.35, 0.65)
        level = y + height + lift if symbol.mark == "underline" else y - lift
        strokes = [np.rint(knots + (centre, level)).astype(np.int32) for knots in _mark_strokes(symbol, width, rng)]
        thickness = int(rng.integers(2, 4)) + ("dot" in symbol.mark)
        cv2.polylines(canvas, strokes, False, int(0.9 * canvas.max()), thickness, cv2.LINE_AA)
    return canvas


def ink_real_symbol(symbol: RealSymbol, slant: float, body_pixels: float, rng: np.random.Generator) -> Inked:
    canvas, scale = _drawn(symbol, rng), body_pixels / symbol.body_pixels
    wide, slant = scale * rng.lognormal(0, 0.05), scale * (slant + rng.normal(0, 0.03))
    lean = abs(slant) * len(canvas)
    matrix = np.array([[wide, -slant, 2 + lean * (slant > 0)], [0, scale, 0]])
    canvas = cv2.warpAffine(canvas, matrix, (int(wide * canvas.shape[1] + lean) + 4, int(scale * len(canvas))))
    x, y, width, height = cv2.boundingRect(canvas)
    ink, middle = np.pad(canvas[y : y + max(height, 1), x : x + max(width, 1)], 1), len(canvas) / 2 - y + 1
    near = ink[np.abs(np.arange(len(ink)) - middle) < 0.6 * body_pixels]
    core = np.flatnonzero((near if near.max(initial=0) > 0.4 * ink.max() else ink).max(axis=0) >= 0.4 * ink.max())
    return Inked(ink, middle, float(core[0]), float(core[-1] + 1))


def ink_any(
    symbol: Symbol | RealSymbol, pen: Pen, body_pixels: float, rng: np.random.Generator, slope: float = 0.0
) -> Inked:
    if isinstance(symbol, RealSymbol):
        return ink_real_symbol(symbol, pen.slant, body_pixels, rng)
    return ink_symbol(symbol, pen, body_pixels, rng, slope)


def under_marks(letters: list[RealSymbol], marks: int, rng: np.random.Generator) -> list[RealSymbol]:
    """Each letter under each of some marks: neither the mark alone nor the shape alone names a symbol."""
    return [replace(letter, mark=str(mark)) for mark in rng.choice(_MARKS, marks, replace=False) for letter in letters]


def as_cipher(letters: list[RealSymbol], count: int, rng: np.random.Generator) -> list[RealSymbol]:
    """An alphabet that no longer looks Latin, so that a network cannot lean on knowing the letters."""
    symbols, letters = [], [letter for letter in letters if letter.name[0].isalpha()] or letters
    for first, second in rng.integers(len(letters), size=(count, 2)):
        symbol = replace(letters[first], turn=int(rng.integers(8)))
        if (kind := rng.random()) < 0.15:
            symbol = replace(symbol, mark=str(rng.choice(_MARKS)))
        elif kind < 0.27:
            symbol = replace(symbol, partner=replace(letters[second], turn=int(rng.integers(4))))
        symbols.append(symbol)
    return symbols
