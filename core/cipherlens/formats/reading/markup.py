"""What a transcription holds besides cipher: headers, comments, tags and notes in brackets."""

import re
from collections import Counter
from dataclasses import dataclass

from .text import line_number

_PAGE_HEADER = re.compile(r"#\s?(IMAGE[ _]NAME\b|PAGE(?![^\s:\d]))", re.I)
_KNOWN_HEADER = re.compile(r"#\s?(CATALOG|COMMENTS?|TRANSCRI[A-Z]+|DATE|LANGUAGE)(?![^\s:])", re.I)
_OTHER_HEADER = re.compile(r"#[A-Z][A-Z_ -]{2,40}:(\s|$)|#[A-Z]{2,20} [A-Z ]{2,20}:|#\s?[A-Z]?[a-z]{3,20}( [a-z]+)*:\s")
_TAG = re.compile(r"<\s?(?:CLEARTEXT|PLAINTEXT|CATCHWORD)(?:[^<>]*(>)|[^<\n]*)", re.I)
_NOTE = re.compile(r"\[[^\s\[\]][^\[\]]{0,400}\]")
_NUMBERS = re.compile(r"[\d\s;,|]*")
_WORD = re.compile(r"[^\W\d]{3}")
_MOST_TITLE_LINES = 5
_SPREADSHEET_HINT = re.compile(r"\Asep=[;,\t]\n")


@dataclass(frozen=True)
class Row:
    page: int  # grows at each page header, so pages without cipher leave holes
    text: str


def cipher_rows(text: str, warnings: list[str]) -> list[Row]:
    lines = [line.strip() for line in _SPREADSHEET_HINT.sub("\n", text).split("\n")]
    pages, page = [], 0
    for line in lines:
        page += bool(_PAGE_HEADER.match(line))
        pages.append(page)
    lines = _without_comments(["" if _is_header(line) else line for line in lines], warnings)
    body = _without_notes(_without_tags("\n".join(lines), warnings), warnings)
    rows = [Row(page, line.strip()) for page, line in zip(pages, body.split("\n"), strict=True) if line.strip()]
    return _without_title(rows, warnings)


def _without_title(rows: list[Row], warnings: list[str]) -> list[Row]:
    """Only above a cipher of numbers can a title be told from the cipher."""
    end = max((place + 1 for place, row in enumerate(rows) if not _NUMBERS.fullmatch(row.text)), default=0)
    if not 0 < end <= min(_MOST_TITLE_LINES, len(rows) / 2):
        return rows
    if not all(_is_title(row.text) for row in rows[:end]):
        return rows
    warnings.append(f"The lines above the numbers, from {rows[0].text[:40]!r} on, were skipped as a title.")
    return rows[end:]


def _is_title(line: str) -> bool:
    fields = re.findall(r"[^\s;,]+", line)
    return not fields or (bool(_WORD.search(line)) and sum(map(str.isdecimal, fields)) <= len(fields) / 2)


def _is_header(line: str) -> bool:
    return any(pattern.match(line) for pattern in (_PAGE_HEADER, _KNOWN_HEADER, _OTHER_HEADER))


def _without_comments(lines: list[str], warnings: list[str]) -> list[str]:
    """`#` is also a common cipher symbol, so a comment must be words that the cipher does not use."""
    if any("#" in line for line in lines if not line.startswith("#")):
        return lines
    used = Counter(word for line in lines if not line.startswith("#") for word in re.findall(r"\w+", line))

    def is_comment(line: str) -> bool:
        if not (used and line.startswith("#") and " " in line):
            return False
        words = re.findall(r"\w+", line)
        return sum(len(word) > 2 and word.isalpha() and word not in used for word in words) >= len(words) / 2

    comments = [is_comment(line) for line in lines]
    if any(comments):
        warnings.append(
            f"Lines that start with '#', from line {comments.index(True) + 1} on, were skipped as comments. "
            "If '#' is a symbol there, give it another name."
        )
    return ["" if comment else line for line, comment in zip(lines, comments, strict=True)]


def _without_tags(text: str, warnings: list[str]) -> str:
    if unclosed := next((tag for tag in _TAG.finditer(text) if not tag[1]), None):
        line = line_number(text, unclosed.start())
        warnings.append(f"The tag on line {line} has no closing '>', so it was taken to end with its line.")
    return _TAG.sub(_blank, text)


def _without_notes(text: str, warnings: list[str]) -> str:
    """Brackets that are cipher symbols do not come in tidy pairs at the edges of words."""
    notes = list(_NOTE.finditer(text))
    at_edges = sum(not text[note.start() - 1 : note.start()].strip() for note in notes)
    if " " not in text or not notes or at_edges < 0.8 * max(text.count("["), text.count("]")):
        return text
    warnings.append(
        f"Text in square brackets, first on line {line_number(text, notes[0].start())}, was skipped as clear text. "
        "If the brackets are cipher symbols, give them other names."
    )
    return _NOTE.sub(_blank, text)


def _blank(match: re.Match[str]) -> str:
    return " " + "\n" * match[0].count("\n")
