"""How a transcription's lines divide into symbols, and the guess at it when the caller does not say."""

import re
import unicodedata
from collections import Counter
from collections.abc import Collection
from itertools import pairwise
from typing import Literal

from .cells import separated_signs
from .pieces import WORD_GAP, Break, Item, sign

GAP = None
Symbols = list[str | None]  # one line's names, with GAP for each word gap
Tokens = Literal["auto", "characters", "separated"]

_FIELD = re.compile(r"[^\s;,]+")
_NUMBERED = re.compile(r"([^\W\d]*)\d+")
_WHOLE_NUMBER = re.compile(r"\d+(\.0)?|\|")
_WIDE_DIGITS = str.maketrans("０１２３４５６７８９", "0123456789")
_HYPHEN = ",,"  # at the end of a line, in DECRYPT transcriptions
_PUNCTUATION = '.:!?()"“”„«»'
_APOSTROPHES = "'’"
_MOST_NAMES = 150  # more kinds of long tokens than this are a vocabulary, not an alphabet
# All three set by judgement. The commonest letter of a language stays under a fifth, and words have under 8 letters.
_LEAST_FIELDS = 40
_MOST_SYMBOL_SHARE = 0.22
_LEAST_GAP_SHARE = 0.115
_SPACE = Break("space")
OR_SEPARATED = "If each is one symbol, set tokens=separated."


def split_symbols(lines: list[str], tokens: Tokens, named: Collection[str], warnings: list[str]) -> list[list[Item]]:
    """The items of each line. `named` are the signs of a key."""
    lines = _without_hyphens(lines, warnings) if tokens == "auto" else lines
    marks = punctuation_symbols([line.split() for line in lines]) if tokens != "characters" else set()
    if marks:
        warnings.append(
            f"These stand alone all through the text, and were read as symbols: {' '.join(sorted(marks))} "
            "If they are punctuation, remove them."
        )
    rows = _plain_numbers(_unquoted([line.split() if marks else _FIELD.findall(line) for line in lines]))
    separated: list[Symbols] = [[GAP if field == "|" and "|" not in marks else field for field in row] for row in rows]
    fields = [field for row in separated for field in row if field]
    signs = separated_signs(fields, named) if tokens == "auto" else {field: sign(field) for field in fields}
    names = [signs[field].name for field in fields]
    if tokens == "separated" or marks or all(len(_characters(name)) == 1 for name in set(names)):
        divided = None
    else:
        divided = _divided(lines, rows, names, tokens, warnings)
    if divided is not None:
        return [[sign(name) if name else WORD_GAP for name in row] for row in divided]
    return [[item for field in row for item in ((_SPACE, signs[field]) if field else (WORD_GAP,))] for row in separated]


def _without_hyphens(lines: list[str], warnings: list[str]) -> list[str]:
    """A mark that stands alone at the ends of lines, and nowhere else, is no symbol."""
    ends = Counter(line[-1] for line in lines if line[-2:-1] == " " and line[-1] in "-_=:/")
    marks = [mark for mark, count in ends.items() if 3 <= count == sum(line.count(mark) for line in lines)]
    if marks:
        warnings.append(
            f"These only end lines, and were skipped: {' '.join(marks)} To keep them, set tokens=separated."
        )
    return [line[:-2] if line[-1:] in marks else line for line in lines]


def punctuation_symbols(rows: list[list[str]], only_in_a_grid: bool = False) -> set[str]:
    """Which of `;`, `,` and `|` are symbols. Separators are more regular, and punctuation ends words."""
    fields = [field for row in rows for field in row]
    counts, pairs = Counter(fields), Counter(pairwise(fields))
    inner = {field for row in rows for field in row[:-2]}
    if len(fields) < _LEAST_FIELDS or any(len(field) > 1 and (";" in field or "," in field) for field in counts):
        return set()
    is_grid = len(rows) > 3 and len({len(row) for row in rows[:-1]}) == 1
    if only_in_a_grid and not is_grid:
        return set()
    marks = {
        mark
        for mark in ";,"
        if 0 < counts[mark] < _MOST_SYMBOL_SHARE * len(fields) and pairs[mark, "|"] < 0.6 * counts[mark]
    }
    is_common = sum(counts[mark] for mark in marks) > len(fields) / 40
    marks = marks if is_grid or (is_common and len(counts) < len(fields) / 2) else set()
    is_rare = 0 < counts["|"] < _LEAST_GAP_SHARE * len(fields)
    if (is_rare and (marks or is_grid)) or (is_grid and pairs["|", "|"] > 1):
        marks.add("|")
    return marks & inner


