"""The E step of the joint search: every reading of every possible glyph, weighed by the beam."""

from dataclasses import dataclass

import numpy as np

from ...features.symbol_model import Examples, Fits
from ...features.transcriber import Evidence, Grouping, fits_of
from ..cipher import Spacing
from ..key_search.polishing import NULL_KIND, Solution, unit_kinds
from ..knowledge import Knowledge
from .beam import Choices, decode

STRANGER = -1  # the cluster of a glyph that matches no symbol
_BEAM = 24
_RIVALS = 5  # symbols tried for a glyph
_RIVAL_NATS = 10.0
_STRANGER_NATS = 5.5
_JUNK_NATS = 4.0
_UNREAD_NATS = 10.0
_LOST_SPACE_NATS = 4.0


@dataclass(frozen=True)
class Step:
    """One E step's best path."""

    path: np.ndarray
    clusters: np.ndarray
    units: np.ndarray
    spaces: np.ndarray
    posterior: np.ndarray
    fits: Fits


def space_scores(spacing: Spacing, word_gaps: np.ndarray, row_starts: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """For each cut, the log probability of what is seen there if it is a space, and if it is not."""
    if spacing is Spacing.NONE:
        return np.full(len(word_gaps), -np.inf), np.zeros(len(word_gaps))
    if spacing is Spacing.SYMBOLS:
        return np.where(row_starts, -1.0, -_LOST_SPACE_NATS), np.zeros(len(word_gaps))
    seen = np.clip(word_gaps, 0.004, 0.996)
    return np.where(row_starts, 0, np.log(seen)), np.where(row_starts, -1.0, np.log1p(-seen))


def _log_channel(solution: Solution, examples: Examples) -> np.ndarray:
    counts = examples.counts_with(solution.cipher.symbols, len(solution.key)) + 0.1
    totals = np.bincount(solution.key, counts, len(solution.units.texts))
    return np.log(counts / np.where(unit_kinds(solution.units) >= NULL_KIND, counts.sum(), totals)[solution.key])


def _options(evidence: Evidence, fits: Fits, solution: Solution, knowledge: Knowledge) -> list[np.ndarray]:
    """Glyph, cluster, unit and score of every reading of every glyph that is worth trying."""
    units, channel = solution.units, _log_channel(solution, evidence.examples)
    best_fit = np.maximum(fits.scores.max(axis=1), fits.stranger)
    base = evidence.cut_scores(best_fit) - best_fit
    scores = fits.scores + channel.astype(np.float32)
    forced = {glyph: units.number(text) for glyph, text in knowledge.glyphs.items()}
    for glyph, unit in forced.items():
        scores[glyph, solution.key != unit] = -np.inf
    last, blocks = min(_RIVALS, scores.shape[1]) - 1, np.array_split(scores, 1 + len(scores) // 4096)
    rivals = np.vstack([np.argpartition(-block, last, axis=1)[:, :_RIVALS].copy() for block in blocks])
    rival_scores = np.take_along_axis(scores, rivals, axis=1)
    top = rival_scores.max(axis=1)
    glyphs, rank = np.nonzero(rival_scores > top[:, None] - _RIVAL_NATS)
    options = [(glyphs, rivals[glyphs, rank], solution.key[rivals[glyphs, rank]], rival_scores[glyphs, rank])]

    def stranger(glyphs: np.ndarray, units: np.ndarray, score: np.ndarray | float) -> None:
        options.append(tuple(np.broadcast_arrays(glyphs, STRANGER, units, fits.stranger + score)))  # type: ignore[arg-type]

    odd = np.setdiff1d(np.flatnonzero(top < fits.stranger + 1), list(forced)).astype(int)
    letters = np.arange(units.model.alphabet.space)
    stranger(np.repeat(odd, len(letters)), np.tile(letters, len(odd)), -_STRANGER_NATS)
    stranger(odd, np.array(units.number("")), -_JUNK_NATS * (1 + evidence.ink_shares[odd]))
    stranger(odd, np.array(units.number(None)), -_UNREAD_NATS)
    stranger(np.array(list(forced), int), np.array(list(forced.values()), int), -_STRANGER_NATS)
    glyphs, clusters, chosen, score = (np.concatenate(column) for column in zip(*options, strict=True))
    order = np.argsort(evidence.lattice.ends[glyphs], kind="stable")
    return [column[order] for column in (glyphs, clusters, chosen, score + base[glyphs])]


def expect(evidence: Evidence, grouping: Grouping, solution: Solution, knowledge: Knowledge) -> Step:
    lattice, fits = evidence.lattice, fits_of(evidence, grouping)
    glyphs, clusters, units, scores = _options(evidence, fits, solution, knowledge)
    spaces = space_scores(solution.spacing, lattice.word_gaps, lattice.row_starts)
    decoded = decode(
        solution.units.speller, Choices(lattice.starts[glyphs], lattice.ends[glyphs], units, scores, *spaces), _BEAM
    )
    same_reading = np.unique(glyphs * len(solution.units.texts) + units, return_inverse=True)[1]
    posterior = np.bincount(same_reading, decoded.posterior)[same_reading[decoded.path]]
    return Step(glyphs[decoded.path], clusters[decoded.path], units[decoded.path], decoded.spaces, posterior, fits)
