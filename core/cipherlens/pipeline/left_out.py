"""Writing that is kept out of a reading though it may be cipher: how much it is, and what the user is told."""

import numpy as np

from ..features.writing_kinds import BLURRED, CIPHER, CLEAR, DRAWING, FACING, OTHER
from ..imaging.sharpness import sharpness_of
from ..options import Region
from ..segmentation.glyph import Glyph
from ..segmentation.missed_rows import MissedRows
from .pages import Pages

_WORTH_A_WARNING = 6  # glyphs
_LEAST_SHARPNESS = 0.6  # of the cipher's; real clear writing has 0.8 and more
_SAMPLED = 20  # glyphs of a passage, to tell that
_NOTES = {
    CLEAR: "look like clear writing, and were not deciphered. 'regions' reads them as cipher.",
    OTHER: "in the margins or far from the rows were left out. 'regions' reads them.",
    DRAWING: "are like no others, and were left out as a drawing. 'regions' reads them.",
    FACING: "are in rows that run off its edge, and were left out as the facing page. 'regions' reads them.",
    BLURRED: "are too blurred to read, and were left out. Take the photo again, or 'exclude' them.",
}
_MISSED = "some rows are too blurred or faint to be cut into glyphs. Take the photo again, or 'exclude' them."


def blurred_glyphs(glyphs: list[Glyph], kinds: np.ndarray, runs: list[np.ndarray]) -> list[int]:
    """Those of the runs that were taken for clear writing, but may as well be the cipher out of focus."""
    if not (clear := [run for run in runs if kinds[run[0]] == CLEAR]):
        return []

    def sharpness(own: np.ndarray) -> float:
        return float(np.median([sharpness_of(glyphs[at].area) for at in own[:: 1 + len(own) // _SAMPLED]]))

    cipher, on_page = np.flatnonzero(kinds == CIPHER), np.array([glyph.page for glyph in glyphs])
    overall = sharpness(cipher)
    # One photo may be softer than the others all over.
    usual = {page: min(overall, sharpness(cipher[on_page[cipher] == page])) for page in set(on_page[cipher])}
    return [
        at for run in clear if sharpness(run) < _LEAST_SHARPNESS * usual.get(on_page[run[0]], overall) for at in run
    ]


def wanted_missed_rows(pages: Pages) -> list[tuple[int, MissedRows]]:
    """But for those that the user has marked as not to be read."""

    def lies_in(region: Region, page: int, rows: MissedRows) -> bool:
        offset = rows.outline.mean(axis=0) - region.box[:2]
        return region.page == page and bool(np.all((offset >= 0) & (offset <= region.box[2:])))

    return [found for found in pages.missed if not any(lies_in(region, *found) for region in pages.unread)]


def left_out_share(glyphs: list[Glyph], kinds: np.ndarray, missed: list[tuple[int, MissedRows]]) -> float:
    amounts, on_page = np.ones(len(glyphs)), np.array([glyph.page for glyph in glyphs])
    if BLURRED in kinds:  # it is cut into few glyphs, so its length tells more
        widths = np.diff([glyph.core for glyph in glyphs]).ravel()
        amounts = np.where(kinds == BLURRED, widths / widths[kinds == CIPHER].mean(), 1)
    pages = 1 + max((page for page, _ in missed), default=0)  # at least

    def by_page(*wanted: int) -> np.ndarray:
        return np.bincount(on_page, amounts * np.isin(kinds, wanted), pages)

    read, blurred = by_page(CIPHER), by_page(BLURRED)
    for page, rows in missed:
        blurred[page] += rows.share * amounts[on_page == page].sum()
    # Of a photo that is spoilt all over, too little is found to tell how much it holds. The others tell better.
    spoilt = blurred > by_page(CIPHER, CLEAR)
    if len(others := read[~spoilt & (read > 0)]):
        blurred[spoilt] = np.maximum(blurred, np.median(others) - read)[spoilt]
    left_out = blurred.sum() + by_page(OTHER).sum()
    return float(left_out / (left_out + read.sum()))


def left_out_warnings(on_page: np.ndarray, kinds: np.ndarray, missed: list[tuple[int, MissedRows]]) -> tuple[str, ...]:
    by_kind = (
        f"Photo {page + 1}: about {count} glyphs {note}"
        for kind, note in _NOTES.items()
        for page, count in enumerate(np.bincount(on_page[kinds == kind]))
        if count >= _WORTH_A_WARNING
    )
    return *by_kind, *dict.fromkeys(f"Photo {page + 1}: {_MISSED}" for page, _ in missed)
