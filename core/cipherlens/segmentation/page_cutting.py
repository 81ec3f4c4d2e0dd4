"""From a surveyed photo to the lattice of its possible glyphs."""

from dataclasses import dataclass, field, replace

import cv2
import numpy as np

from ..imaging.page import Page, Survey, transformed
from ..options import Label
from .crop_edges import rows_near_crop, whole_glyphs_in_crop
from .cuts import Atoms, best_cuts, estimate_row_model, glyph_scores, shortfalls, split_into_atoms
from .glyph import Glyph, RowInk
from .lattice import Lattice, joined
from .layout import Place, find_layout
from .maps import Maps
from .outlines import scrap_outlines
from .pinning import with_labels_pinned
from .strips import strips_of
from .views import View, views_of
from .word_gaps import word_gaps_of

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
class CutPage:
    lattice: Lattice
    scraps: list[np.ndarray]  # outlines on the photo of writing that is in no row
    reduced: bool  # too large to be shown at the working size


def _best_cuts(rows: list[Atoms], scores: list[np.ndarray], glyphs_per_row: int | None) -> list[np.ndarray]:
    lengths, cuts = np.array([len(atoms.strip.gap) for atoms in rows]), []
    for row_scores, share in zip(scores, lengths / np.percentile(lengths, 70), strict=True):
        hint = glyphs_per_row and glyphs_per_row * (1 if share > _FULL_ROW else share)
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
    return np.array([by_pixel[own].mean() for own in atoms.pixels])


def _cut_view(view: View, places: list[Place], number: int, cutting: Cutting) -> list[Lattice]:
    """A lattice for each row."""
    page, maps = view.page, view.maps
    strips = [strip for strip in strips_of(view.lines, maps, page.dark) if strip.line in view.rows]
    if not (rows := [split_into_atoms(strip, cutting.learned) for strip in whole_glyphs_in_crop(strips, page)]):
        return []
    model, shades = estimate_row_model(rows, cutting.learned), np.pad(cv2.convertScaleAbs(page.dark, alpha=204), 1)
    place = places[rows[0].strip.line or 0]
    if not (rows := with_labels_pinned(rows, cutting.labels, model, page)):
        return []
    scores, parts = [glyph_scores(atoms, model) for atoms in rows], []
    cuts = _best_cuts(rows, scores, cutting.glyphs_per_row)
    for atoms, row_scores, at, gaps in zip(rows, scores, cuts, word_gaps_of(rows, cuts, maps.word_gap), strict=True):
        place = place if atoms.strip.line is None else places[atoms.strip.line]
        source = RowInk(number, place, atoms, shades, page.to_photo, _script_of(atoms, maps.script))
        parts.append(_row_lattice(source, row_scores, at, gaps, cutting.leeway))
    return parts


def _nearest_view(label: Label, views: list[View]) -> int:
    def distance(view: View) -> float:
        corners = np.array(label.polygon or [label.point], float)
        middle = corners.mean(axis=0)
        points = np.vstack([np.column_stack([view.lines[at].x, view.lines[at].y])[::4] for at in view.rows])
        return float(np.linalg.norm(transformed(points, view.page.to_photo) - middle, axis=1).min())

    return min(range(len(views)), key=lambda at: distance(views[at])) if len(views) > 1 else 0


def cut_page(survey: Survey, page: Page, maps: Maps, number: int, cutting: Cutting) -> CutPage | None:
    """None where no row is found."""
    layout = find_layout(rows_near_crop(maps, page), cutting.right_to_left, cutting.across)
    views, places, rows = views_of(survey, page, maps, layout.rows), [row.place for row in layout.rows], []
    for at, view in enumerate(views):
        labels = {key: label for key, label in cutting.labels.items() if _nearest_view(label, views) == at}
        rows += _cut_view(view, places, number, replace(cutting, labels=labels))
    if not rows:
        return None
    rows.sort(key=lambda row: row.glyphs[0].row)
    lattice = joined([row.backwards() if cutting.right_to_left else row for row in rows])
    return CutPage(lattice, scrap_outlines(layout.scraps, page), page.reduced)
