"""Reads a transcription as people save it. Each step takes out one kind of thing that is not cipher."""

import re
from collections.abc import Iterator, Mapping
from dataclasses import replace

from ...errors import LimitExceeded, NothingToRead
from ...key import Key
from ...limits import Limits
from ..keys import MAX_NAME
from .cells import CellRow, ctts_rows, split_cells
from .headers import body_lines
from .json_rows import json_rows
from .labels import without_labels
from .markup import split_markup
from .numbers import split_numbers
from .paired_rows import paired_rows
from .pieces import Clear, Item, Run, on_lines
from .placing import place
from .symbols import Tokens, split_symbols
from .tables import table_rows
from .text import decode_text, tidied
from .titles import without_interlinear, without_titles
from .transcription import Token, Transcription
from .xml_text import xml_text

_MOST_BYTES_PER_CHARACTER = 4
_NO_BREAK_SPACE = "⍽"  # its name as a symbol, since no name holds white space
_Texts = Mapping[str, str | None]  # a key's, by name
_Placed = Iterator[tuple[int, int, Item]]  # each with its line and page in the file


def parse_ciphertext(source: str | bytes, tokens: Tokens, limits: Limits, key: Key | None = None) -> Transcription:
    """Whatever was assumed or left out is in the warnings. A name in `key` is a sign, even if it looks like markup."""
    if isinstance(source, bytes):
        _check_length(len(source) // _MOST_BYTES_PER_CHARACTER - 1, limits)
    decoded = decode_text(source, "ciphertext")
    _check_length(len(decoded.text) // _MOST_BYTES_PER_CHARACTER, limits)
    warnings = []
    if decoded.guessed_line:
        warnings.append(
            f"The ciphertext is not UTF-8 (see line {decoded.guessed_line}), and was read as Windows-1252. "
            "If its symbols look wrong, save it as UTF-8."
        )
    text = decoded.text
    if (extracted := xml_text(text, warnings)) is not None:
        text = tidied(extracted, "ciphertext")
    _check_length(len(text), limits)
    texts = {symbol.name: symbol.text for symbol in key.symbols if symbol.name} if key else {}
    items = list(_items(text, tokens, texts, warnings))
    _check_symbols([item for _, _, item in items if isinstance(item, Token)], limits)
    found, clear = place(items)
    return Transcription(tuple(found), tuple(warnings), tuple(clear))


def _items(text: str, tokens: Tokens, texts: _Texts, warnings: list[str]) -> _Placed:
    if (rows := json_rows(text, warnings)) is not None:
        rows = [replace(row, cells=[tidied(cell, "ciphertext") for cell in row.cells]) for row in rows]
        return _cell_items(rows, tokens, texts, warnings)
    if pairs := paired_rows(text.split("\n")):
        warnings.append(
            f"The rows of values were left out as a decipherment ({on_lines([p.line + 1 for p in pairs])})."
        )
        return _cell_items([CellRow(pair.line, 0, pair.codes) for pair in pairs], tokens, texts, warnings)
    lines = body_lines(_with_byte_symbols(text), warnings)
    if (rows := table_rows(lines, warnings)) is None:
        lines = without_labels(lines, warnings)
        rows = ctts_rows(lines) if tokens != "characters" else None
    return _text_items(lines, tokens, texts, warnings) if rows is None else _cell_items(rows, tokens, texts, warnings)


def _with_byte_symbols(text: str) -> str:
    """AZdecrypt takes every byte for a symbol, even the one that a code page calls a no-break space."""
    rows = [row for row in text.split("\n") if row and not re.match(r"#[A-Z]{3,}[ :]", row)]
    body = "".join(rows)
    if "\xa0" not in body or " " in body or len(body) < 40 or re.fullmatch(r"[\d\s.,;|]*", body):
        return text
    lengths = {len(field) for row in rows[:-1] or rows for field in row.split("\xa0")}
    is_grid = len(rows) > 2 and len(set(map(len, rows[:-1]))) == 1
    are_bytes = sum("\xa0" <= character <= "\xff" for character in body) > len(body) / 2
    return text.replace("\xa0", _NO_BREAK_SPACE) if (is_grid or are_bytes) and len(lengths) > 3 else text


def _cell_items(rows: list[CellRow], tokens: Tokens, texts: _Texts, warnings: list[str]) -> _Placed:
    cells = [cell.strip() for row in rows for cell in row.cells if cell.strip()]
    are_lines = sum(" " in cell or len(cell) > 12 for cell in cells) > len(cells) / 2
    if are_lines or tokens == "characters":
        lines = [Run(row.line, row.page, " ".join(" ".join(row.cells).split("\n")).strip()) for row in rows]
        lines = _renumbered(lines, warnings)
        yield from _text_items(without_labels(lines, warnings), tokens, texts, warnings)
        return
    for row, items in zip(rows, split_cells(rows, texts, warnings), strict=True):
        yield from ((row.line, row.page, item) for item in items)


def _renumbered(lines: list[Run], warnings: list[str]) -> list[Run]:
    """Lines that came out of cells may hold headers of their own."""
    inner = body_lines("\n".join(line.text for line in lines), warnings)
    return [Run(line.line, line.page + own.page, own.text) for line, own in zip(lines, inner, strict=False)]


def _text_items(lines: list[Run], tokens: Tokens, texts: _Texts, warnings: list[str]) -> _Placed:
    pieces = without_titles(without_interlinear(split_markup(lines, warnings), warnings), warnings) if lines else []
    runs = [piece for piece in pieces if isinstance(piece, Run)]
    rows = split_numbers(runs, texts, warnings) if tokens == "auto" else None
    divided = iter(rows or split_symbols([run.text for run in runs], tokens, texts, warnings))
    for piece in pieces:
        items = [piece] if isinstance(piece, Clear) else next(divided)
        yield from ((piece.line, piece.page, item) for item in items)


def _check_length(characters: int, limits: Limits) -> None:
    if characters > limits.ciphertext_characters:
        raise LimitExceeded(
            f"The ciphertext is over the limit of {limits.ciphertext_characters:,} characters. Send it in parts."
        )


def _check_symbols(found: list[Token], limits: Limits) -> None:
    if not found:
        raise NothingToRead(
            "The ciphertext holds no symbols. Send them separated by spaces, or as one character each.",
            code="too_few_glyphs",
        )
    if len(found) > limits.glyphs:
        raise LimitExceeded(
            f"The ciphertext has {len(found):,} symbols, over the limit of {limits.glyphs:,} glyphs. "
            "Solve a part, and read the rest with its key."
        )
    if any(len(token.name) > MAX_NAME for token in found):
        raise LimitExceeded(
            f"A symbol's name is over the limit of {MAX_NAME} characters. "
            "Put spaces between the symbols, or set tokens=characters."
        )
    if (kinds := len({token.name for token in found})) > limits.key_symbols:
        raise LimitExceeded(
            f"The ciphertext has {kinds:,} different symbols, over the limit of {limits.key_symbols:,} in a key. "
            "If its tokens are words, set tokens=characters."
        )
