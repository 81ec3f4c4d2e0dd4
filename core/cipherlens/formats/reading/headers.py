"""Whole lines that are no part of the text: headers, comments and the marks of a new page."""

import re
from collections import Counter

from .pieces import Run, on_lines

_PAGE_HEADER = re.compile(r"#\s?(IMAGE[ _]NAME\b|PAGE(?![^\s:\d]))", re.I)
_IMAGE_FILE = re.compile(r"#[^;]{1,200}\.(jpe?g|png|tiff?|bmp|gif|jp2|webp|pdf)", re.I)
_KNOWN_HEADER = re.compile(r"#\s?(CATALOG(UE)?|COMMENTS?|TRANSCRI[A-Z]+|DATE|LANGUAGE|CIPHERTEXT)(?![^\s:])", re.I)
_OTHER_HEADER = re.compile(
    r"#[A-Z][A-Z_ -]{2,40}:(\s|$)|#[A-Z]{2,20} [A-Z ]{2,40}:|#\s?[A-Z]?[a-z]{3,20}( [a-z]+)*:\s|#{4,} \S*[\w.]{4}"
)
_TRAILING_HEADER = re.compile(r"(?<=\s)#(COMMENTS?|NOTES?)\s?:.*")
_PAGE_MARK = re.compile(
    r"(?P<before>[=*#\[(<-]{0,40}) ?(?P<word>p|pg|page|pagina|f|fo|fol|folio|image|img|seite|sheet)(?P<dot>\.?) ?"
    r"\d{1,4} ?[rvab]?:? ?[=*\])>-]{0,40}|={2,} [^=\s].{0,60}",
    re.I,
)
_RULE = re.compile(r"([-=*_~])( ?\1){2,}|- \d{1,3} -|(?i:line|row) \d{1,4}:?")  # or a number that heads what follows
_SPREADSHEET_HINT = re.compile(r"\Asep=[;,\t]\n")


def is_header(line: str) -> bool:
    return bool(_IMAGE_FILE.fullmatch(line)) or any(p.match(line) for p in (_PAGE_HEADER, _KNOWN_HEADER, _OTHER_HEADER))


def body_lines(text: str, warnings: list[str]) -> list[Run]:
    """One for every line of the file, empty where the line is not text."""
    lines, page = [], 0
    for number, line in enumerate(map(str.strip, _SPREADSHEET_HINT.sub("\n", text).split("\n")), 1):
        bare = line.rstrip(";,\t")  # as a spreadsheet pads it
        turns = _turns_page(bare)
        page += turns
        is_text = not (turns or is_header(bare) or is_header(line) or _RULE.fullmatch(bare))
        lines.append(Run(number, page, _TRAILING_HEADER.sub("", line).rstrip() if is_text else ""))
    if comments := set(_comments(lines)):
        warnings.append(
            f"Lines that start with '#' or '//' were skipped as comments ({on_lines(list(comments))}). "
            "If those are symbols there, give them other names."
        )
    return [Run(line.line, line.page, "") if line.line in comments else line for line in lines]


def _turns_page(line: str) -> bool:
    if is_header(line):
        return bool(_PAGE_HEADER.search(line) or _IMAGE_FILE.fullmatch(line) or line.startswith("####"))
    mark = _PAGE_MARK.fullmatch(line)  # a bare `f 12` could be two symbols
    return bool(mark and (not mark["word"] or mark["before"] or mark["dot"] or len(mark["word"]) > 2))


def _comments(lines: list[Run]) -> list[int]:
    """`#` is also a common cipher symbol, so a comment must be words that the cipher does not use."""
    marked = [line for line in lines if line.text.startswith(("#", "//"))]
    if not marked:
        return []
    others = [line.text for line in lines if line.text and not line.text.startswith(("#", "//"))]
    body = "\n".join(others)
    used = Counter(re.findall(r"\w+", body))
    are_numbers = sum(map(str.isdecimal, body)) > 0.2 * len(body)
    are_cells = sum(line.text.count(";") > 2 for line in marked) > 1 or (others and all(";" in o for o in others))
    symbols = set(body)

    def is_comment(line: str) -> bool:
        words = re.findall(r"\w+", line)
        new = sum(len(word) > 2 and word.isalpha() and word not in used for word in words)
        if line.startswith("# ") and are_cells:
            return line.count(";") < len(line.split()) / 2
        if are_numbers and line[0] not in symbols:
            is_short = 0 < len(words) < 4 and not "".join(words).isdecimal()
            return (new > 0 or is_short) and ";" not in line.split()[0]
        return (are_numbers or line[0] not in symbols) and bool(used) and " " in line and new >= len(words) / 2

    found = {line.line for line in marked if is_comment(line.text)}
    frames = (line.line for line in marked if not line.text.strip("#/") and found & {line.line - 1, line.line + 1})
    return [*found, *frames]
