"""From a reading's clusters to the cipher's symbols: their IDs, and the key that travels."""

from dataclasses import replace

import cv2
import numpy as np

from ..decipherment.reading import Reading, commonest_synonyms
from ..features.clustering import means_of, ward_tree
from ..features.gaussians import squared_distances
from ..features.symbol_ids import symbols_by_looks
from ..features.symbol_model import hand_metric
from ..features.transcriber import Evidence, Grouping
from ..formats.keys import MAX_FINGERPRINTS
from ..key import Key, KeySymbol, Picture
from ..segmentation.glyph import Glyph
from ..segmentation.maps import GLYPH_PIXELS

_SURELY_SAME, _SURELY_DIFFERENT = 0.3, 0.9  # squared distances between two clusters that mean the same
_HOMOPHONIC_SHARE = 0.25
_PICTURES = 10
_MOST_PICTURES = 16


def regrouped_by_looks(evidence: Evidence, reading: Reading) -> Reading:
    """The search has no reason to keep homophones apart, nor one symbol's forms together. A key's symbols stay."""
    known, labels = evidence.examples.symbols, reading.grouping.labels.copy()
    if not (new := labels >= known).any():
        return reading
    path, meanings = reading.grouping.path, reading.key[labels]
    vectors = evidence.vectors[path]
    tree = ward_tree((vectors @ hand_metric(vectors, labels))[new])
    noise, unread = evidence.noise_of(path[new]), reading.units.number(None)
    labels[new] = known + symbols_by_looks(tree, noise, meanings[new], unread)
    key = np.resize(reading.key[: known + 1], labels.max() + 1)
    key[labels] = meanings
    return replace(reading, grouping=Grouping(path, labels), key=key)


def _has_homophones(distances: np.ndarray, counts: np.ndarray, key: np.ndarray) -> bool:
    """Whether many glyphs look nothing like the commonest cluster that means the same."""
    unlike = distances[np.arange(len(counts)), commonest_synonyms(key, counts)] > _SURELY_DIFFERENT
    return bool(counts[unlike].sum() > _HOMOPHONIC_SHARE * counts.sum())


def merged_clusters(
    vectors: np.ndarray, labels: np.ndarray, key: np.ndarray, known: int, one_to_one: bool
) -> np.ndarray:
    """For each cluster, the one that it is another drawing of. Homophones look different, and stay apart."""
    counts, into = np.bincount(labels, minlength=len(key)), np.arange(len(key))
    means = means_of(vectors, labels, len(key))
    distances = squared_distances(means, means)
    distances[counts == 0] = distances[:, counts == 0] = np.inf
    same = key[:, None] == key
    to_others = np.where(same | (counts < 3), np.inf, distances).min(axis=1)
    reach = np.clip(np.minimum.outer(to_others, to_others), _SURELY_SAME, _SURELY_DIFFERENT)
    if _has_homophones(distances, counts, key):  # which may be twins
        reach = np.zeros_like(reach)
    alike = np.argwhere(np.triu(same & (one_to_one | (distances < reach)), 1))
    for first, second in sorted(alike, key=lambda pair: distances[pair[0], pair[1]]):
        low, high = sorted((into[first], into[second]))
        if high >= known:  # a key's symbols keep their own IDs
            into[into == high] = low
    return into


def numbered(labels: np.ndarray, into: np.ndarray, known_ids: list[int], taken: set[int]) -> np.ndarray:
    """An ID for each cluster: a key's own, then new ones in order of first appearance."""
    ids, fresh = np.full(len(into), -1), max([*taken, *known_ids], default=-1) + 1
    ids[: len(known_ids)] = known_ids
    for cluster in dict.fromkeys(into[labels].tolist()):
        if ids[cluster] < 0:
            ids[cluster], fresh = fresh, fresh + 1
    return np.asarray(ids[into])


def _picture(glyph: Glyph) -> Picture:
    png = cv2.imencode(".png", 255 - cv2.convertScaleAbs(glyph.ink[:256, :256] // 16, alpha=17))[1]
    return Picture(png=bytes(png), glyph_size=GLYPH_PIXELS, middle=round(glyph.middle, 1))


def typical_pictures(glyphs: list[Glyph], vectors: np.ndarray) -> tuple[Picture, ...]:
    """The middle drawing of each way in which the symbol is drawn, the commonest way first."""
    ways = ward_tree(vectors).cut(_PICTURES)
    counts = np.bincount(ways)
    distances = squared_distances(vectors, means_of(vectors, ways, len(counts)))
    common = [way for way in np.argsort(-counts, kind="stable") if counts[way] >= 0.03 * len(ways)]
    return tuple(_picture(glyphs[np.where(ways == way, distances[:, way], np.inf).argmin()]) for way in common)


def _without(key: Key | None, outdated: frozenset[Picture | int], found: list[KeySymbol]) -> dict[int, KeySymbol]:
    """The key's symbols by ID, less what they had from an earlier reading of the same glyphs."""
    symbols, present = {}, {symbol.id for symbol in found}
    for symbol in key.symbols if key else ():
        pictures = tuple(picture for picture in symbol.pictures if picture not in outdated)
        if symbol.pictures and not pictures and symbol.id not in present:
            if symbol.locked:
                symbols[symbol.id] = replace(symbol, fingerprints=())
            continue
        # With the last of its pictures goes all that it had seen.
        marks = tuple(mark for mark in symbol.fingerprints if pictures and mark not in outdated)
        count = symbol.count * len(pictures) // len(symbol.pictures) if symbol.pictures else symbol.count
        symbols[symbol.id] = replace(symbol, pictures=pictures, count=count, fingerprints=marks)
    return symbols


def grown_key(
    old: Key | None,
    found: list[KeySymbol],
    language: str | None,
    confidence: float | None,
    outdated: frozenset[Picture | int] = frozenset(),
) -> Key:
    """The old key's symbols stay, seen here or not, and locked ones as they were.

    Its `outdated` pictures and fingerprints are of glyphs that were read again, and may now belong to other symbols.
    """
    symbols = _without(old, outdated, found)
    kept = sum(symbol.count for symbol in symbols.values())
    for new in found:
        if before := symbols.get(new.id):
            added = [picture for picture in new.pictures[: None if outdated else 2] if picture not in before.pictures]
            pictures = (*before.pictures, *added)[:_MOST_PICTURES]
            marks = tuple(dict.fromkeys((*new.fingerprints, *before.fingerprints)))[:MAX_FINGERPRINTS]
            text = before.text if before.locked else new.text
            new = replace(
                before,
                text=text,
                count=max(before.count, new.count),
                pictures=pictures,
                fingerprints=marks,
                name=before.name or new.name,
            )
        symbols[new.id] = new
    if old and old.confidence is not None and confidence is not None:
        # A short, doubtful note does not shake a key that a whole page gave.
        seen = sum(symbol.count for symbol in found)
        confidence = max(confidence, (old.confidence * kept + confidence * seen) / (kept + seen))
    return Key(symbols=tuple(symbols.values()), language=language, confidence=confidence and round(confidence, 3))
