"""A cipher that is written in numbers: its signs, and what stands between them."""

import re
from collections import Counter, defaultdict
from collections.abc import Collection, Iterator
from dataclasses import dataclass, replace
from functools import lru_cache

from .clear_words import clear_stretches
from .number_habits import SEPARATORS, Habits, digit_habit, habits_of, has_enough_digits, is_number_cipher
from .number_marks import Unit, units_of
from .pieces import ILLEGIBLE, WORD_GAP, Break, Clear, Item, Run, on_lines, sign
from .symbols import punctuation_symbols
from .transcription import Token

_WIDE_DIGITS = str.maketrans("０１２３４５６７８９", "0123456789")
_ONES = str.maketrans("iIl", "111")
_SPACE = Break("space")
_WARNINGS = {
    "clear": "Words among the numbers were kept out of the cipher as clear text ({lines}), such as {example!r}. "
    "If each is a symbol, set tokens=separated.",
    "name": "Words among the numbers were read as one symbol each ({lines}), such as {example!r}. "
    "If they are clear text, put them in square brackets.",
    "gloss": "Letters written above the digits were left out as a decipherment ({lines}).",
    "one": "The letters i, I and l among the digits were read as 1 ({lines}). If they are signs, rename them.",
    "joined": "Digits with no space between them were read one by one, like the rest ({lines}), such as {example!r}. "
    "If each group is one symbol, set tokens=separated.",
    "mark": "Marks among the numbers were read as symbols ({lines}), such as {example!r}. "
    "If they are punctuation, remove them.",
    "stray": "Marks among the numbers were skipped as punctuation ({lines}), such as {example!r}. "
    "If they are symbols, set tokens=separated.",
    "unreadable": "Some signs are marked as unreadable ({lines}). If '?' is a symbol, set tokens=separated.",
}


def split_numbers(runs: list[Run], named: Collection[str], warnings: list[str]) -> list[list[Item]] | None:
    """The items of each run, or None if this is no cipher of numbers. `named` are the signs of a key."""
    text = "\n".join(run.text for run in runs)
    if "|" not in named and _are_bare_numbers(text):
        return [[item for name in run.text.split() for item in _spaced(name)][1:] for run in runs]
    if not has_enough_digits(sum(map(str.isdecimal, text)), text):
        return None
    lines = _plain_numbers([run.text for run in runs])
    text = "\n".join(lines)
    slash_separates = len(re.findall(r"\d/\d", text)) > 0.5 * len(re.findall(r"\d+", text)) > 2
    rows = [units_of(line, slash_separates) for line in lines]
    stretches = clear_stretches(rows, named)
    ciphers = [_outside(row, found) for row, found in zip(rows, stretches, strict=True)]
    if not is_number_cipher(ciphers, text):
        return None
    reader = _Reader(habits_of(ciphers, sum(map(len, stretches)), named, warnings), named, defaultdict(list))
    items = [
        list(reader.items(replace(run, text=line), row, found))
        for run, line, row, found in zip(runs, lines, rows, stretches, strict=True)
    ]
    for kind, found in reader.found.items():
        warnings.append(_WARNINGS[kind].format(lines=on_lines([line for line, _ in found]), example=found[0][1][:40]))
    return items


def _are_bare_numbers(text: str) -> bool:
    """The commonest kind of file, in which there is nothing to work out: `12 7 | 45`."""
    if not re.fullmatch(r"[0-9 |\n]+", text) or "  " in text:
        return False
    fields = text.split()
    numbers = [field for field in fields if field != "|"]
    if "|" in text and punctuation_symbols([line.split() for line in text.split("\n")], only_in_a_grid=True):
        return False
    return text.count("|") == len(fields) - len(numbers) and digit_habit(numbers) == "numbers"


@lru_cache(maxsize=4096)
def _spaced(name: str) -> tuple[Item, Item]:
    return _SPACE, Break("other", word_gap=True) if name == "|" else sign(name)


def _plain_numbers(lines: list[str]) -> list[str]:
    """From a spreadsheet, `12.0` is 12. So is a full-width `１２`."""
    lines = [line.translate(_WIDE_DIGITS) for line in lines]
    fields = Counter(field for line in lines for field in re.findall(r"[^\s;,|]+", line))
    is_whole = all(re.fullmatch(r"\d+(\.0)?", field) for field in fields)
    return [re.sub(r"\.0\b", "", line) for line in lines] if is_whole else lines


