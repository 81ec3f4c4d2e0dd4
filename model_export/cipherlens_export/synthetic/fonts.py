"""Letterforms and signs from installed fonts, which the drawn sets lack."""

import string
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from fontTools.ttLib import TTFont
from PIL import ImageFont
from skimage.morphology import skeletonize

from .shapes import Shape, points_of, unit_box

_PIXELS = 72
_LATIN = string.ascii_letters + "23456789&?.,:;-+='\"()/éèàêüñçß"
_LATIN_FAMILIES = (
    "Liberation", "DejaVu", "FreeMono", "FreeSerif", "Junicode", "dkg", "Breip", "ComicNeue", "Ecolier",
    "femkeklaver", "Humor", "Delphine", "SteveHand", "Z003", "C059", "P052", "URWBookman", "NimbusMono",
    "URWGothic", "EBGaramond", "Blankenburg", "DancingScript", "Kaushan", "Rufscript", "Kristi",
    "Joscelyn", "Purisa", "OldStandard", "LindenHill", "Isabella", "Gamaliel", "Cardo",
)  # fmt: skip
# No script of Omniglot's evaluation half is listed, so the one-shot runs stay unseen.
_BLOCKS = {
    "greek": (0x3B1, 0x3C9), "greek capitals": (0x391, 0x3A9), "cyrillic": (0x430, 0x44F),
    "armenian": (0x561, 0x586), "georgian": (0x10D0, 0x10F0), "phonetic": (0x250, 0x2A2),
    "runic": (0x16A0, 0x16EA), "coptic": (0x2C80, 0x2CB1), "tifinagh": (0x2D30, 0x2D65),
    "gothic": (0x10330, 0x1034A), "old italic": (0x10300, 0x1031E), "astrology": (0x263C, 0x2653),
    "geometric": (0x25A0, 0x25F7), "circled": (0x2295, 0x22A5), "alchemy": (0x1F700, 0x1F76F),
}  # fmt: skip
_BLOCK_FAMILIES = (
    "DejaVuSans.", "DejaVuSerif-Italic", "FreeSerif.", "FreeSerifItalic", "FreeMono.", "FreeSansBold.",
    "Symbola", "Junicode", "NotoSansRunic", "NotoSansCoptic", "NotoSansGothic", "NotoSansSymbols",
)  # fmt: skip


@dataclass(frozen=True)
class Typeface:
    """One font's letters in place: the x-height is 1 and its middle is y = 0."""

    filled: dict[str, np.ndarray]
    traced: dict[str, np.ndarray]


def _font_files(folder: Path, families: tuple[str, ...], most_each: int) -> list[Path]:
    files = sorted(path for path in folder.rglob("*") if path.suffix in (".ttf", ".otf"))
    chosen = []
    for family in families:
        styles = [
            path
            for path in files
            if path.name.lower().startswith(family.lower())
            and not any(word in path.name for word in ("Initials", "Math", "SC"))
        ]
        chosen += styles[:: -(-len(styles) // most_each) or 1]
    return chosen


def _render(path: Path, characters: str) -> dict[str, tuple[np.ndarray, np.ndarray]]:
    """Each character's filled and traced points, with the baseline at y = 0."""
    covered = TTFont(path, lazy=True).getBestCmap() or {}
    font = ImageFont.truetype(str(path), _PIXELS)
    rendered = {}
    for character in characters:
        if ord(character) in covered:
            bitmap, offset = font.getmask2(character, anchor="ls")
            mask = np.array(bitmap, np.uint8).reshape(bitmap.size[::-1]) > 100
            if mask.sum() > 8:
                corner = np.array(offset, np.float32)
                rendered[character] = points_of(mask) + corner, points_of(skeletonize(mask)) + corner
    return rendered


def typefaces(folder: Path) -> list[Typeface]:
    faces = []
    for path in _font_files(folder, _LATIN_FAMILIES, most_each=6):
        letters = _render(path, _LATIN)
        if all(letter in letters for letter in string.ascii_letters):
            heights = np.array([[letters[c][0][:, 1].min(), letters[c][0][:, 1].max()] for c in "xeonsa"])
            top, bottom = np.median(heights, axis=0)
            filled, traced = (
                {
                    c: ((forms[kind] - [0, (top + bottom) / 2]) / (bottom - top)).astype(np.float32)
                    for c, forms in letters.items()
                }
                for kind in (0, 1)
            )
            faces.append(Typeface(filled, traced))
    return faces


def latin_alphabets(faces: list[Typeface]) -> list[list[Shape]]:
    """Latin letters as loose shapes, where each typeface counts as one more drawing."""
    return [
        [Shape(f"font/{c}", [unit_box(face.traced[c]) for face in faces if c in face.traced]) for c in characters]
        for characters in (string.ascii_lowercase + "23456789", string.ascii_uppercase + "23456789&+=")
    ]


def block_alphabets(folder: Path) -> list[list[Shape]]:
    """One alphabet for each Unicode block of old scripts and signs."""
    files = _font_files(folder, _BLOCK_FAMILIES, most_each=2)
    alphabets = []
    for block, (first, last) in _BLOCKS.items():
        characters = "".join(map(chr, range(first, last + 1)))
        fonts = [_render(path, characters) for path in files]
        solid = block in ("geometric", "circled")
        shapes = [
            Shape(f"font/{c}", [unit_box(font[c][0 if solid else 1]) for font in fonts if c in font], solid)
            for c in characters
        ]
        alphabets.append([shape for shape in shapes if shape.drawings])
    return [alphabet for alphabet in alphabets if len(alphabet) >= 12]
