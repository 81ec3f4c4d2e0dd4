"""A cipher's symbols: shapes given a size, a place in the row, and perhaps a mark or a twin."""

from dataclasses import dataclass, replace

import numpy as np

from .fonts import Typeface
from .library import Library
from .shapes import Shape

_ALONG = np.linspace(-1, 1, 40, dtype=np.float32)
_DOT = np.array([(x, y) for x in (-0.04, 0, 0.04) for y in (-0.04, 0, 0.04)], np.float32)
_MARKS_ABOVE = {
    "dot": _DOT,
    "two dots": np.concatenate([_DOT - (0.22, 0), _DOT + (0.22, 0)]),
    "hat": np.stack([0.3 * _ALONG, 0.28 * np.abs(_ALONG) - 0.2], axis=1),
    "bar": np.stack([0.4 * _ALONG, 0 * _ALONG], axis=1),
}
_TICKS = {"tick up": (1, -1), "tick down": (1, 1), "tick back": (-1, -1)}
MARKS = (*_MARKS_ABOVE, "underline", "stroke", *_TICKS)
INNER_DOT = "inner dot"
_MARK_SHARES = (0.25, 0.08, 0.17, 0.06, 0.18, 0.08, 0.06, 0.06, 0.06)
# Long strokes with a head, as the signs of the planets have: degrees from upright, and the head.
STEMS = {
    f"{head} stem at {turn}": (turn, head) for turn in (-25, 0, 25, 45, 180) for head in ("bare", "arrow", "cross")
}
_ENGLISH_BY_FREQUENCY = "etaoinsrhldumcfwgypbvkqxjz"


@dataclass(frozen=True)
class Symbol:
    """Measures are in body heights, from the middle of the row."""

    shape: Shape
    top: float = -0.5
    bottom: float = 0.5
    stretch: float = 1.0
    turn: int = 0  # one of the eight flips and quarter turns
    mark: str = ""
    partner: "Symbol | None" = None  # the right half of a symbol in two parts
    placed: bool = False  # the drawings already sit in the row, as a typeface's do

    @property
    def identity(self) -> tuple[object, ...]:
        return self.shape.name, self.turn, self.mark, self.partner and self.partner.identity

    def points(self, rng: np.random.Generator) -> np.ndarray:
        """One more drawing of this symbol."""
        points = self.shape.drawings[rng.integers(len(self.shape.drawings))]
        if not self.placed:
            points = self._fitted(points)
        if self.partner:
            right = self.partner.points(rng)
            shift = points[:, 0].max() - right[:, 0].min() + rng.uniform(-0.05, 0.18)
            points = np.concatenate([points, right + np.array([shift, 0], np.float32)])
        if self.mark:
            points = np.concatenate([points, _mark_points(self.mark, points, rng)], dtype=np.float32)
        return points

    def _fitted(self, points: np.ndarray) -> np.ndarray:
        if self.turn & 4:
            points = points[:, ::-1]
        width, height = 2 * np.abs(points).max(axis=0)
        tall = self.bottom - self.top
        scale_y = tall / max(height, 0.62)
        scale_x = min(self.stretch * tall**0.35 / max(height, 0.62), 1.9 / max(width, 0.1))
        scale = np.array([scale_x * (-1) ** self.turn, scale_y * (-1) ** (self.turn >> 1)], np.float32)
        return points * scale + np.array([0, (self.top + self.bottom) / 2], np.float32)


def _stem_points(degrees: float, head: str, base: np.ndarray, rng: np.random.Generator) -> np.ndarray:
    angle, length = np.radians(degrees + rng.normal(0, 6)), rng.uniform(0.8, 1.9)
    along, across = np.array([np.sin(angle), -np.cos(angle)]), np.array([np.cos(angle), np.sin(angle)])
    root = base[(base @ along - 0.5 * np.abs((base - base.mean(axis=0)) @ across)).argmax()]
    parts = [root + np.outer(np.linspace(0, length, 110), along)]
    if head != "bare":
        back = 0.3 * length if head == "cross" else 0.45 * np.abs(_ALONG)
        parts.append(root + np.outer(_ALONG * rng.uniform(0.3, 0.5), across) + np.outer(length - back, along))
    return np.concatenate(parts)


def _emptiest_spot(base: np.ndarray) -> np.ndarray:
    low, high = base.min(axis=0), base.max(axis=0)
    spots = low + (high - low) * (np.indices((4, 4)).reshape(2, -1).T / 6 + 0.25)
    return np.asarray(spots[np.linalg.norm(spots[:, None] - base[::4], axis=2).min(axis=1).argmax()])


def _mark_points(mark: str, base: np.ndarray, rng: np.random.Generator) -> np.ndarray:
    if mark in STEMS:
        return _stem_points(*STEMS[mark], base, rng)
    if mark == INNER_DOT:
        return np.asarray(_DOT + _emptiest_spot(base))
    (left, top), (right, bottom) = base.min(axis=0), base.max(axis=0)
    middle, lift = (left + right) / 2 + rng.normal(0, 0.08), rng.uniform(0.2, 0.45)
    if mark in _MARKS_ABOVE:
        return np.asarray(_MARKS_ABOVE[mark] * rng.uniform(0.8, 1.3) + (middle, top - lift))
    if mark in _TICKS:
        corner = np.array(_TICKS[mark])
        tip = base[(base @ corner).argmax()]
        return np.asarray(tip + np.outer(_ALONG + 1, corner * (0.15, -0.15)) * rng.uniform(0.9, 1.3))
    reach = max(right - left, 0.6) * (0.48 if mark == "underline" else 0.65)
    level = bottom + 0.8 * lift if mark == "underline" else top + (bottom - top) * rng.uniform(0.3, 0.45)
    return np.stack([middle + reach * _ALONG, level + rng.normal(0, 0.04) * _ALONG], axis=1)


