"""What the stages of reading a transcription hand to each other."""

from dataclasses import dataclass
from functools import lru_cache

from .transcription import UNREADABLE, Separator, Token

ILLEGIBLE = "\x02"  # stands in a run's text for `<IL>`; a file cannot hold it


@dataclass(frozen=True)
class Run:
    """A line of the file, or the part of one that lies between clear passages."""

    line: int  # from 1
    page: int  # grows at each page header, so pages without cipher leave holes
    text: str


@dataclass(frozen=True)
class Clear:
    line: int
    page: int
    text: str
    language: str | None = None


@dataclass(frozen=True)
class Break:
    separator: Separator
    word_gap: bool = False


Piece = Run | Clear
Item = Token | Break | Clear  # what a run divides into; a token has no page, row or separator yet
WORD_GAP = Break("space", word_gap=True)


@lru_cache(maxsize=4096)
def sign(name: str) -> Token:
    return Token(name.replace(ILLEGIBLE, UNREADABLE), 0, 0, unreadable=name == ILLEGIBLE)


def on_lines(lines: list[int]) -> str:
    """Where something was found, for a warning."""
    first, others = min(lines), len(set(lines)) - 1
    return f"line {first}" + (f" and {others:,} more" if others else "")
