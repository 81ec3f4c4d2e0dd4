"""Transcriptions kept as tables: a row of the table for each row of cipher, or for each glyph."""

import csv
import re
from collections import Counter
from dataclasses import replace
from itertools import groupby, pairwise

from ...errors import UnreadableInput
from .cells import CellRow
from .key_entries import plain_cell
from .labels import counts_up
from .pieces import Run

# Headings of the column that holds the cipher, the surest first. `text` is last, as it may be the plaintext.
_SYMBOL_COLUMNS = (
    r"(cipher|crypto)[ _]?(text|symbol|sign|glyph|char|code|gram)?|transcription",
    r"(symbol|sign|glyph|code|token|char|character)s?",
    r"(symbol|sign|glyph)[ _]?(name|id|type)|name|label|class",
    r"cluster([ _]?id)?",
    r"value|number|digit|content|text",
)
_ROW_COLUMN = re.compile(r"(line|row)[ _]?(no\.?|nr|num|number|id|index)?", re.I)
_PAGE_COLUMN = re.compile(r"(page|folio|image|file)[ _]?(no\.?|nr|number|id|name)?", re.I)
_COUNTER_COLUMN = re.compile(r"|#|id|idx|index|no\.?|n|pos|position|col|column|order|unnamed: 0", re.I)
_HEADING = re.compile(r"[^\W\d][\w .:/()-]*|#|")
_MARKDOWN_RULE = re.compile(r"\|?(?: ?:?-{3,}:? ?\|)+(?: ?:?-{3,}:?)?")
_LEAST_GLYPH_ROWS = 20  # for a table with no known heading to be taken for one with a row for each glyph
_MOST_COLUMNS = 40  # of a table with headings
_MOST_PREAMBLE = 4  # lines above the headings


def table_rows(lines: list[Run], warnings: list[str]) -> list[CellRow] | None:
    """None if the lines are no table, or one that reads as plain text does."""
    written = [line for line in lines if line.text.strip(",;\t")]
    delimiter = _delimiter([line.text for line in written])
    if not written or max(len(line.text) for line in written) > csv.field_size_limit():
        return None
    rows = [CellRow(line.line, line.page, _cells(line.text, delimiter)) for line in written]
    rows = [row for row, line in zip(rows, written, strict=True) if not _MARKDOWN_RULE.fullmatch(line.text)]
    for start in range(min(_MOST_PREAMBLE + 1, len(rows) - 1)):
        heading, body = rows[start], rows[start + 1 :]
        found = _by_headings(heading, body, delimiter, warnings) or _under_column_numbers(heading, body, warnings)
        if found:
            if start:
                warnings.append(f"The lines above line {heading.line} were skipped as the table's title.")
            return found
    if found := _by_counters(rows, warnings) or _beside_its_reading(written, warnings):
        return found
    is_padded = delimiter != " " and any(line.text.endswith(("NaN", "#N/A")) for line in written)
    return rows if delimiter == "|" or is_padded or _are_quoted([line.text for line in written], delimiter) else None


def _are_quoted(lines: list[str], delimiter: str) -> bool:
    """Some cells have quotes round them, and `"` is no symbol."""
    if all(re.fullmatch(r'"[^"]+"', line) for line in lines):
        return True
    cell = rf'(?: ?"(?:[^"{delimiter}]|"")*+"|"{delimiter}"|[^"{delimiter}]*+)'
    is_tidy = all(re.fullmatch(rf"{cell}(?:{delimiter}{cell})*+", line) for line in lines)
    return delimiter != " " and is_tidy and any('"' in line for line in lines)


def _delimiter(lines: list[str]) -> str:
    """A space if there is no other. With no spaces either, `;` and `,` that are symbols make uneven cells."""
    if any(_MARKDOWN_RULE.fullmatch(line) for line in lines[:6]):
        return "|"
    for delimiter in "\t;,":
        counts = Counter(re.sub('"[^"]*"', "", line).count(delimiter) for line in lines)
        usual, count = counts.most_common(1)[0] if lines else (0, 0)
        if usual and count > len(lines) / 2 and counts[0] <= _MOST_PREAMBLE:
            return delimiter
    return " "


