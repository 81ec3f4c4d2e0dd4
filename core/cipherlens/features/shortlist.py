"""Embed the likeliest glyphs, and of all the other possible ones only those that might turn out better."""

from dataclasses import dataclass, replace

import numpy as np

from ..clock import Clock
from ..numerics import expit, log_expit, logit
from ..segmentation.lattice import Lattice
from ..segmentation.maps import GLYPH_PIXELS
from .clustering import means_of
from .symbol_model import Examples
from .transcriber import Clusterer, Evidence, clusterer_of, pair_bonus
from .vectors import describe_glyphs

# All by hand.
_CLOSE_CALL = 1.5  # nats; such a cut is tried however regular its glyphs look
_REGULAR = 0.06  # squared distance from its cluster's mean, up to which a glyph raises no doubt
_ODD = 0.3
_RARE_SHARE = 0.015
_MOST_DOUBT = 12.0  # nats
_FEW = 500  # so few are all embedded: a note is too short to show which of its glyphs are regular
_MOST_EMBEDDED = 36_000  # for the sake of memory
# Mean probability of ordinary writing. Ciphers of made-up signs gave under 0.25, and most book hands over 0.8.
# Capitals, uncials and ciphers of Latin letters lie between.
_SCRIPT = (0.25, 0.6)
_WHOLENESS_WEIGHT = 1.5  # of the embedder's log probability that a glyph is whole, beside the segmenter's log odds


@dataclass(frozen=True)
class Embedded:
    vectors: np.ndarray  # (glyphs, dimensions)
    wholeness: np.ndarray  # (glyphs,) log odds of being one whole glyph, if it is ordinary writing
    script: np.ndarray  # (glyphs,) log odds of that, by both networks
    noise: np.ndarray  # (glyphs,) the squared distance at which each vector is expected from its symbol's

    def only(self, wanted: np.ndarray) -> "Embedded":
        return Embedded(self.vectors[wanted], self.wholeness[wanted], self.script[wanted], self.noise[wanted])


def _doubts(vectors: np.ndarray, labels: np.ndarray, examples: Examples) -> np.ndarray:
    """(likeliest,): the nats by which other cuts of each glyph may trail, given its vector and cluster."""
    with_examples, members = examples.before(vectors, labels)
    counts = np.bincount(members)
    distances = np.sum((vectors - means_of(with_examples, members, len(counts))[labels]) ** 2, axis=1)
    oddness = np.clip((distances - _REGULAR) / (_ODD - _REGULAR), 0, 1)
    return np.asarray(_MOST_DOUBT * np.maximum(oddness, counts[labels] <= max(2, _RARE_SHARE * len(labels))))


def _shortlist(lattice: Lattice, doubts: np.ndarray, labels: np.ndarray, most: int) -> np.ndarray:
    by_atom = np.repeat(doubts, (lattice.ends - lattice.starts)[lattice.likeliest])
    spans = np.column_stack([lattice.starts, lattice.ends]).ravel()
    doubt = np.maximum.reduceat(np.r_[by_atom, 0], spans)[::2]
    promise = np.maximum(doubt, _CLOSE_CALL) + 2 * pair_bonus(lattice, lattice.likeliest, labels) - lattice.shortfalls
    promise[lattice.likeliest] = -np.inf
    best = np.argsort(-promise, kind="stable")[:most]
    return best[promise[best] > (-np.inf if len(promise) < _FEW else 0)]


def embed(lattice: Lattice, chosen: np.ndarray, simmat: bool, clock: Clock, done: float = 0.0) -> Embedded:
    """`done` is the share of the stage that came before; this is another half."""
    glyphs = [lattice.glyphs[index] for index in chosen]

    def report(share: float) -> None:
        clock.step("embed", done + share / 2, "Comparing the glyphs")

    vectors, odds = describe_glyphs([g.ink for g in glyphs], [g.middle for g in glyphs], GLYPH_PIXELS, simmat, report)
    in_its_row = logit(np.clip([glyph.script for glyph in glyphs], 0.01, 0.99))
    return Embedded(vectors, odds[:, 0], (in_its_row + odds[:, 1].clip(-5, 5)) / 2, np.exp(odds[:, 2]))


def gather_evidence(
    lattice: Lattice, likeliest: Embedded, examples: Examples, alternatives: float, script_doubt: float, clock: Clock
) -> tuple[Evidence, Clusterer]:
    """`alternatives` is how many other cuts may be embedded for each of the likeliest glyphs, whose clusterer is
    returned too. In ordinary writing, where the segmenter is seldom far off, they trail by up to `script_doubt` nats.
    """
    kept, vectors, wholeness, noise = lattice.likeliest, likeliest.vectors, likeliest.wholeness, likeliest.noise
    first = clusterer_of(kept, vectors, vectors, examples)
    script = float(np.interp(expit(likeliest.script).mean(), _SCRIPT, (0, 1)))
    if len(kept) < len(lattice.glyphs) and not clock.out_of_time():
        most = min(int(alternatives * len(kept)), max(_MOST_EMBEDDED - len(kept), 5000))
        labels = first.grouping("usual").labels
        most_doubt = np.interp(script, (0, 1), (_MOST_DOUBT, min(script_doubt, _MOST_DOUBT)))
        doubts = np.minimum(_doubts(vectors, labels, examples), most_doubt)
        if len(others := _shortlist(lattice, doubts, labels, most)):
            more = embed(lattice, others, False, clock, 0.5)
            kept, wholeness = np.r_[kept, others], np.r_[wholeness, more.wholeness]
            vectors, noise = np.vstack([vectors, more.vectors]), np.r_[noise, more.noise]
    order = np.argsort(kept)
    lattice = lattice.only(kept[order])
    # Wholeness was learned from ordinary writing, and would split a cipher's wide and two-part symbols.
    scores = lattice.scores + script * _WHOLENESS_WEIGHT * log_expit(wholeness[order].clip(-6, None))
    evidence = Evidence(replace(lattice, scores=scores), vectors[order], examples, script, noise[order])
    return evidence, replace(first, path=lattice.likeliest)
