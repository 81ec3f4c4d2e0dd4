"""A window on a real page, stretched and slanted at random, in the form that generated writing has."""

import cv2
import numpy as np

from ..synthetic.writing import PlacedGlyph, Writing
from .glyphs import LabelledPage
from .pages import FULL_INK


def _centre(page: LabelledPage, rng: np.random.Generator) -> np.ndarray:
    """Mostly on the text; otherwise on a drawing, or on any dark spot such as the book's edge."""
    if (kind := rng.random()) < 0.08 and page.drawings:
        polygon = page.drawings[rng.integers(len(page.drawings))]
        return rng.uniform(polygon.min(axis=0), polygon.max(axis=0))
    if kind < 0.16:
        y, x = (rng.integers(side, size=200) for side in page.dark.shape)
        darkest = (page.dark[y, x] * (page.owner[y, x] == -1)).argmax()
        return np.array([x[darkest], y[darkest]], float)
    glyph = page.glyphs[rng.integers(len(page.glyphs))]
    return np.array([glyph.left, page.middle_of(glyph)]) + rng.normal(0, 25, 2)


def window_on(page: LabelledPage, shape: tuple[int, int], glyph_size: float, rng: np.random.Generator) -> Writing:
    """Its `ink` is all that is dark, glyph or not, and a glyph's `symbol` is its number on the page.

    A share is mirrored, so that less is learned of Latin as such.
    """
    stretch, slant = rng.lognormal(0.02, 0.15), rng.choice([rng.normal(0, 0.06), rng.uniform(0, 0.45)], p=[0.7, 0.3])
    mirror = np.diag([-1 if rng.random() < 0.1 else 1, 1])
    linear = glyph_size / page.glyph_size * np.array([[stretch, -slant], [rng.normal(0, 0.025), 1 / stretch]]) @ mirror
    shift = np.array(shape[::-1]) / 2 - linear @ _centre(page, rng)
    matrix = np.column_stack([linear, shift + linear @ (0.5, 0.5) - 0.5])  # OpenCV names pixel centres
    dark = cv2.convertScaleAbs(cv2.warpAffine(page.dark, matrix, shape[::-1]), alpha=255 / FULL_INK)
    owner = cv2.warpAffine(page.owner, matrix, shape[::-1], flags=cv2.INTER_NEAREST, borderValue=-1).astype(np.int32)
    seen = np.unique(owner[owner >= 0])
    # Neighbours just outside the window show where its first and last glyphs end.
    near = np.unique(np.clip(seen[:, None] + np.arange(-1, 2), 0, len(page.glyphs) - 1))
    owner[owner >= 0] = np.searchsorted(near, owner[owner >= 0])
    rows = {row: number for number, row in enumerate(sorted({page.glyphs[index].row for index in near}))}
    courses = [(page.middles[row] + (0, 0.5)) @ linear.T + shift for row in rows]
    glyphs = []
    for index in near.tolist():
        glyph, course = page.glyphs[index], courses[rows[page.glyphs[index].row]]
        left, right = np.sort(np.interp([glyph.left, glyph.right], page.middles[glyph.row][:, 0], course[:, 0]))
        spaced = page.glyphs[(index + (mirror[0, 0] < 0)) % len(page.glyphs)].space_before
        glyphs.append(PlacedGlyph(index, rows[glyph.row], left, right, glyph_size, spaced, True, glyph.sure))
    middles = [np.interp(np.arange(shape[1]), *course[:: mirror[0, 0]].T) for course in courses]
    return Writing(dark, owner, glyphs, middles, [])
