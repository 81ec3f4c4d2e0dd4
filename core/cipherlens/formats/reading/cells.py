"""Transcriptions whose symbols each have a cell: CTTS files, tables and JSON. A name there is free text."""

import re
from collections import Counter
from collections.abc import Collection, Mapping
from dataclasses import dataclass, replace

from .pieces import ILLEGIBLE, WORD_GAP, Break, Clear, Item, Run, on_lines, sign
from .transcription import Token

_CLEAR_SYMBOL = re.compile(r"\[?(?:plain|clear) ?text ?\d*\]?", re.I)
_DOUBTFUL = re.compile(r"(?P<name>[^?_][^?]*?)(?P<others>(?:\??/[^/?_]+)*)(?P<marks>(?:\?|_{2,})*)")


@dataclass(frozen=True)
class CellRow:
    line: int
    page: int
    cells: list[str]


def ctts_rows(lines: list[Run]) -> list[CellRow] | None:
    """None unless the lines are like `12;7;345;`."""
    written = [line for line in lines if line.text]
    rows = [CellRow(line.line, line.page, line.text.split(";")) for line in written]
    cells = [cell.strip() for row in rows for cell in row.cells if cell.strip()]
    is_closed = sum(line.text.endswith(";") for line in written) >= 0.8 * len(written)
    is_free_text = not all(cell.isdecimal() or re.fullmatch(r"\d+\.0", cell) for cell in cells)
    has_markup = any(re.search(r"<[A-Z]{4}", line.text) or ";" not in line.text for line in written)
    are_names = sum(" " not in cell and len(cell) < 16 for cell in cells) >= 0.9 * len(cells) >= 1.8 * len(rows)
    return rows if rows and is_closed and are_names and is_free_text and not has_markup else None


def split_cells(rows: list[CellRow], texts: Mapping[str, str | None], warnings: list[str]) -> list[list[Item]]:
    """`texts` are a key's, by name. They may give the words of a clear passage that stands as one symbol."""
    names = [["_".join(cell.split()) for cell in row.cells if cell.strip()] for row in rows]
    tokens = separated_signs([name for row in names for name in row], texts)
    items: list[list[Item]] = []
    for row, cells in zip(rows, names, strict=True):
        items.append([])
        for name in cells:
            if _CLEAR_SYMBOL.fullmatch(name.replace("_", " ")):
                items[-1].append(Clear(row.line, row.page, texts.get(name) or "[…]"))
            else:
                items[-1] += [WORD_GAP] if name == "|" else [Break("space"), tokens[name]]
    if lines := [item.line for row in items for item in row if isinstance(item, Clear)]:
        warnings.append(f"Symbols such as [Plaintext] were kept out of the cipher as clear text ({on_lines(lines)}).")
    return items


def separated_signs(fields: list[str], named: Collection[str]) -> dict[str, Token]:
    """The token for each field. `b__` is the sign b. So are `b?` and `b/c`, if it also stands alone or is a number."""
    counts = Counter(fields)
    tokens = {field: sign(ILLEGIBLE if field == "<IL>" else field) for field in counts}
    for field in counts:
        found = _DOUBTFUL.fullmatch(field) if field not in named and len(field) < 200 else None
        if not found or found["name"] == field:
            continue
        name, others = found["name"], tuple(re.findall(r"[^/?]+", found["others"]))
        is_doubtful, is_underlined = "?" in field or bool(others), "__" in found["marks"]
        is_known = all(counts[reading] or reading.isdecimal() for reading in (name, *others))
        if (is_underlined and not others) or (is_known and counts[field] <= max(counts[name], 2)):
            tokens[field] = replace(sign(name), doubtful=is_doubtful, underlined=is_underlined, alternatives=others)
    if "?" in counts and "?" not in named and any(token.doubtful for token in tokens.values()):
        tokens["?"] = sign(ILLEGIBLE)
    return tokens
