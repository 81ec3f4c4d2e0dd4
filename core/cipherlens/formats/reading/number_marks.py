"""A line of a number cipher as numbers, words and marks, with the DECRYPT diacritics and doubt taken off each."""

import re
from dataclasses import dataclass, field
from typing import Literal

from .pieces import ILLEGIBLE

_ACCENTS = "\u0300-\u036f"
_LETTERS = rf"(?:[^\W\d_]|[{_ACCENTS}])"
_DEAD_KEYS = "âêîôûÂÊÎÔÛ"  # a caret typed before a vowel, so a letter written above
_START = re.compile(
    rf"(?P<space>\s+)|(?P<gloss>(?:[{_DEAD_KEYS}](?!\w)|\^+{_LETTERS}+)\??)|(?P<nothing>´|<_|_{{2,}})"
    rf"|(?P<sign>(?:(?<![^\s,;])[-#*+@$&~](?=\d))?"
    rf"(?:\d+(?=[{_DEAD_KEYS}])|\d{{5,}}|(?:[^\W_]|[{_ACCENTS}]|(?<={_LETTERS})['’_](?={_LETTERS}{{2}}))+))"
    r"|(?P<mark>.\??(?<!\?\?))"
)
_AFTER = re.compile(
    r"(?P<doubt>\?(?!\?)|\(\?\))"
    r"|(?P<underline> ?_{2,}| ?\u0332|_(?![^\s?]))"
    rf"|(?P<gloss>(?<=[\d_?.*])(?: ?\^+ ?(?={_LETTERS})|=(?={_LETTERS})|(?=[{_DEAD_KEYS}]))(?:{_LETTERS}|['’])+\??)"
    r"|(?P<mark> ?\^ ?(?:\.+|[*~'\"+=°-])| ?\^[^\s?]?|_[^\s\d]| _\.|(?<!\d)_\d| ?%|[+*'’\"°~!]+(?![\w]))"
    r"|(?P<other>/(?:\d+|\?)(?:\^\.)?)"
)


@dataclass
class Unit:
    kind: Literal["space", "number", "word", "mixed", "mark"]
    text: str  # without what follows it
    start: int
    end: int
    marks: str = ""  # those that are part of its name
    doubtful: bool = False
    underlined: bool = False
    glossed: bool = False  # letters stood above it, or next to it
    others: list[str] = field(default_factory=list)  # alternative readings


def units_of(line: str, slash_separates: bool) -> list[Unit]:
    units: list[Unit] = []
    place = 0
    while found := _START.match(line, place) or re.compile(r"(?P<mark>.)").match(line, place):
        text, place = found[0], found.end()
        if found.lastgroup == "sign":
            units.append(unit := Unit(_kind(text), text, found.start(), place))
            place = unit.end = _take_marks(unit, line, slash_separates)
        elif found.lastgroup == "mark":
            units.append(Unit("mark", text[0], found.start(), place))
        elif found.lastgroup == "space":
            units.append(Unit("space", text, found.start(), place))
        elif found.lastgroup == "gloss":
            units.append(Unit("space", " ", found.start(), place, glossed=True))
    return units


def _kind(text: str) -> Literal["number", "word", "mixed"]:
    if text.isdecimal() or re.fullmatch(rf"\d[\d{_ACCENTS}]*", text):
        return "number"
    return "mixed" if re.search(rf"[\d{ILLEGIBLE}]", text) else "word"


def _take_marks(unit: Unit, line: str, slash_separates: bool) -> int:
    place = unit.end
    while after := _AFTER.match(line, place):
        if after.lastgroup == "other":
            if slash_separates or unit.kind != "number":
                break
            unit.others += [after[0][1:]] if after[0] != "/?" else []
        elif after.lastgroup == "mark":
            unit.marks += after[0].replace(" ", "")
        unit.doubtful |= after.lastgroup in ("doubt", "other")
        unit.underlined |= after.lastgroup == "underline"
        unit.glossed |= after.lastgroup == "gloss"
        place = after.end()
    return place
