"""One possible glyph. Most are never looked at, so its picture and outline are made on demand."""

from dataclasses import dataclass
from functools import cached_property
from statistics import fmean

import cv2
import numpy as np

from ..imaging.page import transformed
from .cuts import Atoms
from .layout import Place

_HALO = np.ones((3, 3), np.uint8)


def shades_of(dark: np.ndarray) -> np.ndarray:
    """A page's darkness as uint8, with a border of one pixel."""
    return cv2.copyMakeBorder(cv2.convertScaleAbs(dark, alpha=204), 1, 1, 1, 1, cv2.BORDER_CONSTANT)


@dataclass(frozen=True, eq=False)
class KeptAtoms:
    """What glyphs need of a row's `Atoms`, in a quarter of the memory, since it is kept for every page."""

    x: np.ndarray  # (pixels,) unsigned, atom after atom
    y: np.ndarray
    firsts: np.ndarray  # (atoms + 1,) each one's first pixel
    middles: np.ndarray  # (atoms,) the y of the row's middle at that pixel
    boxes: np.ndarray  # (4, atoms) the least x and y of each, and the greatest
    lefts: np.ndarray
    rights: np.ndarray
    pinned: dict[int, tuple[int, ...]]

    @classmethod
    def of(cls, atoms: Atoms) -> "KeptAtoms":
        strip, order = atoms.strip, np.concatenate(atoms.pixels)
        firsts = np.cumsum([0, *map(len, atoms.pixels)])
        x, y = (places[order].astype(np.min_scalar_type(places.max())) for places in (strip.x, strip.y))
        middles = np.subtract(y[firsts[:-1]], strip.below[order[firsts[:-1]]], dtype=float)
        boxes = np.array([most.reduceat(each, firsts[:-1]) for most in (np.minimum, np.maximum) for each in (x, y)])
        return cls(x, y, firsts, middles, boxes, atoms.lefts, atoms.rights, atoms.pinned)


@dataclass(frozen=True, eq=False)
class RowInk:
    page: int
    place: Place
    atoms: KeptAtoms
    shades: np.ndarray  # the page's, from `shades_of`
    to_photo: np.ndarray
    script: np.ndarray  # (atoms,) the segmenter's probability that each is ordinary writing


@dataclass(frozen=True, eq=False)
class Glyph:
    source: RowInk
    first_atom: int
    end_atom: int

    @property
    def page(self) -> int:
        return self.source.page

    @property
    def row(self) -> int:
        return self.source.place.row

    @property
    def script(self) -> float:
        return fmean(self.source.script[self.first_atom : self.end_atom].tolist())

    @property
    def core(self) -> tuple[int, int]:
        """The left and right of its ink near the middle of the row."""
        atoms, own = self.source.atoms, slice(self.first_atom, self.end_atom)
        return int(atoms.lefts[own].min()), int(atoms.rights[own].max())

    @property
    def pixels(self) -> tuple[np.ndarray, np.ndarray]:
        """The x and y of its ink on the level page."""
        atoms = self.source.atoms
        own = slice(atoms.firsts[self.first_atom], atoms.firsts[self.end_atom])
        return atoms.x[own].astype(int), atoms.y[own].astype(int)

    @cached_property
    def _patch(self) -> tuple[np.ndarray, int, int, float]:
        atoms, (x, y) = self.source.atoms, self.pixels
        lefts, tops, rights, bottoms = atoms.boxes[:, self.first_atom : self.end_atom].tolist()
        left, top = min(lefts), min(tops)
        mask = np.zeros((max(bottoms) - top + 3, max(rights) - left + 3), np.uint8)
        mask[y - (top - 1), x - (left - 1)] = 1
        ink = self.source.shades[top : top + mask.shape[0], left : left + mask.shape[1]] * cv2.dilate(mask, _HALO)
        return ink, left - 1, top - 1, float(atoms.middles[self.first_atom] - top + 1)

    @property
    def ink(self) -> np.ndarray:
        """uint8, its own ink alone."""
        return self._patch[0]

    @property
    def box(self) -> tuple[int, int, int, int]:
        """Left, top, right and bottom on the level page."""
        ink, left, top, _ = self._patch
        return left, top, left + ink.shape[1], top + ink.shape[0]

    @property
    def area(self) -> np.ndarray:
        """uint8, all the ink in its box."""
        left, top, right, bottom = self.box
        return self.source.shades[top + 1 : bottom + 1, left + 1 : right + 1]

    @property
    def middle(self) -> float:
        """The y in `ink` of the middle of the row."""
        return self._patch[3]

    @cached_property
    def outline(self) -> np.ndarray:
        """On the photo."""
        ink, left, top, _ = self._patch
        hull = cv2.approxPolyDP(cv2.convexHull(cv2.findNonZero(ink)), 0.7, True)[:, 0]
        return transformed(hull + (left + 0.5, top + 0.5), self.source.to_photo).astype(np.float32)

    @cached_property
    def centre(self) -> tuple[float, float]:
        """Of its box on the photo."""
        x, y = (self.outline.min(axis=0) + self.outline.max(axis=0)).tolist()
        return x / 2, y / 2
