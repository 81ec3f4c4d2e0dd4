"""From a surveyed photo to the lattice of its possible glyphs."""

from dataclasses import dataclass, field, replace

import numpy as np
import scipy

from ..imaging.page import Page, Survey, transformed
from ..options import Label
from .askew import AskewBlock, level_sight
from .crop_edges import whole_glyphs_in_crop
from .cuts import Atoms, best_cuts, estimate_row_model, glyph_scores, shortfalls, split_into_atoms
from .glyph import Glyph, KeptAtoms, RowInk, shades_of
from .lattice import Lattice, best_path, joined
from .layout import PageLayout, Place, find_layout
from .loose_ends import with_loose_ends
from .missed_rows import FaintRows, MissedRows, missed_rows
from .outlines import scrap_outlines
from .pinning import with_labels_pinned
from .sight import Sight
from .strips import strips_of
from .views import View, close_up, rows_by_size
from .word_gaps import word_gaps_of

_SCRIPT = 0.5  # mean probability, from which a row is ordinary writing
_FULL_ROW = 0.92  # share of the usual length from which a row has all of `glyphs_per_row`


@dataclass(frozen=True, kw_only=True)
class Cutting:
    leeway: float  # nats by which a cut may trail the best, and still be offered
    glyphs_per_row: int | None = None
    right_to_left: bool = False
    across: bool = False  # the rows run on across every gutter
    learned: bool = True  # False leaves the cuts to the paper's model alone
    labels: dict[int, Label] = field(default_factory=dict)  # this page's, by their place in the request


@dataclass(frozen=True)
class ViewAtoms:
    """The rows that are read from one view, and what the later stages need of the segmenter's maps."""

    page: Page
    rows: list[Atoms]
    places: dict[int, Place]  # by the line that a row follows
    word_gap: np.ndarray  # (height, width), as in `Maps`
    script: np.ndarray  # (height, width)


@dataclass(frozen=True)
class PageAtoms:
    """All that the segmenter finds on a page. No label has a say in it."""

    views: list[ViewAtoms]
    scraps: list[np.ndarray]  # outlines on the photo of writing that is in no row
    missed: list[MissedRows] = field(default_factory=list)

    @property
    def count(self) -> int:
        return sum(len(row.pixels) for view in self.views for row in view.rows)


@dataclass(frozen=True)
class LevelWriting:
    atoms: PageAtoms
    survey: Survey  # turned as the segmenter sees it best
    reduced: bool
    askew: list[AskewBlock]  # what was kept out of it
    faint: list[FaintRows]


def _freely_best_cuts(scores: np.ndarray) -> np.ndarray:
    starts, extras = possible = np.nonzero(scores > -np.inf)
    ends = starts + extras + 1
    return np.append(0, ends[best_path(starts, ends, scores[possible])])


def _best_cuts(rows: list[Atoms], scores: list[np.ndarray], glyphs_per_row: int | None) -> list[np.ndarray]:
    if not glyphs_per_row:
        return [_freely_best_cuts(row_scores) for row_scores in scores]
    lengths, cuts = np.array([len(atoms.strip.gap) for atoms in rows]), []
    for row_scores, share in zip(scores, lengths / np.percentile(lengths, 70), strict=True):
        hint = glyphs_per_row * (1 if share > _FULL_ROW else share)
        cuts.append(np.array(best_cuts(row_scores, hint, 0.5 if share > _FULL_ROW else 1.5)))
    return cuts


def _row_lattice(source: RowInk, scores: np.ndarray, cuts: np.ndarray, word_gaps: np.ndarray, leeway: float) -> Lattice:
    chosen, behind = np.zeros(scores.shape, bool), shortfalls(scores)
    chosen[cuts[:-1], np.diff(cuts) - 1] = True
    starts, extras = kept = np.nonzero(chosen | (behind < leeway))
    ends, row_starts = starts + extras + 1, np.arange(len(word_gaps)) == 0
    glyphs = [Glyph(source, start, end) for start, end in zip(starts.tolist(), ends.tolist(), strict=True)]
    return Lattice(
        glyphs, starts, ends, scores[kept], behind[kept], np.flatnonzero(chosen[kept]), word_gaps, row_starts
    )


def _script_of(atoms: Atoms, script: np.ndarray) -> np.ndarray:
    strip = atoms.strip
    by_pixel = script[np.rint(strip.y - strip.below).astype(int).clip(0, len(script) - 1), strip.x]
    sizes = np.array([len(own) for own in atoms.pixels])
    return np.add.reduceat(by_pixel[np.concatenate(atoms.pixels)], np.cumsum(sizes) - sizes, dtype=float) / sizes


