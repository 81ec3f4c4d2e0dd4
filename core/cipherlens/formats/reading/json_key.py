"""Keys that people write in JSON of their own: `{"12": "a"}`, `{"a": [12, 34]}`, or a list of pairs."""

from typing import Any

from .decrypt_key import WrittenKey, is_column_heading
from .key_entries import Pair, code_names, listed

_ABOUT = {"format", "language", "confidence", "comment", "comments", "note", "notes", "source", "title", "description"}


def written_key(data: Any, warnings: list[str]) -> WrittenKey | None:
    """None if the document is nothing of the kind."""
    language = data.get("language") if isinstance(data, dict) else None
    items = _items(data)
    pairs = [pair for name, value in items if (pair := _pair(name, value))]
    stray = [repr(name[:40]) for name, value in items if not _pair(name, value)]
    if len(pairs) <= len(stray):
        return None
    if stray:
        warnings.append(f"Left out of the key, as no pair of a symbol and its text: {listed(stray)}.")
    return WrittenKey(language if isinstance(language, str) else None, pairs)


def _items(data: Any) -> list[tuple[str, Any]]:
    if isinstance(data, list):
        return [_item(entry) for entry in data]
    if not isinstance(data, dict):
        return []
    items: list[tuple[str, Any]] = []
    for name, value in data.items():
        if name == "nulls" and isinstance(value, list) and any(isinstance(other, dict) for other in data.values()):
            items += [(str(code), "") for code in value]
        elif isinstance(value, dict):  # a part of the key, such as "letters" or "words"
            items += [(str(code), text) for code, text in value.items()]
        elif name not in _ABOUT and not (len(str(name)) > 4 and str(name).startswith("_")):
            items.append((str(name), value))
    return items


def _item(entry: Any) -> tuple[str, Any]:
    if isinstance(entry, list) and len(entry) == 2:
        return str(entry[0]), entry[1]
    fields = list(entry)[:20] if isinstance(entry, dict) else []
    named = [(code, text) for code in fields for text in fields if is_column_heading(str(code), str(text))]
    return (str(entry[named[0][0]]), entry[named[0][1]]) if named else ("", None)


def _pair(name: str, value: Any) -> Pair | None:
    values = value if isinstance(value, list) else [value]
    if not code_names(name) or any(isinstance(one, dict | list | bool | float) for one in values):
        return None
    spelt = ("?" if one is None else {"": "_", " ": "[space]"}.get(one, str(one)) for one in values)
    return Pair(f"entry {name[:40]!r}", name, "|".join(spelt))
