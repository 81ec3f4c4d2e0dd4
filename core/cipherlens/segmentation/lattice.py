"""Every glyph that a page might hold, as edges between numbered cuts."""

from dataclasses import dataclass, replace

import numpy as np

from ..compiled import compiled
from .glyph import Glyph


@dataclass(frozen=True)
class Lattice:
    """A row's last cut is the next row's first, so one path runs through all the pages."""

    glyphs: list[Glyph]
    starts: np.ndarray  # (glyphs,) the cut before each
    ends: np.ndarray  # (glyphs,) and the cut after it
    scores: np.ndarray  # (glyphs,) the log score of each being one glyph
    shortfalls: np.ndarray  # (glyphs,) how much worse than the best its best row is
    likeliest: np.ndarray  # the glyphs of the best cuts, in order
    word_gaps: np.ndarray  # (cuts - 1,) the probability that each is one
    row_starts: np.ndarray  # (cuts - 1,) whether a row starts there, or goes on after other writing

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

    def along(self, wanted: np.ndarray) -> "Lattice":
        """Only the ink of the likeliest glyphs that are `wanted` (likeliest,), with the cuts numbered anew."""
        atoms = np.repeat(wanted, (self.ends - self.starts)[self.likeliest])
        before = np.r_[0, np.cumsum(atoms)]
        whole = before[self.ends] - before[self.starts] == self.ends - self.starts
        part = replace(self, likeliest=self.likeliest[wanted]).only(np.flatnonzero(whole))
        row_starts = (self.row_starts | ~np.r_[True, atoms[:-1]])[atoms]
        word_gaps = np.where(row_starts, 0, self.word_gaps[atoms])
        return replace(
            part, starts=before[part.starts], ends=before[part.ends], word_gaps=word_gaps, row_starts=row_starts
        )

    def touching(self, edges: list[int]) -> np.ndarray:
        """(glyphs,): whether each has an atom of one of these."""
        held = np.zeros(len(self.word_gaps), bool)
        for edge in edges:
            held[self.starts[edge] : self.ends[edge]] = True
        before = np.r_[0, np.cumsum(held)]
        return np.asarray(before[self.ends] > before[self.starts])

    def backwards(self) -> "Lattice":
        """Of a single row."""
        last, gaps = len(self.word_gaps), np.roll(self.word_gaps[::-1], 1)
        starts, ends = last - self.ends, last - self.starts
        return replace(self, starts=starts, ends=ends, likeliest=self.likeliest[::-1], word_gaps=gaps)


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


@compiled
def _viterbi(starts: np.ndarray, ends: np.ndarray, scores: np.ndarray, best: np.ndarray, last: np.ndarray) -> None:
    """The glyphs come in the order of their ends. Fills in each cut's best score, and the last glyph on that path."""
    for glyph in range(len(ends)):
        if best[starts[glyph]] + scores[glyph] > best[ends[glyph]]:
            best[ends[glyph]], last[ends[glyph]] = best[starts[glyph]] + scores[glyph], glyph


def best_path(starts: np.ndarray, ends: np.ndarray, scores: np.ndarray) -> np.ndarray:
    order, cut, path = np.argsort(ends, kind="stable"), int(ends.max()), []
    best, last = np.r_[0, np.full(cut, -np.inf)], np.zeros(cut + 1, np.int64)
    _viterbi(starts[order], ends[order], scores[order].astype(np.float64), best, last)
    while cut > 0:
        path.append(order.item(last.item(cut)))
        cut = starts.item(path[-1])
    return np.array(path[::-1])
