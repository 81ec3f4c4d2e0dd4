"""Unmarked lines that are not cipher: a title above it, a source below it, a decipherment between its rows."""

import re
from collections import Counter
from itertools import groupby

from .pieces import Clear, Piece, Run, on_lines

_FIELD = re.compile(r"[^\s;,]+")
_WORD = re.compile(r"[^\W\d]{3}")
_CAPTION = re.compile(r"[A-Z]{1,2}-(Sp-)?\d{1,3}\. .*[a-z]|(?i:title|source|author|date|hint|clue|note|from|key): \S")
# All set by judgement.
_MOST_TITLE_LINES = 5
_MOST_TITLE_NUMBERS = 4  # a date and a shelf mark
_LEAST_BODY = 80  # characters; a shorter text has not shown its alphabet
_FOREIGN_SHARE = 0.3  # of a title's characters that the cipher never uses
_INTERLINEAR_SHARE = 0.4  # of the rows of cipher that have a line of words between them and the next


def without_titles(pieces: list[Piece], warnings: list[str]) -> list[Piece]:
    texts = _run_texts(pieces)
    numbers, lines = list(texts), list(texts.values())
    above = _title_length(lines)
    below = _title_length(lines[above:][::-1])
    if not above and below:
        above = _title_length(lines[:-below])
    if not (above or below):
        above, below = _both_ends(lines)
    for count, first, place in ((above, 0, "above"), (below, len(lines) - below, "below")):
        if count:
            warnings.append(
                f"Text {place} the cipher was skipped as a title or a note "
                f"({on_lines(numbers[first : first + count])}): {lines[first][:40]!r}."
            )
    skipped = {*numbers[:above], *numbers[len(lines) - below :]}
    return [piece for piece in pieces if piece.line not in skipped]


def _run_texts(pieces: list[Piece]) -> dict[int, str]:
    runs = (piece for piece in pieces if isinstance(piece, Run))
    return {line: " ".join(run.text for run in group) for line, group in groupby(runs, lambda run: run.line)}


def _title_length(lines: list[str]) -> int:
    """How many of the first lines are unlike all the rest."""
    for count in range(min(_MOST_TITLE_LINES, len(lines) - 1), 0, -1):
        if _are_titles(lines[:count], lines[count:]):
            return count
    return 0


def _both_ends(lines: list[str]) -> tuple[int, int]:
    """A title and a source line hide each other, since each is among the other's rest."""
    for above, below in ((2, 2), (2, 1), (1, 2), (1, 1)):
        if len(lines) > above + below and _are_titles(lines[:above] + lines[-below:], lines[above:-below]):
            return above, below
    return 0, 0


def _are_titles(titles: list[str], body: list[str]) -> bool:
    worded = [title for title in titles if _FIELD.search(title)]
    if not worded or not all(_WORD.search(title) for title in worded):
        return False
    text = "\n".join(body[:200] + body[200:][-200:])  # enough to know its kind
    if len(text) < sum(map(len, titles)) and len(body) < len(titles):
        return False
    return all(_is_title(title, text) for title in worded)


def _is_title(line: str, body: str) -> bool:
    fields, others = _FIELD.findall(line), Counter(_FIELD.findall(body))
    if _CAPTION.match(line):
        return True
    new_words = [field for field in fields if _WORD.search(field) and field not in others]
    letters = sum(map(str.isalpha, body))
    if sum(map(str.isdecimal, body)) > 4 * letters and len(re.findall(r"[^\W\d]{2} [^\W\d]{2}", body)) < 3:
        numbers = sum(field[0].isdecimal() for field in fields)
        is_short = numbers <= _MOST_TITLE_NUMBERS and not re.search(r"\d{6}", line)
        return bool(new_words) and numbers <= len(fields) / 2 and is_short
    if len(body) < _LEAST_BODY or not new_words or sum(map(str.isdecimal, line)) > len(line) / 3:
        return False
    alphabet, characters = set(body), "".join(fields)
    if sum(character not in alphabet for character in characters) >= _FOREIGN_SHARE * len(characters):
        return len(alphabet) < len(body) / 3
    return len(fields) > 1 and _breaks_the_shape(line, body)


def _breaks_the_shape(line: str, body: str) -> bool:
    """Words above rows with no spaces, above single characters, or above groups of one length."""
    words = line.split()
    if not re.search(r"[ \t]", body):
        return sum(word.strip(".,:;()").isalnum() for word in words) > len(words) / 2 and len(words) > 1
    lengths = Counter(map(len, body.split()))
    usual, count = lengths.most_common(1)[0]
    return count >= 0.95 * lengths.total() and sum(len(word) != usual for word in words) > len(words) / 2


def without_interlinear(pieces: list[Piece], warnings: list[str]) -> list[Piece]:
    """Lines of words that alternate with rows of cipher are its decipherment, even when tagged as clear text."""
    lines = {line: list(group) for line, group in groupby(pieces, lambda piece: piece.line)}
    kinds = "".join(map(_kind, lines.values()))
    numbers = list(lines)
    for cipher, words in (("9", "[aAw]"), ("[Aw]", "c"), ("9", "c"), ("A", "a")):
        between = [found.start() for found in re.finditer(f"(?<={cipher}){words}(?={cipher})", kinds)]
        if len(between) < max(3, _INTERLINEAR_SHARE * len(re.findall(cipher, kinds))):
            continue
        places = [found.start() for found in re.finditer(f"(?<={cipher}){words}|{words}(?={cipher})", kinds)]
        lengths = [sum(len(piece.text) for piece in lines[number]) for number in numbers]
        if words == "a" and not all(lengths[place] in (lengths[place - 1], lengths[place + 1]) for place in between):
            continue
        dropped = {numbers[place] for place in places}
        warnings.append(
            f"Lines of words between the rows of cipher were left out as a decipherment ({on_lines(list(dropped))})."
        )
        return [piece for piece in pieces if piece.line not in dropped]
    return pieces


def _kind(line: list[Piece]) -> str:
    """c: marked as clear; 9: digits; A, a, w: capitals, small letters or both; ?: anything else."""
    if all(isinstance(piece, Clear) for piece in line):
        return "c"
    text = "".join(piece.text for piece in line if isinstance(piece, Run))
    digits, letters = sum(map(str.isdecimal, text)), sum(map(str.isalpha, text))
    if digits > 3 * letters:
        return "9"
    if letters <= 8 * digits:
        return "?"
    return "A" if text.isupper() else "a" if text.islower() else "w"
