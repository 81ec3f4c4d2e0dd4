"""Tiles for the segmenter: real pages, generated ciphers, and cipher written into either kind of clear text."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import cv2
import numpy as np

from cipherlens.segmentation.maps import GLYPH_PIXELS

from .hands.collection import RealInk
from .hands.glyphs import NO_GLYPH
from .hands.windows import window_on
from .segmenter_targets import Targets, targets_of
from .synthetic.clutter import box_around, clutter, ragged_edge, speckled_band
from .synthetic.library import Library
from .synthetic.real_symbols import ink_any
from .synthetic.wear import broken, captured, faded, thinned, without_hairlines
from .synthetic.writing import WORD_GAP, Hand, Writing, write, write_row
from .training_hands import accented_hand, cipher_hand, script_hand

TILE = (160, 256)
_BROKEN_SHARE = 0.3  # of all tiles, whose strokes get gaps and less other wear
_MIXED_SHARE = 0.2  # of the tiles of clear text, which get stretches of cipher


@dataclass(frozen=True)
class Tile:
    ink: np.ndarray  # TILE, uint8
    targets: np.ndarray  # (len(Targets), *TILE)
    row_pitch: float
    real: bool = False


def endless_text(hand: Hand, rng: np.random.Generator) -> Iterator[int]:
    frequencies = 1 / (np.arange(len(hand.symbols)) + rng.uniform(3, 20))
    gap_share = 0.19 * (rng.random() < (0.85 if hand.script else 0.5))
    while True:
        for token in rng.choice(len(frequencies), 200, p=frequencies / frequencies.sum()):
            yield int(token)
            if rng.random() < gap_share:
                yield WORD_GAP


def _columns(pitch: float, rng: np.random.Generator) -> list[tuple[float, float, float, float]]:
    height, width = TILE
    inset = rng.uniform(0.08, 0.45, 4) * (rng.random(4) < 0.2)
    left = inset[0] * width or rng.uniform(-25, 3)
    top = inset[1] * height * 1.3 or rng.uniform(-0.6, 0.4) * pitch
    right, bottom = width * (1 - inset[2]), height * (1 - inset[3]) + 8
    if rng.random() < 0.05:  # a short note
        return [(rng.uniform(15, 60), top := rng.uniform(0.25, 0.6) * height, rng.uniform(170, 260), top + 1)]
    if rng.random() < 0.05:
        split, gutter = rng.uniform(0.2, 0.5) * width, rng.uniform(3.5, 5) * GLYPH_PIXELS
        return [(left, top, split, bottom), (split + gutter, top, right, bottom)]
    return [(left, top, right, bottom)] if rng.random() < 0.96 else []


def _glyph_size(rng: np.random.Generator) -> float:
    """Most tiles are near the working size; the rest teach the network to say how far off it is."""
    return float(GLYPH_PIXELS * np.exp(rng.normal(0, 0.11) if rng.random() < 0.72 else rng.uniform(-0.8, 0.8)))


def size_per_body(hand: Hand, rng: np.random.Generator) -> float:
    trial = [ink_any(symbol, hand.pen, 20, rng).ink.shape for symbol in hand.symbols[:10]]
    return float(np.median([np.sqrt(max((h - 3) * (w - 3), 25)) for h, w in trial])) / 20


def _with_cipher(page: Writing, hand: Hand, size: float, rng: np.random.Generator) -> Writing:
    """Rub out the start or the end of some rows, and write cipher there."""
    body, tokens = size * rng.uniform(0.9, 1.2) / size_per_body(hand, rng), endless_text(hand, rng)
    spans, rubbed = {}, np.zeros(len(page.glyphs) + 2, bool)  # the last two stand for no glyph
    for row in np.flatnonzero(rng.random(len(page.middles)) < 0.6).tolist():
        border, side = rng.uniform(-0.2, 1.2) * TILE[1], rng.choice([-1, 1])
        own = [n for n, glyph in enumerate(page.glyphs) if glyph.row == row and side * (glyph.left - border) > 0]
        if own:
            rubbed[own] = True
            left, right = min(page.glyphs[n].left for n in own), max(page.glyphs[n].right for n in own)
            spans[row] = left + 0.5 * size * (side > 0), right - 1.5 * size * (side < 0)
    gone = cv2.dilate(rubbed[page.owner].view(np.uint8), np.ones((5, 5), np.uint8)) > 0
    gone &= rubbed[page.owner] | (page.owner < 0)
    owner = np.where(gone, NO_GLYPH, np.where(page.owner < 0, page.owner, np.cumsum(~rubbed)[page.owner] - 1))
    kept = [glyph for glyph, out in zip(page.glyphs, rubbed, strict=False) if not out]
    page = replace(page, ink=np.where(gone, 0, page.ink), owner=owner, glyphs=kept)
    for row, span in spans.items():
        write_row(page, row, tokens, hand, body, span, rng)
    return page


def _any_hand(library: Library, real: RealInk, rng: np.random.Generator) -> Hand:
    if (kind := rng.random()) < 0.22 and library.faces:
        return script_hand(library, rng)
    return accented_hand(real, rng) if kind > 0.92 and real.alphabets else cipher_hand(library, real, rng)


def written_tile(library: Library, real: RealInk, rng: np.random.Generator) -> Tile:
    hand = _any_hand(library, real, rng)
    proportion = size_per_body(hand, rng)
    body = min(_glyph_size(rng) / proportion, 70)
    pitch = hand.row_pitch * body
    page = write(endless_text(hand, rng), hand, body, TILE, _columns(pitch, rng), rng, ragged=0.1)
    if hand.script and rng.random() < _MIXED_SHARE:
        page = _with_cipher(page, cipher_hand(library, real, rng), body * proportion, rng)
    return Tile(page.ink, targets_of(page, np.clip(page.ink / 160, 0, 1), body * proportion), pitch)


def real_tile(library: Library, real: RealInk, rng: np.random.Generator) -> Tile:
    size = _glyph_size(rng)
    page = window_on(real.pages[rng.integers(len(real.pages))], TILE, size, rng)
    if rng.random() < _MIXED_SHARE:
        page = _with_cipher(page, cipher_hand(library, real, rng), size, rng)
    return Tile(page.ink, targets_of(page, (page.owner >= 0) * np.clip(page.ink / 90, 0, 1), size), 2 * size, True)


def aged(
    ink: np.ndarray,
    row_pitch: float,
    reverse_side: np.ndarray,
    paper: np.ndarray | None,
    severity: float,
    rng: np.random.Generator,
) -> np.ndarray:
    """The darkness that a camera sees of generated `ink`, which is uint8 like that of the `reverse_side`."""
    dark = ink.astype(np.float32) / 255
    if (ageing := rng.random()) < 0.5:
        dark = faded(dark, severity, rng)
    elif ageing < 0.62:
        dark = without_hairlines(dark, 0.6 * (1 - severity), rng)
    marks = clutter(ink, row_pitch, rng)
    for share, mark in ((0.25, speckled_band), (0.1, ragged_edge), (0.15, box_around)):
        if rng.random() < share:
            marks = np.maximum(marks, mark(ink, rng))
    if paper is not None:
        marks = np.maximum(marks, np.minimum(paper, 0.2))
    if rng.random() < 0.3:
        behind = cv2.GaussianBlur(reverse_side[:, ::-1].astype(np.float32), (0, 0), rng.uniform(0.7, 2))
        marks = np.maximum(marks, behind / 255 * rng.uniform(0.06, 0.36 - 0.15 * severity))
    return captured(np.maximum(dark, marks) + 0.2 * dark * marks, severity, rng)


def worn_again(ink: np.ndarray, severity: float, rng: np.random.Generator) -> np.ndarray:
    """The same for real `ink`, which has wear of its own."""
    dark = ink.astype(np.float32) / 255
    if (pen := rng.random()) < 0.22:
        dark = thinned(dark, rng)
    elif pen < 0.4:
        dark = without_hairlines(dark, 1 - severity, rng)
    return captured(dark, 0.5 * severity, rng) if rng.random() < 0.5 else dark * rng.uniform(0.85, 1.25)


def worn(tile: Tile, reverse_side: Tile, rng: np.random.Generator) -> tuple[np.ndarray, np.ndarray]:
    """The network's input and targets. Writing is the slow part, so a tile is worn more than once."""
    severity, ink, targets = rng.random(), tile.ink, tile.targets
    if rng.random() < _BROKEN_SHARE:
        ink = (255 * broken(ink / np.float32(255), np.abs(Targets(*targets).to_row), rng)).astype(np.uint8)
        severity *= 0.6
    if tile.real:
        dark = worn_again(ink, severity, rng)
    else:
        paper = None
        if reverse_side.real:  # real paper, or its grain would tell clear text from cipher
            blank = cv2.dilate(reverse_side.targets[0], np.ones((5, 5), np.uint8)) == 0
            paper = reverse_side.ink * blank / np.float32(255)
        dark = aged(ink, tile.row_pitch, reverse_side.ink, paper, severity, rng)
    if rng.random() < 0.12:  # a page may be upside down
        dark, targets = dark[::-1, ::-1], targets[:, ::-1, ::-1].copy()
        targets[1:3] *= -1
    return dark, targets
