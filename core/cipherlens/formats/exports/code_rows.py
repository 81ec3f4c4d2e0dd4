"""A result whose codes differ from its clusters, code by code."""

import re

from ...key import KeySymbol
from ...result import UNREAD, Result, Segment
from .rows import printable, rows_of


def has_own_codes(result: Result) -> bool:
    return any(code.glyphs > 1 or code.alternatives for code in result.codes or ())


def safe_name(name: str) -> str:
    """One token, which a DECRYPT reader takes for neither a tag, a header nor a list."""
    return re.sub(r"^#|[\s|<>;]", "~", printable(name)) or "~"


def code_rows(result: Result, segments: list[Segment]) -> list[list[str]]:
    """The names of the codes that start in each row. A stray glyph is UNREAD."""
    spans, rows = {code.name: code.glyphs for code in result.codes or ()}, []
    current, remaining = None, 0
    for row in rows_of(segments):
        names = []
        for segment in row:
            if remaining and segment.code == current:
                remaining -= 1
                continue
            names.append(safe_name(segment.code or UNREAD))
            if (span := spans.get(segment.code or "", 1)) > 1:  # a null may stand inside a longer code
                current, remaining = segment.code, span - 1
        rows.append(names)
    return [names for names in rows if names]


def code_symbols(result: Result) -> dict[str, KeySymbol]:
    """By name. The result's key knows the locks, and the codes that this text does not use."""
    symbols = {
        code.name: KeySymbol(
            id=0, text=None if code.text == UNREAD else code.text, alternatives=code.alternatives or ()
        )
        for code in result.codes or ()
    }
    symbols |= {s.name: s for s in (result.key.symbols if result.key else ()) if s.name and s.text is not None}
    return {safe_name(name): symbol for name, symbol in symbols.items()}
