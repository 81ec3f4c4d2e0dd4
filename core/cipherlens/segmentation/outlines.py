"""Outlines on the photo of passages of writing."""

from itertools import groupby

import cv2
import numpy as np

from ..imaging.page import Page, transformed
from .glyph import Glyph
from .maps import GLYPH_PIXELS
from .rows import Line

_CELL = GLYPH_PIXELS // 2  # pixels; scraps are gathered on a grid this coarse
_NEARBY = np.ones((7, 3), np.uint8)  # cells


def passage_outline(glyphs: list[Glyph]) -> np.ndarray:
    """(corners, 2). It steps in and out with the rows, so a passage may start and end in mid-row."""
    rows = [np.array([glyph.box for glyph in own]) for _, own in groupby(glyphs, lambda glyph: glyph.source)]
    left, top, right, bottom = np.array([(*row[:, :2].min(axis=0), *row[:, 2:].max(axis=0)) for row in rows]).T
    levels = np.maximum.accumulate(np.r_[top[0], (bottom[:-1] + top[1:]) / 2, bottom[-1]])
    y = np.column_stack([levels[:-1], levels[1:]]).ravel()
    corners = np.vstack([np.column_stack([right.repeat(2), y]), np.column_stack([left.repeat(2), y])[::-1]])
    return transformed(corners, glyphs[0].source.to_photo)


def scrap_outlines(scraps: list[Line], page: Page) -> list[np.ndarray]:
    """Scraps near each other, such as the numbers down a margin, share one."""
    cells = np.zeros(np.array(page.dark.shape) // _CELL + 1, np.uint8)
    for line in scraps:
        if page.crop is None or line.sample(page.crop).mean() > 0.5:
            cells[line.y.astype(int) // _CELL, line.x // _CELL] = 1
    groups, _ = cv2.findContours(cv2.dilate(cells, _NEARBY), cv2.RETR_EXTERNAL, cv2.CHAIN_APPROX_SIMPLE)
    boxes = sorted(map(cv2.boundingRect, groups), key=lambda box: box[1])
    square = np.array([(0, 0), (1, 0), (1, 1), (0, 1)])
    return [transformed(_CELL * ((x, y + 1.5) + square * (w, h - 3)), page.to_photo) for x, y, w, h in boxes]
