"""What stands at the ends of lines to number or label them."""

import re
from dataclasses import replace
from itertools import pairwise

from .pieces import Run, on_lines

# `7`, `7.`, `(7)`, `L7:`, `Line 7`, `P1.04`, `f1r-04`: the count is the last number
_NUMBER_FIRST = re.compile(
    r"[\[(#]?(?:(?i:(?:p|page) ?\d{1,4}[rv]?,? )?(?i:line|row|zeile|ligne|l\.?) ?|"
    r"[A-Za-z]{1,6}\.?(?:\d{1,4}[rv]?[._:/-]?[A-Za-z]?)??|\d{1,4}[rv]?[._:])??"
    r"(?P<count>\d{1,5})(?:[\])]?:?(?: ?[|:]| [-–](?= ))?[\s,;]+|\.(?:\s+|$)|[\]):|]|$)"
)
_OTHER_FIRST = re.compile(r"(?P<count>\d{1,5})\.|\(?(?P<letters>[IVXL]{1,8}|[a-z])[.):]\s")  # `7.47 64`, `VII.`, `g)`
_QUOTE = re.compile(r"[>*•-] ")
_ROMAN = {"I": 1, "V": 5, "X": 10, "L": 50}
_NUMBER_LAST = re.compile(r"(?<=[\s,;])[\[(]?(?P<count>\d{1,5})[\])]?$")
_CIPHER_LABEL = re.compile(r"(C|CT|(?i:cipher ?(text)?|cryptogram))\d{0,3} ?:(\s+|$)")
_PLAIN_LABEL = re.compile(r"(M|P|PT|D|T|(?i:margin|plain ?(text)?|solution|decipherment|decryption))\d{0,3} ?:(\s+|$)")
_LEAST_BARE, _LEAST_MARKED = 5, 2  # lines that must count up; a bare number looks just like cipher. Set by judgement
_COUNTING_SHARE = 0.75  # of steps from one line to the next; the others are slips and new pages


def without_labels(lines: list[Run], warnings: list[str]) -> list[Run]:
    lines = _without_margin_lines(lines, warnings)
    lines = _unquoted(lines)
    for pattern in (_NUMBER_FIRST, _OTHER_FIRST, _NUMBER_LAST):
        if labels := _running_numbers(lines, pattern):
            example = next(iter(labels.values()))[0].strip()
            warnings.append(f"Line numbers such as {example!r} were left out ({on_lines(list(labels))}).")
            lines = [_without(line, labels.get(line.line)) for line in lines]
    return _without_margin_lines(lines, warnings)


def counts_up(counts: list[int]) -> bool:
    """By one step throughout, apart from fresh starts."""
    steps = [after - before for before, after in pairwise(counts)]
    step = max(set(steps), key=steps.count) if len(set(steps)) < 50 and steps else 0
    restarts = sum(after < before and after <= 1 for before, after in pairwise(counts))
    regular = steps.count(step)
    return step > 0 and regular > restarts and regular + restarts >= _COUNTING_SHARE * len(steps)


def _count(label: re.Match[str]) -> int:
    if label["count"]:
        return int(label["count"])
    if label["letters"].islower():
        return ord(label["letters"]) - ord("a") + 1
    values = [_ROMAN[letter] for letter in label["letters"]]
    return sum(-value if value < after else value for value, after in pairwise([*values, 0]))


def _unquoted(lines: list[Run]) -> list[Run]:
    """Without the mark that starts every line of a quotation or a list."""
    starts = [line.text[:2] for line in lines if line.text]
    if len(starts) < 4 or len(set(starts)) > 1 or not _QUOTE.match(starts[0]):
        return lines
    return [replace(line, text=line.text[2:].strip()) for line in lines]


def _without(line: Run, label: re.Match[str] | None) -> Run:
    return replace(line, text=(line.text[: label.start()] + line.text[label.end() :]).strip()) if label else line


def _running_numbers(lines: list[Run], pattern: re.Pattern[str]) -> dict[int, re.Match[str]]:
    written = [line for line in lines if line.text and not line.text.startswith("<")]
    find = pattern.search if pattern is _NUMBER_LAST else pattern.match
    labels = {line.line: label for line in written if (label := find(line.text))}
    marked = {number: label for number, label in labels.items() if _is_marked(label)}
    for found, least in ((marked, _LEAST_MARKED), (labels, _LEAST_BARE)):
        counts = list(map(_count, found.values()))
        is_whole = len(found) >= max(least, 0.6 * len(written))
        has_text = sum(label[0] != label.string for label in found.values()) > len(found) / 2
        is_sure = len(counts) >= _LEAST_BARE or all(after == before + 1 for before, after in pairwise(counts))
        if is_whole and has_text and is_sure and counts_up(counts):
            return found
    return _every_fifth(written, labels)


def _is_marked(label: re.Match[str]) -> bool:
    """Unlike the rest of its line: `3.` is no label where a dot follows every number."""
    shape = re.sub(r"\d+", r"\\d+", re.escape(label[0].strip(" \t,;")))
    rest = label.string[: label.start()] + label.string[label.end() :]
    return not label[0].strip(" \t,;").isdecimal() and not re.search(shape, rest)


def _every_fifth(written: list[Run], labels: dict[int, re.Match[str]]) -> dict[int, re.Match[str]]:
    """As editions number their lines."""
    fifths = {line.line: place for place, line in enumerate(written, 1) if place % 5 == 0}
    if len(fifths) < 2 or any(line not in labels or _count(labels[line]) != n for line, n in fifths.items()):
        return {}
    return {line: labels[line] for line in fifths}


def _without_margin_lines(lines: list[Run], warnings: list[str]) -> list[Run]:
    """`C:` labels cipher and `M:` its decipherment. A label with nothing after it heads the lines below."""
    has_cipher_labels = any(_CIPHER_LABEL.match(line.text) for line in lines)
    kept, dropped, in_solution = [], [], False
    for line in lines:
        plain = _PLAIN_LABEL.match(line.text)
        plain = plain if plain and (has_cipher_labels or len(plain[1]) > 2 or _is_gloss(line.text, lines)) else None
        cipher = _CIPHER_LABEL.match(line.text)
        is_sure = cipher and (len(cipher[1]) > 1 or ":" not in line.text[cipher.end() :])
        in_solution = plain[0] == line.text if plain else in_solution and not cipher
        if line.text and (plain or in_solution):
            dropped.append(line.line)
        kept.append(replace(line, text="") if plain or in_solution else _without(line, cipher if is_sure else None))
    if dropped:
        warnings.append(f"Lines labelled as a decipherment were left out ({on_lines(dropped)}).")
    return kept


def _is_gloss(line: str, lines: list[Run]) -> bool:
    """With no `C:` to match it, only words among lines of numbers show that `M:` is a label."""
    return not re.search(r"\d.*\d.*\d", line[:200]) and any(other.text[:1].isdecimal() for other in lines[:50])
