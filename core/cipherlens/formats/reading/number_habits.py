"""Whether a text is a cipher of numbers, and the habits of whoever typed it. Every share here was set by judgement."""

import re
from collections import Counter
from collections.abc import Collection
from dataclasses import dataclass
from itertools import pairwise
from typing import Literal

from .number_marks import Unit
from .pieces import ILLEGIBLE
from .symbols import OR_SEPARATED, are_groups, are_names, punctuation_symbols
from .transcription import Separator

SEPARATORS: dict[str, Separator] = {
    **dict.fromkeys(".·•…", "dot"),
    **dict.fromkeys(",，、", "comma"),
    **dict.fromkeys("-–—_=", "dash"),
    **dict.fromkeys(";:/|", "other"),
}
_SILENT = "()[]{}<>\"“”„'"  # brackets on the page, and quotes
_NUMBER_SHARE = 0.8  # of the signs; a half is enough where the numbers have several digits
_LEAST_DIGIT_SHARE = 0.05  # of the text's letters and digits, clear words and all
_SPACED_SHARE = 0.87  # of the numbers being single digits. The ten commonest letters of a language come to about 0.8
_SEPARATING_SHARE = 0.25  # of the numbers that a mark must follow to be their separator; no letter is so common
_SYMBOL_SHARE = 0.02  # of the numbers; a dot that is rarer than this ends sentences


@dataclass(frozen=True)
class Habits:
    digits: Literal["numbers", "spaced", "joined"]  # `47 64`, `4 7 6 4` or `4764`
    symbols: frozenset[str]  # marks that are signs of the cipher
    stray_marks: frozenset[str]  # those that are too rare to be what parts whole numbers
    word_gaps: frozenset[str]  # marks that part words
    whole_names: frozenset[str]  # fields that are one name, punctuation and all
    spaces_part_words: bool
    letters_are_ones: bool
    pairs: bool  # nearly every number has two digits, so `4?` lacks one


def has_enough_digits(digits: int, text: str) -> bool:
    return digits > 0 and digits >= _LEAST_DIGIT_SHARE * sum(map(str.isalnum, text))