def _cells(line: str, delimiter: str) -> list[str]:
    if delimiter == " ":
        return [line[1:-1]] if re.fullmatch(r'"[^"]+"', line) else line.split()
    line = line.strip("|") if delimiter == "|" else line
    return list(map(plain_cell, next(csv.reader([line], delimiter=delimiter, skipinitialspace=True), [])))


def _by_headings(heading: CellRow, body: list[CellRow], delimiter: str, warnings: list[str]) -> list[CellRow] | None:
    names = heading.cells[:_MOST_COLUMNS]
    fits = sum(len(row.cells) == len(names) for row in body) >= 0.9 * len(body)
    if not all(map(_HEADING.fullmatch, names)) or not (fits or delimiter == "\t") or len(set(names)) < len(names) - 1:
        return None
    if len({cell for row in body for cell in row.cells if len(cell) > 1} & set(names)) > len(names) / 4:
        return None  # they recur, so they are the names of symbols
    if delimiter == "\t" and all(len(row.cells) == len(names) + 1 for row in body):
        names = ["", *names]  # the empty corner went with the line's white space
    return rows_by_column(names, body, warnings)


def rows_by_column(names: list[str], body: list[CellRow], warnings: list[str]) -> list[CellRow] | None:
    """The cipher of a table with these headings; None if no heading names it."""
    columns = {name: [row.cells[n] if n < len(row.cells) else "" for row in body] for n, name in enumerate(names)}
    for pattern in _SYMBOL_COLUMNS:
        named = [name for name in columns if re.fullmatch(pattern, name, re.I) and any(columns[name])]
        if named := [name for name in named if not _is_counter(columns[name])]:
            return _column_rows(named[0], columns, body, warnings)
    return None


def _column_rows(name: str, columns: dict[str, list[str]], body: list[CellRow], warnings: list[str]) -> list[CellRow]:
    rest = "and the other columns were left out" if len(columns) > 1 else "without its heading"
    warnings.append(f"The cipher was read from the table's column {name[:40]!r}, {rest}.")
    cells = columns[name]
    if "cluster_id" in columns:  # our own export guards its cells against spreadsheets
        cells = [re.sub(r"^'(?=[=+\-@])", "", cell) for cell in cells]
    blank = [""] * len(body)
    pages = next((columns[other] for other in columns if _PAGE_COLUMN.fullmatch(other)), blank)
    lines = next((columns[other] for other in columns if _ROW_COLUMN.fullmatch(other)), blank)
    gaps = columns.get("gap_before", blank)
    page_numbers = {page: number for number, page in enumerate(dict.fromkeys(pages))}
    holds_lines = sum(len(cell) > 12 or " " in cell for cell in cells) > len(cells) / 2
    rows = []
    for _, group in groupby(range(len(body)), lambda n: n if holds_lines else (pages[n], lines[n])):
        places = list(group)
        row = [cell for n in places for cell in ("|" * (gaps[n].lower() in ("1", "true")), cells[n]) if cell]
        rows.append(CellRow(body[places[0]].line, page_numbers[pages[places[0]]], row))
    return rows


def _under_column_numbers(heading: CellRow, body: list[CellRow], warnings: list[str]) -> list[CellRow] | None:
    """Headings such as 0, 1, 2 or V1, V2, V3, perhaps after those of columns that count the rows."""
    corner = 0
    while corner < min(3, len(heading.cells)) and _names_a_counter(heading.cells[corner]):
        corner += 1
    names = [cell for cell in heading.cells[corner:] if cell]
    if not _are_column_numbers(names) or max(len(row.cells) for row in body) > corner + len(names) + 1:
        return None
    first = [row.cells[0] for row in body if row.cells]
    if not corner and not _is_counter(first) and _continues(names, body):
        return None
    extra = max(len(row.cells) for row in body) > len(heading.cells) and _is_counter(first)
    corner = corner or int(extra or _is_counter(first))
    warnings.append(
        f"The table's headings on line {heading.line}{' and its row numbers' * bool(corner)} were left out."
    )
    return [replace(row, cells=row.cells[corner:]) for row in body]


