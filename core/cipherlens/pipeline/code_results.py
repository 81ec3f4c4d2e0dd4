"""Put a reading in codes together as a result, and as a key."""

from collections import Counter, defaultdict
from dataclasses import dataclass, replace
from itertools import count

import numpy as np
from rapidfuzz import fuzz

from ..codes.profile import profile_of
from ..codes.signs import SEPARATOR
from ..key import Key, KeySymbol
from ..result import UNREAD, Code, PageInfo, Result, Segment, System
from ..verdict.advice import advice_for_codes
from ..verdict.system import system_found, system_unread
from .assembly import Layout, unread_result
from .call import Call
from .code_hints import entries_by_name
from .codes import CodesRead
from .plaintext import glyph_texts, plaintext_of

_CONTEXTS, _CONTEXT_CODES = 3, 10  # shown for an unread code, and the codes on each side
_CRIB_FOUND = 80  # per cent of its letters
_DOUBTFUL = 0.7  # chance below which a code's entry in the key is marked as doubtful


@dataclass(frozen=True)
class CodeOutcome:
    layout: Layout  # a segment for each sign
    read: CodesRead
    warnings: tuple[str, ...]
    pages: tuple[PageInfo, ...] = ()


def _places(read: CodesRead) -> np.ndarray:
    """Where each sign of the division stands among all the signs, which may hold a filler too."""
    return np.flatnonzero(read.signs.kinds != read.reading.filler)


def _token_texts(read: CodesRead) -> list[str]:
    texts = [*read.judgement.texts, None]
    return glyph_texts([texts[code] for code in read.reading.book.tokens])


def _segments(layout: Layout, read: CodesRead) -> tuple[Segment, ...]:
    book, filler, places = read.reading.book, read.reading.filler, _places(read)
    names, chances = (*book.names, None), np.append(read.judgement.chances, 0).round(3).tolist()
    segments = list(layout.segments)
    if filler is not None:
        sure = round(read.judgement.confidence, 3)
        segments = [replace(segment, code=read.signs.names[filler], text="", confidence=sure) for segment in segments]
    cuts = book.division.cuts.tolist()
    for code, text, start, end in zip(book.tokens.tolist(), _token_texts(read), cuts, cuts[1:], strict=False):
        for place in places[start:end].tolist():
            first, unwritten_gap = place == places[start], len(text) > 1 and text[0] == " "
            segments[place] = replace(
                layout.segments[place],
                code=names[code],
                text=text[unwritten_gap:] if first else "",
                confidence=chances[code],
                gap_before=bool(first and (layout.segments[place].gap_before or unwritten_gap)),
            )
    return tuple(segments)


def _contexts(texts: list[str], places: np.ndarray, name: str) -> tuple[str, ...]:
    return tuple(
        f"{''.join(texts[max(0, at - _CONTEXT_CODES) : at])}[{name}]{''.join(texts[at + 1 : at + 1 + _CONTEXT_CODES])}"
        for at in places[:_CONTEXTS].tolist()
    )


def _codes(read: CodesRead) -> tuple[Code, ...]:
    """A polyphone's meanings, which the search keeps apart, come together again."""
    book, judgement, texts, signs = read.reading.book, read.judgement, _token_texts(read), read.signs
    senses: defaultdict[str, list[int]] = defaultdict(list)
    for code, name in enumerate(book.names):
        senses[name].append(code)
    codes = []
    for name, own in senses.items():
        meant: Counter[str] = Counter()
        for code in own:
            text = judgement.texts[code]
            meant[UNREAD if text is None else text.lstrip() or text] += int(book.counts[code])
        text, *others = (text for text, _ in meant.most_common() if text or " " not in meant)
        unread = text == UNREAD and judgement.verdict != "unsolved"
        code = max(own, key=lambda code: book.counts[code])
        codes.append(
            Code(
                name=name,
                count=meant.total(),
                text=text,
                glyphs=int(book.division.signs.pieces.length[book.pieces[code]]),
                confidence=round(float(judgement.chances[code]), 3),
                alternatives=tuple(other for other in others if other != UNREAD) or None,
                guesses=judgement.guesses[code] if unread else None,
                contexts=_contexts(texts, np.flatnonzero(book.tokens == code), name) if unread else None,
            )
        )
    if (filler := read.reading.filler) is not None:
        uses = int((signs.kinds == filler).sum())
        codes.append(Code(name=signs.names[filler], count=uses, text="", confidence=round(judgement.confidence, 3)))
    return tuple(codes)