def _outside(row: list[Unit], stretches: list[tuple[int, int]]) -> list[Unit]:
    inside = {place for stretch in stretches for place in range(*stretch)}
    return [unit for place, unit in enumerate(row) if place not in inside]


@dataclass(frozen=True)
class _Reader:
    habits: Habits
    named: Collection[str]
    found: defaultdict[str, list[tuple[int, str]]]  # each line and example, by the kind of warning

    def items(self, run: Run, row: list[Unit], stretches: list[tuple[int, int]]) -> Iterator[Item]:
        ends, place = dict(stretches), 0
        while place < len(row):
            unit, end = row[place], ends.get(place, place + 1)
            if unit.glossed and place not in ends:
                self._note("gloss", run, "")
            if place in ends:
                words = " ".join(run.text[unit.start : row[end - 1].end].replace(ILLEGIBLE, "[…]").split())
                self._note("clear", run, words)
                yield Clear(run.line, run.page, words)
            elif unit.kind == "space":
                yield WORD_GAP if self.habits.spaces_part_words else Break("wide" if len(unit.text) > 1 else "space")
            elif name := self._spelt_whole(run.text, row, place):
                end = next((after for after in range(place, len(row)) if row[after].start >= unit.start + len(name)), 0)
                end = end or len(row)
                yield sign(name)
            elif unit.kind == "mark":
                yield from self._mark(unit, run, is_last=place == len(row) - 1)
            else:
                yield from self._signs(unit, run)
            place = end
        if self.habits.spaces_part_words and row and row[-1].text not in SEPARATORS:
            yield WORD_GAP

    def _spelt_whole(self, line: str, row: list[Unit], place: int) -> str | None:
        """A field that is one name with its punctuation, such as `(12)` or `12.`, by the text's habit or by its key."""
        if not self.habits.whole_names or (
            place and row[place - 1].kind != "space" and row[place - 1].text not in ",;"
        ):
            return None
        field = re.compile(r"[^\s,;]+").match(line, row[place].start)
        return field[0] if field and field[0] in self.habits.whole_names else None

    def _mark(self, unit: Unit, run: Run, is_last: bool) -> Iterator[Item]:
        mark = unit.text
        if mark in self.habits.symbols:
            if mark in SEPARATORS or mark in "?()":
                self._note("mark", run, mark)
            yield sign(mark)
        elif mark in ("?", ILLEGIBLE):
            if mark == "?":
                self._note("unreadable", run, mark)
            yield sign(ILLEGIBLE)
        elif mark in SEPARATORS:
            is_hyphen = is_last and mark in "-_=:"
            if mark in self.habits.stray_marks:
                self._note("stray", run, mark)
            yield Break("dash" if is_hyphen else SEPARATORS[mark], word_gap=mark in self.habits.word_gaps)

    def _signs(self, unit: Unit, run: Run) -> Iterator[Item]:
        text, is_number = unit.text, unit.kind == "number"
        may_be_one = self.habits.letters_are_ones and "%" not in unit.marks and text not in self.named
        if may_be_one and not is_number and text.translate(_ONES).isdecimal():
            self._note("one", run, text)
            text, is_number = text.translate(_ONES), True
        if not is_number and len(text) > 1 and text.isalnum() and not unit.marks and text not in self.named:
            self._note("name", run, text)
        if is_number and self.habits.pairs and len(text) == 1 and run.text[unit.start + 1 : unit.end] == "?":
            self._note("unreadable", run, text)
            yield sign(ILLEGIBLE)
            return
        if is_number and self.habits.digits != "numbers":
            if len(text) > 1 and self.habits.digits == "spaced":
                self._note("joined", run, text)
            yield from _digits(text, unit)
        else:
            yield _token(text, unit, unit.others)

    def _note(self, kind: str, run: Run, example: str) -> None:
        self.found[kind].append((run.line, example))


def _digits(text: str, unit: Unit) -> Iterator[Token]:
    """Marks and doubt belong to the last digit, and an underline to all. In `12/34` the 2 may be a 3."""
    *first, last = re.findall(r"\d\D*", text)
    for digit in first:
        yield replace(sign(digit), underlined=True) if unit.underlined else sign(digit)
    others = [re.findall(r"\d\D*", other) for other in unit.others]
    yield _token(last, unit, [other[0] for other in others])
    yield from map(sign, others[-1][1:] if others else [])


def _token(text: str, unit: Unit, others: list[str]) -> Token:
    token = sign(text + unit.marks)
    if not (unit.doubtful or unit.underlined):
        return token
    return replace(token, doubtful=unit.doubtful, underlined=unit.underlined, alternatives=tuple(others))
