"""Say what kind of cipher was found or, where nothing reads, what the text looks like."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ..codes.profile import Profile, profile_of
from ..result import UNREAD, Code, Result, System

_NUMBERS = ("no", "one", "two", "three", "four", "five")
_USUAL = 0.02  # share of the uses, below which a length is taken for slips and a null is not named
_PARTING = 0.28  # share of the codes from which a sign that means nothing stands after nearly every other
_LOOKS = {
    "short": "It is too short to show what kind of cipher it is.",
    "large-code": "With {distinct} different {units} among {total}, it looks like a code too large for its length.",
    "periodic": "Its frequencies repeat every {period} {units}, as those of a periodic (polyalphabetic) cipher do.",
    "transposed": "Its {units} are as frequent as letters but ignore their neighbours, as in a transposed text.",
    "random": "Its {units} follow one another as if at random, as in a shuffled text or one with very many homophones.",
    "structured": "Its {units} depend on their neighbours, as those of a substitution or a code do.",
}
_REMEDIES = {
    "large-code": "Look for the key in the same archive, or add letters in the same code: this text is too short for "
    "so many codes.",
    "periodic": "A periodic cipher cannot be read here. Try a Vigenère solver with the period {period}.",
    "transposed": "A transposition cannot be read here. Check that the rows are whole and in their order.",
    "random": "Check that the rows are whole and in their order, add pages in the same cipher, or send its key.",
}


def _listed(items: Sequence[str], joiner: str) -> str:
    return f"{', '.join(items[:-1])} {joiner} {items[-1]}" if len(items) > 1 else items[0]


def _frequent(codes: Sequence[Code], total: int, share: float = _USUAL) -> bool:
    return sum(code.count for code in codes) > share * total


def _lengths(codes: Sequence[Code]) -> tuple[int, ...]:
    uses: Counter[int] = Counter()
    for code in codes:
        uses[len(code.name) if code.name.isdecimal() else code.glyphs] += code.count
    return tuple(sorted(length for length, count in uses.items() if count > _USUAL * uses.total() and length < 6))


def _sized(lengths: tuple[int, ...], sign: str) -> str:
    return f"{_listed([_NUMBERS[length] for length in lengths], 'or')} {sign}{'s' * (lengths != (1,))}"


def _word_clause(words: Sequence[Code], short: tuple[int, ...], sign: str) -> str:
    lengths, starts = _lengths(words), Counter(code.name[0] for code in words)
    if len(lengths) != 1 or lengths[0] in short:
        return f"{len(words)} codes are words or unknown"
    start, sharing = starts.most_common(1)[0]
    size = f"{_NUMBERS[lengths[0]]}-{sign}"
    return (
        f"{size} word codes start with {start}"
        if sharing > 0.8 * len(words)
        else f"word codes have {_sized(lengths, sign)}"
    )


def system_found(codes: Sequence[Code], alphabetical: bool = False, separator: str | None = None) -> System:
    """`codes` are those of a reading, or its symbols where each stands by itself."""
    total = sum(code.count for code in codes)
    if not _frequent([code for code in codes if code.name == separator], total, _PARTING):
        separator = None
    nulls = [code for code in codes if code.text in ("", " ") and not code.alternatives and code.name != separator]
    words = [code for code in codes if code.text == UNREAD or len(code.text or "") > 3]
    short = [
        code for code in codes if code.text != UNREAD and (code.alternatives or 0 < len((code.text or "").strip()) < 4)
    ]
    syllables = [code for code in short if len(code.text or "") > 1]
    numbers = _frequent([code for code in codes if code.name.isdecimal()], total, 0.7)
    sign, lengths = "digit" if numbers else "symbol", _lengths(short) or (1,)
    shared = Counter(code.text for code in short if code.count > 1)
    if _frequent([code for code in codes if code.alternatives], total, 0.3):
        kind, clauses = "polyphonic", [f"each {sign if lengths[0] == 1 else 'code'} stands for several letters"]
    else:
        kind = "homophonic" if sum(count > 1 for count in shared.values()) > 2 else "simple"
        with_syllables = _frequent(syllables, total)
        clauses = [f"{_sized(lengths, sign)} a letter{' or syllable' * with_syllables}"]
        clauses[0] += " with homophones" * (kind == "homophonic")
        kind = "nomenclator" if with_syllables or (len(words) > 4 and _frequent(words, total)) else kind
    named = [code.name for code in sorted(nulls, key=lambda code: -code.count)[:4] if _frequent([code], total, 0.005)]
    if separator:
        clauses.append(f"{separator} parts the codes")
    if named:
        clauses.append(f"{_listed(named, 'and')} {'are nulls' if len(named) > 1 else 'is a null'}")
    if len(words) > 4:
        clauses.append(_word_clause(words, lengths, sign))
    if alphabetical:
        clauses.append("the numbers follow the alphabet")
    sentence = ", ".join(clauses)
    return System(
        kind=kind,
        description=f"{sentence[0].upper()}{sentence[1:]}.",
        code_lengths=_lengths([*short, *words]),
        nulls=tuple(code.name for code in nulls) + ((separator,) if separator else ()),
        alphabetical=alphabetical,
    )


def system_unread(profile: Profile, codes: Sequence[Code] = ()) -> System:
    """`codes` are those of the likeliest division, if signs were grouped into codes."""
    lengths = _lengths(codes) if any(code.glyphs > 1 for code in codes) else ()
    said = _LOOKS[profile.look].format(**vars(profile), units="codes" if codes else "symbols")
    system = System(
        kind="unknown", description=f"No reading was found. {said}", looks_like=profile.look, period=profile.period
    )
    if not lengths:
        return system
    sign = "digit" if all(code.name[0].isdecimal() for code in codes if code.glyphs > 1) else "symbol"
    return replace(
        system, description=f"{system.description} They seem to have {_sized(lengths, sign)}.", code_lengths=lengths
    )


def remedy_for(system: System) -> str | None:
    """Advice that takes the place of trying another language, where the look of the text rules that out."""
    remedy = _REMEDIES.get(system.looks_like or "")
    return remedy and remedy.format(period=system.period)


def system_of_clusters(result: Result) -> System:
    """Of a result in which each glyph was read by itself."""
    if result.verdict == "unsolved":
        return system_unread(profile_of(np.array([segment.cluster_id for segment in result.segments])))
    return system_found([Code(name=c.name or f"symbol {c.id}", count=c.count, text=c.text) for c in result.clusters])
