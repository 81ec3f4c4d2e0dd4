"""A key as lines of text: the DECRYPT and CTTS syntax `01|07 - e`, and the ways in which people type a table."""

import csv
import re
from dataclasses import dataclass

from ...errors import BadOption
from .json_input import read_exact_text
from .key_entries import Pair, code_names, listed, plain_cell
from .paired_rows import paired_rows

_HEADER = re.compile(
    r"#\s?[A-Za-z][A-Za-z _-]{2,40}:|#(KEY|CATALOG|IMAGE|STATUS|ORIGIN|TRANSCRI|DATE|LANGUAGE|COMMENT)|#<|Score:|sep=.$"
)
_LANGUAGE = re.compile(r"#\s?LANGUAGE\s*[: ]\s*([^\s,;]+)", re.I)
_SPACES = re.compile(r"^#<SPACES (\S+)>", re.M)
_CONFIDENCE = re.compile(r"^#<CONFIDENCE (0\.\d+|1\.0+)>", re.M)
_TAG = re.compile(r"<\s?(?:NOTE|COMMENT|CLEARTEXT|PLAINTEXT|CATCHWORD)(?:(?:[^<>]|<[^<>\n]{0,20}>)*+>|[^\n]*)", re.I)
_REMARK = re.compile(r"(?<=\S)\s+(#|//)\s.*")
_SPACED_NAME = re.compile(r"^[^\W\d]{2,}( \w+){1,2}$")
_DASH = re.compile(r"\s[-–—−](?=\s|$)")
# Tried in turn on a line with no spaced dash. A tight dash follows a number, or stands before a short value.
_OTHER_SEPARATORS = [
    re.compile(r"(?<=\S)\s*(?:[-=]>|→|=)\s*(?=\S)"),
    re.compile(r"(?<=\S)(?:\s[-–—−]|[-–—−]\s|(?<=\d)[-–—−](?!\d)|[-–—−](?=[^\s-]+$))"),
    re.compile(r"(?<=\S)\s*:\s*(?=\S)"),
]
_CODE_COLUMN = re.compile(r"(cipher|crypt)\w*( ?\w+)?|(symbol|code|sign|glyph|token|number|name|homophone)s?", re.I)
_VALUE_COLUMN = re.compile(r"(plain|clear)\w*( ?\w+)?|(letter|value|text|meaning|reading)s?", re.I)
_MOST_STRAY_SHARE = 0.2  # of a key's lines; with more that are no entries, the file is taken for something else


@dataclass(frozen=True)
class WrittenKey:
    language: str | None
    pairs: list[Pair]
    confidence: float | None = None  # of the reading that it was exported from


def key_text(source: str | bytes) -> str:
    """A legacy code page could change a key's letters, so it is let pass only in headers and notes."""
    try:
        return read_exact_text(source, "key", tidy=False)
    except BadOption:
        text = source.decode("latin-1") if isinstance(source, bytes) else ""
        if not text.isascii() and _TAG.sub("", _without_headers(text.replace("\r", "\n"))).isascii():
            return text.encode("ascii", "replace").decode()
        raise


def parse_decrypt_key(text: str, warnings: list[str]) -> WrittenKey:
    if not text.strip():
        raise BadOption("The key is empty. Send a key in JSON, or lines such as '01|07 - e'.")
    named = [found[1].lower() for line in text.split("\n") if (found := _LANGUAGE.match(line.strip()))]
    untagged = _TAG.sub(lambda tag: "\n" * tag[0].count("\n"), _without_headers(text))
    lines = {number: line for number, line in enumerate(map(str.strip, untagged.split("\n")), 1) if line.strip(",;")}
    pairs = _decryption_pairs(text) or _table_pairs(lines, warnings) or _entry_pairs(lines, warnings)
    if not pairs:
        raise BadOption("The key holds no entries. Send a key in JSON, or lines such as '01|07 - e'.")
    if spaces := _SPACES.search(text):
        pairs = _with_spaces(pairs, set(spaces[1].split("|")))
    language, said = named[-1] if named and named[-1] not in ("n/a", "unknown", "?") else None, _CONFIDENCE.search(text)
    return WrittenKey(language, pairs, float(said[1]) if said else None)


def is_column_heading(codes: str, value: str) -> bool:
    return bool(_CODE_COLUMN.fullmatch(codes) and _VALUE_COLUMN.fullmatch(value))


def _with_spaces(pairs: list[Pair], spaces: set[str]) -> list[Pair]:
    """Our export's header says which of the codes that are spelt as nulls are spaces."""
    nulls = [(pair.place, name) for pair in pairs if pair.value == "_" for name in code_names(pair.codes)]
    others = [pair for pair in pairs if pair.value != "_"]
    return others + [Pair(place, name, "[SPACE]" if name in spaces else "_") for place, name in nulls]


def _without_headers(text: str) -> str:
    return "\n".join("" if _HEADER.match(line.strip()) else line for line in text.split("\n"))