def _divided(
    lines: list[str], rows: list[list[str]], fields: list[str], tokens: Tokens, warnings: list[str]
) -> list[Symbols] | None:
    """With one character a symbol; None if each field is one."""
    example = next(field for field in fields if len(_characters(field)) > 1)[:20]
    guesses = warnings if tokens == "auto" else []
    if tokens == "auto" and are_names(fields):
        if not all(field.isdecimal() for field in fields):
            guesses.append(
                f"Tokens such as {example!r} were read as one symbol each. "
                "If they are words with one character a symbol, set tokens=characters."
            )
        return None
    if any(len(row) > 1 for row in rows) and are_groups(fields):
        guesses.append(
            f"The groups of {len(_characters(fields[0]))} were read as one character a symbol, with no word gaps. "
            + OR_SEPARATED
        )
        return [[name for field in row for name in ([GAP] if field == "|" else _characters(field))] for row in rows]
    if not any(len(line.split()) > 1 for line in lines):
        return _unbroken(lines, guesses)
    guesses.append(f"Tokens such as {example!r} were read as words, one character a symbol. {OR_SEPARATED}")
    return _words(lines, _punctuation(lines, tokens, warnings))


def _unquoted(rows: list[list[str]]) -> list[list[str]]:
    """A spreadsheet can put quotes round every cell."""
    if not all(len(field) > 1 and field[0] == field[-1] == '"' for row in rows for field in row):
        return rows
    return [[field[1:-1].replace('""', '"') for field in row if field != '""'] for row in rows]


def _plain_numbers(rows: list[list[str]]) -> list[list[str]]:
    """In a cipher of numbers, `12.0` and a full-width `１２` are the symbol `12`."""
    if not all(_WHOLE_NUMBER.fullmatch(field) for row in rows for field in row):
        return rows
    return [[field.removesuffix(".0").translate(_WIDE_DIGITS) for field in row] for row in rows]


def _characters(word: str) -> list[str]:
    """Combining marks, and emoji tied by a joiner, stay with their base."""
    if word.isascii():
        return list(word)
    starts = [
        place
        for place, character in enumerate(word)
        if not place or not (unicodedata.category(character)[0] == "M" or "\u200d" in word[place - 1 : place + 1])
    ]
    return [word[start:end] for start, end in zip(starts, [*starts[1:], len(word)], strict=True)]


def are_names(fields: list[str]) -> bool:
    """Names of symbols are short, or numbered, or few and often repeated. Words are long and varied."""
    if len(fields) < 2:
        return False
    counts = Counter(fields)
    length = sum(len(_characters(field)) * count for field, count in counts.items()) / len(fields)
    prefixes = {match[1] if (match := _NUMBERED.fullmatch(field)) else None for field in counts}
    if prefixes == {""} and length <= 4:
        return True
    if len(prefixes) == 1 and prefixes.isdisjoint({"", None}):
        return True
    return length < 3 or (length < 12 and len(counts) <= min(len(fields) / 2, _MOST_NAMES))


def are_groups(fields: list[str]) -> bool:
    *lengths, last = (len(_characters(field)) for field in fields)
    if len(lengths) < 3:
        return False
    size, count = Counter(lengths).most_common(1)[0]
    return count >= 0.9 * len(lengths) and last <= size


def _unbroken(lines: list[str], guesses: list[str]) -> list[Symbols]:
    """With no spaces, `;` and `,` are symbols like any other, unless they pad the lines' ends."""
    if sum(line.endswith((";", ",")) for line in lines) > len(lines) / 2:
        lines = [line.rstrip(";,") for line in lines]
    if any(";" in line or "," in line for line in lines):
        guesses.append("Every character was read as a symbol, ';' and ',' too. If they separate, set tokens=separated.")
    return [[GAP] if line == "|" else [*_characters(line)] for line in lines]


def _punctuation(lines: list[str], tokens: Tokens, warnings: list[str]) -> str:
    """Marks that keep to the edges of words were left in the clear."""
    text = " ".join(lines)
    counts = Counter("".join(text.split()))
    others = {mark for mark in counts if not mark.isalnum()} - set(";,-|" + _PUNCTUATION + _APOSTROPHES)
    is_prose = tokens == "auto" and sum(counts[mark] for mark in others) <= counts.total() / 100
    inside = Counter("".join(word.strip(";," + _PUNCTUATION + _APOSTROPHES) for word in text.split()))
    marks = "".join(mark for mark in ";," + _PUNCTUATION * is_prose if inside[mark] < counts[mark] / 3)
    if is_prose and not others:
        marks += "".join(mark for mark in _APOSTROPHES if counts[mark])
        marks += "-" * (0 < counts["-"] <= counts.total() / 100 and not any(map(str.isdecimal, counts)))
    if skipped := marks.lstrip(";,"):
        warnings.append(f"These were skipped as punctuation: {' '.join(skipped)} To keep them, set tokens=characters.")
    return marks


def _words(lines: list[str], punctuation: str) -> list[Symbols]:
    removal = {ord(mark): " " if mark in ";,-" else "" for mark in punctuation}
    rows = []
    for line in lines:
        row: Symbols = []
        for word in line.translate(removal).split():
            row += [GAP] if word == "|" else [*_characters(word), GAP]
        is_broken = ("," in punctuation and line.endswith(_HYPHEN)) or ("-" in punctuation and line.endswith("-"))
        rows.append(row[:-1] if is_broken else row)
    return rows
