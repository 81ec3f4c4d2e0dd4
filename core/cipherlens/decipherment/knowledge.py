"""What the user knows beforehand, in terms that hold for any clustering."""

from collections import Counter, defaultdict
from dataclasses import dataclass, field, replace

import numpy as np

from ..features.clustering import means_of
from ..features.gaussians import squared_distances
from ..features.transcriber import Evidence, Grouping
from ..key import Key, KeySymbol
from ..segmentation.lattice import Lattice
from .cipher import GAP, JOINED, LOCKED, MAYBE_GAP, Belief, Cipher, Origin
from .units import canonical


class _Tuning:
    """All by hand."""

    label_nats: float = 10.0  # for a cluster, from each label on one of its glyphs
    # Two clusters that look alike are probably one symbol: by so many nats, falling to none at a squared distance
    # of so many times that of a glyph from its cluster's mean, within these bounds.
    kin_nats: tuple[float, float] = (15.0, 30.0)  # among symbols, which may be twins, and in ordinary writing
    kin_spreads: float = 4.0
    kin_reach: tuple[float, float] = (0.3, 0.9)
    point_ink: float = 0.35  # share of a usual glyph's, at most
    unsure_gap: tuple[float, float] = (0.25, 0.75)  # probabilities, between which the language decides
    same_cuts: float = 3.0  # nats in favour of a glyph of the earlier reading
    settled_nats: float = 10.0  # at least, for a symbol's text in a reading that goes on
    settled_glyph_nats: float = 4.0  # and for each of its glyphs, in a reading that is sure; twice that if it is unread
    alike: float = 3.0  # two glyphs are alike up to so many times the median squared distance from a cluster's mean
    typical: float = 1.5  # a glyph is typical of its cluster up to so many times the median squared distance


_TUNING = _Tuning()


def belief_in(symbol: KeySymbol, key: Key) -> Belief | None:
    """A key from a doubtful reading is hardly believed: it would keep its own nonsense alive."""
    if symbol.locked:
        return Belief(symbol.text, LOCKED, pinned=True)
    trust = 1.0 if key.confidence is None else float(np.clip(2 * key.confidence - 0.7, 0, 1))
    nats = trust * (5 + min(symbol.count or 10, 30) / 2)
    origin = Origin(symbol.count, key.confidence) if symbol.count or key.confidence is not None else None
    return Belief(symbol.text, nats, origin=origin) if symbol.text is not None and nats > 0.5 else None


