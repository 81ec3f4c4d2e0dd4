"""Reads a transcription as people save it."""

from ...errors import LimitExceeded, NothingToRead
from ...limits import Limits
from ..keys import MAX_NAME
from .markup import Row, cipher_rows
from .symbols import Symbols, Tokens, split_symbols
from .text import decode_text
from .transcription import Token, Transcription

_MOST_BYTES_PER_CHARACTER = 4


def parse_ciphertext(source: str | bytes, tokens: Tokens, limits: Limits) -> Transcription:
    """Whatever had to be assumed is in the warnings. Rows and pages without cipher are not counted."""
    if isinstance(source, bytes):
        _check_length(len(source) // _MOST_BYTES_PER_CHARACTER - 1, limits)
    decoded = decode_text(source, "ciphertext")
    _check_length(len(decoded.text), limits)
    warnings = []
    if decoded.guessed_line:
        warnings.append(
            f"The ciphertext is not UTF-8 (see line {decoded.guessed_line}), and was read as Windows-1252. "
            "If its symbols look wrong, save it as UTF-8."
        )
    rows = cipher_rows(decoded.text, warnings)
    found = _place(rows, split_symbols([row.text for row in rows], tokens, warnings))
    _check_symbols(found, limits)
    return Transcription(tuple(found), tuple(warnings))


def _place(rows: list[Row], lines: list[Symbols]) -> list[Token]:
    found: list[Token] = []
    page, row_number, last_page, gap = -1, 0, None, False
    for row, names in zip(rows, lines, strict=True):
        if any(names):
            page, row_number = (page, row_number + 1) if row.page == last_page else (page + 1, 0)
            last_page = row.page
        for name in names:
            if name:
                found.append(Token(name, page, row_number, gap and bool(found)))
            gap = not name
    return found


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