def _entry_pairs(lines: dict[int, str], warnings: list[str]) -> list[Pair]:
    pairs, stray = [], []
    for number, line in lines.items():
        if sides := _sides(line):
            if not (is_column_heading(*sides) or is_column_heading(*sides[::-1])):
                pairs.append(Pair(f"line {number}", *sides))
        elif not line.startswith(("#", "//")):
            stray.append(number)
    _leave_out(stray, lines, len(pairs), warnings)
    return pairs


def _leave_out(stray: list[int], lines: dict[int, str], entries: int, warnings: list[str]) -> None:
    if len(stray) > _MOST_STRAY_SHARE * (entries + len(stray)):
        raise BadOption(
            f"Line {stray[0]} of the key, {lines[stray[0]][:40]!r}, is not an entry. Write it as '01|07 - e'."
        )
    if stray:
        places = listed([f"line {number} ({lines[number][:40]!r})" for number in stray])
        warnings.append(f"Left out of the key, as no entry such as '01|07 - e': {places}.")


def _sides(line: str) -> tuple[str, str] | None:
    """A name may hold a hyphen and a value a dash, so the first spaced dash that follows a list of names counts."""
    is_comment = line.startswith(("# ", "//"))
    for separator in [_DASH] if is_comment or _DASH.search(line) else _OTHER_SEPARATORS:
        for found, _ in zip(separator.finditer(line), range(3), strict=False):
            codes, value = line[: found.start()].strip(), line[found.end() :].strip()
            if separator is _DASH:  # a CTTS name may hold spaces
                codes = "|".join(_SPACED_NAME.sub(lambda name: "_".join(name[0].split()), c) for c in codes.split("|"))
            if code_names(codes) and (separator is _DASH or not re.match(r"#\D", codes)):
                return codes, _REMARK.sub("", value)
    return None


def _table_pairs(lines: dict[int, str], warnings: list[str]) -> list[Pair]:
    """Cells parted by tabs, semicolons, commas or one space: a row for each code, or one row above the other."""
    lines = {number: line for number, line in lines.items() if not line.startswith(("# ", "//"))}
    if sum(bool(_DASH.search(line)) for line in lines.values()) > len(lines) / 2:
        return []
    is_entries = sum(bool(_sides(line)) for line in lines.values()) > len(lines) / 2
    for delimiter in "" if is_entries else "\t;, ":
        rows = {number: _cells(line, delimiter) for number, line in lines.items()}
        if len(rows) == 2 and len(set(map(len, rows.values()))) == 1 and len(rows[min(rows)]) >= 10:
            return _two_rows(rows)
        if pairs := _columns(rows, delimiter):
            places = {pair.place for pair in pairs}
            stray = [number for number in rows if f"line {number}" not in places and not _heading(rows[number])]
            _leave_out(stray, lines, len(pairs), warnings)
            return pairs
    return []


def _cells(line: str, delimiter: str) -> list[str]:
    if delimiter == " " or len(line) > csv.field_size_limit():
        return line.split()
    cells = list(map(plain_cell, next(csv.reader([line], delimiter=delimiter, skipinitialspace=True))))
    return cells[: max((place + 1 for place, cell in enumerate(cells) if cell), default=0)]


def _heading(cells: list[str]) -> tuple[int, int] | None:
    """The columns of the codes and of the values, if this row names them."""
    codes = [place for place, cell in enumerate(cells) if _CODE_COLUMN.fullmatch(cell)]
    values = [place for place, cell in enumerate(cells) if _VALUE_COLUMN.fullmatch(cell)]
    return (codes[0], values[0]) if codes and values else None


def _columns(rows: dict[int, list[str]], delimiter: str) -> list[Pair]:
    heading = next(filter(None, map(_heading, list(rows.values())[:5])), None)
    pairs = []
    for number, cells in rows.items():
        if heading and len(cells) > max(heading) and not _heading(cells):
            sides = cells[heading[0]], cells[heading[1]]
        elif not heading and len(cells) == 2:
            sides = cells[0], cells[1]
        elif not heading and len(cells) > 2 and cells[0].isalpha() and all(map(str.isdecimal, cells[1:])):
            sides = cells[0], "|".join(cells[1:])
        elif not heading and len(cells) > 2 and delimiter == " " and cells[0].isdecimal() and cells[1].isalpha():
            sides = cells[0], " ".join(cells[1:])
        else:
            continue
        if code_names(sides[0]):
            pairs.append(Pair(f"line {number}", *sides))
    return pairs if len(pairs) > max(len(rows) / 2, 1) else []


def _two_rows(rows: dict[int, list[str]]) -> list[Pair]:
    """Codes above their values, unless the upper row is the alphabet in its order."""
    upper, lower = rows.values()
    if upper == sorted(upper) and "".join(upper).isalpha():
        upper, lower = lower, upper
    columns = enumerate(zip(upper, lower, strict=True), 1)
    return [Pair(f"column {place}", *sides) for place, sides in columns if not is_column_heading(*sides)]


def _decryption_pairs(text: str) -> list[Pair]:
    return [
        Pair(f"line {row.line}", code, value)
        for row in paired_rows(text.split("\n"))
        if len(row.codes) == len(row.values)
        for code, value in zip(row.codes, row.values, strict=True)
        if "?" not in code and not value[:1].isdecimal()
    ]
