"""Put a page's rows in reading order, and tell its body from what stands aside."""

from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np

from ..numerics import windows
from .columns import busy_spans, split_columns
from .maps import GLYPH_PIXELS, Maps
from .rows import Line, Row, link_rows, step_down


class _Limits:
    """All by hand. A pitch is the usual distance from one row to the next."""

    margin_gap: float = 2.0 * GLYPH_PIXELS  # parts a note or number beyond the body's edge from the row beside it
    shortest_note: float = 4.0 * GLYPH_PIXELS  # less writing that stands aside is a scrap, and is never read
    narrow_pitch: float = 1.7 * GLYPH_PIXELS  # a note's is unknown, so these two get the benefit of the doubt
    wide_pitch: float = 3.0 * GLYPH_PIXELS
    blank_pitches: float = 2.3  # between two rows, which ends a passage
    between_pitches: float = 0.62  # a much shorter row nearer than this to another lies between the rows
    attached_share: float = 0.4  # of such a row's ink: if more is joined to the other's, it is no row at all
    minor_share: float = 0.1  # of a page's writing; a passage with less stands aside
    other_size: float = 0.2  # difference in the log of size that tells two hands apart


_LIMITS = _Limits()


@dataclass(frozen=True)
class Place:
    """Where a row stands on its page."""

    row: int = 0  # in reading order
    row_across: int = 0  # in the order that would hold if the rows ran on across the gutters
    passage: int = 0  # rows that follow each other with no break share the number
    aside: bool = False  # a caption, note or gloss, unless its glyphs prove to be the body's


@dataclass(frozen=True, eq=False)
class PlacedRow:
    line: Line
    log_scale: float  # how much higher its writing is than the page's usual
    place: Place


@dataclass(frozen=True)
class PageLayout:
    rows: list[PlacedRow]  # in reading order
    scraps: list[Line]  # numbers in the margin, the edge of the facing page, bits of a drawing

    @property
    def lines(self) -> list[Line]:
        return [row.line for row in self.rows]


def _without_margins(pieces: list[Line]) -> tuple[list[Line], list[list[Line]]]:
    """The body of a column, and what lies in its left and right margins."""
    if not (spans := busy_spans(pieces)):
        return pieces, []
    left, right = spans[0][0], spans[-1][1]
    body: list[Line] = []
    margins: list[list[Line]] = [[], []]
    for row in link_rows(pieces):
        gaps = [after.left - before.right for before, after in pairwise(row.pieces)]
        for run in np.split(np.arange(len(row.pieces)), np.flatnonzero(np.array(gaps) > _LIMITS.margin_gap) + 1):
            own = [row.pieces[index] for index in run]
            beyond = own[-1].right < left, own[0].left > right + GLYPH_PIXELS
            (margins[int(beyond[1])] if any(beyond) else body).extend(own)
    return body, margins


def _pitch(rows: list[Row]) -> float | None:
    """None where the long rows are too few to tell."""
    long = [row.line for row in rows if row.written >= 0.45 * np.percentile([r.written for r in rows], 80)]
    steps = [step_down(above, below) for above, below in pairwise(long)]
    return max(float(np.median(steps)), GLYPH_PIXELS) if len(steps) > 1 else None


def _rows_beside(rows: list[Row], at: int, pitch: float) -> list[Row]:
    """The much longer rows that this one lies too near to, to be a row of the same text."""
    row, near = rows[at], min(_LIMITS.between_pitches * pitch, 1.7 * GLYPH_PIXELS)
    others = rows[max(at - 3, 0) : at + 4]
    return [
        other for other in others if other.written > 2 * row.written and abs(step_down(row.line, other.line)) < near
    ]


def _belongs_to(row: Row, beside: list[Row], maps: Maps) -> bool:
    """Whether it is only their accents, or the heads of their tall strokes."""
    if not beside or row.written <= _LIMITS.shortest_note:
        return bool(beside)
    theirs, own = np.concatenate([other.line.blots(maps) for other in beside]), row.line.blots(maps)
    return bool(np.isin(own, theirs).sum() > _LIMITS.attached_share * len(own))


