"""How well a piece of writing is in focus."""

import cv2
import numpy as np

_TOP = 98  # the percentile that stands for the most, so that one speck does not


def sharpness_of(dark: np.ndarray) -> float:
    """The share of a stroke's darkness that its edge gains within a pixel."""
    dark = cv2.GaussianBlur(dark.astype(np.float32), (0, 0), 0.7)  # or grain would pass for edges
    slanting = (dark[1:, 1:] - dark[:-1, :-1]) / np.sqrt(2), (dark[1:, :-1] - dark[:-1, 1:]) / np.sqrt(2)
    # A shaken camera blurs one direction only.
    steepest = min(np.percentile(abs(steps), _TOP) for steps in (np.diff(dark, axis=0), np.diff(dark), *slanting))
    return float(steepest / max(np.percentile(dark, _TOP), 1e-3))
