"""Take up the cuts of the reading that a key came from, and change them as the user has said."""

from dataclasses import dataclass, replace

import numpy as np

from ..features.symbol_model import Examples
from ..key import KeySymbol
from ..language.catalogue import find_language
from ..segmentation.fingerprints import fingerprints_of
from ..segmentation.glyph import Glyph
from ..segmentation.label_places import glyphs_in_boxes
from ..segmentation.lattice import Lattice, best_path
from .call import Call
from .labels import labelled_edges
from .likeness import Likeness
from .mends import likes_of_mends
from .pages import Pages, nothing_found
from .typed_words import TypedWords, with_words_fitted

_LEAST_COVER = 0.3  # share of a page's atoms; on another page, a few fingerprints match by chance
_SURE = 100.0  # nats


@dataclass(frozen=True)
class Resumed:
    lattice: Lattice
    typed: TypedWords
    surely_cipher: np.ndarray  # (likeliest,): by a label, or by the settled reading that goes on


def clusters_by_fingerprint(lattice: Lattice, symbols: tuple[KeySymbol, ...]) -> np.ndarray:
    """(edges,): each one's place among the symbols, or -1 if it was no glyph then."""
    known = {mark: cluster for cluster, symbol in enumerate(symbols) for mark in symbol.fingerprints}
    if not known:
        return np.full(len(lattice.glyphs), -1)
    clusters = np.array([known.get(mark, -1) for mark in fingerprints_of(lattice.glyphs).tolist()])
    pages, atoms = np.array([glyph.page for glyph in lattice.glyphs]), lattice.ends - lattice.starts
    whole = np.bincount(pages[lattice.likeliest], atoms[lattice.likeliest])
    return np.where((np.bincount(pages, atoms * (clusters >= 0)) > _LEAST_COVER * whole)[pages], clusters, -1)


def _along_earlier_cuts(
    pages: Pages, symbols: tuple[KeySymbol, ...], call: Call
) -> tuple[Lattice, dict[Glyph, KeySymbol]]:
    """With the earlier path as the likeliest, and without what is not to be read. Also returns that path's symbols."""
    lattice, clusters = pages.lattice, clusters_by_fingerprint(pages.lattice, symbols)
    earlier = {lattice.glyphs[edge]: symbols[clusters[edge]] for edge in np.flatnonzero(clusters >= 0)}
    if earlier:
        scores = lattice.scores + _SURE * (clusters >= 0) * (lattice.ends - lattice.starts)
        lattice = replace(lattice, likeliest=best_path(lattice.starts, lattice.ends, scores))
    if not pages.unread:
        return lattice, earlier
    unwanted = glyphs_in_boxes([lattice.glyphs[edge] for edge in lattice.likeliest], pages.unread)
    if unwanted.all():
        raise nothing_found(call.options)
    return lattice.along(~unwanted), earlier


def _favoured(lattice: Lattice, nats: dict[int, float]) -> Lattice:
    scores, shortfalls = lattice.scores.copy(), lattice.shortfalls.copy()
    scores[list(nats)] += list(nats.values())
    shortfalls[list(nats)] = -np.inf  # so they are surely embedded
    return replace(lattice, scores=scores, shortfalls=shortfalls)


def resumed(pages: Pages, symbols: tuple[KeySymbol, ...], examples: Examples, call: Call, settled: bool) -> Resumed:
    """The likeliest path becomes the earlier one as the user has mended it, and the likes of those mends are favoured.

    The cuts of a `settled` reading change only at such likes, and beside glyphs that are new.
    """
    (lattice, earlier), labels = _along_earlier_cuts(pages, symbols, call), call.options.labels
    likeness = Likeness(lattice, examples, symbols, find_language(call.languages[0]))
    lattice, typed = with_words_fitted(lattice, labels, likeness, call.clock)
    labelled, path = labelled_edges(lattice, labels, typed)[0], lattice.likeliest.tolist()
    drawn = {edge for edge, label in labelled.items() if label.polygon}
    new = {edge for edge in path if lattice.glyphs[edge] not in earlier} if earlier else drawn
    letters = [edge for edge in path if (symbol := earlier.get(lattice.glyphs[edge])) and len(symbol.text or "") == 1]
    likes = likes_of_mends(lattice, drawn, new, letters, likeness)
    sure = np.array([edge in labelled or lattice.glyphs[edge] in typed.covered for edge in path])
    lattice = _favoured(lattice, likes)
    if earlier and settled:
        sure |= [edge not in new for edge in path]
        lattice = lattice.only(np.union1d(np.flatnonzero(lattice.touching(list(new))), [*path, *likes]))
    return Resumed(lattice, typed, sure)
