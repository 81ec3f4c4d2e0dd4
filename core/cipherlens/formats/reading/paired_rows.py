"""Decryptions as DECODE publishes them: after `######## path`, each row of codes above its row of values."""

import re
from dataclasses import dataclass

_CODES = re.compile(r"[\s|]*\d[\d\s|?^._,*+]*")


@dataclass(frozen=True)
class PairedRow:
    line: int  # of the codes, from 1; the values are on the next
    codes: list[str]
    values: list[str]


def paired_rows(lines: list[str]) -> list[PairedRow]:
    """Empty for any other kind of file."""
    if not any(line.startswith("####") and " " in line for line in lines):
        return []
    rows, place = [], 0
    while place + 1 < len(lines):
        codes, values = lines[place].rstrip(), lines[place + 1].rstrip()
        if codes.endswith("|") and values.endswith("|") and _CODES.fullmatch(codes) and not _are_codes(values):
            rows.append(PairedRow(place + 1, ["".join(cell.split()) for cell in _cells(codes)], _cells(values)))
            place += 1
        place += 1
    return rows


def _are_codes(line: str) -> bool:
    return not re.search(r"[^\W\d]|<", line)


def _cells(line: str) -> list[str]:
    inner = line.strip().strip("|")
    return [cell.strip() for cell in inner.split("|")] if "|" in inner else inner.split()
