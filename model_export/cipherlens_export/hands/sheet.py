"""Pictures by which to judge an alignment."""

from pathlib import Path

import cv2
import numpy as np

from cipherlens.features.crops import CROP_PIXELS, square_crop

from .glyphs import UNKNOWN, LabelledPage

_LETTERS, _EACH = "aemrst", 5


def crop_sheet(pages: list[LabelledPage], rng: np.random.Generator) -> np.ndarray:
    """A row for each page, with a few of its sure crops of some common letters."""
    sheet = np.zeros((len(pages), CROP_PIXELS, len(_LETTERS) * _EACH, CROP_PIXELS), np.uint8)
    for row, page in zip(sheet, pages, strict=True):
        for group, letter in enumerate(_LETTERS):
            sure = [number for number, glyph in enumerate(page.glyphs) if glyph.sure and glyph.character == letter]
            for place, number in enumerate(rng.permutation(sure)[:_EACH]):
                row[:, group * _EACH + place] = square_crop(page.ink_of(number)[0], page.glyph_size)
    return 255 - sheet.reshape(len(pages) * CROP_PIXELS, -1)


def coloured(page: LabelledPage) -> np.ndarray:
    """Neighbouring glyphs in different colours, pale where unsure; ink that is no glyph's is grey."""
    colours = np.array([(0, 1, 1), (1, 0.4, 1), (1, 1, 0), (0.1, 0.6, 1), (1, 1, 0.6)])[np.arange(len(page.glyphs)) % 5]
    colours = colours * np.array([1 if glyph.sure else 0.45 for glyph in page.glyphs])[:, None]
    colours = np.vstack([colours, np.full((-UNKNOWN, 3), 0.6)]).astype(np.float32)
    colours[UNKNOWN] = 0.7, 0, 0
    return 255 - cv2.convertScaleAbs(colours[page.owner] * page.dark[..., None], alpha=1.25)


def write_pictures(pages: list[LabelledPage], folder: Path) -> Path:
    folder.mkdir(exist_ok=True)
    cv2.imwrite(str(folder / "crops.png"), crop_sheet(pages, np.random.default_rng(0)))
    for page in pages[::12]:
        cv2.imwrite(str(folder / f"{page.name}.png"), coloured(page))
    return folder