def _is_gloss(rows: list[Row], scales: np.ndarray, at: int) -> bool:
    """Smaller writing than in the rows on both sides of it, close above or below one of them."""
    beside = [other for other in (at - 1, at + 1) if 0 <= other < len(rows)]
    # At an end it may be a row that the photo's edge cuts, unless the next row has a gloss too.
    if len(beside) == 1 and not (len(rows) > 3 and _is_gloss(rows, scales, 2 * beside[0] - at)):
        return False
    close = any(abs(step_down(rows[at].line, rows[other].line)) < 4 * np.exp(scales[other]) for other in beside)
    return close and all(scales[other] - scales[at] > _LIMITS.other_size for other in beside)


def _passages(pieces: list[Line], maps: Maps) -> list[list[PlacedRow]]:
    """One column's rows, divided at blanks. Accents and the heads of tall strokes are not among them."""
    rows = link_rows(pieces)
    pitch, scales = _pitch(rows), np.log([row.line.height(maps) for row in rows])
    beside = [_rows_beside(rows, at, pitch or _LIMITS.narrow_pitch) for at in range(len(rows))]
    between = np.array([bool(others) for others in beside])
    kept = np.array([not _belongs_to(row, others, maps) for row, others in zip(rows, beside, strict=True)])
    rows, scales, between = [row for row, keep in zip(rows, kept, strict=True) if keep], scales[kept], between[kept]
    aside = between | [_is_gloss(rows, scales, at) for at in range(len(rows))]
    if not aside.all():
        scales[~aside] = np.median(windows(scales[~aside], 5), axis=1)
    placed = [
        PlacedRow(row.line, scale, Place(aside=bool(off))) for row, scale, off in zip(rows, scales, aside, strict=True)
    ]
    blank = _LIMITS.blank_pitches * (pitch or _LIMITS.wide_pitch)
    blanks = [step_down(above.line, below.line) > blank for above, below in pairwise(rows)]
    borders = [0, *(np.flatnonzero(blanks) + 1), len(rows)]
    return [placed[first:end] for first, end in pairwise(borders)]


def _length(passage: list[PlacedRow], maps: Maps) -> float:
    """Of its writing, in pixels."""
    return sum(float(np.sum(row.line.sample(maps.row_line) > 0.4)) for row in passage)


def _band(columns: list[list[Line]], maps: Maps, right_to_left: bool) -> list[tuple[list[PlacedRow], bool]]:
    """The passages of columns that stand side by side, and whether each lies in a margin."""
    found = []
    for column in columns[:: -1 if right_to_left else 1]:
        body, margins = _without_margins(column)
        for pieces in filter(None, (body, *margins)):
            found += [(passage, pieces is not body) for passage in _passages(pieces, maps)]
    return found


def _places_across(rows: list[PlacedRow], right_to_left: bool) -> list[int]:
    lines = [piece for row in link_rows([r.line for r in rows]) for piece in row.pieces[:: -1 if right_to_left else 1]]
    return [lines.index(row.line) for row in rows]


def find_layout(pieces: list[Line], maps: Maps, right_to_left: bool, across: bool) -> PageLayout:
    """`across` takes the rows to run on across every gutter."""
    if not pieces:
        return PageLayout([], [])
    bands = [[pieces]] if across else split_columns(pieces)
    passages = [found for columns in bands for found in _band(columns, maps, right_to_left)]
    lengths = np.array([_length(passage, maps) for passage, _ in passages])
    minor = lengths < min(_LIMITS.minor_share * lengths.sum(), lengths.max())
    rows, scraps = [], []
    for number, ((passage, in_margin), length) in enumerate(zip(passages, lengths, strict=True)):
        aside = in_margin or minor[number]
        longest = max(len(row.line.y) for row in passage)
        if aside and min(length, longest if in_margin else length) < _LIMITS.shortest_note:
            scraps += [row.line for row in passage]
        else:
            rows += [replace(row, place=Place(passage=number, aside=bool(row.place.aside or aside))) for row in passage]
    places = _places_across(rows, right_to_left) if any(len(columns) > 1 for columns in bands) else range(len(rows))
    usual = np.median(np.repeat([row.log_scale for row in rows], [len(row.line.y) for row in rows])) if rows else 0
    placed = [
        PlacedRow(row.line, row.log_scale - usual, replace(row.place, row=at, row_across=places[at]))
        for at, row in enumerate(rows)
    ]
    return PageLayout(placed, scraps)