def _system(read: CodesRead, codes: tuple[Code, ...]) -> System:
    reading = read.reading
    if read.judgement.verdict != "unsolved":
        return system_found(
            codes, reading.ordered, None if reading.filler is None else read.signs.names[reading.filler]
        )
    profile, by_sign = profile_of(reading.book.division.pieces), profile_of(read.signs.kinds)
    # Any division of random digits into codes would look like a code too large for its length.
    parted = np.mean(reading.book.division.signs.marks == SEPARATOR) > 0.1
    if read.signs.joins.any() and by_sign.look in ("random", "transposed") and not parted:
        return system_unread(replace(by_sign, look="random"))
    return system_unread(profile, codes)


def code_result(outcome: CodeOutcome, call: Call) -> Result:
    layout, read = outcome.layout, outcome.read
    result, judgement = unread_result(layout), read.judgement
    segments, codes = _segments(layout, read), _codes(read)
    system = _system(read, codes)
    # A cluster has a text of its own only where it is always a code by itself.
    by_name = {code.name: code for code in codes}
    alone = {c.id: code.text for c in result.clusters if (code := by_name.get(c.name or "")) and code.count == c.count}
    plaintext, crib = plaintext_of(segments), call.options.crib
    fold = read.reading.vocabulary.model.alphabet.fold
    missing = crib and fuzz.partial_ratio(*(fold(text).replace(" ", "") for text in (crib, plaintext))) < _CRIB_FOUND
    return replace(
        result,
        segments=segments,
        clusters=tuple(replace(cluster, text=alone.get(cluster.id)) for cluster in result.clusters),
        codes=codes,
        system=system,
        plaintext=plaintext,
        language=read.reading.language,
        languages=read.languages,
        verdict=judgement.verdict,
        confidence=round(judgement.confidence, 3),
        advice=advice_for_codes(judgement.verdict, system, codes, len(call.languages) == 1, bool(call.options.key)),
        pages=outcome.pages,
        method="1-stage",
        search="code-search",
        warnings=outcome.warnings + ("The crib fits nowhere in this reading.",) * bool(missing),
    )


def key_of_codes(result: Result, grown: Key, old: Key | None) -> Key:
    """`grown` is the old key with the result's clusters. Digits stay in it only as pictures or as codes."""
    given, codes = entries_by_name(old), {code.name: code for code in result.codes or ()}
    symbols = {name: s for name, s in entries_by_name(grown).items() if s.pictures or name in codes}
    symbols |= {
        name: s for name, s in given.items() if not (s.pictures or (name in symbols and symbols[name].pictures))
    }
    fresh = count(max((symbol.id for symbol in grown.symbols), default=-1) + 1)
    for name, code in codes.items():
        symbol = symbols.get(name) or KeySymbol(id=next(fresh), name=name, text=None)
        meant = given.get(name)
        if not (meant and meant.values and (meant.locked or (old and old.confidence is None))):
            text = None if code.text == UNREAD else code.text
            doubtful = bool(text) and (code.confidence or 0) < _DOUBTFUL
            meant = KeySymbol(
                id=0, text=text, alternatives=code.alternatives or (), doubtful=doubtful, locked=symbol.locked
            )
        symbols[name] = replace(
            meant,
            id=symbol.id,
            name=name,
            count=max(code.count, symbol.count),
            pictures=symbol.pictures,
            fingerprints=symbol.fingerprints,
        )
    return replace(grown, symbols=tuple(symbols.values()))
