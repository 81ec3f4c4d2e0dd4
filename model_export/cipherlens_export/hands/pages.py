"""Read a transcribed page: its ink as the segmenter would see it, and each line's course and characters."""

import json
import unicodedata
import zlib
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import cv2
import numpy as np
from scipy.ndimage import gaussian_filter1d

from cipherlens.imaging.ink import darkness_of, shrunk

LETTER_PIXELS = 16  # pages are scaled until a character takes this much of a line, on average
FULL_INK = 204  # darkness 1, as a byte
STRIP_ROWS = np.arange(-26, 22)  # pixels below a line's middle
CORE = np.abs(STRIP_ROWS) <= 6  # the rows that every letter reaches
_NEARBY = (10 * LETTER_PIXELS + 1, 1)
_STEEPEST = 0.25  # slope of a line that is still used
_EDITORS_MARKS = str.maketrans("", "", "⟦⟧[]")
_NOT_TEXT = ("Graphic", "Decoration", "Stamp", "Seal", "DropCapital", "Music", "DigitizationArtefact")


@dataclass(frozen=True)
class TextLine:
    characters: tuple[str, ...]  # one a glyph, with its accents
    space_before: np.ndarray  # (characters,) bool
    left: int
    middle: np.ndarray  # (width,) y of the middle of the small letters, from x = `left` on
    polygon: np.ndarray  # (corners, 2)


@dataclass(frozen=True)
class TranscribedPage:
    name: str
    manuscript: str
    dark: np.ndarray  # (height, width) uint8
    lines: list[TextLine]
    slant: float  # pixels to the right for each pixel up
    drawings: list[np.ndarray]  # polygons that hold no text but that of `lines`
    unread: list[np.ndarray]  # polygons of lines that are too steep or have no text

    def along(self, line: TextLine, image: np.ndarray) -> np.ndarray:
        """The line's part of an image, straight and upright: (STRIP_ROWS, width)."""
        x = line.left + np.arange(len(line.middle)) - self.slant * STRIP_ROWS[:, None]
        y = line.middle + STRIP_ROWS[:, None]
        return cv2.remap(image, x.astype(np.float32), y.astype(np.float32), cv2.INTER_LINEAR)


def is_held_out(manuscript: str) -> bool:
    """A fifth of the manuscripts is never trained on. The name decides, so that new data moves none."""
    return zlib.crc32(manuscript.encode()) % 5 == 0


def split_characters(text: str) -> tuple[tuple[str, ...], np.ndarray]:
    """Each glyph's character with its accents, and whether a space comes before it."""
    characters: list[str] = []
    spaces = []
    for word in unicodedata.normalize("NFD", text.translate(_EDITORS_MARKS)).split():
        for place, character in enumerate(word):
            if unicodedata.category(character) != "Mn":
                characters.append(character)
                spaces.append(place == 0)
            elif characters:
                characters[-1] += character
    return tuple(characters), np.array(spaces, bool)


def _is_usable(line: dict[str, Any]) -> bool:
    if line["kind"] in ("DropCapitalLine", "MusicLine") or len(line["baseline"]) < 2 or len(line["polygon"]) < 3:
        return False
    run, rise = np.subtract(line["baseline"][-1], line["baseline"][0])
    return bool(run > 8 and abs(rise) < _STEEPEST * run and split_characters(line["text"])[0])


def _text_line(line: dict[str, Any], scale: float) -> TextLine:
    x, y = np.array(sorted(line["baseline"])).T * scale
    along = np.arange(int(x[0]) - LETTER_PIXELS, int(x[-1]) + LETTER_PIXELS)
    middle = gaussian_filter1d(np.interp(along, x, y), LETTER_PIXELS, mode="nearest") - LETTER_PIXELS / 2
    return TextLine(*split_characters(line["text"]), int(along[0]), middle, np.array(line["polygon"]) * scale)


def _centred(page: TranscribedPage, line: TextLine) -> TextLine:
    """Baselines are drawn loosely, so the middle follows the band where the ink is densest."""
    rows = gaussian_filter1d(page.along(line, page.dark).astype(np.float32), 5, axis=0)
    rows *= np.exp(-0.5 * (STRIP_ROWS[:, None] / 16) ** 2)
    nearby = cv2.blur(cv2.blur(rows, _NEARBY), _NEARBY) + 0.2 * rows.mean(axis=1, keepdims=True)
    shift = STRIP_ROWS[nearby.argmax(axis=0)].clip(-9, 9).astype(float)
    return replace(line, middle=line.middle + gaussian_filter1d(shift, 2 * LETTER_PIXELS, mode="nearest"))


def _slant(page: TranscribedPage) -> float:
    def uprightness(slant: float) -> float:
        strips = (replace(page, slant=slant).along(line, page.dark) for line in page.lines[::3])
        return sum(float(strip[np.abs(STRIP_ROWS) <= 10].mean(axis=0).var()) for strip in strips)

    return float(max(np.arange(-0.2, 0.65, 0.05), key=uprightness))


def read_page(path: Path) -> TranscribedPage:
    """`path` is the JSON file of zones and lines; the image lies beside it."""
    described = json.loads(path.read_text("utf-8"))
    every_line = [line for zone in described["zones"] for line in zone["lines"]]
    lines = [line for line in every_line if _is_usable(line)]
    advances = [(line["baseline"][-1][0] - line["baseline"][0][0]) / len(line["text"]) for line in lines]
    weights = [len(line["text"]) for line in lines]
    scale = LETTER_PIXELS / float(np.percentile(advances, 50, weights=weights, method="inverted_cdf"))
    dark = darkness_of(shrunk(cv2.imread(str(path.with_suffix(".jpg")), cv2.IMREAD_GRAYSCALE), scale), 35)
    drawings = [np.array(z["polygon"]) * scale for z in described["zones"] if z["kind"].startswith(_NOT_TEXT)]
    unread = [np.array(line["polygon"]) * scale for line in every_line if not _is_usable(line) and line["polygon"]]
    text_lines = [_text_line(line, scale) for line in lines]
    page = TranscribedPage(path.stem, described["manuscript"], dark, text_lines, 0, drawings, unread)
    page = replace(page, lines=[_centred(page, _centred(page, line)) for line in page.lines])
    stroke = np.percentile(np.hstack([page.along(line, dark)[CORE] for line in page.lines]), 91)
    return replace(page, dark=cv2.convertScaleAbs(dark, alpha=FULL_INK / stroke), slant=_slant(page))
