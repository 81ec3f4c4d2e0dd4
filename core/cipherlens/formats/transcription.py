"""A parsed ciphertext."""

from dataclasses import dataclass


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
