"""Embed the likeliest glyphs, and of all the other possible ones only those that might turn out better."""

import numpy as np

from ..clock import Clock
from ..segmentation.lattice import Lattice
from ..segmentation.maps import GLYPH_PIXELS
from .clustering import means_of
from .symbol_model import Examples
from .transcriber import Evidence, clusterer_for, pair_bonus
from .vectors import glyph_vectors

_CLOSE_CALL = 1.5  # nats; such a cut is tried however regular its glyphs look
_REGULAR = 0.06  # squared distance from its cluster's mean, up to which a glyph raises no doubt
_ODD = 0.3
_RARE_SHARE = 0.015
_MOST_DOUBT = 12.0  # nats
_FEW = 500  # so few are all embedded: a note is too short to show which of its glyphs are regular
_MOST_EMBEDDED = 36_000  # for the sake of memory


def _doubts(evidence: Evidence) -> tuple[np.ndarray, np.ndarray]:
    """For each likeliest glyph, the nats that other cuts may trail by; and the clusters."""
    labels = clusterer_for(evidence, np.arange(len(evidence.vectors))).grouping("usual").labels
    vectors, members = evidence.examples.before(evidence.vectors, labels)
    counts = np.bincount(members)
    distances = np.sum((evidence.vectors - means_of(vectors, members, len(counts))[labels]) ** 2, axis=1)
    oddness = np.clip((distances - _REGULAR) / (_ODD - _REGULAR), 0, 1)
    return _MOST_DOUBT * np.maximum(oddness, counts[labels] <= max(2, _RARE_SHARE * len(labels))), labels


def _shortlist(lattice: Lattice, evidence: Evidence, most: int) -> np.ndarray:
    doubts, labels = _doubts(evidence)
    by_atom = np.repeat(doubts, (lattice.ends - lattice.starts)[lattice.likeliest])
    spans = np.column_stack([lattice.starts, lattice.ends]).ravel()
    doubt = np.maximum.reduceat(np.r_[by_atom, 0], spans)[::2]
    promise = np.maximum(doubt, _CLOSE_CALL) + 2 * pair_bonus(lattice, lattice.likeliest, labels) - lattice.shortfalls
    promise[lattice.likeliest] = -np.inf
    best = np.argsort(-promise, kind="stable")[:most]
    return best[promise[best] > (-np.inf if len(promise) < _FEW else 0)]


def gather_evidence(lattice: Lattice, examples: Examples, simmat: bool, alternatives: float, clock: Clock) -> Evidence:
    def embed(chosen: np.ndarray, done: float) -> np.ndarray:
        glyphs = [lattice.glyphs[index] for index in chosen]
        inks, middles = [glyph.ink for glyph in glyphs], [glyph.middle for glyph in glyphs]
        return glyph_vectors(
            inks,
            middles,
            GLYPH_PIXELS,
            simmat,
            lambda share: clock.step("embed", done + share / 2, "Comparing the glyphs"),
        )

    kept, vectors = lattice.likeliest, embed(lattice.likeliest, 0)
    if len(kept) < len(lattice.glyphs) and not clock.out_of_time():
        others = _shortlist(
            lattice,
            Evidence(lattice, vectors, examples),
            min(int(alternatives * len(kept)), max(_MOST_EMBEDDED - len(kept), 5000)),
        )
        if len(others):
            kept, vectors = np.r_[kept, others], np.vstack([vectors, embed(others, 0.5)])
    order = np.argsort(kept)
    return Evidence(lattice.only(kept[order]), vectors[order], examples)
