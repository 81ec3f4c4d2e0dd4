"""The hands that the networks learn from, beyond those that write test pages."""

from dataclasses import replace
from string import ascii_letters

import numpy as np

from .hands.collection import RealInk
from .synthetic.families import family_shapes
from .synthetic.fonts import Typeface
from .synthetic.library import Library
from .synthetic.pen import Pen
from .synthetic.real_symbols import RealSymbol, as_cipher, under_marks
from .synthetic.shapes import Shape, stave_shape, unit_box
from .synthetic.symbols import (
    INNER_DOT,
    MARKS,
    STEMS,
    Symbol,
    point_symbol,
    random_symbols,
    symbols_from,
    typeface_symbols,
)
from .synthetic.writing import Hand, random_hand


def digit_symbols(faces: list[Typeface], rng: np.random.Generator) -> list[Symbol]:
    """Ten digits, some rising and some falling, each after another typeface. Scribes wrote 0 as o and 1 as i."""
    shapes = []
    for digit in ("o", str(rng.choice(["i", "l"])), *"23456789"):
        forms = [face.traced[digit] for face in faces if digit in face.traced]
        shapes.append(Shape(f"font/{digit}", [unit_box(forms[rng.integers(len(forms))])]))
    return symbols_from([shapes[index] for index in rng.permutation(10)], rng, rng.random())


def _printed_symbols(face: Typeface, count: int, rng: np.random.Generator) -> list[Symbol]:
    """A typeface's letters turned every way, so that print as such is not taken for ordinary writing."""
    shapes = [Shape(f"font/{c}", [unit_box(face.filled[c])], True) for c in rng.choice(list(ascii_letters), count)]
    return [replace(symbol, turn=int(rng.integers(1, 8))) for symbol in symbols_from(shapes, rng, rng.random())]


def with_stems(symbols: list[Symbol], rng: np.random.Generator) -> list[Symbol]:
    """Some symbols reach over their neighbours and towards the next row, where their heads must not pass for one."""
    shares = np.array([3.0 if degrees == 180 else 1.0 for degrees, _ in STEMS.values()])
    stems = rng.choice(list(STEMS), len(symbols), p=shares / shares.sum())
    return [
        replace(symbol, top=-0.5, bottom=0.5, mark=str(stem)) if rng.random() < 0.25 else symbol
        for symbol, stem in zip(symbols, stems, strict=True)
    ]


