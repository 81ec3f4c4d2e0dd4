"""The DECRYPT key syntax: lines such as `01|07 - e`."""

import re
from typing import Any

from ...errors import BadOption, LimitExceeded
from ...key import REPEAT
from ...limits import Limits
from ...result import UNREAD

_SPACE = "[space]"
_SIGNS = {"_": "", "[x2]": REPEAT}  # CTTS holds both locked
_SPELLINGS = {text: sign for sign, text in _SIGNS.items()}
_ENTRY = re.compile(r"(\S.*)[ \t\xa0][-–—][ \t\xa0](.+)")
_HEADER = re.compile(r"#\s?[A-Za-z][A-Za-z _]{2,40}:|#(KEY|CATALOG|IMAGE|STATUS|ORIGIN)\b|#<|<COMMENT|<NOTE|Score:")
_LANGUAGE = re.compile(r"#\s?LANGUAGE\s*:\s*(\S+)", re.I)


def parse_decrypt_key(text: str, limits: Limits) -> tuple[str | None, list[tuple[int, dict[str, Any]]]]:
    """The language, and each symbol's line number and fields."""
    language = None
    entries: dict[str, tuple[int, dict[str, Any]]] = {}
    for number, line in enumerate(map(str.strip, text.split("\n")), 1):
        if named := _LANGUAGE.match(line):
            language = named[1].lower()
        entry = _ENTRY.fullmatch(line)
        names = [name.strip() for name in entry[1].split("|")] if entry else []
        is_entry = bool(names) and all(len(name.split()) == 1 for name in names)
        if not line or _HEADER.match(line) or (line.startswith("#") and not is_entry):
            continue
        if not (entry and is_entry):
            raise BadOption(f"Line {number} of the key, {line[:40]!r}, is not an entry. Write it as '01|07 - e'.")
        for name in names:
            fields = {"name": name, **_read_value(entry[2].strip())}
            first_line, first = entries.setdefault(name, (number, fields))
            if first != fields:
                raise BadOption(f"Lines {first_line} and {number} of the key both give {name[:40]!r}. Remove one.")
        if len(entries) > limits.key_symbols:
            raise LimitExceeded(f"The key is over the limit of {limits.key_symbols:,} symbols. Remove the unused ones.")
    if not entries:
        raise BadOption("The key holds no entries. Send a key in JSON, or lines such as '01|07 - e'.")
    return language, list(entries.values())


def _read_value(value: str) -> dict[str, Any]:
    if value in _SIGNS:
        return {"text": _SIGNS[value], "locked": True}
    if value == UNREAD:
        return {"text": None}
    return {"text": value.lower().replace(_SPACE, " "), "locked": value != value.lower()}


def spell_value(text: str | None, locked: bool) -> str:
    """The right side of an entry. It holds no white space, so it cannot start another entry."""
    if text is None:
        return UNREAD
    if text in _SPELLINGS:
        return _SPELLINGS[text]
    value = "".join(_SPACE if c.isspace() else c for c in text.lower() if c.isspace() or c.isprintable()) or "_"
    return value.replace("ß", "ẞ").upper() if locked else value
