"""A key: what each symbol looks like or is called, and what it stands for."""

from dataclasses import dataclass, field

REPEAT = "<repeat>"  # the text of a sign that repeats the letter before it


@dataclass(frozen=True, kw_only=True)
class Picture:
    """One drawing of a symbol. Keys hold pictures, not embeddings, so they outlive the network."""

    png: bytes  # grey, dark ink on white
    glyph_size: float  # of the page's usual glyph, in this picture's pixels
    middle: float  # y of the middle of the row


@dataclass(frozen=True, kw_only=True)
class KeySymbol:
    """One sign or code. Homophones are symbols with the same `text`. A code is named as a transcription spells it,
    with its marks and its leading zeros: `05` is not `5`, and `0^.0` is not `00`."""

    id: int
    text: str | None  # letters or words, " ", "" for a null, REPEAT, or None when unread
    locked: bool = False
    count: int = 0  # how often it has been seen
    name: str | None = None  # its token in a transcription
    pictures: tuple[Picture, ...] = ()
    alternatives: tuple[str, ...] = ()  # what else it may stand for, place by place: `a|l` has the text a, and here l
    doubtful: bool = False  # whoever wrote the key was unsure of this entry
    fingerprints: tuple[int, ...] = field(default=(), repr=False)  # of the glyphs on photos that were read as it

    @property
    def values(self) -> tuple[str, ...]:
        """All that it may stand for: several for a polyphone, and none when unread."""
        return () if self.text is None else (self.text, *self.alternatives)


@dataclass(frozen=True, kw_only=True)
class Key:
    symbols: tuple[KeySymbol, ...]
    language: str | None = None
    confidence: float | None = None  # of the reading that it came from; None for a key that a person wrote
    warnings: tuple[str, ...] = field(default=(), compare=False)  # what was assumed in reading its file; not stored
