"""Tiles of worn, crowded writing for the segmenter, with the maps that it should answer."""

from collections.abc import Iterator
from dataclasses import dataclass

import cv2
import numpy as np

from cipherlens.segmentation.maps import GLYPH_PIXELS

from .synthetic.clutter import clutter
from .synthetic.library import Library
from .synthetic.pen import ink_symbol
from .synthetic.symbols import point_symbol, random_symbols
from .synthetic.wear import captured, faded
from .synthetic.writing import WORD_GAP, Hand, Writing, random_hand, write

TILE = (160, 256)


@dataclass(frozen=True)
class Tile:
    ink: np.ndarray
    targets: np.ndarray  # the maps of `cipherlens.segmentation.maps`, then where the gap map counts
    row_pitch: float


def _endless_text(hand: Hand, rng: np.random.Generator) -> Iterator[int]:
    frequencies = 1 / (np.arange(len(hand.symbols)) + rng.uniform(3, 20))
    gap_share = rng.choice([0, 0.17])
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
    if rng.random() < 0.05:
        split, gutter = rng.uniform(0.2, 0.5) * width, rng.uniform(3.5, 5) * GLYPH_PIXELS
        return [(left, top, split, bottom), (split + gutter, top, right, bottom)]
    return [(left, top, right, bottom)] if rng.random() < 0.96 else []


def _targets(page: Writing, size: float) -> np.ndarray:
    maps = np.zeros((7, *TILE), np.float32)
    ink, to_centre, to_row, row_line, gap, scale, gap_counts = maps
    ink[:] = np.clip(page.ink / 160, 0, 1)
    scale[:] = np.log(size / GLYPH_PIXELS)
    if not page.glyphs:
        return maps
    lefts, rights, rows = np.array([(g.left, g.right, g.row) for g in page.glyphs]).T
    ys, xs = np.nonzero(page.owner >= 0)
    owners = page.owner[ys, xs]
    to_centre[ys, xs] = ((lefts + rights)[owners] / 2 - xs - 0.5) / GLYPH_PIXELS
    to_row[ys, xs] = (np.array(page.middles)[rows[owners].astype(int), xs] - ys - 0.5) / GLYPH_PIXELS
    x, y = np.arange(TILE[1], dtype=np.float32) + 0.5, np.arange(TILE[0], dtype=np.float32)[:, None] + 0.5
    for row, middle in enumerate(page.middles):
        if not (inside := rows == row).any():
            continue
        left, right = lefts[inside], rights[inside]
        band = np.s_[max(int(middle.min()) - 10, 0) : max(int(middle.max()) + 11, 0)]
        nearness = np.exp(-0.5 * ((y[band] - middle.astype(np.float32)) / 3) ** 2)
        np.maximum(row_line[band], nearness * ((x > left[0]) & (x < right[-1])), out=row_line[band])
        # A glyph's interior stops short of its neighbours, so that even touching ones have a gap.
        starts = np.maximum(left, np.r_[-np.inf, (left[1:] + right[:-1]) / 2])
        ends = np.minimum(right, np.r_[(left[1:] + right[:-1]) / 2, np.inf])
        inset = np.minimum(1.8, (ends - starts) / 5)
        depth = np.minimum(x - (starts + inset)[:, None], (ends - inset)[:, None] - x).max(axis=0)
        counts = (nearness > 0.1) & (x > left[0] - 8) & (x < right[-1] + 8)
        gap[band] = np.where(counts, np.clip(0.5 - depth, 0, 1), gap[band])
        gap_counts[band] += counts
    return maps


def written_tile(library: Library, rng: np.random.Generator) -> Tile:
    symbols = random_symbols(library, rng, int(rng.integers(18, 34)))
    if rng.random() < 0.4:
        symbols.insert(int(rng.choice([0, int(rng.integers(1, 20))])), point_symbol(rng))
    hand = random_hand(symbols, rng)
    trial = [ink_symbol(symbol, hand.pen, 20, rng).ink.shape for symbol in symbols[:12]]
    size_per_body = float(np.median([np.sqrt((h - 3) * (w - 3)) for h, w in trial])) / 20
    # Most tiles are near the working size; the rest teach the network to say how far off it is.
    size = GLYPH_PIXELS * np.exp(rng.normal(0, 0.11) if rng.random() < 0.87 else rng.uniform(-0.9, 0.9))
    body = min(size / size_per_body, 70)
    pitch = hand.row_pitch * body
    page = write(_endless_text(hand, rng), hand, body, TILE, _columns(pitch, rng), rng, ragged=0.1)
    return Tile(page.ink, _targets(page, body * size_per_body), pitch)


def worn(tile: Tile, reverse_side: Tile, rng: np.random.Generator) -> tuple[np.ndarray, np.ndarray]:
    """The network's input and targets. Writing is the slow part, so a tile is worn more than once."""
    dark, severity = tile.ink.astype(np.float32) / 255, rng.random()
    if rng.random() < 0.5:
        dark = faded(dark, severity, rng)
    marks = clutter(tile.ink, tile.row_pitch, rng)
    if rng.random() < 0.3:
        behind = cv2.GaussianBlur(reverse_side.ink[:, ::-1].astype(np.float32), (0, 0), rng.uniform(0.7, 2))
        marks = np.maximum(marks, behind / 255 * rng.uniform(0.06, 0.36 - 0.15 * severity))
    dark, targets = captured(np.maximum(dark, marks) + 0.2 * dark * marks, severity, rng), tile.targets.copy()
    if rng.random() < 0.15:  # a page may be upside down
        dark, targets = dark[::-1, ::-1], targets[:, ::-1, ::-1]
        targets[1:3] *= -1
    return dark, targets
