"""From uploaded files to one lattice of possible glyphs."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from ..clock import Clock
from ..errors import BadOption, CipherlensError, LimitExceeded, NothingToRead, UnreadableInput
from ..imaging.decode import count_pages, decode_photos
from ..imaging.ink import is_negative
from ..imaging.page import Survey, survey
from ..imaging.photo import Photo
from ..language.catalogue import forget_large_models
from ..limits import Limits
from ..options import Options, Region
from ..result import PageInfo
from ..segmentation.lattice import Lattice, joined
from ..segmentation.maps import free_segmenter_memory
from ..segmentation.missed_rows import MissedRows
from ..segmentation.page_cutting import Cutting, PageAtoms, cut_page, find_atoms
from .askew import with_askew_blocks
from .checkpoint import AS_SEEN, Arrangement, Checkpoint, FoundPage, checkpoint_text, given_checkpoint, packed_page
from .faded_rows import with_faded_rows

_MANY_GLYPHS, _THRIFTY_LEEWAY = 8000, 4.0  # beyond so many, memory is short, and fewer other cuts are kept
_FEW_ATOMS = 150  # as many may be seen in the edges and creases of a sheet
_SMALL_GLYPH_PIXELS = 9
_REDUCED_GLYPH_PIXELS = 22
_BLANK, _LATE = "no writing was found on it.", "it was not read before the deadline."


@dataclass(frozen=True)
class Pages:
    lattice: Lattice
    scraps: list[tuple[int, np.ndarray]]  # the page and outline of writing that is in no row
    missed: list[tuple[int, MissedRows]]  # with their page
    infos: tuple[PageInfo, ...]
    warnings: tuple[str, ...]
    arrangement: Arrangement
    unread: tuple[Region, ...]  # not to be read, though their writing is in the lattice
    checkpoint: str | None


class _Writing(NamedTuple):
    atoms: PageAtoms
    skew_degrees: float
    notes: list[str]


def _count(files: Sequence[bytes], options: Options, limits: Limits) -> int:
    if not all(isinstance(data, bytes) for data in files):
        raise TypeError("Give a list that holds each file's bytes, such as [Path('page.jpg').read_bytes()].")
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


def _size_warnings(photo: Photo, found: Survey, reduced: bool) -> list[str]:
    if photo.grey.shape[1] < photo.width and found.glyph_pixels < _REDUCED_GLYPH_PIXELS or reduced:
        return ["it was scaled down, which may have lost detail of its small writing. Photograph it in parts."]
    if found.glyph_pixels < _SMALL_GLYPH_PIXELS:
        return [f"its glyphs are only about {found.glyph_pixels:.0f} pixels high. A closer photo would read better."]
    return []


def _surveyed(photo: Photo, number: int, options: Options, arrangement: Arrangement) -> Survey | None:
    regions, exclude = ([r for r in given if r.page == number] for given in (options.regions, options.exclude))
    found = survey(photo, [region for region in regions if region.kind == "cipher"], exclude)
    if found is None:
        return None
    if arrangement.turned:
        found = found.turned(180)
    if arrangement.sideways:
        found = found.quarter_turned()
    if corners := [corner for label in options.labels if label.page == number for corner in label.polygon or ()]:
        found = found.reaching(np.clip(corners, 0, (photo.width, photo.height)))
    return found


def _writing_on(photo: Photo, number: int, options: Options, arrangement: Arrangement, zoom: float) -> _Writing:
    if (found := _surveyed(photo, number, options, arrangement)) is None:
        return _Writing(PageAtoms([], []), 0.0, [_BLANK])
    cutting = Cutting(leeway=0, right_to_left=options.direction == "rtl", across=number in arrangement.across)
    level = with_faded_rows(find_atoms(replace(found, zoom=zoom), cutting), cutting)
    atoms = with_askew_blocks(level, cutting)
    notes = _size_warnings(photo, found, level.reduced) if atoms.views else [_BLANK]
    return _Writing(atoms, level.survey.skew_degrees, notes)


def _segmented(photo: Photo, number: int, options: Options, arrangement: Arrangement, zoom: float) -> _Writing:
    """A white rim or a glint outweighs the ink on dark paper, so a negative with little writing is tried as it is."""
    if not is_negative(photo.grey):
        return _writing_on(photo, number, options, arrangement, zoom)
    inverted = _writing_on(replace(photo, grey=255 - photo.grey), number, options, arrangement, zoom)
    if inverted.atoms.count >= _FEW_ATOMS:
        return inverted
    as_it_is = _writing_on(photo, number, options, arrangement, zoom)
    return as_it_is if as_it_is.atoms.count > 2 * inverted.atoms.count else inverted


def _found_pages(
    files: Sequence[bytes],
    options: Options,
    limits: Limits,
    clock: Clock,
    arrangement: Arrangement,
    total: int,
    zoom: float,
) -> Iterator[FoundPage]:
    has_writing = False
    for number, photo in enumerate(photo for data in files for photo in decode_photos(data, limits)):
        clock.step("segment", number / total, f"Finding the glyphs on page {number + 1} of {total}")
        late = has_writing and clock.out_of_time()
        atoms, skew, notes = (
            (PageAtoms([], []), 0.0, [_LATE]) if late else _segmented(photo, number, options, arrangement, zoom)
        )
        has_writing |= bool(atoms.views)
        info = PageInfo(width=photo.width, height=photo.height, skew_degrees=round(skew, 1) + 0.0)
        yield FoundPage(info, atoms, (*photo.warnings, *(f"Photo {number + 1}: {note}" for note in notes)))
        del atoms


def _lattice_of(page: FoundPage, number: int, options: Options, leeway: float) -> Lattice | None:
    cutting = Cutting(
        leeway=leeway,
        glyphs_per_row=options.glyphs_per_row,
        right_to_left=options.direction == "rtl",
        labels={n: label for n, label in enumerate(options.labels) if label.page == number and label.words is None},
    )
    return cut_page(page.atoms, number, cutting)


def nothing_found(options: Options) -> NothingToRead:
    where = " in the chosen regions" if options.regions or options.exclude else ""
    return NothingToRead(f"No writing was found{where}. Fill the frame with the page, in focus and in even light.")


def _unread_regions(options: Options, given: Checkpoint | None) -> tuple[Region, ...]:
    newly_excluded = (region for region in options.exclude if given and region not in given.exclude)
    return *(region for region in options.regions if region.kind == "clear"), *newly_excluded


def cut_pages(
    files: Sequence[bytes],
    options: Options,
    limits: Limits,
    clock: Clock,
    leeway: float,
    arrangement: Arrangement,
    zoom: float = 1.0,
) -> Pages:
    """A checkpoint knows the arrangement of its pages, which holds unless the caller has found another."""
    if zoom != 1:  # a checkpoint is of the pages at their best scale
        options = replace(options, checkpoint=None, include=())
    clock.step("prepare", 0, "Opening the photos")
    total, glyphs = _count(files, options, limits), 0
    given = given_checkpoint(files, options, total)
    if given and arrangement in (AS_SEEN, given.arrangement):
        arrangement, found = given.arrangement, given.found_pages()
        clock.step("segment", 0, "Taking up the glyphs")
    else:
        given, found = None, _found_pages(files, options, limits, clock, arrangement, total, zoom)
    lattices, scraps, missed, infos, warnings, packed = [], [], [], [], list[str](), []
    for number in range(total):
        page = next(found)
        if glyphs >= _MANY_GLYPHS:
            leeway = min(leeway, _THRIFTY_LEEWAY)
            forget_large_models()
            free_segmenter_memory()
        if lattice := _lattice_of(page, number, options, leeway):
            lattices.append(lattice)
            glyphs += len(lattice.likeliest)
        if glyphs > limits.glyphs:
            raise LimitExceeded(
                f"The glyphs are over the limit of {limits.glyphs}. Send fewer pages, then the rest with their key."
            )
        infos.append(page.info)
        scraps += [(number, outline) for outline in page.atoms.scraps]
        missed += [(number, rows) for rows in page.atoms.missed]
        warnings += page.warnings
        if "checkpoint" in options.include and not given:
            packed.append(packed_page(page))
        del page  # its maps are not to be held while the next one's are made
    if not lattices:
        raise nothing_found(options)
    text = options.checkpoint if given and "checkpoint" in options.include else None
    if packed and not clock.cut_short:
        text = checkpoint_text(
            Checkpoint(arrangement=arrangement, exclude=options.exclude, pages=packed), files, options
        )
    unread = _unread_regions(options, given)
    return Pages(joined(lattices), scraps, missed, tuple(infos), tuple(warnings), arrangement, unread, text)