def with_accents(symbols: list[Symbol], rng: np.random.Generator) -> list[Symbol]:
    """A few shapes under a few marks, every way: neither the mark alone nor the shape alone names a symbol."""
    marks = ["", *rng.choice([*MARKS[:6], INNER_DOT], 3, replace=False)]
    return [replace(symbols[at // 3], mark=str(marks[(at + at // 12) % 4])) for at in range(len(symbols))]


def _in_majuscules(hand: Hand, rng: np.random.Generator) -> Hand:
    """Wide, round and close together, with a broad nib: the holes in a glyph are wider than the gaps beside it."""
    stretch = rng.uniform(0.95, 1.4)
    symbols = [
        replace(symbol, top=-0.5, bottom=0.5, stretch=stretch * rng.lognormal(0, 0.15))
        if isinstance(symbol, Symbol) and rng.random() < 0.85
        else symbol
        for symbol in hand.symbols
    ]
    pen = Pen(rng.uniform(0.17, 0.28), rng.uniform(0.08, 0.3), int(rng.choice([0, 165, 150])), 0, 0.025)
    return replace(hand, symbols=symbols, pen=pen, gap=rng.uniform(0, 0.2), cell=0, joins=0)


def _lettered_symbols(library: Library, rng: np.random.Generator) -> list[Symbol]:
    """Capitals and small letters, all of one height."""
    traced = library.faces[rng.integers(len(library.faces))].traced
    characters = [c.upper() if rng.random() < 0.6 else c for c in "etaoinsrumcdplqbghfvx"]
    return symbols_from([Shape(f"font/{c}", [unit_box(traced[c])]) for c in characters if c in traced], rng)


def _in_real_ink(symbols: list[RealSymbol], rng: np.random.Generator) -> Hand:
    gap, pen = rng.uniform(-0.05, 0.45), Pen(slant=max(0.0, rng.normal(0, 0.2)))
    pitch, word_gap = rng.uniform(2.1, 3.4), rng.uniform(0.5, 1.3)
    return Hand(symbols, pen, gap, word_gap=word_gap, row_pitch=pitch, bend=rng.random() ** 2)


def accented_hand(real: RealInk, rng: np.random.Generator) -> Hand:
    """A real page's commonest letters, bare and under marks, as many ciphers make their homophones."""
    common = sorted(real.alphabets[rng.integers(len(real.alphabets))], key=lambda letter: -len(letter.drawings))[:10]
    letters = [common[at] for at in rng.choice(len(common), 5, replace=False)]
    symbols = letters + under_marks(letters, 3, rng)
    return _in_real_ink([symbols[at] for at in rng.permutation(len(symbols))], rng)


def cipher_hand(library: Library, real: RealInk, rng: np.random.Generator) -> Hand:
    kind, count = rng.random(), int(rng.integers(18, 34))
    if kind < 0.22 and real.alphabets:
        return _in_real_ink(as_cipher(real.alphabets[rng.integers(len(real.alphabets))], count, rng), rng)
    if kind > 0.88 and library.faces:
        symbols = digit_symbols(library.faces, rng)
    elif 0.66 < kind < 0.72:
        symbols = symbols_from(family_shapes(rng, count), rng)
    elif 0.72 < kind < 0.8:
        symbols = symbols_from([stave_shape(rng) for _ in range(count)], rng)
    elif kind > 0.8 and library.faces:
        symbols = _printed_symbols(library.faces[rng.integers(len(library.faces))], count, rng)
    else:
        # A whole typeface would be ordinary writing, so its letters only stand among other symbols.
        symbols = random_symbols(Library(library.alphabets), rng, count)
        if library.faces and rng.random() < 0.15:
            face = library.faces[rng.integers(len(library.faces))]
            symbols += typeface_symbols(face, rng, solid=False)
            symbols = [symbols[index] for index in rng.permutation(len(symbols))[:count]]
    if rng.random() < 0.45:  # a point may be as frequent as the space that it stands for
        symbols = [point_symbol(rng)] * int(rng.choice([1, 3])) + symbols
        symbols.insert(int(rng.integers(1, 20)), point_symbol(rng))
    hand = random_hand(symbols, rng)
    if (
        habit := rng.random()
    ) > 0.8 or 0.72 < kind < 0.8:  # tall and narrow, as capitals or runes, in rows that may all but touch
        stretch = rng.uniform(0.35, 0.7)
        narrow = [replace(s, top=-0.5, bottom=0.5, stretch=stretch * rng.lognormal(0, 0.2)) for s in symbols]
        pen = replace(hand.pen, width=rng.uniform(0.04, 0.12))
        hand = replace(
            hand,
            symbols=narrow,
            pen=pen,
            gap=rng.uniform(0, 0.2),
            row_pitch=rng.uniform(1.08, rng.choice([1.35, 2.3])),
            cell=0,
        )
    elif habit < 0.35:
        hand = replace(hand, symbols=with_stems(symbols, rng), row_pitch=hand.row_pitch + rng.uniform(-0.1, 0.9))
    elif habit < 0.43:
        hand = _in_majuscules(hand, rng)
    if rng.random() < 0.15:
        hand = replace(hand, pen=replace(hand.pen, slant=rng.uniform(0.25, 0.6)))
    return hand


def script_hand(library: Library, rng: np.random.Generator) -> Hand:
    """Ordinary writing or print."""
    if rng.random() < 0.2:
        return replace(_in_majuscules(random_hand(_lettered_symbols(library, rng), rng), rng), script=True)
    face = library.faces[rng.integers(len(library.faces))]
    solid = rng.random() < 0.55
    hand = random_hand(typeface_symbols(face, rng, solid), rng)
    if hand.gap > 0.3 and rng.random() < 0.8:
        hand = replace(hand, gap=rng.uniform(0.03, 0.3))
    if not solid and rng.random() < 0.7:  # a joined-up italic
        pen = replace(
            hand.pen, width=rng.uniform(0.1, 0.24), slant=rng.uniform(0.1, 0.55), tremor=rng.uniform(0.02, 0.06)
        )
        hand = replace(hand, pen=pen, gap=rng.uniform(-0.05, 0.2), joins=rng.uniform(0.2, 1), cell=0.0)
    return replace(hand, script=True)
