"""The exports that are plain text."""

import csv
import io
import itertools
import re
from collections import defaultdict

from ...errors import BadOption
from ...key import KeySymbol
from ...result import UNREAD, Result, Segment
from ..reading.key_values import spell_value
from .code_rows import code_rows, code_symbols, has_own_codes, safe_name
from .names import ImageNames
from .rows import id_width, printable, rows_of

_COLUMNS = ("page", "row", "x", "y", "width", "height", "cluster_id", "name", "text", "confidence", "gap_before")
_FORMULA_START = re.compile(r"(^|;)(?=[\s\"]*[=+\-@＝＋－＠])")  # some locales also split cells at semicolons


def plaintext(result: Result, segments: list[Segment]) -> str:
    if result.plaintext is not None and len(segments) == len(result.segments):
        return result.plaintext.removesuffix("\n") + "\n"
    if all(segment.text is None for segment in result.segments):
        raise _no_reading("txt")
    rows = ("".join(" " * s.gap_before + (UNREAD if s.text is None else s.text) for s in r) for r in rows_of(segments))
    return _lines([" ".join(row.split()) for row in rows])


def csv_table(result: Result, segments: list[Segment]) -> str:
    names = {cluster.id: _cell(cluster.name) for cluster in result.clusters}
    out = io.StringIO()
    table = csv.writer(out)
    table.writerow([*_COLUMNS, *["code"] * bool(result.codes)])
    for s in segments:
        reading = _cell(s.text), None if s.confidence is None else round(s.confidence, 4), int(s.gap_before)
        code = [_cell(s.code)] * bool(result.codes)
        table.writerow([s.page, s.row, *(s.box or [None] * 4), s.cluster_id, names.get(s.cluster_id), *reading, *code])
    return out.getvalue()


def numeric(result: Result, segments: list[Segment]) -> str:
    if has_own_codes(result):
        numbers = {safe_name(code.name): number for number, code in enumerate(result.codes or (), 1)}
        return _lines([" ".join(str(numbers.get(name, 0)) for name in row) for row in code_rows(result, segments)])
    return _lines(_id_rows(segments, 1))


def decrypt_transcription(result: Result, segments: list[Segment], title: str, image_names: ImageNames) -> str:
    lines, width = [f"#CATALOG NAME: {_header_value(title)}"], id_width(result)
    in_codes = has_own_codes(result)
    for page, group in itertools.groupby(segments, lambda segment: segment.page):
        on_page = list(group)
        rows = map(" ".join, code_rows(result, on_page)) if in_codes else _id_rows(on_page, width)
        lines += [f"#IMAGE NAME: {_header_value(image_names[page])}", *rows]
    return _lines(lines)


def _cluster_symbols(result: Result) -> dict[str, KeySymbol]:
    symbols = {cluster.id: KeySymbol(id=cluster.id, text=cluster.text) for cluster in result.clusters}
    if result.key:
        symbols |= {symbol.id: symbol for symbol in result.key.symbols}
    width = id_width(result)
    return {f"{number:0{width}}": symbol for number, symbol in sorted(symbols.items())}


def decrypt_key(result: Result, title: str) -> str:
    symbols = code_symbols(result) if has_own_codes(result) else _cluster_symbols(result)
    if all(symbol.text is None for symbol in symbols.values()):
        raise _no_reading("decrypt-key")
    homophones = defaultdict(list)
    for name, symbol in symbols.items():
        homophones[spell_value(symbol.text, symbol.locked, symbol.alternatives, symbol.doubtful)].append(name)
    language = _header_value(result.language or "").upper()
    headers = [f"#KEY: {_header_value(title)}", *([f"#LANGUAGE: {language}"] if language else [])]
    if (confidence := result.key.confidence if result.key else result.confidence) is not None:
        headers.append(f"#<CONFIDENCE {confidence:.3f}>")  # or it would come back as a key that a person wrote
    if spaces := [name for name, symbol in symbols.items() if symbol.text == " "]:
        headers.append(f"#<SPACES {'|'.join(spaces)}>")  # CTTS spells them as nulls, and keeps this line unread
    values = sorted(homophones, key=lambda value: (value.lower(), value))
    return _lines(headers + [f"{'|'.join(homophones[value])} - {value}" for value in values])


def _id_rows(segments: list[Segment], width: int) -> list[str]:
    return [" ".join(f"{segment.cluster_id:0{width}}" for segment in row) for row in rows_of(segments)]


def _lines(lines: list[str]) -> str:
    return "".join(f"{line}\n" for line in lines)


def _cell(text: str | None) -> str:
    """An apostrophe keeps a spreadsheet from running the cell as a formula."""
    return _FORMULA_START.sub(r"\1'", printable(text or ""))


def _header_value(text: str) -> str:
    """DECRYPT tools drop a value with a second colon, and take angle brackets for tags."""
    return re.sub("[:<>]", "-", printable(text)).strip()


def _no_reading(format: str) -> BadOption:
    return BadOption(
        f"The format {format!r} needs a reading, and this result is only a transcription. "
        "Decipher it first, or use csv, numeric or decrypt.",
        "no_reading",
    )
