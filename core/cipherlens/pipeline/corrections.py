"""Tie a user's crib and key to the glyphs of this request."""

import io
from dataclasses import dataclass, replace

import cv2
import numpy as np
from PIL import Image

from ..decipherment.cipher import Belief
from ..decipherment.knowledge import belief_in
from ..decipherment.reading import Reading
from ..errors import BadOption
from ..features.symbol_model import Examples
from ..features.vectors import glyph_vectors
from ..key import Key, KeySymbol, Picture
from ..options import Label
from ..segmentation.maps import GLYPH_PIXELS
from .code_hints import names_digits


@dataclass(frozen=True)
class KnownSymbols:
    """The symbols of a key that can be recognised here. The i-th is cluster i."""

    symbols: tuple[KeySymbol, ...]
    beliefs: dict[int, Belief]


def known_symbols(key: Key | None, symbols: list[KeySymbol]) -> KnownSymbols:
    beliefs = {number: belief_in(symbol, key) for number, symbol in enumerate(symbols) if key}
    return KnownSymbols(tuple(symbols), {number: belief for number, belief in beliefs.items() if belief})


def _ink_of(picture: Picture) -> tuple[np.ndarray, float]:
    ink, scale = 255 - np.asarray(Image.open(io.BytesIO(picture.png)).convert("L")), GLYPH_PIXELS / picture.glyph_size
    size = [int(np.clip(round(side * scale), 1, 256)) for side in ink.shape[::-1]]
    return cv2.resize(ink, size, interpolation=cv2.INTER_AREA), picture.middle * scale


def pictured_symbols(key: Key | None) -> tuple[KnownSymbols, Examples]:
    symbols = [symbol for symbol in key.symbols if symbol.pictures] if key else []
    if not symbols:
        if key and key.symbols and not names_digits(key):
            raise BadOption(
                "This key has no pictures of its symbols, and names no codes in digits, so it fits "
                "transcriptions only. "
                "For photos, use a key saved from photos."
            )
        return known_symbols(None, []), Examples()
    inks, middles = zip(*(_ink_of(picture) for symbol in symbols for picture in symbol.pictures), strict=True)
    labels = np.repeat(np.arange(len(symbols)), [len(symbol.pictures) for symbol in symbols])
    vectors = glyph_vectors(list(inks), list(middles), GLYPH_PIXELS)
    counts = np.array([symbol.count or len(symbol.pictures) for symbol in symbols], float)
    return known_symbols(key, symbols), Examples(vectors, labels, counts)


def with_labelled_symbols(
    known: KnownSymbols, examples: Examples, labels: tuple[Label, ...], key: Key | None
) -> tuple[KnownSymbols, Examples]:
    """Each `cluster_id` that a label names gets a cluster, though the key may have no picture of it."""
    named = {label.cluster_id for label in labels if label.cluster_id is not None}
    in_key = {symbol.id: symbol for symbol in key.symbols} if key else {}
    more = [in_key.get(n, KeySymbol(id=n, text=None)) for n in sorted(named - {symbol.id for symbol in known.symbols})]
    counts = np.pad(examples.counts, (0, len(more)))
    return known_symbols(key, [*known.symbols, *more]), replace(examples, counts=counts)


def _plain(name: str) -> str:
    """07 and 7 are one number."""
    return name.lstrip("0") or "0" if name.isascii() and name.isdigit() else name


def named_symbols(key: Key | None, names: list[str]) -> tuple[KnownSymbols, np.ndarray, np.ndarray]:
    """The key's symbols that a transcription uses, each token's cluster, and each cluster's ID."""
    kinds, entries = list(dict.fromkeys(names)), key.symbols if key else ()
    by_name = {str(s.id) if s.name is None else s.name: s for s in entries}
    if numbers := len(set(map(_plain, kinds))) == len(kinds):
        by_name = {_plain(name): symbol for name, symbol in by_name.items()} | by_name
    matches = {name: s for name in kinds if (s := by_name.get(name) or (numbers and by_name.get(_plain(name))))}
    new, taken = [name for name in kinds if name not in matches], {symbol.id for symbol in entries}
    # A numeric cipher keeps its numbers as IDs, so that an exported key reads the original text.
    ids = [int(name) for name in new if name.isascii() and name.isdigit() and len(name) < 7]
    if not numbers or len(ids) < len(new) or taken & set(ids):
        ids = list(range(first := max(taken, default=-1) + 1, first + len(new)))
    cluster = {name: number for number, name in enumerate([*matches, *new])}
    known = known_symbols(key, list(matches.values()))
    return known, np.array([cluster[name] for name in names]), np.array([s.id for s in known.symbols] + ids)


def crib_places(reading: Reading, crib: str) -> dict[int, str] | None:
    """The crib's letter for each place in the reading where it nearly stands; None if it is nowhere."""
    from rapidfuzz import distance, fuzz  # at the top, it would delay every command

    units = reading.units
    wanted = units.model.alphabet.fold(crib).replace(" ", "")
    spellings = [units.model.alphabet.fold(units.texts[unit] or "")[:3] for unit in reading.glyph_units]
    places = np.repeat(np.arange(len(spellings)), [len(spelling) for spelling in spellings])
    found = fuzz.partial_ratio_alignment(wanted, text := "".join(spellings), score_cutoff=65)
    if not wanted or found is None:
        return None
    return {
        int(places[found.dest_start + there]): wanted[here]
        for op in distance.Levenshtein.opcodes(wanted, text[found.dest_start : found.dest_end])
        if op.tag in ("equal", "replace")
        for here, there in zip(range(op.src_start, op.src_end), range(op.dest_start, op.dest_end), strict=True)
        if len(spellings[places[found.dest_start + there]]) == 1
    }