def is_number_cipher(rows: list[list[Unit]], text: str) -> bool:
    """`rows` are without their clear words."""
    units = [unit for row in rows for unit in row]
    numbers = [unit.text for unit in units if unit.kind == "number"]
    marks = Counter(unit.text for unit in units if unit.kind == "mark" and unit.text not in ("|", ILLEGIBLE))
    digits = sum(map(len, numbers))
    if not has_enough_digits(digits, text) or _are_coordinates(text):
        return False
    separators = max((marks[mark] for mark in SEPARATORS), default=0)
    brackets = 2 * min(marks["("], marks[")"]) * (abs(marks["("] - marks[")"]) <= 2)
    others = sum(unit.kind in ("word", "mixed") for unit in units) + marks.total() - separators - brackets
    if not re.search(r"[^\S\n]", text) and separators < _SEPARATING_SHARE * digits:
        return others + sum(len(unit.marks) for unit in units) <= 0.05 * digits
    long = sum(len(number) // 2 for number in numbers)
    return len(numbers) >= _NUMBER_SHARE * (len(numbers) + others) or long > others


def _are_coordinates(text: str) -> bool:
    """In `1-2 3-4 2-5`, each field is one symbol."""
    fields = text.split()
    shapes = Counter(re.sub(r"\d+", "0", field) for field in fields)
    shape, count = shapes.most_common(1)[0]
    is_spaced = len(fields) > 2 * (text.count("\n") + 1)
    return is_spaced and count >= 0.95 * len(fields) and bool(re.fullmatch(r"0([-./:]0){1,2}[,;]?", shape))


def habits_of(rows: list[list[Unit]], passages: int, named: Collection[str], warnings: list[str]) -> Habits:
    """`passages` counts the clear passages that stood unmarked among the rows."""
    numbers = [unit.text for row in rows for unit in row if unit.kind == "number"]
    digits = digit_habit(numbers)
    in_groups = digits == "joined" and are_groups(numbers)
    is_spaced = any(unit.kind == "space" for row in rows for unit in row)
    if in_groups and is_spaced:
        warnings.append(f"The groups of {len(numbers[0])} were read digit by digit, with no word gaps. {OR_SEPARATED}")
    in_words = digits == "joined" and is_spaced and not in_groups and not passages
    if in_words:
        warnings.append(f"Tokens such as {numbers[0][:20]!r} were read as words, one digit a symbol. {OR_SEPARATED}")
    is_plain = digits == "numbers" and passages < 3
    symbols = _mark_symbols(rows, len(numbers), is_plain, named)
    gaps = {"|"} | ({"/"} if digits == "numbers" and _parts_words("/", rows, len(numbers)) else set())
    marks = Counter(unit.text for row in rows for unit in row if unit.kind == "mark")
    stray = {mark for mark, count in marks.items() if is_plain and count < _SEPARATING_SHARE * len(numbers)}
    return Habits(
        digits=digits,
        symbols=frozenset(symbols - gaps | (symbols & {"|"})),
        stray_marks=frozenset(stray - gaps - set(",;")),
        word_gaps=frozenset(gaps),
        whole_names=frozenset(_whole_names(rows, len(numbers), named) if is_plain else ()),
        spaces_part_words=in_words or (digits == "numbers" and _spaces_part_words(rows)),
        letters_are_ones=_letters_are_ones(rows, digits),
        pairs=digits == "numbers" and sum(len(number) == 2 for number in numbers) >= max(20, 0.9 * len(numbers)),
    )


def digit_habit(numbers: list[str]) -> Literal["numbers", "spaced", "joined"]:
    single = sum(len(number) == 1 for number in numbers)
    if single == len(numbers) or (single >= max(40, _SPACED_SHARE * len(numbers)) and len(set(numbers)) > 7):
        return "spaced"
    are_uneven = (
        sum(len(number) > 5 for number in numbers) > 0.1 * len(numbers) and len(set(numbers)) > len(numbers) / 2
    )
    return "numbers" if are_names(numbers) and not are_uneven else "joined"


def _mark_symbols(rows: list[list[Unit]], numbers: int, is_plain: bool, named: Collection[str]) -> set[str]:
    """Among whole numbers, punctuation that stands alone now and then is as likely a symbol as not."""
    counts = Counter(unit.text for row in rows for unit in row if unit.kind == "mark")
    symbols = {mark for mark in counts if mark not in SEPARATORS and mark not in _SILENT + "?" + ILLEGIBLE}
    if not counts[")"] / 2 < counts["("] < 2 * counts[")"]:  # unpaired, so no brackets
        symbols |= {mark for mark in "()" if counts[mark] > 3}
    if not is_plain:
        return symbols | {mark for mark in counts if mark in named and counts[mark] < _SEPARATING_SHARE * numbers / 2}
    fields = [_fields(row) for row in rows]
    inner = Counter(field for row in fields for field in re.findall(r"[^\s,;]+", " ".join(row))[:-1])
    has_doubt = any(unit.doubtful for row in rows for unit in row)
    for mark, count in counts.items():
        least = max(3, _SYMBOL_SHARE * numbers * (2 if mark == "?" else 1))
        least = 1 if mark in named or mark not in ".?" + _SILENT else least
        if mark in "()" and mark not in named:
            continue
        is_lone = inner[mark] >= max(least, count / 2) and count < _SEPARATING_SHARE * numbers
        if is_lone and mark not in ";,|" + ILLEGIBLE and not (mark == "?" and has_doubt):
            symbols.add(mark)
    return symbols | punctuation_symbols(fields, only_in_a_grid=True)


def _fields(row: list[Unit]) -> list[str]:
    return "".join(unit.text + unit.marks + "__" * unit.underlined + "?" * unit.doubtful for unit in row).split()


def _parts_words(mark: str, rows: list[list[Unit]], numbers: int) -> bool:
    """Words have three to eight letters on average, and no gap is doubled."""
    lines = [" ".join(_fields(row)) for row in rows]
    count = sum(line.split().count(mark) for line in lines)
    return numbers / 8 < count < numbers / 3 and not any(f"{mark} {mark}" in line for line in lines)


def _whole_names(rows: list[list[Unit]], numbers: int, named: Collection[str]) -> set[str]:
    """`(12)` and `12.` are other signs than 12 where they recur among plain numbers, or where the key has them."""
    fields = Counter(field for row in rows for field in re.findall(r"[^\s,;]+", " ".join(_fields(row))))
    names = {field for field in fields if field in named and re.search(r"\d", field) and not field.isalnum()}
    for shape in (r"\(\d+\)", r"\d+\.", r"\d+:"):
        kinds = {field: count for field, count in fields.items() if re.fullmatch(shape, field)}
        if max(3, 0.04 * numbers, 3 * len(kinds)) <= sum(kinds.values()) < _SEPARATING_SHARE * numbers:
            names |= set(kinds)
    return {name for name in names if not name.endswith("?")}


def _spaces_part_words(rows: list[list[Unit]]) -> bool:
    """As in `47-64-11 73-97`, where a mark parts the numbers."""
    between: Counter[str] = Counter()
    for row in rows:
        places = [place for place, unit in enumerate(row) if unit.kind == "number"]
        between.update("".join(unit.text for unit in row[start + 1 : end]) for start, end in pairwise(places))
    tight = max(between[mark] for mark in SEPARATORS)
    return tight > between.total() / 2 and between[" "] > between.total() / 12


def _letters_are_ones(rows: list[list[Unit]], digits: str) -> bool:
    """Where no other letters serve as signs."""
    lettered = [u for row in rows for u in row if u.kind in ("word", "mixed") and len(u.text) < 4 and not u.marks]
    pattern = r"[\diIl]+" if digits != "numbers" else r"(?=.*\d)[\diIl]+"
    return sum(bool(re.fullmatch(pattern, unit.text)) for unit in lettered) > 0.6 * len(lettered)
