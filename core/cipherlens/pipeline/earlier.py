"""Recognise the glyphs that a key came from, so that their reading goes on where it left off."""

from dataclasses import dataclass, replace

import numpy as np

from ..features.gaussians import squared_distances
from ..features.symbol_model import Examples
from ..features.transcriber import Evidence, Grouping
from ..key import KeySymbol
from ..segmentation.lattice import Lattice
from ..verdict.own_key import WHOLLY_SEEN
from .resuming import clusters_by_fingerprint


class _Tuning:
    """A picture's ratio is its squared distance to the nearest glyph, over that to the nearest glyph elsewhere.

    On four real pages, rescaled, cropped and saved as JPEG again, about two thirds of a key's own pictures had a
    ratio under 0.4. Of pictures from the other half of the same page, at most one in ten had.
    """

    sure_ratio: float = 0.4
    least_share: float = 0.25  # of the pictures, or of the glyphs if those are fewer
    fewest: int = 8  # pictures
    likely_ratio: float = 0.75  # enough for one more picture, once the page is recognised; by hand
    same_glyph: float = 0.02  # squared distance of a picture from its glyph on the same photo, at most; by hand


_TUNING = _Tuning()
_BLOCK = 256  # pictures compared at a time, which bounds the memory


@dataclass(frozen=True)
class EarlierReading:
    """What the key shows of its own reading of these photos."""

    clusters: dict[int, int]  # by edge
    own: np.ndarray  # (pictures,): whether each is of a glyph here
    share: float  # of this request's glyphs that it has seen


def _nearest_two(pictures: np.ndarray, evidence: Evidence) -> np.ndarray:
    """(3, pictures): the nearest edge, its squared distance, and that of the nearest edge with other ink."""
    starts, ends, distances = (
        evidence.lattice.starts,
        evidence.lattice.ends,
        squared_distances(pictures, evidence.vectors),
    )
    edges = distances.argmin(axis=1)
    same_ink = (starts < ends[edges, None]) & (ends > starts[edges, None])
    return np.array([edges, distances.min(axis=1), np.where(same_ink, np.inf, distances).min(axis=1)])


def earlier_reading(evidence: Evidence, symbols: tuple[KeySymbol, ...]) -> EarlierReading | None:
    """None where the key is from other pages."""
    if not len(evidence.examples.labels):
        return None
    clusters = clusters_by_fingerprint(evidence.lattice, symbols)
    return _by_fingerprints(evidence, clusters, symbols) if np.any(clusters >= 0) else _by_pictures(evidence)


def _by_fingerprints(evidence: Evidence, clusters: np.ndarray, symbols: tuple[KeySymbol, ...]) -> EarlierReading:
    edges, path = np.flatnonzero(clusters >= 0), evidence.lattice.likeliest
    alone = len(edges) > WHOLLY_SEEN * sum(len(symbol.fingerprints) for symbol in symbols)
    own = squared_distances(evidence.examples.vectors, evidence.vectors[edges]).min(axis=1) < _TUNING.same_glyph
    # A key with no older past than these glyphs holds nothing else, though a picture's glyph may have been recut.
    own |= alone and evidence.examples.counts.sum() < len(edges) / WHOLLY_SEEN
    pages = np.array([glyph.page for glyph in evidence.lattice.glyphs])
    share = float(np.isin(pages[path], pages[edges]).mean())
    return EarlierReading(dict(zip(edges.tolist(), clusters[edges].tolist(), strict=True)), own, share)


def _by_pictures(evidence: Evidence) -> EarlierReading | None:
    """This cannot tell where all drawings of a symbol are alike, as in print."""
    examples, lattice = evidence.examples, evidence.lattice
    blocks = np.array_split(examples.vectors, 1 + len(examples.labels) // _BLOCK)
    edges, nearest, elsewhere = np.hstack([_nearest_two(block, evidence) for block in blocks])
    edges, sure = edges.astype(int), nearest + 1e-3 < _TUNING.sure_ratio * elsewhere
    if len(set(edges[sure])) < max(_TUNING.least_share * min(len(edges), len(lattice.likeliest)), _TUNING.fewest):
        return None
    own = (nearest < _TUNING.likely_ratio * elsewhere) | (nearest <= np.percentile(nearest[sure], 75))
    ranked = np.flatnonzero(own)[np.argsort(-nearest[own], kind="stable")]  # the nearest picture has the last word
    clusters = dict(zip(edges[ranked].tolist(), examples.labels[ranked].tolist(), strict=True))
    return EarlierReading(clusters, own, _share_seen(lattice, edges[sure], examples))


def _share_seen(lattice: Lattice, matched: np.ndarray, examples: Examples) -> float:
    pages = np.array([glyph.page for glyph in lattice.glyphs])
    glyphs = np.bincount(pages[lattice.likeliest], minlength=pages.max() + 1)
    density = np.bincount(pages[matched], minlength=len(glyphs)) / np.maximum(glyphs, 1)
    on_those_pages = glyphs[density > _TUNING.least_share * density.max()].sum()
    return float(min(on_those_pages, 1.1 * examples.counts.sum()) / glyphs.sum())  # cuts differ by a tenth at most


def earlier_clusters(evidence: Evidence, earlier: EarlierReading, path: np.ndarray, matched: np.ndarray) -> np.ndarray:
    """`matched` (glyphs,) is each one's cluster by its looks, or -1. On pages that the key has seen, none is new."""
    if earlier.share > WHOLLY_SEEN:
        nearest = squared_distances(evidence.vectors[path], evidence.examples.vectors).argmin(axis=1)
        matched = np.where(matched < 0, evidence.examples.labels[nearest], matched)
    return np.array([earlier.clusters.get(*pair) for pair in zip(path.tolist(), matched.tolist(), strict=True)])


def without_own_pictures(evidence: Evidence, earlier: EarlierReading) -> Evidence:
    """A glyph must not be matched against its own picture, nor counted twice."""
    examples, others = evidence.examples, ~earlier.own
    shares = np.bincount(examples.labels, others, examples.symbols) / np.bincount(
        examples.labels, minlength=examples.symbols
    ).clip(1)
    return replace(
        evidence, examples=Examples(examples.vectors[others], examples.labels[others], examples.counts * shares)
    )


def with_no_needless_symbol(evidence: Evidence, grouping: Grouping, key: np.ndarray) -> Grouping:
    """A glyph of a new cluster joins the likest of the key's symbols that has its meaning, if there is one."""
    known, labels, vectors = evidence.examples.symbols, grouping.labels.copy(), evidence.vectors[grouping.path]
    for cluster in np.unique(labels[labels >= known]):
        members, hosts = grouping.labels == cluster, (grouping.labels < known) & (key[grouping.labels] == key[cluster])
        if hosts.any():
            labels[members] = grouping.labels[hosts][squared_distances(vectors[members], vectors[hosts]).argmin(axis=1)]
    return Grouping(grouping.path, labels)
