"""Whether a transcription is in codes, and its tokens as the search for codes takes them."""

from collections import Counter

import numpy as np

from ..codes.signs import NEW_PASSAGE, NO_MARK, ROW_END, SEPARATOR, SPACE, Signs
from ..formats.reading.transcription import UNREADABLE, ClearPassage, Token
from ..options import Options
from .code_hints import entries_by_name
from .codes import withheld

_MOST_DIGITS, _NEARLY_ALL = 13, 0.96  # so few kinds of sign, making up this share of a text, cannot be an alphabet
_FEWEST_SIGNS = 120  # from which so few kinds are no accident, where they are not digits
_MOSTLY = 0.85  # share of the tokens that are single digits, in a text that is to be divided
_MANY_RUNS = 20  # syllables and words in a key, which make it a nomenclator
_MANY_CODES = 75  # numbers; a homophonic alphabet seldom has more


def _digit_names(tokens: tuple[Token, ...]) -> set[str]:
    """With their marks. A digit with an abbreviation's stroke is a sign for a name."""
    bases = {name: token.base for name, token in {token.name: token for token in tokens}.items()}
    return {name for name, base in bases.items() if len(base) == 1 and base.isdecimal() and not name.endswith("%")}


def in_digits(tokens: tuple[Token, ...], options: Options) -> bool:
    """Whether several tokens may make one code."""
    if options.codes != "auto":
        return options.codes != "single"
    counts = Counter(token.name for token in tokens)
    named = {name for name, symbol in entries_by_name(options.key).items() if symbol.values}
    names_runs = any(len(name) > 1 and set(name) <= counts.keys() for name in named - counts.keys())
    if not names_runs and sum(counts[name] for name in named) > _NEARLY_ALL * len(tokens):
        return False
    if sum(counts[name] for name in _digit_names(tokens)) > _MOSTLY * len(tokens):
        return True
    few = sum(count for _, count in counts.most_common(_MOST_DIGITS)) > _NEARLY_ALL * len(tokens)
    return few and len(tokens) >= _FEWEST_SIGNS


def surely_codes(tokens: tuple[Token, ...], options: Options) -> bool:
    """Whether whole tokens are better read by the search for codes than as a substitution of letters."""
    names, entries = {token.name for token in tokens}, entries_by_name(options.key)
    used = [symbol for name, symbol in entries.items() if name in names]
    if options.cipher in ("nomenclator", "polyphonic") or any(symbol.alternatives for symbol in used):
        return True
    runs = sum(len(symbol.text or "") > 1 for symbol in entries.values())
    return bool(withheld(options.key) & names or (used and runs > _MANY_RUNS))


def likely_codes(tokens: tuple[Token, ...], options: Options) -> bool:
    """Whether there are so many different numbers that some probably stand for syllables or words."""
    names = {token.name for token in tokens}
    numbers = sum(name.isdecimal() for name in names)
    return options.cipher == "auto" and numbers > max(_MANY_CODES, 0.8 * len(names))


def signs_of(tokens: tuple[Token, ...], joining: bool, clear: tuple[ClearPassage, ...]) -> Signs:
    counts = Counter(token.name for token in tokens)
    names = tuple(sorted(counts))
    numbers = {name: number for number, name in enumerate(names)}
    digits = _digit_names(tokens)
    if sum(counts[name] for name in digits) < len(tokens) / 2:
        digits = set(names)
    spaced = sum(token.separator == "space" for token in tokens) > 0.7 * len(tokens)
    by_separator = {"none": NO_MARK, "space": NO_MARK if spaced else SPACE, "wide": SPACE, "row": ROW_END}
    marks = np.array([by_separator.get(token.separator, SEPARATOR) for token in tokens])
    marks[[token.separator in ("clear", "start") for token in tokens]] = NEW_PASSAGE
    marks[[token.gap_before for token in tokens] & (marks < SPACE)] = SPACE
    joins = np.array([joining and name in digits and name != UNREADABLE for name in names])
    unreadable = numbers[UNREADABLE] if any(token.unreadable for token in tokens) else -1
    kinds = np.array([numbers[token.name] for token in tokens])
    return Signs(kinds, marks, names, joins, unreadable, {passage.before: passage.text for passage in clear})
