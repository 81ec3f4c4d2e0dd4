"""A transcription in JSON: a list of symbols, of rows or of pages, or an object that holds one."""

import json
import re
from typing import Any

from ...errors import BadOption, UnreadableInput
from .cells import CellRow
from .json_input import load_json
from .tables import rows_by_column

_SURELY_JSON = re.compile(r'\s*+(\[\s*+)*+(\{\s*"[^"\n]+"\s*:|(?<=[\[\s])("[^"\n]*"|\d+)\s*,)')
_COMMENT = re.compile(r"\A(?:(?://|#).*(?=\n))")
_ONE_STRING = re.compile(r'\s*\[\s*"[^"]*"\s*\]\s*')
_HOLDERS = "ciphertext cipher transcription pages rows lines segments glyphs symbols tokens data text".split()  # noqa: SIM905


def json_rows(text: str, warnings: list[str]) -> list[CellRow] | None:
    """None if the text is not JSON."""
    text = _COMMENT.sub("", text)
    if re.match(r"\s*\[+'[^'\s]+', '", text) and '"' not in text:  # as Python prints a list
        text = text.replace("'", '"')
    if text.lstrip()[:1] not in ("[", "{") or not (_SURELY_JSON.match(text) or _ONE_STRING.fullmatch(text)):
        return None
    try:
        data = _load(text)
    except BadOption as error:
        if re.match(r"\s*\[\s*\d", text) and re.search(r"\][^\[\]]*\d", text):
            return None  # a bracketed remark before the cipher
        raise UnreadableInput(str(error)) from None
    pages = _pages(data, warnings)
    rows = [(page, cells) for page, on_page in enumerate(pages) for cells in on_page]
    return [CellRow(line, page, cells) for line, (page, cells) in enumerate(rows, 1)]


def _load(text: str) -> Any:
    """One document, or one on each line."""
    try:
        return load_json(text, "ciphertext")
    except BadOption:
        lines = [line.strip().rstrip(",") for line in text.split("\n") if line.strip()]
        if len(lines) < 2 or not all(line[:1] + line[-1:] in ("[]", "{}") for line in lines):
            raise
    return load_json("[" + ",\n".join(lines) + "]", "ciphertext")


def _pages(data: Any, warnings: list[str]) -> list[list[list[str]]]:
    """Pages of rows of cells. A cell with spaces is a whole line."""
    if isinstance(data, dict):
        return _pages(_held(data, warnings), warnings)
    if isinstance(data, str):
        return [[[line] for line in data.split("\n")]]
    if not isinstance(data, list):
        raise _no_cipher()
    if not any(isinstance(entry, list | dict) for entry in data):
        cells = ["<IL>" if entry is None else _cell(entry) for entry in _unpadded(data)]
        are_lines = sum(" " in cell or len(cell) > 12 for cell in cells) > len(cells) / 2
        return [[[cell] for cell in cells] if are_lines else [cells]]
    if all(isinstance(entry, dict) and not any(_holds_list(entry, name) for name in _HOLDERS) for entry in data):
        return _table(data, warnings)
    parts = [_pages(entry, warnings) for entry in data]
    if all(len(part) == 1 and len(part[0]) <= 1 for part in parts):
        return [[row for part in parts for row in part[0]]]
    return [page for part in parts for page in part]


def _unpadded(row: list[Any]) -> list[Any]:
    return row[: max((place + 1 for place, entry in enumerate(row) if entry is not None), default=0)]


def _holds_list(entry: dict[str, Any], name: str) -> bool:
    return isinstance(entry.get(name), list)


def _held(data: dict[str, Any], warnings: list[str]) -> Any:
    filled = {name.lower(): value for name, value in data.items() if value and isinstance(value, list | dict | str)}
    lists = [name for name, value in filled.items() if isinstance(value, list)]
    names = [name for name in ("segments", *_HOLDERS) if name in filled] or (lists if len(lists) == 1 else [])
    if not names or ("format" in data and "symbols" in data):
        raise _no_cipher()
    warning = f"The cipher was read from the JSON's {names[0][:40]!r}, and its other fields were left out."
    if len(data) > 1 and warning not in warnings:
        warnings.append(warning)
    return filled[names[0]]


def _table(entries: list[dict[str, Any]], warnings: list[str]) -> list[list[list[str]]]:
    names = list(dict.fromkeys(name for entry in entries[:20] for name in entry))[:40]
    body = [CellRow(0, 0, [_cell(entry.get(name)) for name in names]) for entry in entries]
    found: list[str] = []
    if (rows := rows_by_column(names, body, found)) is None:
        raise _no_cipher()
    warnings += [warning for warning in found if warning not in warnings]
    pages: dict[int, list[list[str]]] = {}
    for row in rows:
        pages.setdefault(row.page, []).append(row.cells)
    return list(pages.values())


def _cell(value: Any) -> str:
    if isinstance(value, str):
        return "|" if value == " " else value
    return "" if value is None or isinstance(value, list | dict) else json.dumps(value).removesuffix(".0")


def _no_cipher() -> UnreadableInput:
    return UnreadableInput(
        "The ciphertext is JSON in which no cipher was found. "
        'Send its rows as [[12, 7], [33, 4]], or its text as {"ciphertext": "12 7 33 4"}.'
    )