def _place(shape: Shape, rng: np.random.Generator, unevenness: float, stretch: float) -> Symbol:
    rises, falls = rng.random(2) < (0.4 * unevenness, 0.3 * unevenness)
    top = -0.5 - rises * rng.uniform(0.3, 1.0) + rng.normal(0, 0.04)
    bottom = 0.5 + falls * rng.uniform(0.3, 1.0) + rng.normal(0, 0.04)
    return Symbol(shape, top, bottom, stretch * rng.lognormal(0, 0.12))


def symbols_from(shapes: list[Shape], rng: np.random.Generator, unevenness: float = 0.0) -> list[Symbol]:
    """Symbols of the given shapes; `unevenness` from 0 to 1 adds ascenders and descenders."""
    stretch = float(np.clip(rng.lognormal(-0.03, 0.24), 0.55, 1.6))
    return [_place(shape, rng, unevenness, stretch) for shape in shapes]


def with_lookalikes(symbols: list[Symbol], rng: np.random.Generator, share: float) -> list[Symbol]:
    """Replace a share of the symbols with near copies of the others."""
    symbols = list(symbols)
    kept = max(1, round(len(symbols) * (1 - share)))
    for index in range(kept, len(symbols)):
        model, kind = symbols[rng.integers(kept)], rng.random()
        if kind < 0.62:
            symbols[index] = replace(model, mark=str(rng.choice(MARKS, p=_MARK_SHARES)))
        elif kind < 0.8 and not model.placed and not _is_symmetric(model.shape):
            symbols[index] = replace(model, turn=model.turn ^ int(rng.integers(1, 4)))
        elif kind > 0.86:
            narrow = replace(model, stretch=0.75 * model.stretch)
            other = symbols[rng.integers(kept)] if rng.random() < 0.6 else model
            symbols[index] = replace(narrow, partner=replace(other, stretch=0.75 * other.stretch))
    return symbols


def _is_symmetric(shape: Shape) -> bool:
    """Whether some flip leaves the shape much as it was, so that its twin would be no new symbol."""
    points = np.concatenate(shape.drawings[:6])
    grid = np.histogram2d(points[:, 0], points[:, 1], bins=5, range=[(-0.51, 0.51)] * 2)[0]
    flips = (grid[::-1], grid[:, ::-1], grid[::-1, ::-1])
    return any(np.minimum(grid, flipped).sum() > 0.72 * grid.sum() for flipped in flips)


def typeface_symbols(face: Typeface, rng: np.random.Generator, solid: bool) -> list[Symbol]:
    """A typeface's characters, roughly from the most frequent to the least."""
    forms = face.filled if solid else face.traced
    capitals = rng.random() < 0.25
    letters = _ENGLISH_BY_FREQUENCY.upper() if capitals else _ENGLISH_BY_FREQUENCY
    rest = rng.permutation([c for c in forms if c not in letters and not (capitals and c.islower())])
    characters = dict.fromkeys([*letters[:18], ".", ",", *letters[18:], *rest[:14]])
    scale = 1 / np.ptp(face.filled["H"][:, 1]) if capitals else 1.0
    shift = np.array([0, 0.5 - 0.5 * scale], np.float32)
    return [
        Symbol(Shape(f"font/{c}", [forms[c] * scale + shift], solid), placed=True) for c in characters if c in forms
    ]


def point_symbol(rng: np.random.Generator) -> Symbol:
    """A lone dot, a colon or a dash."""
    forms = (_DOT, _DOT + (0, 0.42), np.concatenate([_DOT + (0, 0.33), _DOT - (0, 0.33)]), _MARKS_ABOVE["bar"])
    kind = int(rng.integers(len(forms)))
    return Symbol(Shape(f"point/{kind}", [forms[kind].astype(np.float32)]), placed=True)


def random_symbols(library: Library, rng: np.random.Generator, count: int) -> list[Symbol]:
    """An alphabet as a cipher's inventor might put it together."""
    if library.faces and rng.random() < 0.33:
        face = library.faces[rng.integers(len(library.faces))]
        symbols = typeface_symbols(face, rng, solid=rng.random() < 0.55)[:count]
        if rng.random() < 0.55:
            return symbols
        symbols += random_symbols(Library(library.alphabets), rng, count // 2)
        symbols = [symbols[index] for index in rng.permutation(len(symbols))[:count]]
    else:
        shapes: list[Shape] = []
        sources = int(rng.choice([1, 1, 2, 4]))
        while len(shapes) < count:
            alphabet = library.pick_alphabet(rng)
            picks = rng.permutation(len(alphabet))[: count // sources + 1]
            shapes += [alphabet[index] for index in picks]
        shapes = [shapes[index] for index in rng.permutation(len(shapes))[:count]]
        symbols = symbols_from(shapes, rng, float(rng.choice([0, 0.5, 1, 1])))
    return with_lookalikes(symbols, rng, float(rng.choice([0, 0.15, 0.4])))
