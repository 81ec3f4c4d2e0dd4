"""Show the segmenter each size of writing on a page at the size that it works best at."""

from dataclasses import dataclass

import numpy as np

from ..imaging.page import Page, Survey, transformed
from .layout import PlacedRow
from .maps import GLYPH_PIXELS, Maps, predict
from .rows import Line

_OTHER_SIZE = 0.25  # log of the height against the usual, from which a row is drawn anew
_LEAST_WRITING = 60 * GLYPH_PIXELS  # of rows in another size, for that to be worth the time
_BORDER = 3 * GLYPH_PIXELS


@dataclass(frozen=True)
class View:
    page: Page
    maps: Maps
    lines: list[Line]  # of all the page's rows, since each claims its own ink
    rows: list[int]  # those that are read from this view


def _moved(line: Line, homography: np.ndarray) -> Line:
    x, y = transformed(np.column_stack([line.x, line.y]), homography).T
    along = np.arange(int(x[0]), int(x[-1]) + 1)
    return Line(int(along[0]), np.interp(along, x, y))


def close_up(survey: Survey, page: Page, rows: list[PlacedRow], chosen: list[int]) -> View:
    lines, log_scale = [rows[at].line for at in chosen], np.median([rows[at].log_scale for at in chosen])
    low = np.min([(line.left, line.y.min()) for line in lines], axis=0) - _BORDER
    high = np.max([(line.right, line.y.max()) for line in lines], axis=0) + _BORDER
    close = survey.close_up(page, np.r_[low, high], float(np.exp(-log_scale)))
    to_close = np.linalg.inv(close.to_photo) @ page.to_photo
    return View(close, predict(close.dark), [_moved(row.line, to_close) for row in rows], chosen)


def rows_by_size(page: Page, rows: list[PlacedRow]) -> tuple[list[int], list[list[int]]]:
    """Those to read from the page as it is, and those of each size that is worth a close-up."""
    others = []
    for sign in (-1, 1):
        chosen = [at for at, row in enumerate(rows) if sign * row.log_scale > _OTHER_SIZE]
        if not page.reduced and sum(len(rows[at].line.y) for at in chosen if not rows[at].place.aside) > _LEAST_WRITING:
            others.append(chosen)
    return sorted(set(range(len(rows))).difference(*others)), others
