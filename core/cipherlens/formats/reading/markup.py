"""Tags and brackets: clear text is set apart, and notes and decipherments are dropped."""

import re
from collections import defaultdict
from collections.abc import Iterator

from .key_entries import sign_names
from .pieces import ILLEGIBLE, Clear, Piece, Run, on_lines

_KNOWN = r"(?i:CLEARTEXT|PLAINTEXT|CATCHWORD)|(?i:NOTES?|COMMENTS?|STRUCK|DELETED|SIGNATURE)(?![^\s:>])"
_KNOWN_TAG = re.compile(rf"<\s?({_KNOWN})")
_ANY_TAG = re.compile(rf"<\s?({_KNOWN}|[A-Za-z][A-Za-z_-]{{2,20}}(?=[\s:>]))")
_TAG_REST = re.compile(r"((?:[^<>]|<[^<>]*>)*+)>")
_LANGUAGE = re.compile(r"[\s:_-]*(?:(N/A|[A-Z]{2,3}|\.)(?::|\s+|$))?")
_INSERTIONS = ("ADD", "ADDED", "INS", "INSERTED", "INSERTION", "CIPHER", "CIPHERTEXT")
_UNREAD = re.compile(r"<\s?(?:IL|(?i:illegible|unreadable))\s?>|\[(?:\?|(?i:illegible|unreadable|illeg\.?))\]")
_SPACE = re.compile(r"<SPACE>")
_DATE = re.compile(r"<([ \d.,/-]*\d[ \d.,/-]*)>")
_CIPHER_FOLLOWS = re.compile(r"(?<!\S)(?:\d[^\w<>\n]{0,8}+){9}")
_BRACKETS = re.compile(r"\[([^\s\[\]][^\[\]]{0,400})\]")
_BRACKETS_AMONG_NUMBERS = re.compile(r"\[([^\[\]]{1,4000})\]")
_PARENTHESES = re.compile(r"[({](?=[^(){}\n]{0,200}?[^\W\d]{3})[^(){}\n]{1,200}[)}]|(?<=\d)\([^\W\d]{1,2}\)")
_EDITORIAL = re.compile(r"\b(struck|deleted|crossed|cancelled|erased|blot|torn|sic|margin|illegible|blank)\b", re.I)
_OPENERS = re.compile(r"[<\[({#/ˆ]")  # all markup has one of these
_NUMBER_FIELD = re.compile(r"\d[\d.,;?_^/-]*")
_REMARK = re.compile(r"(?<=\s)(?:#|//) ?[^\W\d]{3}[^\n]*")
# In the text, a clear passage's number stands between two of the first, and the second stands for what was dropped.
_CLEAR, _DROPPED = "\x01", "\x03"
_WARNINGS = {
    "decipherment": "A decipherment in the file was left out, and played no part in this reading ({}).",
    "note": "Notes, catchwords and struck signs were left out ({}).",
    "brackets": "Text in square brackets was kept out of the cipher ({}). "
    "If the brackets are cipher symbols, give them other names.",
    "unclosed": "A tag has no closing '>', so it was taken to end where its words do ({}).",
}


def split_markup(lines: list[Run], warnings: list[str]) -> list[Piece]:
    """The lines' runs of cipher and their clear passages, in order. `lines` has every line of the file."""
    text = "\n".join(line.text for line in lines)
    if not _OPENERS.search(text):
        return [Run(line.line, line.page, line.text.strip()) for line in lines if line.text.strip()]
    markup = _Markup(_is_mostly_digits(text))
    text = markup.without_brackets(markup.without_tags(text))
    warnings += [_WARNINGS[kind].format(on_lines(found)) for kind, found in markup.found.items()]
    filler = " " if " " in re.sub(f" ?[{_DROPPED}{_CLEAR}] ?", "", text) or markup.among_numbers else ""
    text = re.sub(f" ?{_DROPPED}[ {_DROPPED}]*", lambda hole: " " if " " in hole[0] else filler, text)
    pieces: list[Piece] = []
    for line, written in zip(lines, text.split("\n"), strict=True):
        for place, part in enumerate(written.split(_CLEAR)):
            if place % 2:
                pieces.append(Clear(line.line, line.page, *markup.passages[int(part)]))
            elif part.strip():
                pieces.append(Run(line.line, line.page, part.strip()))
    return pieces


def _is_mostly_digits(text: str) -> bool:
    """Generous, since clear words may outweigh the cipher; but digits mixed into words or symbols do not count."""
    fields = re.sub(r"<[^<>]*>|\[[^\[\]]*\]", " ", text).split()
    digits = sum(map(len, filter(_NUMBER_FIELD.fullmatch, fields)))
    lone_marks = sum(map(text.split().count, "[]<>"))
    return digits > 0.4 * sum(map(len, fields)) - 2 * text.count(" .") and lone_marks <= 4 + digits / 100


