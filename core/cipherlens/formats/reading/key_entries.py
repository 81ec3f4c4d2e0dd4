"""From the pairs of codes and values in a person's key to one meaning for each code."""

import re
from dataclasses import dataclass, replace
from typing import Any

from ...errors import LimitExceeded
from ...limits import Limits
from .key_values import Meaning, read_value

MAX_TEXT = 200
MAX_ALTERNATIVES = 15
_DOUBTFUL_CODE = re.compile(r"\d+\??(/\d+\??)+|\w[\w^.]*\?")
_RANGE = re.compile(r"([1-9]\d{0,5})[-–]([1-9]\d{0,5})")
_NUMBER_LIST = re.compile(r"\d+(?:[\s,;|]+\d+)*[,;.]?")
_BRACKETED_SIGN = re.compile(r"\[sign:\s*([^\[\]]+)\]", re.I)


@dataclass(frozen=True)
class Pair:
    place: str  # for messages, such as "line 7"
    codes: str
    value: str


def sign_names(text: str) -> str:
    """One spelling for transcriptions and keys: `[sign:small circle]` as one word, and `ˆ` as `^`."""
    text = _BRACKETED_SIGN.sub(lambda sign: "_".join(sign[1].split()), text)
    return re.sub(r"(?<=[\d_])ˆ|(?<=\d )ˆ", "^", text)


def plain_cell(cell: str) -> str:
    """From a spreadsheet, `12.0` is 12, and `NaN` an empty cell."""
    cell = cell.strip()
    return "" if cell in ("NaN", "#N/A") else cell.removesuffix(".0") if re.fullmatch(r"\d+\.0", cell) else cell


def code_names(codes: str) -> list[str]:
    """The homophones on the left side of an entry; none if it is no list of names."""
    names = []
    for part in map(str.strip, [codes] if codes == "|" else sign_names(codes).split("|")):
        words = part.split()
        if len(words) > 1 and all(re.fullmatch(r"\d(?!\d)\S*", word) and word[-1] not in ",;" for word in words):
            names.append("".join(words))  # `1 2`, spaced as in a DECRYPT transcription
        elif _NUMBER_LIST.fullmatch(part) and len(numbers := re.findall(r"\d+", part)) > 1:
            names += numbers
        elif len(words) == 1:
            names.append(part)
        else:
            return []
    return names


def symbols_of(pairs: list[Pair], limits: Limits, warnings: list[str]) -> list[tuple[str, dict[str, Any]]]:
    """Each symbol's place, and its fields as in a key's JSON. A doubtful code yields to a sure one."""
    entries: dict[str, tuple[str, Meaning, bool]] = {}
    clashes, long = [], []
    for pair in _codes_first(pairs, warnings):
        meaning = read_value(pair.value)
        if (values := tuple(value[:MAX_TEXT] for value in meaning.values[: MAX_ALTERNATIVES + 1])) != meaning.values:
            meaning = replace(meaning, values=values)
            long.append(pair.place)
        for name, sure in _names(pair.codes, meaning, limits):
            own = meaning if sure else replace(meaning, locked=False, doubtful=True)
            own = replace(own, locked=True) if name[0] == "_" != name and own.values else own  # as in CTTS
            place, first, first_sure = entries.setdefault(name, (pair.place, own, sure))
            if not first.values or (sure and not first_sure and own.values):
                entries[name] = pair.place, own, sure
            elif sure == first_sure and not set(own.values) <= set(first.values):
                values = tuple(dict.fromkeys(first.values + own.values))[: MAX_ALTERNATIVES + 1]
                entries[name] = place, Meaning(values, False, first.doubtful or own.doubtful), sure
                clashes.append(f"{name[:40]!r} ({place} and {pair.place})")
            if len(entries) > limits.key_symbols:
                raise too_many_symbols(limits)
    if long:
        warnings.append(f"The key was cut to {MAX_ALTERNATIVES + 1} values of {MAX_TEXT} characters at {listed(long)}.")
    if clashes:
        warnings.append(f"The key gives several values for {listed(clashes)}. All were kept, the first foremost.")
    return [(place, _fields(name, meaning)) for name, (place, meaning, _) in entries.items()]


def too_many_symbols(limits: Limits) -> LimitExceeded:
    return LimitExceeded(f"The key is over the limit of {limits.key_symbols:,} symbols. Remove the unused ones.")


def listed(items: list[str]) -> str:
    return ", ".join(items[:3]) + (f" and {len(items) - 3:,} more" if len(items) > 3 else "")


def _fields(name: str, meaning: Meaning) -> dict[str, Any]:
    text, *others = meaning.values or (None,)
    doubtful = meaning.doubtful and not meaning.locked
    return {"name": name, "text": text, "alternatives": others, "locked": meaning.locked, "doubtful": doubtful}


def _names(codes: str, meaning: Meaning, limits: Limits) -> list[tuple[str, bool]]:
    """Each name, and whether it is sure. `10/11?` is one code, read either way; `1-9` is a range of nulls."""
    names = []
    for name in code_names(codes):
        span = _RANGE.fullmatch(name)
        if span and meaning.values == ("",) and 0 < int(span[2]) - int(span[1]) <= limits.key_symbols:
            names += [(str(number), True) for number in range(int(span[1]), int(span[2]) + 1)]
        elif _DOUBTFUL_CODE.fullmatch(name):
            names += [(reading, False) for reading in name.replace("?", "").split("/")]
        else:
            names.append((name, True))
    return names


def _codes_first(pairs: list[Pair], warnings: list[str]) -> list[Pair]:
    """A key for enciphering has the letters on the left: `a - 12 34`."""
    turned = [pair for pair in pairs if _NUMBER_LIST.fullmatch(pair.value) and not re.search(r"\d", pair.codes)]
    if len(turned) < max(2, 0.7 * len(pairs)):
        return pairs
    warnings.append("The key has its letters on the left and its codes on the right, and was read that way round.")
    return [
        Pair(pair.place, re.sub(r"[\s,;|]+", "|", pair.value.strip(",;. ")), _as_value(pair.codes)) for pair in pairs
    ]


def _as_value(heading: str) -> str:
    return "<NULL>" if re.fullmatch("null(s|es|ae)?", heading, re.I) else heading
