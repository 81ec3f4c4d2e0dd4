"""How sharp a passage is on its photo. To the networks, blurred cipher looks like joined, ordinary writing."""

import numpy as np

from ..segmentation.glyph import Glyph

_SAMPLED = 60  # glyphs of a passage


def _sharpness(glyph: Glyph) -> float:
    left, top, right, bottom = glyph.box
    shades = glyph.source.shades[top + 1 : bottom + 1, left + 1 : right + 1].astype(float)  # with what lies around it
    straight = np.diff(shades, axis=0), np.diff(shades, axis=1)
    slanting = shades[1:, 1:] - shades[:-1, :-1], shades[1:, :-1] - shades[:-1, 1:]
    steepest = [np.abs(steps).max() for steps in straight] + [np.abs(steps).max() / np.sqrt(2) for steps in slanting]
    return float(min(steepest) / max(shades.max(), 1))  # a shaken camera blurs one direction only


def sharpness_of(glyphs: list[Glyph]) -> float:
    """The share of a stroke's darkness that its edge gains within a pixel."""
    return float(np.median([_sharpness(glyph) for glyph in glyphs[:: 1 + len(glyphs) // _SAMPLED]]))
