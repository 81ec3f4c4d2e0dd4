"""Upright rules, frames and the dark edge of a book. The segmenter sees too little of one to reject all of it."""

import cv2
import numpy as np

from .maps import GLYPH_PIXELS

# All by hand.
_DARK = 0.3
_SHORTEST = round(3.3 * GLYPH_PIXELS) | 1  # few stems are as long
_WAVER = np.ones((5, 3), np.uint8)  # a rule may have such holes, and lean as much
_REJECTED = 0.2  # share of its blot that the segmenter takes for no glyph; of a long stem it takes none


def without_rules(ink: np.ndarray, dark: np.ndarray) -> np.ndarray:
    """`ink` (height, width) is where the segmenter sees glyphs."""
    marked = (dark > _DARK).view(np.uint8)
    widened = cv2.dilate(marked, _WAVER)
    upright = cv2.morphologyEx(widened, cv2.MORPH_OPEN, np.ones((_SHORTEST, 1), np.uint8), borderValue=(0,))
    if not np.any(upright & ink):
        return ink
    count, blots = cv2.connectedComponents(marked | upright)
    own = blots[marked > 0]
    is_rule = np.bincount(own, ~ink[marked > 0], count) > _REJECTED * np.bincount(own, minlength=count)
    return np.asarray(ink & ~((upright > 0) & is_rule[blots]))
