"""A parsed ciphertext: its signs, what stands between them, and the clear text among them."""

import re
from dataclasses import dataclass, replace
from itertools import groupby
from typing import Literal

UNREADABLE = "?"  # the name of a sign that the transcriber could not read

# What is written between two tokens, from the weakest to the strongest. Where several meet, the strongest counts.
#   none   nothing: `47`                     space  one space or tab         wide   several spaces
#   row    a row's end and nothing else      dash   `47-64`, or a hyphen sign that ends the row
#   other  `;`, `:`, `/` or `|`              comma  `4 7 , 6 4`              dot    `4 7 . 6 4`
#   clear  a clear passage                   start  the token is the first
Separator = Literal["none", "space", "wide", "row", "dash", "other", "comma", "dot", "clear", "start"]

_MARKED_NUMBER = re.compile(r"(\d+)((?:[\^_]\S|[^\w\s])\S*)")
_DIGIT = re.compile(r"\d(?:\^\.+|[\^_]\S|[^\w\s])*")


@dataclass(frozen=True)
class Token:
    """One sign of cipher. Its name holds the marks that make it another sign (`7^.`, `S_1`, `P%`, `13+`), spelt as a
    DECRYPT key spells them, so a code of several tokens is named by joining their names: `0^.` and `0` give `0^.0`.
    Doubt, underlines and letters written above are never in the name."""

    name: str
    page: int
    row: int  # counted within its page
    gap_before: bool = False  # the file marks a word gap here
    separator: Separator = "space"  # before this token. A row's end also shows in `row`, whatever stands at it
    doubtful: bool = False  # `7?`, or one of several readings
    alternatives: tuple[str, ...] = ()  # the other readings: `3/8` is named 3, with the alternative 8
    underlined: bool = False  # `7__`, which mostly means nothing
    unreadable: bool = False  # `?` or `<IL>`: named UNREADABLE, and no two need be the same sign

    @property
    def base(self) -> str:
        """A number without its marks: 7 for `7^.`. Any other name as it is."""
        marked = _MARKED_NUMBER.fullmatch(self.name)
        return marked[1] if marked else self.name

    def digits(self) -> tuple["Token", ...]:
        """A number as one token for each digit, with nothing between them. Any other token stays whole."""
        names = _DIGIT.findall(self.name)
        if len(names) < 2 or "".join(names) != self.name:
            return (self,)
        others = [other for other in map(_DIGIT.findall, self.alternatives) if len(other) == len(names)]
        return tuple(
            replace(
                self,
                name=name,
                gap_before=self.gap_before and not place,
                separator="none" if place else self.separator,
                alternatives=tuple(dict.fromkeys(other[place] for other in others if other[place] != name)),
            )
            for place, name in enumerate(names)
        )


@dataclass(frozen=True)
class ClearPassage:
    """Words that the writer left unenciphered, whether tagged, bracketed or bare among numbers. Passages that adjoin
    are one, with a line break between their rows. A period decipherment is never one: it is dropped in parsing."""

    text: str
    before: int  # the index of the token that follows it; the number of tokens if none does
    page: int  # as tokens count pages. A page with no cipher counts with the next that has some, or with the last
    language: str | None = None  # as its tag gives it, in small letters


@dataclass(frozen=True)
class Transcription:
    """`tokens` are single digits where the file spaces every digit (`4 7 . 6 4`) or runs them together (`476411 7397`),
    and whole numbers where it parts them (`47 64`, `47.64.`, `47-64`). Single digits are never grouped into codes
    here. Signs that are no digits (`z`, `P%`, `neptune`, `n1`) stand whole among either."""

    tokens: tuple[Token, ...]
    warnings: tuple[str, ...] = ()
    clear: tuple[ClearPassage, ...] = ()

    def in_digits(self) -> "Transcription":
        """With every number split into its digits, for when the groups as written are not the codes."""
        tokens: list[Token] = []
        starts = []
        for token in self.tokens:
            starts.append(len(tokens))
            tokens += token.digits()
        starts.append(len(tokens))
        clear = tuple(replace(passage, before=starts[passage.before]) for passage in self.clear)
        return Transcription(tuple(tokens), self.warnings, clear)

    def right_to_left(self) -> tuple[Token, ...]:
        tokens = []
        for _, group in groupby(self.tokens, lambda token: (token.page, token.row)):
            row = list(group)
            tokens += [
                replace(token, gap_before=after.gap_before, separator=after.separator)
                for token, after in zip(row[::-1], [row[0], *row[:0:-1]], strict=True)
            ]
        return tuple(tokens)