@dataclass(frozen=True)
class Knowledge:
    symbols: dict[int, Belief] = field(default_factory=dict)  # from a key, by cluster number
    glyphs: dict[int, str | None] = field(default_factory=dict)  # texts from labels, by edge
    clusters: dict[int, int] = field(default_factory=dict)  # from labels, by edge
    earlier: dict[int, int] = field(default_factory=dict)  # clusters in the key's own reading of these glyphs, by edge

    @property
    def texts(self) -> tuple[str | None, ...]:
        return (*(belief.text for belief in self.symbols.values()), *self.glyphs.values())

    def beliefs(self, grouping: Grouping) -> dict[int, Belief]:
        votes: defaultdict[int, Counter[str | None]] = defaultdict(Counter)
        for place in np.flatnonzero(np.isin(grouping.path, list(self.glyphs))):
            votes[int(grouping.labels[place])][self.glyphs[int(grouping.path[place])]] += 1
        beliefs = dict(self.symbols)
        for cluster, tally in votes.items():
            before, (text, count) = beliefs.get(cluster), tally.most_common(1)[0]
            if not (before and before.locked):
                borne_out = before.nats if before and canonical(before.text) == canonical(text) else 0
                beliefs[cluster] = Belief(text, _TUNING.label_nats * count + borne_out, pinned=True)
        return beliefs

    def settled(self, origins: dict[int, Origin]) -> "Knowledge":
        """With the texts of these symbols, or their having none, held so that only a correction moves them."""
        symbols = dict(self.symbols)
        for cluster, origin in origins.items():
            belief = symbols.get(cluster, Belief(None, 0, origin=origin))
            trust = 2 if belief.text is None else (origin.confidence or 0) ** 2
            nats = _TUNING.settled_nats + _TUNING.settled_glyph_nats * trust * origin.count
            symbols[cluster] = replace(belief, nats=max(belief.nats, nats))
        return replace(self, symbols=symbols)

    def regrouped(self, grouping: Grouping, evidence: Evidence) -> Grouping:
        return self._with_odd_glyphs_apart(self._with_glyphs_moved(grouping, evidence), evidence)

    def _with_odd_glyphs_apart(self, grouping: Grouping, evidence: Evidence) -> Grouping:
        """A label that contradicts a key's symbol is evidence against it only if most of its glyphs are like that one.
        Otherwise the glyph starts a new cluster, with those that are."""
        if not (self.glyphs and self.symbols):
            return grouping
        labels, vectors, clusters = (
            grouping.labels.copy(),
            evidence.vectors[grouping.path],
            grouping.clusters(evidence.examples),
        )
        labelled = np.isin(grouping.path, [*self.glyphs, *self.clusters])
        to_means = np.sum((vectors - means_of(vectors, labels, clusters)[labels]) ** 2, axis=1)
        reach = _TUNING.alike * np.median(to_means)
        for place in np.flatnonzero(labelled).tolist():
            edge, belief = int(grouping.path[place]), self.symbols.get(int(labels[place]))
            if not belief or edge in self.clusters or canonical(self.glyphs[edge]) == canonical(belief.text):
                continue
            others = np.flatnonzero((labels == labels[place]) & ~labelled)
            alike = others[np.sum((vectors[others] - vectors[place]) ** 2, axis=1) < reach]
            if 2 * len(alike) < len(others):
                labels[[place, *alike]], clusters = clusters, clusters + 1
        return Grouping(grouping.path, labels)

    def _with_glyphs_moved(self, grouping: Grouping, evidence: Evidence) -> Grouping:
        """Glyphs with a labelled cluster go there, and take along those that are more like them than like their own."""
        places = np.flatnonzero(np.isin(grouping.path, list(self.clusters)))
        if not len(places):
            return grouping
        vectors, labels, known = evidence.vectors[grouping.path], grouping.labels.copy(), evidence.examples.symbols
        targets = np.array([self.clusters[edge] for edge in grouping.path[places].tolist()])
        for cluster in np.unique(grouping.labels[places]):
            members, here = np.flatnonzero(grouping.labels == cluster), grouping.labels[places] == cluster
            to_mean = squared_distances(vectors[members], vectors[members].mean(axis=0, keepdims=True))[:, 0]
            to_labelled = squared_distances(vectors[members], vectors[places[here]])
            typical = to_mean[np.isin(members, places)].min() <= _TUNING.typical * np.median(to_mean)
            # A cluster with no ID yet takes that of a typical member.
            follows = (to_labelled.min(axis=1) < to_mean) | (typical and cluster >= known)
            labels[members[follows]] = targets[here][to_labelled.argmin(axis=1)[follows]]
        labels[places] = targets
        return Grouping(grouping.path, np.searchsorted(np.union1d(np.arange(known), labels), labels))


def favouring(lattice: Lattice, earlier: dict[int, int]) -> Lattice:
    """With the cuts of an earlier reading preferred."""
    scores = lattice.scores.copy()
    scores[list(earlier)] += _TUNING.same_cuts
    return replace(lattice, scores=scores)


def breaks_along(lattice: Lattice, path: np.ndarray) -> np.ndarray:
    cuts = lattice.starts[path]
    seen = np.array([JOINED, MAYBE_GAP, GAP])[np.digitize(lattice.word_gaps[cuts], _TUNING.unsure_gap)]
    return np.where(lattice.row_starts[cuts], MAYBE_GAP, seen)


def cipher_of(evidence: Evidence, grouping: Grouping, knowledge: Knowledge) -> Cipher:
    clusters = grouping.clusters(evidence.examples)
    vectors, members = evidence.examples.before(evidence.vectors[grouping.path], grouping.labels)
    means = means_of(vectors, members, clusters)
    spread = np.sum((vectors - means[members]) ** 2) / max(len(members) - clusters, 1)
    reach = np.clip(_TUNING.kin_spreads * spread, *_TUNING.kin_reach)
    most = np.interp(evidence.script, (0, 1), _TUNING.kin_nats)
    kinship = most * np.clip(1 - squared_distances(means, means) / reach, 0, 1, dtype=float)
    breaks = breaks_along(evidence.lattice, grouping.path)
    points = means_of(evidence.ink_shares[grouping.path, None], grouping.labels, clusters)[:, 0] < _TUNING.point_ink
    beliefs = knowledge.beliefs(grouping)
    return Cipher(grouping.labels, breaks, clusters, beliefs, kinship, script=evidence.script > 0.5, points=points)
