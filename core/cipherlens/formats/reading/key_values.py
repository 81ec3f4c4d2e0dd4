"""The right side of a key's entry, as DECRYPT and CTTS spell it."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

from ...key import REPEAT
from ...result import UNREAD

_SPACE = "[space]"
_SIGNS = {"_": "", "[x2]": REPEAT}  # CTTS holds both locked
_SPELLINGS = {text: sign for sign, text in _SIGNS.items()}
_NULL = re.compile(r"[<\[(]\s*null(a|e|es|s)?\s*[>\])]|null|∅", re.I)
_UNKNOWN = re.compile(r"\?+|\[\d*\?\]|<\d+\??>|<IL>|[<\[](unknown|illegible|empty)[>\]]", re.I)
_DOUBT = re.compile(r"(?<=\S)\s?(\(\?\)|\?{1,3})$|<IL>", re.I)
_OR = re.compile(r"(?<=[^\s|/])\s?[|/]\s?(?=[^\s|/])")
_SPACE_BY_SIGN = re.compile(r" (?=[-–—−#/])|(?<=[-–—−]) ")  # it would start another entry, or a remark
_VOWELS = "aeiou"


@dataclass(frozen=True)
class Meaning:
    values: tuple[str, ...] = ()  # several for a polyphone, none when unread
    locked: bool = False
    doubtful: bool = False


def read_value(written: str) -> Meaning:
    """A capital locks a value, as in CTTS, unless it is marked as doubtful."""
    parts = [part for part in _OR.split(written.strip()) if part and not _UNKNOWN.fullmatch(part)]
    sure = [_DOUBT.sub("", part).strip() or part for part in parts]
    values = [_text(part) for part in sure]
    if "/" in written and len(values) == 2 and _is_other_ending(*values):
        values[1] = values[0][:-1] + values[1]
    locked = any(part != part.lower() or value in _SPELLINGS for part, value in zip(sure, values, strict=True))
    return Meaning(tuple(dict.fromkeys(values)), locked and sure == parts, sure != parts)


def _text(part: str) -> str:
    if _NULL.fullmatch(part):
        return ""
    return _SIGNS.get(part.lower(), part.lower().replace(_SPACE, " ").replace("<space>", " "))


def _is_other_ending(word: str, ending: str) -> bool:
    """`questo/a` is questo or questa."""
    return len(word) > 3 and word[-1] in _VOWELS and len(ending) == 1 and ending in _VOWELS


def spell_value(text: str | None, locked: bool, alternatives: Sequence[str] = (), doubtful: bool = False) -> str:
    """As CTTS does, which has one sign for a space and a null. A lock outweighs doubt."""
    if text is None:
        return UNREAD
    doubt = UNREAD if doubtful and not locked else ""
    return "|".join(_spelt(value, locked) + doubt for value in (text, *alternatives))


def _spelt(text: str, locked: bool) -> str:
    if text in _SPELLINGS:
        return _SPELLINGS[text]
    words = "".join(c for c in text.lower() if c.isspace() or c.isprintable()).split()
    value = _SPACE_BY_SIGN.sub("", " ".join(words)) or "_"
    return value.replace("ß", "ẞ").upper() if locked else value
