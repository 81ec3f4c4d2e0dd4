"""A parsed ciphertext."""

from dataclasses import dataclass, replace
from itertools import groupby


@dataclass(frozen=True)
class Token:
    name: str
    page: int
    row: int  # counted within its page
    gap_before: bool = False


@dataclass(frozen=True)
class Transcription:
    tokens: tuple[Token, ...]
    warnings: tuple[str, ...] = ()

    def right_to_left(self) -> tuple[Token, ...]:
        tokens = []
        for _, group in groupby(self.tokens, lambda token: (token.page, token.row)):
            row = list(group)
            gaps = [row[0].gap_before, *(token.gap_before for token in row[:0:-1])]
            tokens += [replace(token, gap_before=gap) for token, gap in zip(row[::-1], gaps, strict=True)]
        return tuple(tokens)