def _atoms_in(view: View, layout: PageLayout, learned: bool) -> ViewAtoms:
    strips = [strip for strip in strips_of(view.lines, view.maps, view.page.dark) if strip.line in view.rows]
    rows = [split_into_atoms(strip, learned) for strip in whole_glyphs_in_crop(strips, view.page)]
    if learned:  # in ordinary writing the segmenter knows whose a stroke is
        rows = [row if _script_of(row, view.maps.script).mean() > _SCRIPT else with_loose_ends(row) for row in rows]
    places = {line: row.place for line, row in enumerate(layout.rows)}
    return ViewAtoms(view.page, rows, places, view.maps.word_gap, view.maps.script)


def _rows_in(sight: Sight, cutting: Cutting) -> tuple[PageLayout, list[MissedRows], list[FaintRows]]:
    layout = find_layout(sight.pieces, sight.maps, cutting.right_to_left, cutting.across)
    missed, faint = missed_rows(sight.survey, sight.page, layout.lines, layout.scraps) if layout.rows else ([], [])
    return layout, missed, faint


def block_atoms(sight: Sight, cutting: Cutting) -> PageAtoms:
    """Of an askew block, which has one size of writing."""
    layout = find_layout(sight.pieces, sight.maps, cutting.right_to_left, across=True)
    view = _atoms_in(View(sight.page, sight.maps, layout.lines, list(range(len(layout.rows)))), layout, cutting.learned)
    return PageAtoms([view] if view.rows else [], scrap_outlines(layout.scraps, sight.page))


def find_atoms(survey: Survey, cutting: Cutting) -> LevelWriting:
    sight, askew = level_sight(survey)
    layout, missed, faint = _rows_in(sight, cutting)
    if pale := [rows.outline for rows in missed if rows.sharp]:
        survey, pixels = sight.survey.with_pale(pale), sight.glyph_pixels
        del sight
        layout, missed, faint = _rows_in(sight := Sight.at(survey, pixels), cutting)
    survey, page = sight.survey, sight.page
    usual, other_sizes = rows_by_size(page, layout.rows)
    views = [_atoms_in(View(page, sight.maps, layout.lines, usual), layout, cutting.learned)]
    del sight
    views += [_atoms_in(close_up(survey, page, layout.rows, rows), layout, cutting.learned) for rows in other_sizes]
    views = [view for view in views if view.rows]
    atoms = PageAtoms(views, scrap_outlines(layout.scraps, page), missed) if views else PageAtoms([], [])
    return LevelWriting(atoms, survey, page.reduced, askew, faint)


def _cut_view(view: ViewAtoms, number: int, cutting: Cutting) -> list[Lattice]:
    """A lattice for each row."""
    page, model = view.page, estimate_row_model(view.rows, cutting.learned)
    shades, place = shades_of(page.dark), view.places[view.rows[0].strip.line or 0]
    if not (rows := with_labels_pinned(view.rows, cutting.labels, model, page)):
        return []
    scores, parts = [glyph_scores(atoms, model) for atoms in rows], []
    cuts = _best_cuts(rows, scores, cutting.glyphs_per_row)
    for atoms, row_scores, at, gaps in zip(rows, scores, cuts, word_gaps_of(rows, cuts, view.word_gap), strict=True):
        place = place if atoms.strip.line is None else view.places[atoms.strip.line]
        source = RowInk(number, place, KeptAtoms.of(atoms), shades, page.to_photo, _script_of(atoms, view.script))
        parts.append(_row_lattice(source, row_scores, at, gaps, cutting.leeway))
    return parts


def _labels_by_view(labels: dict[int, Label], views: list[ViewAtoms]) -> list[dict[int, Label]]:
    """Each goes to the view with the nearest row."""
    if len(views) < 2 or not labels:
        return [labels] * len(views)
    middles, distances = [np.array(label.polygon or [label.point], float).mean(axis=0) for label in labels.values()], []
    for view in views:
        along = np.hstack([(row.strip.x[::16], (row.strip.y - row.strip.below)[::16]) for row in view.rows])
        distances.append(scipy.spatial.KDTree(transformed(along.T, view.page.to_photo)).query(middles)[0])
    nearest = dict(zip(labels, np.argmin(distances, axis=0).tolist(), strict=True))
    return [{key: label for key, label in labels.items() if nearest[key] == at} for at in range(len(views))]


def cut_page(atoms: PageAtoms, number: int, cutting: Cutting) -> Lattice | None:
    """None where there is no row."""
    by_view = zip(atoms.views, _labels_by_view(cutting.labels, atoms.views), strict=True)
    rows = [row for view, labels in by_view for row in _cut_view(view, number, replace(cutting, labels=labels))]
    rows.sort(key=lambda row: row.glyphs[0].row)
    return joined([row.backwards() if cutting.right_to_left else row for row in rows]) if rows else None
