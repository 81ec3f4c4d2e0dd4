"""A key: what each symbol looks like or is called, and what it stands for."""

from dataclasses import dataclass

REPEAT = "<repeat>"  # the text of a sign that repeats the letter before it


@dataclass(frozen=True, kw_only=True)
class Picture:
    """One drawing of a symbol. Keys hold pictures, not embeddings, so they outlive the network."""

    png: bytes  # grey, dark ink on white
    glyph_size: float  # of the page's usual glyph, in this picture's pixels
    middle: float  # y of the middle of the row


@dataclass(frozen=True, kw_only=True)
class KeySymbol:
    id: int
    text: str | None  # letters, " ", "" for a null, REPEAT, or None when unread
    locked: bool = False
    count: int = 0  # how often it has been seen
    name: str | None = None  # its token in a transcription
    pictures: tuple[Picture, ...] = ()


@dataclass(frozen=True, kw_only=True)
class Key:
    symbols: tuple[KeySymbol, ...]
    language: str | None = None
    confidence: float | None = None  # of the reading that it came from; None for a key that a person wrote
