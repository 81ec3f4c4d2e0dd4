"""A view's atoms as plain, small data. They come back from a client, so unpacking trusts nothing."""

import zlib
from dataclasses import astuple
from typing import Annotated

import cv2
import numpy as np
from pydantic import BaseModel, ConfigDict, Field

from ..imaging.page import Page
from .cuts import Atoms
from .layout import Place
from .page_cutting import ViewAtoms
from .strips import Strip

_MOST_PIXELS = 9_000_000  # a little over what a survey draws
_MOST_ATOMS_IN_ROW, _MOST_ATOMS = 4000, 150_000  # several times what such a page holds
_SHADES = 12  # steps from paper to ink; a key's pictures have about as many
_FAINTEST = 0.14  # darkness that is kept away from the rows: a label can add no fainter glyph
_TRACE = 0.5 / 204  # darkness from which a pixel beside a glyph widens its outline
_PROFILE_STEP = 2  # pixels between two samples along a row
_BAND = np.arange(-4, 5)[:, None]  # pixels above and below a row's middle, at which its maps may be looked up

_Number = Annotated[float, Field(ge=-1e6, le=1e6)]
_Count = Annotated[int, Field(ge=0, lt=2**15)]
_Side = Annotated[int, Field(gt=0, lt=2**15)]


class Packed(BaseModel):
    model_config = ConfigDict(defer_build=True, allow_inf_nan=False, ser_json_bytes="base64", val_json_bytes="base64")


class _PackedRow(Packed):
    place: tuple[_Count, _Count, _Count, bool]
    left: _Count
    # Along the row from `left` on: the y of its middle, and there the probabilities of a word gap and of script.
    profile: list[tuple[_Number, _Number, _Number]] = Field(min_length=1, max_length=2**15)
    # For each atom: its `lefts` and `rights`, and the `odds` and `crossed` of the cut before it.
    atoms: list[tuple[int, int, _Number, _Number]] = Field(min_length=1, max_length=_MOST_ATOMS_IN_ROW)
    loose: tuple[_Count, ...] = Field((), max_length=_MOST_ATOMS_IN_ROW)


class PackedView(Packed):
    width: _Side
    height: _Side
    to_photo: list[_Number] = Field(min_length=9, max_length=9)
    rows: list[_PackedRow] = Field(min_length=1, max_length=2000)
    inked: bytes  # a bit for each pixel
    shades: bytes  # uint8 for each inked pixel: twice its shade, and 1 more if it is an atom's
    owners: bytes  # int32 for each of those: its atom, counted through all the rows, less that of the pixel before

    def shows(self, point: np.ndarray) -> bool:
        """`point` is on the photo."""
        x, y, scale = np.linalg.solve(np.reshape(self.to_photo, (3, 3)), np.r_[point, 1])
        return bool(0 <= x / scale < self.width and 0 <= y / scale < self.height)


def inflated(data: bytes, most_bytes: int) -> bytes:
    stream = zlib.decompressobj()
    plain = stream.decompress(data, most_bytes + 1)
    if not stream.eof:
        raise ValueError("cut short, or too large")
    return plain


def _packed_row(atoms: Atoms, view: ViewAtoms) -> _PackedRow:
    strip = atoms.strip
    columns, firsts = np.unique(strip.x, return_index=True)
    x = np.arange(columns[0], columns[-1] + 1, _PROFILE_STEP)
    middle = np.interp(x, columns, (strip.y - strip.below)[firsts])
    y = np.rint(middle).astype(int).clip(0, len(view.script) - 1)
    cuts = atoms.lefts, atoms.rights, atoms.odds[:-1].astype(float).round(3), atoms.crossed[:-1].astype(float).round(3)
    return _PackedRow(
        place=astuple(view.places[strip.line or 0]),
        left=int(x[0]),
        profile=np.column_stack([middle.round(1), view.word_gap[y, x], view.script[y, x]]).round(2).tolist(),
        atoms=list(zip(*(values.tolist() for values in cuts), strict=True)),
        loose=atoms.loose,
    )


