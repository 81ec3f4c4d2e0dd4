"""Encipher a text in numbers, in the kinds of system that chanceries used."""

from collections import Counter
from dataclasses import dataclass
from typing import Literal

import numpy as np

Numbering = Literal["pairs", "triples", "prefixes", "ambiguous", "scattered", "series", "one-part", "polyphonic"]
Table = dict[str, list[str]]  # the codes of each letter, syllable or word; those of "" are nulls


@dataclass(frozen=True)
class NumberSystem:
    numbering: Numbering = "pairs"
    letter_codes: int = 45  # homophones included
    syllables: int = 0
    words: int = 0
    null: Literal["", "gaps", "anywhere"] = ""  # a digit that is in no code: after most words, or even inside codes
    separator: str = ""
    slips: float = 0.0  # share of the digits that are dropped


SYSTEMS = {
    "pairs": NumberSystem(slips=0.003),
    "triples": NumberSystem("triples", 60, slips=0.001),
    "nulls": NumberSystem(null="gaps", slips=0.003),
    "loose-nulls": NumberSystem(letter_codes=36, null="anywhere"),
    "prefixes": NumberSystem("prefixes", 38, words=15, slips=0.001),
    "ambiguous": NumberSystem("ambiguous", 34),
    "ambiguous-words": NumberSystem("ambiguous", 40, syllables=8, null="gaps", slips=0.002),
    "papal": NumberSystem(letter_codes=32, syllables=30, words=60, null="gaps", slips=0.002),
    "syllabic": NumberSystem("scattered", 45, 60, 30, separator=" "),
    "ordered": NumberSystem("series", 44, 70, 60, separator="."),
    "one-part": NumberSystem("one-part", 36, 170, 60, separator=" "),
    "polyphonic": NumberSystem("polyphonic", null="gaps"),
}


@dataclass(frozen=True)
class NumberCipher:
    text: str  # as a transcription would give it
    codes: list[str]  # before any slips
    values: list[str]  # of each of those
    table: Table

    @property
    def plaintext(self) -> str:
        return "".join(self.values)

    @property
    def key(self) -> str:
        """In DECRYPT's format."""
        values: dict[str, list[str]] = {}
        for value, codes in self.table.items():
            for code in codes:
                values.setdefault(code, []).append(value or "<NULL>")
        return "".join(f"{code} - {'|'.join(meant)}\n" for code, meant in values.items())


def _entries(sample: str, system: NumberSystem, rng: np.random.Generator) -> tuple[list[str], list[str], list[str]]:
    """Letters, once for each homophone, syllables and words: a random choice of those that are frequent."""
    counts = Counter(sample.replace(" ", ""))
    letters = sorted(counts)
    while len(letters) < system.letter_codes and system.numbering != "polyphonic":
        letters.append(max(counts, key=lambda letter: counts[letter] / (letters.count(letter) + 0.5)))
    words = sample.split()
    runs = Counter(word[at : at + 2] for word in words for at in range(len(word) - 1))
    runs = Counter({run: n * (4 if run[0] not in "aeiou" and run[1] in "aeiou" else 1) for run, n in runs.items()})
    runs.update(word for word in words * 6 if len(word) == 3)

    def some(tally: Counter[str], wanted: int) -> list[str]:
        frequent = [entry for entry, _ in tally.most_common(wanted * 4 // 3)]
        return sorted(map(str, rng.permutation(frequent)[:wanted]))

    return sorted(letters), some(runs, system.syllables), some(Counter(w for w in words if len(w) > 3), system.words)


def _numbers(system: NumberSystem, sizes: list[int], digits: str, rng: np.random.Generator) -> list[str]:
    """A code for each letter, syllable and word, in that order."""
    letters, syllables, words = sizes

    def drawn(firsts: str, length: int, count: int) -> list[str]:
        codes = list(firsts)
        for _ in range(length - 1):
            codes = [code + digit for code in codes for digit in digits]
        return list(map(str, rng.permutation(codes)[:count]))

    def rising(first: int, count: int, spread: float) -> list[str]:
        return [str(first + step) for step in np.sort(rng.permutation(int(count * spread) + 1)[:count])]

    short = letters + syllables
    match system.numbering:
        case "pairs":
            return drawn(digits[bool(words) :], 2, short) + drawn(digits[0], 4, words)
        case "triples":
            return drawn(digits, 3, short + words)
        case "prefixes":
            return [*map(str, rng.permutation([*digits[1:5], *drawn(digits[5:], 2, short - 4)]))] + drawn(
                digits[0], 3, words
            )
        case "ambiguous":
            codes = [*digits[:6], *drawn(digits, 2, short - 6)]
            return [*map(str, rng.permutation(codes[:letters])), *codes[letters:]] + drawn(digits[-1], 3, words)
        case "scattered":
            return [str(10 + number) for number in rng.permutation(3 * sum(sizes))[: sum(sizes)]]
        case "series":
            return rising(10, letters, 1.5) + rising(110, syllables, 1.1) + rising(300, words, 2)
        case "one-part":
            return rising(100, sum(sizes), 1.2)
        case "polyphonic":
            return [digits[place % len(digits)] for place in rng.permutation(letters)]


def _spelt(word: str, table: Table, rng: np.random.Generator) -> list[str]:
    """The longest entry first, though a clerk overlooks one in eight."""
    values = []
    while word:
        fitting = (word[:end] for end in range(len(word), 0, -1) if word[:end] in table)
        values.append(next(value for value in fitting if len(value) == 1 or rng.random() > 1 / 8))
        word = word[len(values[-1]) :]
    return values


def encipher_in_numbers(text: str, system: NumberSystem, rng: np.random.Generator, sample: str = "") -> NumberCipher:
    """`text` is folded already. The table is drawn up from `sample`, a longer text, as well as from `text`."""
    digits = "".join(rng.permutation(list("0123456789")))
    null, digits = (digits[0], digits[1:]) if system.null else ("", digits)
    groups = _entries(f"{sample} {text}", system, rng)
    entries = [entry for group in groups for entry in group]
    table: Table = {"": [null]} if null else {}
    numbers = _numbers(system, list(map(len, groups)), digits, rng)
    for entry, code in zip(sorted(entries) if system.numbering == "one-part" else entries, numbers, strict=True):
        table.setdefault(entry, []).append(code)
    values = []
    for word in text.split():
        values += _spelt(word, table, rng) + [""] * (system.null == "gaps" and rng.random() < 0.85)
    codes = [table[value][rng.integers(len(table[value]))] for value in values]
    written = ["".join(digit for digit in code if rng.random() >= system.slips) for code in codes]
    if system.separator:
        rows = [system.separator.join(written[at : at + 18]) for at in range(0, len(written), 18)]
    else:
        run = "".join(digit + null * (system.null == "anywhere" and rng.random() < 0.1) for digit in "".join(written))
        rows = [run[at : at + 47] for at in range(0, len(run), 47)]
    return NumberCipher("\n".join(rows), codes, values, table)