class _Markup:
    def __init__(self, among_numbers: bool) -> None:
        self.among_numbers = among_numbers
        self.passages: list[tuple[str, str | None]] = []  # text and language
        self.found: defaultdict[str, list[int]] = defaultdict(list)  # lines, by the kind of warning

    def without_tags(self, text: str) -> str:
        text = re.sub(r"<!--[^<>]*-->", lambda note: _DROPPED + "\n" * note[0].count("\n"), text)
        parts, end, line = [], 0, 1
        opening = _ANY_TAG if self.among_numbers else _KNOWN_TAG
        for tag in opening.finditer(text):
            if tag.start() < end or _UNREAD.match(text, tag.start()) or _SPACE.match(text, tag.start()):
                continue
            before = text[end : tag.start()]
            line += before.count("\n")
            content, end = self._content(text, tag.end(), line)
            is_above = bool(re.search(r"[^\s^][\^ˆ]+\Z", before[-4:])) or (self.among_numbers and before[-1:] == "^")
            parts += [before.rstrip("^ˆ") if is_above else before, self._tag(tag[1].upper(), content, is_above, line)]
            line += content.count("\n")
        text = _SPACE.sub(" | ", "".join([*parts, text[end:]]))
        if self.among_numbers:
            text = _DATE.sub(lambda date: self._clear(date[1]), text)
        return text

    def without_brackets(self, text: str) -> str:
        if self.among_numbers or "[sign:" in text:
            text = sign_names(text)
        if self.among_numbers or " " in text or "<IL>" in text:
            text = _UNREAD.sub(ILLEGIBLE, text)
        pattern = _BRACKETS_AMONG_NUMBERS if self.among_numbers else _BRACKETS
        if self.among_numbers or _are_notes(text):
            text = "".join(self._replaced(pattern, text))
        fields = text.split()
        if self.among_numbers or sum(len(field) == 1 for field in fields) > 0.9 * len(fields):
            text = "".join(self._replaced(_PARENTHESES, text))
        if self.among_numbers:
            text = "".join(self._replaced(_REMARK, text))
        return text

    def _content(self, text: str, start: int, line: int) -> tuple[str, int]:
        """A tag's text, and where the tag ends. An unclosed tag must not swallow the cipher after it."""
        if (rest := _TAG_REST.match(text, start)) and not self._holds_cipher(rest[1]):
            return rest[1], rest.end()
        self.found["unclosed"].append(line)
        words = r"(?:[^<\n]|<IL>)*+" + (r"(?:\n[^<\d\n]+(?![^\n]))*" if self.among_numbers else "")
        content = re.compile(words).match(text, start)[0]  # type: ignore[index]  # it matches the empty string
        if self.among_numbers and (cipher := _CIPHER_FOLLOWS.search(content)):
            content = content[: cipher.start()]
        return content, start + len(content)

    def _holds_cipher(self, content: str) -> bool:
        inner = re.sub(r"<[^<>]*>", "", content).split("\n")[1:]
        rows = [row for row in inner if sum(map(str.isdecimal, row)) > max(8, 4 * sum(map(str.isalpha, row)))]
        return self.among_numbers and bool(rows)

    def _tag(self, name: str, content: str, is_above: bool, line: int) -> str:
        if name in _INSERTIONS and not re.search(r"[^\W\d]{3}", content):
            return f" {content.lstrip(':')} "
        if name == "PLAINTEXT" or is_above:
            return self._drop("decipherment", content, line)
        if name != "CLEARTEXT":
            return self._drop("note", content, line)
        heading = _LANGUAGE.match(content)
        code = heading[1] if heading and heading[1] and heading[1].isalpha() else None
        words = content[heading.end() if heading else 0 :]
        words = re.sub(rf"\^*<\s?(?:{_KNOWN})[^<>]*>", "", _UNREAD.sub("[…]", words))
        return self._clear(words, code and code.lower()) + "\n" * (content.count("\n") - words.count("\n"))

    def _replaced(self, pattern: re.Pattern[str], text: str) -> Iterator[str]:
        end, line = 0, 1
        for found in pattern.finditer(text):
            yield (before := text[end : found.start()])
            line += before.count("\n")
            yield self._bracketed(found, line)
            line, end = line + found[0].count("\n"), found.end()
        yield text[end:]

    def _bracketed(self, found: re.Match[str], line: int) -> str:
        content = re.sub(f"{_CLEAR}\\d+{_CLEAR}|{_DROPPED}", "", found[0][1:-1]).replace(ILLEGIBLE, "[…]")
        follows_digit = self.among_numbers and found.string[found.start() - 1 : found.start()].isdecimal()
        if follows_digit and content.isalpha():
            return self._drop("decipherment", content, line)
        if found[0][0] != "[":
            return self._drop("note", content, line)
        self.found["brackets"].append(line)
        is_struck = re.search(r"\d", content) and not re.search(r"[^\W\d]", content)
        if is_struck or _EDITORIAL.search(content):
            return _DROPPED + "\n" * content.count("\n")
        return self._clear(content)

    def _drop(self, kind: str, content: str, line: int) -> str:
        self.found[kind].append(line)
        return _DROPPED + "\n" * content.count("\n")

    def _clear(self, words: str, language: str | None = None) -> str:
        words = words.replace(_DROPPED, "")
        self.passages.append(("\n".join(" ".join(row.split()) for row in words.strip().split("\n")), language))
        return f"{_CLEAR}{len(self.passages) - 1}{_CLEAR}" + "\n" * words.count("\n")


def _are_notes(text: str) -> bool:
    """Brackets that are cipher symbols do not come in tidy pairs at the edges of words."""
    notes = list(_BRACKETS.finditer(text))
    at_edges = sum(not text[note.start() - 1 : note.start()].strip() for note in notes)
    return " " in text and bool(notes) and at_edges >= 0.8 * max(text.count("["), text.count("]"))
