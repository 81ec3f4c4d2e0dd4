"""Tell ink from paper, whatever the light."""

from dataclasses import dataclass

import cv2
import numpy as np

_FAINTEST_INK = 0.09  # share of the paper's brightness that a stroke must take away
_NEAR_STROKES, _NEAR_ROWS = 25, 130  # pixels, on a page as the segmenter sees it


@dataclass(frozen=True)
class Marks:
    """The blots of ink that could be glyphs."""

    x: np.ndarray  # (pixels,) of their ink, row by row
    y: np.ndarray
    boxes: np.ndarray  # x, y, width, height
    size: float  # of the usual one
    darkness: float  # of the heart of a stroke


def shrunk(grey: np.ndarray, scale: float, rough: bool = False) -> np.ndarray:
    """A `rough` copy is four times as quick, and will do where no thin stroke matters."""
    size = [max(1, round(side * scale)) for side in grey.shape[::-1]]
    while grey.shape[1] >= 2 * size[0] and grey.shape[0] >= 2 * size[1]:  # halving is the fast case
        grey = cv2.resize(grey, (grey.shape[1] // 2, grey.shape[0] // 2), interpolation=cv2.INTER_AREA)
    if scale >= 1:
        return cv2.resize(grey, size, interpolation=cv2.INTER_CUBIC)
    return cv2.resize(grey, size, interpolation=cv2.INTER_LINEAR if rough else cv2.INTER_AREA)


def long_side(grey: np.ndarray) -> float:
    """A strip, such as one long row, counts as a page of the same area."""
    return float(min(max(grey.shape), np.sqrt(2 * grey.size)))


def is_negative(grey: np.ndarray) -> bool:
    """Strokes are the minority: on a negative, what departs from its surroundings is lighter."""
    small = shrunk(grey, min(1, 900 / long_side(grey)), rough=True)
    surroundings = cv2.medianBlur(small[::2, ::2], 15)  # a quarter of the work
    departure = small.astype(np.float32) - cv2.resize(surroundings, small.shape[::-1])
    return bool(np.sum(np.maximum(departure, 0) ** 2) > 1.5 * np.sum(np.minimum(departure, 0) ** 2))


def paper_of(grey: np.ndarray, reach: int) -> np.ndarray:
    """The page without any mark narrower than `reach`."""
    return cv2.morphologyEx(cv2.blur(grey, (3, 3)), cv2.MORPH_CLOSE, np.ones((reach | 1, reach | 1), np.uint8))


def darkness_of(grey: np.ndarray, reach: int) -> np.ndarray:
    """The share of the light that each pixel takes away, so that shadows cancel."""
    paper = paper_of(grey, reach)
    paper = np.minimum(cv2.blur(paper, (reach // 2 | 1,) * 2), cv2.add(paper, 6))
    # Dividing by a dark desk's brightness would turn its grain into ink.
    dimmest = np.float32(max(25, 0.45 * np.percentile(paper[::5, ::5], 75)))
    dark = cv2.subtract(paper, grey, dtype=cv2.CV_32F)
    dark /= cv2.LUT(paper, np.maximum(np.arange(256, dtype=np.float32), dimmest))
    dark -= np.median(dark[::5, ::5])
    return cv2.threshold(dark, 0, 0, cv2.THRESH_TOZERO, dark)[1]


def darkened(dark: np.ndarray, outlines: list[np.ndarray], palest: float) -> np.ndarray:
    """Ink from `palest` up, in and near the outlines, is brought to about 1. Dark ink and the paper beside it stay."""
    within, corners = np.zeros(dark.shape, np.uint8), [np.rint(outline).astype(np.int32) for outline in outlines]
    cv2.polylines(cv2.fillPoly(within, corners, 1), corners, True, 1, _NEAR_ROWS)
    darkest = cv2.blur(cv2.dilate(dark, np.ones((_NEAR_STROKES,) * 2, np.uint8)), (_NEAR_STROKES // 2,) * 2)
    strength = cv2.blur(within.astype(np.float32), (_NEAR_ROWS,) * 2)  # an edge would leave a row's glyphs half dark
    return np.asarray(dark / darkest.clip(palest, 1) ** strength)


def _boxes(blots: np.ndarray, x: np.ndarray, y: np.ndarray) -> np.ndarray:
    """(blots, 4), given each pixel's blot and place. OpenCV's own statistics take five times as long."""
    low, high = np.full((2, blots.max() + 1), x.max() + y.max()), np.zeros((2, blots.max() + 1), int)
    for axis, places in enumerate((x, y)):
        np.minimum.at(low[axis], blots, places)
        np.maximum.at(high[axis], blots, places)
    return np.vstack([low, high - low + 1]).T


def find_marks(dark: np.ndarray) -> Marks | None:
    levels = cv2.convertScaleAbs(dark, alpha=255)
    threshold = max(cv2.threshold(levels, 0, 1, cv2.THRESH_OTSU)[0], 255 * _FAINTEST_INK)
    mask = (levels > threshold).view(np.uint8)
    # Ruled lines would tie a whole row into one blot.
    for shape in ((1, max(dark.shape) // 12 + 1), (max(dark.shape) // 12 + 1, 1)):
        if max(shape) > 50 and (cores := cv2.erode(mask, line := np.ones(shape, np.uint8))).any():
            mask = mask & ~cv2.dilate(cores, line)
    if not len(pixels := np.flatnonzero(mask.view(bool))):
        return None
    blots, (y, x) = cv2.connectedComponents(mask)[1].take(pixels) - 1, np.divmod(pixels, mask.shape[1])
    boxes, area = _boxes(blots, x, y), np.bincount(blots)
    shorter, longer = boxes[:, 2:].min(axis=1), boxes[:, 2:].max(axis=1)
    likely = (area >= 10) & (shorter >= 3) & (longer < 14 * shorter)
    if not likely.any():
        return None
    sizes = shorter * np.minimum(longer / shorter, 1.7) ** 0.5
    weights = np.minimum(area, np.percentile(area[likely], 90))
    size = float(np.percentile(sizes[likely], 50, weights=weights[likely], method="inverted_cdf"))
    likely &= (longer > 0.4 * size) & (shorter < 4 * size)
    own = likely[blots]
    return Marks(x[own], y[own], boxes[likely], size, float(np.percentile(dark.take(pixels[own]), 80)))
