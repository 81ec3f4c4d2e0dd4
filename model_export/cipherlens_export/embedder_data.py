"""Batches for the embedder: pairs of crops of one symbol, among other symbols of the same alphabet."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from itertools import islice

import cv2
import numpy as np

from cipherlens.features.crops import square_crop

from .cut_glyphs import CutSymbol
from .hands.collection import RealInk
from .hands.miscuts import miscut
from .synthetic.families import family_shapes
from .synthetic.library import Library
from .synthetic.pen import Inked, Pen, ink_symbol, random_pen
from .synthetic.real_symbols import RealSymbol, ink_real_symbol, under_marks
from .synthetic.shapes import stave_shape
from .synthetic.symbols import Symbol, random_symbols, symbols_from, with_lookalikes
from .synthetic.wear import captured, faded, thinned
from .training_hands import digit_symbols, with_accents, with_stems

SYMBOLS_PER_HAND = 16
_LETTERS_PER_PAGE, _MARKED_LETTERS, _MISCUTS_PER_PAGE = 17, 4, 12
_FLAWED_WEIGHT = 4


@dataclass
class Batch:
    """Crops 2i and 2i + 1 show the same symbol. The miscuts, which have no partner, come after all the pairs."""

    crops: list[np.ndarray] = field(default_factory=list)
    identities: list[object] = field(default_factory=list)  # a crop is not pushed from others of its identity
    miscuts: list[np.ndarray] = field(default_factory=list)
    whole: list[int] = field(default_factory=list)  # the crops that the miscuts are to be told from
    script: dict[int, bool] = field(default_factory=dict)  # whether a crop is of ordinary writing, where that is plain

    @property
    def images(self) -> np.ndarray:
        """(crops, 1, CROP_PIXELS, CROP_PIXELS), as the network takes them."""
        return np.stack(self.crops + self.miscuts)[:, None] / np.float32(255)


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


def _with_intruder(ink: np.ndarray, other: np.ndarray, body: float, rng: np.random.Generator) -> np.ndarray:
    """With the end of a stroke from the row above or below, which touches it."""
    side = int(rng.choice([-1, 1]))
    ink, end = ink[::side], other[::side][-max(4, int(body * rng.uniform(0.25, 0.6))) :]
    canvas = np.pad(ink, [(len(end), 0), (0, end.shape[1])])
    y, x = int(rng.integers(4, 8)), int(rng.integers(1 + ink.shape[1] // 2))
    window = canvas[y : y + len(end), x : x + end.shape[1]]
    np.maximum(window, end[: len(window)], out=window)
    return np.ascontiguousarray(canvas[::side])


def _worn_crop(glyph: Inked, other: Inked, body: float, rng: np.random.Generator) -> np.ndarray:
    fault, patch = rng.random(), glyph.ink
    if fault < 0.2:
        patch = _with_fragment(glyph, other, body, rng)
    elif fault < 0.32:
        lost = 2 + int(patch.shape[1] * rng.uniform(0.03, 0.16))
        if patch.shape[1] > 3 * lost:
            patch = patch[:, lost:] if rng.random() < 0.5 else patch[:, :-lost]
    elif fault < 0.38:
        y, x = rng.choice(np.argwhere(patch >= patch.max() // 2))  # on a stroke: beside it, it would be a dot
        patch = cv2.circle(patch.copy(), (int(x), int(y)), int(rng.integers(1, 3)), int(rng.choice([0, 255])), -1)
    elif fault < 0.42:
        patch = _with_intruder(patch, other.ink, body, rng)
    ink = patch.astype(np.float32) / 255
    if rng.random() < 0.65:
        severity = rng.random()
        worn = captured(faded(ink, severity, rng) if rng.random() < 0.5 else ink, severity, rng)
        ink = worn if worn.sum() > 0.3 * ink.sum() else ink
    return square_crop(ink, body)


def _hand_symbols(library: Library, rng: np.random.Generator) -> list[Symbol]:
    if library.faces and rng.random() < 0.08:
        return (digit_symbols(library.faces, rng) * 2)[:SYMBOLS_PER_HAND]
    if (kind := rng.random()) < 0.14:
        return symbols_from(family_shapes(rng, SYMBOLS_PER_HAND), rng)
    if kind < 0.17:
        return symbols_from([stave_shape(rng) for _ in range(SYMBOLS_PER_HAND)], rng)
    if "omniglot" not in library.alphabets or kind < 0.8:
        symbols = random_symbols(library, rng, 40)
        picks = [symbols[index] for index in rng.permutation(len(symbols))[:SYMBOLS_PER_HAND]]
        if rng.random() < 0.25:
            return with_accents(picks, rng)
        picks = with_lookalikes(picks, rng, 0.3)
        return with_stems(picks, rng) if rng.random() < 0.2 else picks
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


def _is_script(symbol: Symbol) -> bool | None:
    """None for a Latin letter that is used as a symbol."""
    if symbol.turn or symbol.mark or symbol.partner or not re.fullmatch("font/[a-zA-Z]", symbol.shape.name):
        return False
    return symbol.placed or None


def _add_drawn_hand(batch: Batch, library: Library, rng: np.random.Generator) -> None:
    pen, body = random_pen(rng), rng.uniform(14, 30)
    symbols = [symbol for symbol in _hand_symbols(library, rng) for _ in range(2)]
    pens = [_nearby_pen(pen, rng) for _ in symbols]
    if symbols[0].shape.name.startswith("family/"):  # whoever uses such an alphabet writes its parts plainly
        pens, body = [replace(own, width=0.55 * own.width) for own in pens], max(body, 22)
    glyphs = [ink_symbol(symbol, own, body, rng) for symbol, own in zip(symbols, pens, strict=True)]
    batch.script |= {len(batch.crops) + at: kind for at, s in enumerate(symbols) if (kind := _is_script(s)) is not None}
    batch.crops += [_worn_crop(glyph, glyphs[rng.integers(len(glyphs))], body, rng) for glyph in glyphs]
    batch.identities += [symbol.identity for symbol in symbols]


def _add_real_page(batch: Batch, real: RealInk, rng: np.random.Generator) -> None:
    """Pairs never cross pages, and a page may be turned, so nothing ties a shape to a letter."""
    number, turn = rng.integers(len(real.pages)), int(rng.choice([0, 3, int(rng.integers(8))], p=[0.58, 0.07, 0.35]))
    letters, slant, body = real.alphabets[number], max(0.0, rng.normal(0, 0.2)), rng.uniform(16, 20)
    severity, fine_pen, pale = 0.6 * rng.random() * (rng.random() < 0.5), rng.random() < 0.2, rng.random() < 0.5

    def crop(symbol: RealSymbol) -> np.ndarray:
        ink = ink_real_symbol(replace(symbol, turn=turn), slant, body, rng).ink / np.float32(255)
        ink = thinned(ink, rng) if fine_pen else ink
        worn = captured(faded(ink, 1.5 * severity, rng) if pale else ink, severity, rng) if severity else ink
        return square_crop(worn if worn.sum() > 0.3 * ink.sum() else ink, 1.25 * body)

    weights = np.array([len(letter.drawings) for letter in letters]) ** 0.8
    shuffled = np.argsort(-(rng.random(len(letters)) ** (1 / weights)))
    symbols = [letters[index] for index in np.resize(shuffled, _LETTERS_PER_PAGE)]
    whole = range(len(batch.crops), len(batch.crops) + 2 * len(symbols))
    batch.script |= dict.fromkeys(whole, turn == 0) if turn != 3 else {}
    symbols += under_marks(symbols[:_MARKED_LETTERS], 2, rng)
    for symbol in symbols:
        pair = rng.choice(len(symbol.drawings), 2, replace=False)
        batch.crops += [crop(replace(symbol, drawings=[symbol.drawings[index]])) for index in pair]
        batch.identities += [symbol.letter] * 2
    if turn in (0, 3):  # wholeness is only asked of ordinary writing, either way up
        wrong = filter(None, (miscut(real.pages[number], rng) for _ in range(100 * _MISCUTS_PER_PAGE)))
        batch.miscuts += map(crop, islice(wrong, _MISCUTS_PER_PAGE))
        batch.whole += whole


def _add_cut_hand(batch: Batch, symbols: list[CutSymbol], rng: np.random.Generator) -> None:
    """Flawed crops are few, and teach the most."""
    for symbol in (symbols[at] for at in rng.permutation(len(symbols))[:SYMBOLS_PER_HAND]):
        weights = np.where(symbol.flawed, _FLAWED_WEIGHT, 1)
        first, second = np.argsort(-(rng.random(len(weights)) ** (1 / weights)))[0], rng.integers(len(weights) - 1)
        batch.crops += [symbol.crops[first], symbol.crops[second + (second >= first)]]
        batch.identities += [symbol.identity] * 2


def pair_batch(
    library: Library, real: RealInk, rng: np.random.Generator, hands: int, cut: Sequence[list[CutSymbol]] = ()
) -> Batch:
    """Half of the hands are real, where there are real pages. The `cut` ones come on top."""
    batch = Batch()
    for symbols in cut:
        _add_cut_hand(batch, symbols, rng)
    for hand in range(hands):
        if hand % 2 and real.pages:
            _add_real_page(batch, real, rng)
        else:
            _add_drawn_hand(batch, library, rng)
    return batch