def _names_a_counter(name: str) -> bool:
    return any(pattern.fullmatch(name) for pattern in (_COUNTER_COLUMN, _ROW_COLUMN, _PAGE_COLUMN)) and name != "n"


def _are_column_numbers(names: list[str]) -> bool:
    if len(names) < 5:
        return False
    if names[:26] == [chr(ord("A") + place) for place in range(min(len(names), 26))]:
        return True
    found = [re.fullmatch(r"(\D*)(\d{1,4})", name) for name in names]
    parts = [(match[1], int(match[2])) for match in found if match]
    return len(parts) == len(names) and parts[0][1] < 2 and all(b == (a[0], a[1] + 1) for a, b in pairwise(parts))


def _continues(names: list[str], body: list[CellRow]) -> bool:
    """Symbols numbered as they first appear may fill a first row in order. Then the next ones follow."""
    cells = [cell for row in body for cell in row.cells if cell]
    known = set(names)
    new = [cell for cell in dict.fromkeys(cells) if cell not in known]
    if not names[0][-1].isdecimal():
        return sum(cell in known for cell in cells) > len(cells) / 10
    return _are_column_numbers(names + new[:3])


def _is_counter(column: list[str]) -> bool:
    """It counts rows, or stays the same for a row and then rises."""
    if len(column) < 5 or not all(cell.isdecimal() and len(cell) < 9 for cell in column):
        return False
    counts = list(map(int, column))
    return counts_up(counts) or (counts == sorted(counts) and len(counts) >= _LEAST_GLYPH_ROWS)


def _by_counters(rows: list[CellRow], warnings: list[str]) -> list[CellRow] | None:
    """A row for each glyph, under headings that we do not know or under none."""
    body = rows[1:] if rows and all(len(cell) != 1 and _HEADING.fullmatch(cell) for cell in rows[0].cells) else rows
    widths = {len(row.cells) for row in body}
    if len(body) < _LEAST_GLYPH_ROWS or len(widths) > 1 or not 2 <= max(widths) <= 12:
        return None
    names = rows[0].cells if len(rows[0].cells) in widths and body is not rows else []
    names = names if len(set(names)) in widths else [str(place + 1) for place in range(max(widths))]
    columns = {name: [row.cells[place] for row in body] for place, name in enumerate(names)}
    counters = [name for name in names if _is_counter(columns[name])]
    others = [name for name in names if name not in counters and any(columns[name])]
    if len(others) == 1 and counters:
        slow = [columns[name] for name in counters if len(list(groupby(columns[name]))) < len(body) / 2]
        lines = {"line": slow[-1]} if slow else {}
        return _column_rows(others[0], columns | lines, body, warnings)
    if not others:
        raise UnreadableInput("The ciphertext is a table whose columns only count. Add a column headed 'symbol'.")
    if len(counters) > 1 or (counters and body is not rows):
        raise UnreadableInput(
            f"The ciphertext is a table, and any of its columns {', '.join(repr(name[:20]) for name in others)} "
            "could hold the cipher. Give that column the heading 'symbol'."
        )
    return None


def _beside_its_reading(lines: list[Run], warnings: list[str]) -> list[CellRow] | None:
    """Two columns with no headings: one of small letters, and one with none."""
    for delimiter in "\t;,":
        rows = [line.text.split(delimiter) for line in lines]
        if len(rows) < 5 or any(len(row) != 2 for row in rows):
            continue
        for cipher, plain in ((0, 1), (1, 0)):
            if all(row[plain].islower() and row[cipher] == row[cipher].upper() for row in rows):
                warnings.append(f"Column {plain + 1} was left out as a decipherment.")
                cells = [CellRow(line.line, line.page, [row[cipher]]) for line, row in zip(lines, rows, strict=True)]
                are_lines = any(len(row[cipher]) > 12 for row in rows)
                return cells if are_lines else [replace(cells[0], cells=[row[cipher] for row in rows])]
    return None
