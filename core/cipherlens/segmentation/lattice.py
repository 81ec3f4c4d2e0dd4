"""Every glyph that a page might hold, as edges between numbered cuts."""

from dataclasses import dataclass, replace

import cv2
import numpy as np

from ..imaging.page import Page
from ..options import Label
from .crop_edges import ink_in_crop, rows_near_crop, whole_glyphs_in_crop
from .cuts import best_cuts, estimate_row_model, glyph_scores, shortfalls, split_into_atoms
from .glyph import Glyph, RowInk
from .maps import Maps
from .pinning import with_labels_pinned
from .rows import find_rows
from .strips import strips_of
from .word_gaps import word_gaps_of


@dataclass(frozen=True)
class Lattice:
    """A row's last cut is the next row's first, so one path runs through all the pages."""

    glyphs: list[Glyph]
    starts: np.ndarray
    ends: np.ndarray
    scores: np.ndarray  # the row model's log score of each glyph
    shortfalls: np.ndarray  # how much worse than the best its best row is
    likeliest: np.ndarray  # the glyphs of the best cuts, in order
    word_gaps: np.ndarray  # for each cut, the probability that it is one
    row_starts: np.ndarray  # for each cut, whether a row starts there

    def only(self, kept: np.ndarray) -> "Lattice":
        """Without the other glyphs. `kept` is sorted, and holds the likeliest."""
        glyphs, likeliest = [self.glyphs[index] for index in kept], np.searchsorted(kept, self.likeliest)
        return replace(
            self,
            glyphs=glyphs,
            starts=self.starts[kept],
            ends=self.ends[kept],
            scores=self.scores[kept],
            shortfalls=self.shortfalls[kept],
            likeliest=likeliest,
        )


def joined(lattices: list[Lattice]) -> Lattice:
    cuts = np.cumsum([0] + [len(part.word_gaps) for part in lattices])
    glyphs = np.cumsum([0] + [len(part.glyphs) for part in lattices])
    return Lattice(
        [glyph for part in lattices for glyph in part.glyphs],
        np.concatenate([part.starts + first for part, first in zip(lattices, cuts, strict=False)]),
        np.concatenate([part.ends + first for part, first in zip(lattices, cuts, strict=False)]),
        np.concatenate([part.scores for part in lattices]),
        np.concatenate([part.shortfalls for part in lattices]),
        np.concatenate([part.likeliest + first for part, first in zip(lattices, glyphs, strict=False)]),
        np.concatenate([part.word_gaps for part in lattices]),
        np.concatenate([part.row_starts for part in lattices]),
    )


def glyphs_left_out(lattice: Lattice, page: Page, maps: Maps) -> int:
    """About how many glyphs' worth of a page's writing is in none of its rows."""
    in_rows = sum(
        len(lattice.glyphs[g].source.atoms.strip.x) for g in lattice.likeliest if lattice.row_starts[lattice.starts[g]]
    )
    return round((ink_in_crop(maps, page) / in_rows - 1) * len(lattice.likeliest))


def _backwards(row: Lattice) -> Lattice:
    last = len(row.word_gaps)
    gaps = np.roll(row.word_gaps[::-1], 1)
    return replace(row, starts=last - row.ends, ends=last - row.starts, likeliest=row.likeliest[::-1], word_gaps=gaps)


def cut_page(
    page: Page,
    maps: Maps,
    number: int,
    *,
    leeway: float,
    glyphs_per_row: int | None = None,
    right_to_left: bool = False,
    learned: bool = True,
    labels: dict[int, Label] | None = None,
) -> Lattice | None:
    """`leeway` is how many nats worse than the best a cut may be, and still be offered."""
    strips = strips_of(find_rows(rows_near_crop(maps, page), right_to_left), maps, page.dark)
    rows = [split_into_atoms(strip, learned) for strip in whole_glyphs_in_crop(strips, page)]
    if not rows:
        return None
    model, shades = estimate_row_model(rows, learned), np.pad(cv2.convertScaleAbs(page.dark, alpha=204), 1)
    if not (rows := with_labels_pinned(rows, labels or {}, model, page)):
        return None
    scores, lengths = [glyph_scores(atoms, model) for atoms in rows], [len(atoms.strip.gap) for atoms in rows]
    cuts = []
    for row_scores, share in zip(scores, np.array(lengths) / np.percentile(lengths, 70), strict=True):
        hint = glyphs_per_row and glyphs_per_row * (1 if share > 0.92 else share)
        cuts.append(np.array(best_cuts(row_scores, hint, 0.5 if share > 0.92 else 1.5)))
    parts = []
    for row, (atoms, row_scores, at, gaps) in enumerate(zip(rows, scores, cuts, word_gaps_of(rows, cuts), strict=True)):
        chosen = np.zeros(row_scores.shape, bool)
        chosen[at[:-1], np.diff(at) - 1] = True
        behind = shortfalls(row_scores)
        starts, extras = np.nonzero(chosen | (behind < leeway))
        word_gaps = np.zeros(len(atoms.pixels))
        word_gaps[at[1:-1]] = gaps
        source, ends = RowInk(number, row, atoms, shades, page.to_photo), starts + extras + 1
        glyphs = [Glyph(source, start, end) for start, end in zip(starts.tolist(), ends.tolist(), strict=True)]
        likeliest = np.flatnonzero(chosen[starts, extras])
        row_starts = np.arange(len(word_gaps)) == 0
        part = Lattice(
            glyphs, starts, ends, row_scores[starts, extras], behind[starts, extras], likeliest, word_gaps, row_starts
        )
        parts.append(_backwards(part) if right_to_left else part)
    return joined(parts)