def packed(view: ViewAtoms) -> PackedView:
    dark, owners = view.page.dark, np.zeros(view.page.dark.shape, np.int32)
    for number, (strip, own) in enumerate(((row.strip, own) for row in view.rows for own in row.pixels), 1):
        owners[strip.y[own], strip.x[own]] = number
    shades, in_rows = cv2.convertScaleAbs(dark, alpha=_SHADES), owners > 0
    inked = in_rows | (dark > _FAINTEST) | (cv2.dilate(in_rows.view(np.uint8), None) * dark > _TRACE)
    return PackedView(
        width=dark.shape[1],
        height=dark.shape[0],
        to_photo=view.page.to_photo.ravel().tolist(),
        rows=[_packed_row(row, view) for row in view.rows],
        inked=zlib.compress(np.packbits(inked).tobytes()),
        shades=zlib.compress((2 * shades[inked] + in_rows[inked]).tobytes()),
        owners=zlib.compress(np.diff(owners[in_rows] - 1, prepend=0).astype("<i4").tobytes()),
    )


def _unpacked_row(row: _PackedRow, line: int, pixels: np.ndarray, maps: np.ndarray) -> Atoms:
    """`pixels` is (3, n): x, y and atom. The row's profile is drawn into `maps` (2, height, width)."""
    x, y, atom = pixels
    sizes, along = np.bincount(atom, minlength=len(row.atoms)), np.arange(x.min(), x.max() + 1)
    if not sizes.all() or max(row.loose, default=0) >= len(row.atoms):
        raise ValueError("an atom has no ink, or is missing")
    sampled = row.left + _PROFILE_STEP * np.arange(len(row.profile))
    middle, *seen = (np.interp(along, sampled, values) for values in np.transpose(row.profile))
    band = (np.rint(middle).astype(int) + _BAND).clip(0, maps.shape[1] - 1)
    maps[:, band, along] = np.clip(seen, 0, 1)[:, None]
    below, unused = (y - middle[x - along[0]]).astype(np.float32), np.zeros(0)
    lefts, rights, odds, crossed = np.array(row.atoms, float).clip(-(2**15), 2**15).T
    return Atoms(
        Strip(x, y, below, unused, unused, int(along[0]), np.zeros(len(along)), line),
        np.split(np.argsort(atom, kind="stable").astype(np.int32), np.cumsum(sizes)[:-1]),
        lefts.astype(np.int32),
        np.maximum(rights, lefts + 1).astype(np.int32),
        np.r_[0, odds[1:], 0],
        np.r_[0, crossed[1:].clip(0), 0],
        loose=row.loose,
    )


def unpacked(view: PackedView) -> ViewAtoms:
    """Raises ValueError or zlib.error where the parts do not agree."""
    shape, size = (view.height, view.width), view.height * view.width
    to_photo = np.reshape(view.to_photo, (3, 3))
    firsts = np.cumsum([0, *(len(row.atoms) for row in view.rows)])
    if size > _MOST_PIXELS or firsts[-1] > _MOST_ATOMS or np.linalg.matrix_rank(to_photo) < 3:
        raise ValueError("no survey draws such a page")
    inked = np.flatnonzero(np.unpackbits(np.frombuffer(inflated(view.inked, size // 8 + 1), np.uint8))[:size])
    shades = np.frombuffer(inflated(view.shades, len(inked)), np.uint8)
    owners = np.cumsum(np.frombuffer(inflated(view.owners, 4 * len(inked)), "<i4"))
    if len(inked) != len(shades) or np.sum(shades % 2) != len(owners):
        raise ValueError("the pixels do not agree")
    dark, maps = np.zeros(shape, np.float32), np.zeros((2, *shape), np.float32)
    dark.ravel()[inked] = (shades // 2 / _SHADES).clip(2 * _TRACE, 1.25)
    in_rows = inked[shades % 2 == 1]
    row_of, rows = np.searchsorted(firsts, owners, "right") - 1, []
    for line, row in enumerate(view.rows):
        own = np.flatnonzero(row_of == line)
        pixels = np.array([*np.divmod(in_rows[own], view.width)[::-1], owners[own] - firsts[line]], np.int32)
        rows.append(_unpacked_row(row, line, pixels, maps))
    return ViewAtoms(Page(dark, to_photo), rows, {line: Place(*row.place) for line, row in enumerate(view.rows)}, *maps)
