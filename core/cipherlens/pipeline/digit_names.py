"""Which digit each glyph of a page is: by a key's pictures, by the codes that a key names, or by looks alone."""

import math
from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass, replace
from itertools import combinations, product
from string import ascii_uppercase

import numpy as np

from ..codes.digit_shapes import DIGITS, DigitPage, digits_of_shapes, shapes_of
from ..codes.naming import NAMES, likely_names
from ..decipherment.code_search.reading import CodeReading
from ..decipherment.code_search.redivision import divided, lexicon_of_table, spelt
from ..decipherment.code_search.spelling import trace
from ..decipherment.code_search.vocabulary import Vocabulary, vocabulary_for
from ..features.clustering import renumbered
from ..features.gaussians import squared_distances
from ..key import KeySymbol
from ..language.ngrams import STEPS_PER_NAT
from .code_hints import entries_by_name
from .codes import table_of
from .digit_pages import page_signs
from .transcript import Transcript

_RESTARTS, _COMPARED = 24, 6  # of the search for the digits' names, and the best that the language then compares
_EXCERPT = 600  # glyphs that it compares them on
_NOTE = 400  # glyphs; in fewer, the frequencies of codes leave some names in doubt
_TWINS = 0.7  # share of a digit's uses that must mean the same with another digit, for the two to be one


@dataclass(frozen=True)
class NamedPage:
    page: DigitPage
    names: tuple[str, ...]  # of its digits
    entries: dict[str, KeySymbol]  # the codes of the user's key
    cost: float = 0.0  # nats that it took to choose the names which suit the key best


def _by_pictures(transcript: Transcript, shapes: np.ndarray) -> NamedPage:
    """Digits are numbered as the key's pictured symbols are."""
    evidence, path, symbols = transcript.evidence, transcript.clusterer.path, transcript.known.symbols
    digits, examples = transcript.clusterer.known, evidence.examples
    if len(examples.labels):
        nearest = examples.labels[squared_distances(evidence.vectors[path], examples.vectors).argmin(axis=1)]
        digits = np.where(digits < 0, nearest, digits)
    kinds, split = np.unique(shapes * len(symbols) + digits.clip(0), return_inverse=True)
    names = tuple(symbol.name or f"<{symbol.id}>" for symbol in symbols)
    return NamedPage(DigitPage(path, split, kinds % len(symbols)), names, entries_by_name(transcript.call.options.key))


def _by_codes(transcript: Transcript, page: DigitPage) -> NamedPage:
    call = transcript.call
    entries = {".": KeySymbol(id=0, name=".", text="", locked=True)} | entries_by_name(call.options.key)
    table = table_of(entries, call.options.key)
    vocabularies = [vocabulary_for(language, order=4) for language in call.languages]
    first = vocabularies[0].with_texts(text for texts in table.values.values() for text in texts)
    homophones = Counter(text for texts in table.values.values() for text in texts)

    def chance(text: str) -> float:
        steps = trace(first.language, first.numbers([text]))[1][0]
        return float(np.exp(-steps / STEPS_PER_NAT) if steps else 0.05) / homophones[text]

    codes = {name: sum(map(chance, texts)) for name, texts in table.values.items() if name.isascii() and name.isdigit()}

    def evidence(digit_of: np.ndarray, vocabulary: Vocabulary) -> float:
        named = replace(page, digit_of=digit_of)
        signs = page_signs(transcript.evidence, named, tuple(NAMES)).first(_EXCERPT)
        counts, lexicon = np.bincount(signs.kinds), lexicon_of_table(signs, table, vocabulary)
        read = divided(signs, lexicon, vocabulary, table)
        return read.evidence - float(counts @ np.log(counts.clip(1)))  # which of its shapes each digit takes

    ways = likely_names(page.shapes, page.digit_of, codes, _RESTARTS, call.rng) if codes else [page.digit_of % DIGITS]
    digit_of, vocabulary = max(product(ways[:_COMPARED], vocabularies), key=lambda pair: evidence(*pair))
    if len(page.path) < _NOTE:
        digit_of = _with_names_swapped(digit_of, lambda names: evidence(names, vocabulary))
    further_shapes = max(len(digit_of) - DIGITS, 0)  # looks half tell which digit each of those is
    cost = math.lgamma(DIGITS + 1) + further_shapes * math.log(DIGITS) / 2
    return NamedPage(replace(page, digit_of=digit_of), tuple(NAMES), entries, cost)


def _with_names_swapped(digit_of: np.ndarray, evidence: Callable[[np.ndarray], float]) -> np.ndarray:
    """Two digits trade their names wherever that raises the evidence."""
    best = evidence(digit_of)
    for one, other in combinations(range(DIGITS), 2):
        swapped = np.select([digit_of == one, digit_of == other], [other, one], digit_of)
        if (found := evidence(swapped)) > best:
            digit_of, best = swapped, found
    return digit_of


def named_page(transcript: Transcript, backwards: bool = False) -> NamedPage:
    """With no key, nothing tells which digit is which, so they are called A, B, C and so on."""
    evidence, path, key = transcript.evidence, transcript.clusterer.path, transcript.call.options.key
    shapes = shapes_of(evidence.vectors[path])
    if backwards:  # pictures would not match glyphs that are upside down, but any names for the shapes will do
        path, shapes = path[::-1], shapes[::-1]
    elif any(symbol.pictures for symbol in transcript.known.symbols):
        return _by_pictures(transcript, shapes)
    page = DigitPage(path, shapes, digits_of_shapes(evidence.vectors[path], shapes))
    if key and key.symbols and not any(symbol.pictures for symbol in key.symbols):
        return _by_codes(transcript, page)
    return NamedPage(page, tuple(ascii_uppercase[: page.digit_of.max() + 1]), {})


def with_twins_joined(named: NamedPage, reading: CodeReading) -> tuple[NamedPage, dict[str, str | None]] | None:
    """Where two digits can be exchanged in most codes with no change of meaning, they are one. Returns the page with
    the likeliest such pair joined, and the meanings under the new names."""
    signs, meanings, names = reading.book.division.signs, reading.meanings, named.names
    uses = dict(zip(reading.book.names, reading.book.counts.tolist(), strict=True))
    counts, shares = np.bincount(signs.kinds, minlength=len(names)), {}
    for rare, usual in np.argwhere((counts[:, None] < counts) & (counts[:, None] > 0)).tolist():
        own = [code for code in uses if rare in spelt(signs, code) and meanings[code]]
        same = sum(
            uses[code] for code in own if meanings.get(code.replace(names[rare], names[usual])) == meanings[code]
        )
        shares[rare, usual] = same / (sum(uses[code] for code in own) + 2)
    if not shares or max(shares.values()) < _TWINS:
        return None
    rare, usual = max(shares, key=shares.__getitem__)
    into = renumbered(np.where(np.arange(len(names)) == rare, usual, np.arange(len(names))))
    respell = str.maketrans({name: names[digit] for name, digit in zip(names, into, strict=True)})
    renamed = {code.translate(respell): meanings[code] for code in sorted(uses, key=uses.__getitem__)}
    return NamedPage(replace(named.page, digit_of=into[named.page.digit_of]), names[:-1], {}), renamed
