"""From uploaded files to one lattice of possible glyphs."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ..clock import Clock
from ..errors import BadOption, CipherlensError, LimitExceeded, NothingToRead, UnreadableInput
from ..imaging.decode import count_pages, decode_photos
from ..imaging.page import Survey, survey
from ..imaging.photo import Photo
from ..limits import Limits
from ..options import Options
from ..result import PageInfo
from ..segmentation.lattice import Lattice, joined
from ..segmentation.page_cutting import CutPage, Cutting, cut_page
from ..segmentation.scaling import best_view

_MANY_GLYPHS, _THRIFTY_LEEWAY = 8000, 4.0  # beyond so many, fewer other cuts are kept, for the sake of memory
_SMALL_GLYPH_PIXELS = 9
_REDUCED_GLYPH_PIXELS = 22


@dataclass(frozen=True)
class Arrangement:
    """What only a first reading can tell."""

    turned: bool = False  # every page is upside down
    across: frozenset[int] = frozenset()  # pages whose rows run on across what look like gutters


AS_SEEN = Arrangement()


@dataclass(frozen=True)
class Pages:
    lattice: Lattice
    scraps: list[tuple[int, np.ndarray]]  # the page and outline of writing that is in no row
    infos: tuple[PageInfo, ...]
    warnings: tuple[str, ...]


def _count(files: Sequence[bytes], options: Options, limits: Limits) -> int:
    if not files:
        raise UnreadableInput("No photo was given. Send one for each page, in reading order.", "no_input")
    total = 0
    for number, data in enumerate(files, 1):
        try:
            total += count_pages(data, limits)
        except CipherlensError as error:
            raise (
                type(error)(f"File {number} of {len(files)}: {error}", error.code) if len(files) > 1 else error
            ) from None
        if total > limits.pages:
            raise LimitExceeded(
                f"The pages are over the limit of {limits.pages}. Send fewer, and read the rest with their key."
            )
    for name in ("regions", "exclude", "labels"):
        if stray := [item.page for item in getattr(options, name) if not 0 <= item.page < total]:
            raise BadOption(f"Option '{name}' names page {stray[0]}, but the pages are numbered 0 to {total - 1}.")
    return total


def _size_warnings(photo: Photo, found: Survey, cut: CutPage) -> list[str]:
    if photo.grey.shape[1] < photo.width and found.glyph_pixels < _REDUCED_GLYPH_PIXELS or cut.reduced:
        return ["it was scaled down, which may have lost detail of its small writing. Photograph it in parts."]
    if found.glyph_pixels < _SMALL_GLYPH_PIXELS:
        return [f"its glyphs are only about {found.glyph_pixels:.0f} pixels high. A closer photo would read better."]
    return []


def _cut(
    photo: Photo, number: int, options: Options, leeway: float, arrangement: Arrangement
) -> tuple[CutPage | None, float, list[str]]:
    regions, exclude = ([r for r in given if r.page == number] for given in (options.regions, options.exclude))
    exclude += [region for region in regions if region.kind == "clear"]
    found = survey(photo, [region for region in regions if region.kind == "cipher"], exclude, arrangement.turned)
    if found is None:
        return None, 0.0, []
    cutting = Cutting(
        leeway=leeway,
        glyphs_per_row=options.glyphs_per_row,
        right_to_left=options.direction == "rtl",
        across=number in arrangement.across,
        labels={place: label for place, label in enumerate(options.labels) if label.page == number},
    )
    if corners := [corner for label in cutting.labels.values() for corner in label.polygon or ()]:
        found = found.reaching(np.clip(corners, 0, (photo.width, photo.height)))
    found, page, maps = best_view(found)
    cut = cut_page(found, page, maps, number, cutting)
    return cut, found.skew_degrees, _size_warnings(photo, found, cut) if cut else []


def cut_pages(
    files: Sequence[bytes], options: Options, limits: Limits, clock: Clock, leeway: float, arrangement: Arrangement
) -> Pages:
    clock.step("prepare", 0, "Opening the photos")
    if not all(isinstance(data, bytes) for data in files):
        raise TypeError("Give a list that holds each file's bytes, such as [Path('page.jpg').read_bytes()].")
    total, glyphs = _count(files, options, limits), 0
    lattices, scraps, infos, warnings = [], [], [], []
    for number, photo in enumerate(photo for data in files for photo in decode_photos(data, limits)):
        clock.step("segment", number / total, f"Finding the glyphs on page {number + 1} of {total}")
        leeway = leeway if glyphs < _MANY_GLYPHS else min(leeway, _THRIFTY_LEEWAY)
        late = glyphs > 0 and clock.out_of_time()
        cut, skew, notes = (None, 0.0, []) if late else _cut(photo, number, options, leeway, arrangement)
        infos.append(PageInfo(width=photo.width, height=photo.height, skew_degrees=round(skew, 1) + 0.0))
        if cut:
            lattices.append(cut.lattice)
            scraps += [(number, outline) for outline in cut.scraps]
            glyphs += len(cut.lattice.likeliest)
        else:
            notes = ["it was not read before the deadline." if late else "no writing was found on it."]
        warnings += [*photo.warnings, *(f"Photo {number + 1}: {note}" for note in notes)]
        if glyphs > limits.glyphs:
            raise LimitExceeded(
                f"The glyphs are over the limit of {limits.glyphs}. Send fewer pages, then the rest with their key."
            )
    if not lattices:
        where = " in the chosen regions" if options.regions or options.exclude else ""
        raise NothingToRead(f"No writing was found{where}. Fill the frame with the page, in focus and in even light.")
    return Pages(joined(lattices), scraps, tuple(infos), tuple(warnings))
