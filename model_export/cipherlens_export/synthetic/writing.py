"""Write a run of symbols in rows, and record where every glyph went."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import cv2
import numpy as np

from .pen import Inked, Pen, random_pen
from .real_symbols import RealSymbol, ink_any
from .symbols import Symbol

WORD_GAP = -1


@dataclass(frozen=True)
class Hand:
    """A writer's habits. Lengths are in body heights."""

    symbols: Sequence[Symbol | RealSymbol]
    pen: Pen = Pen()
    gap: float = 0.3  # below 0, neighbours overlap
    unevenness: float = 0.04
    word_gap: float = 0.9
    row_pitch: float = 2.4
    bend: float = 0.0
    cell: float = 0.0  # above 0, glyphs sit on a grid this wide
    joins: float = 0.0  # the share of glyphs tied to the one before by a hairline
    script: bool = False  # ordinary writing, rather than a cipher


@dataclass(frozen=True)
class PlacedGlyph:
    symbol: int
    row: int
    left: float  # of its core
    right: float
    size: float
    space_before: bool = False
    script: bool = False  # part of ordinary writing, rather than of a cipher
    sure: bool = True  # of its borders


@dataclass(frozen=True)
class Writing:
    ink: np.ndarray  # uint8
    owner: np.ndarray  # for each pixel an index into `glyphs`, or -1
    glyphs: list[PlacedGlyph]
    middles: list[np.ndarray]  # each row's y at every x
    tokens: list[int]  # what was used of the run, word gaps included


def random_hand(symbols: list[Symbol], rng: np.random.Generator) -> Hand:
    printed = symbols[0].shape.solid and rng.random() < 0.6
    pen = Pen(rng.uniform(0.05, 0.25), tremor=0.004) if printed else random_pen(rng)
    spacing = rng.choice(3, p=[0.45, 0.37, 0.18])
    gap = (rng.uniform(-0.08, 0.08), rng.uniform(0.08, 0.3), rng.uniform(0.3, 1.0))[spacing]
    height = np.mean([1.5 if symbol.placed else symbol.bottom - symbol.top for symbol in symbols])
    return Hand(
        symbols,
        pen,
        gap=max(gap, 0.01) if printed else gap,
        unevenness=0.012 if printed else rng.uniform(0.02, 0.1),
        word_gap=rng.uniform(0.35, 1.3),
        row_pitch=float(height + rng.uniform(0.35, 1.0) + rng.exponential(0.4)),
        bend=rng.uniform(0, 1) ** 2,
        cell=rng.uniform(1.1, 1.9) if rng.random() < 0.12 else 0.0,
        joins=rng.uniform(0.2, 0.9) if not printed and gap < 0.3 and rng.random() < 0.15 else 0.0,
    )


def _stamp(page: Writing, glyph: Inked, x: int, y: int) -> None:
    height, width = page.ink.shape
    left, top = max(x, 0), max(y, 0)
    right, bottom = min(x + glyph.ink.shape[1], width), min(y + glyph.ink.shape[0], height)
    if left < right and top < bottom:
        patch, window = glyph.ink[top - y : bottom - y, left - x : right - x], np.s_[top:bottom, left:right]
        page.owner[window][patch > page.ink[window]] = len(page.glyphs)
        np.maximum(page.ink[window], patch, out=page.ink[window])


def write_row(
    page: Writing,
    row: int,
    tokens: Iterator[int],
    hand: Hand,
    body: float,
    span: tuple[float, float],
    rng: np.random.Generator,
) -> None:
    middle, (x, end) = page.middles[row], span
    slopes, gap = np.gradient(middle), 0.0
    while x < end and (token := next(tokens, None)) is not None:
        page.tokens.append(token)
        if token == WORD_GAP:
            x += body * (hand.cell or hand.word_gap * rng.uniform(0.85, 1.25))
            gap = np.inf
            continue
        column = min(max(int(x), 0), len(middle) - 1)
        size, lift, shift = hand.unevenness * rng.standard_normal(3)
        glyph = ink_any(hand.symbols[token], hand.pen, body * (1 + 0.8 * size), rng, slopes[column])
        width = glyph.core_right - glyph.core_left
        slack = max(body * hand.cell - width, 0) / 2
        left, y = x + slack, middle[column] + lift * body
        _stamp(page, glyph, round(left - glyph.core_left), round(y - glyph.middle_y))
        if rng.random() < hand.joins and 0 < gap < 0.4:
            start = (int(left - (gap + 0.1) * body), int(y + 0.45 * body))
            cv2.line(page.ink, start, (int(left + 0.15 * body), int(y + rng.uniform(-0.3, 0.3) * body)), 200)
        extent = np.sqrt(max(glyph.ink.shape[0] - 3, 1) * max(glyph.ink.shape[1] - 3, 1))
        page.glyphs.append(PlacedGlyph(token, row, left, left + width, float(extent), bool(gap == np.inf), hand.script))
        gap = max(shift + (0 if hand.cell else hand.gap + max(hand.gap, 0) * 2 * size), -0.25 * width / body)
        x = left + width + slack + gap * body


def write(
    tokens: Iterator[int],
    hand: Hand,
    body_pixels: float,
    shape: tuple[int, int],
    columns: list[tuple[float, float, float, float]],
    rng: np.random.Generator,
    ragged: float = 0.0,
) -> Writing:
    """Fill each column (left, top, right, bottom) in turn; `ragged` is the share of rows cut short."""
    page = Writing(np.zeros(shape, np.uint8), np.full(shape, -1, np.int32), [], [], [])
    along = (np.arange(shape[1]) - shape[1] / 2) / body_pixels
    phase, period = rng.uniform(0, 7), rng.uniform(4, 10)
    sag = hand.bend * rng.normal(0, 0.13) * period * np.sin(along / period + phase)
    for left, top, right, bottom in columns:
        for y in np.arange(top, bottom, hand.row_pitch * body_pixels):
            drift = hand.unevenness * (rng.normal() + 1.5 * np.sin(along / 3 + rng.uniform(0, 7)))
            page.middles.append(y + body_pixels * (sag + drift))
            start, end = left, right
            if rng.random() < ragged:
                start, end = left + (right - left) * np.sort(rng.random(2) * (rng.random() < 0.4, 1))
            write_row(page, len(page.middles) - 1, tokens, hand, body_pixels, (start, end), rng)
    return page
