"""What the server answers. Coordinates are pixels of the photo as a viewer shows it."""

from collections.abc import Mapping
from dataclasses import dataclass, field, fields
from typing import Any, Self, TypeVar

Shape = TypeVar("Shape")


@dataclass(frozen=True, kw_only=True)
class Progress:
    stage: str
    fraction: float  # of the whole call, from 0 to 1
    message: str = ""


@dataclass(frozen=True, kw_only=True)
class PageInfo:
    width: int
    height: int
    skew_degrees: float = 0.0


@dataclass(frozen=True, kw_only=True)
class Segment:
    """One cipher glyph. A transcription's have no geometry; `transcribe`'s have no reading."""

    cluster_id: int
    page: int = 0
    row: int = 0
    box: tuple[int, int, int, int] | None = None  # x, y, width, height
    polygon: tuple[tuple[int, int], ...] | None = None
    text: str | None = None
    confidence: float | None = None
    gap_before: bool = False
    code: str | None = None  # the name of the code that it is part of, whose first glyph has the text


@dataclass(frozen=True, kw_only=True)
class Cluster:
    id: int
    count: int = 0
    text: str | None = None
    name: str | None = None  # its token in a transcription


@dataclass(frozen=True, kw_only=True)
class Code:
    name: str
    count: int = 0
    text: str | None = None
    glyphs: int = 1  # how many it spans
    confidence: float | None = None
    alternatives: tuple[str, ...] = ()  # what else a polyphone stands for
    guesses: tuple[str, ...] = ()  # for a code that was not read
    contexts: tuple[str, ...] = ()


@dataclass(frozen=True, kw_only=True)
class System:
    kind: str  # simple, homophonic, nomenclator, polyphonic or unknown
    description: str = ""
    code_lengths: tuple[int, ...] = ()
    nulls: tuple[str, ...] = ()
    alphabetical: bool = False
    looks_like: str | None = None  # where nothing reads
    period: int | None = None


@dataclass(frozen=True, kw_only=True)
class Block:
    """A passage of one kind of writing. A transcription's have no polygon."""

    page: int = 0
    polygon: tuple[tuple[int, int], ...] | None = None
    kind: str  # cipher, clear or other
    text: str | None = None
    first_segment: int = 0  # index of the first segment in or after the block


@dataclass(frozen=True, kw_only=True)
class Passage:
    first_segment: int
    last_segment: int
    text: str = ""
    confidence: float = 0.0


@dataclass(frozen=True, kw_only=True)
class Question:
    kind: str  # symbol or words
    segments: tuple[int, ...] = ()  # by index
    worth: float = 0.0  # letters that the answer is expected to mend


@dataclass(frozen=True, kw_only=True)
class LanguageScore:
    language: str
    score: float  # higher is better


_PARTS: dict[str, type] = {
    "segments": Segment,
    "clusters": Cluster,
    "codes": Code,
    "pages": PageInfo,
    "blocks": Block,
    "languages": LanguageScore,
    "questions": Question,
    "quotable": Passage,
}


@dataclass(frozen=True, kw_only=True)
class Result:
    segments: tuple[Segment, ...] = field(repr=False)
    clusters: tuple[Cluster, ...] = field(default=(), repr=False)
    pages: tuple[PageInfo, ...] = ()
    blocks: tuple[Block, ...] = field(default=(), repr=False)
    codes: tuple[Code, ...] = field(default=(), repr=False)
    system: System | None = None
    plaintext: str | None = None
    words: str | None = None  # the plaintext with word breaks
    language: str | None = None
    languages: tuple[LanguageScore, ...] = ()
    method: str | None = None
    search: str | None = None  # the algorithm that ran
    verdict: str | None = None  # solved, partial or unsolved
    confidence: float | None = None
    advice: tuple[str, ...] = ()
    warnings: tuple[str, ...] = ()
    timings_ms: dict[str, int] = field(default_factory=dict, compare=False)
    model: dict[str, str] = field(default_factory=dict)
    key: dict[str, Any] | None = field(default=None, repr=False)  # as JSON: to save, edit and send back
    quotable: tuple[Passage, ...] = field(default=(), repr=False)  # of a partial reading
    questions: tuple[Question, ...] = field(default=(), repr=False)
    checkpoint: str | None = field(default=None, repr=False)  # to send back with the same photos
    raw: dict[str, Any] = field(repr=False, compare=False)  # all that the server sent, unknown fields too

    @classmethod
    def from_json(cls, data: Mapping[str, Any]) -> Self:
        """From a saved `raw`. Raises ValueError if it is not a result."""
        try:
            parts: dict[str, list[Any]] = {
                name: [build(shape, item) for item in data[name]]
                for name, shape in _PARTS.items()
                if data.get(name) is not None
            }
            system = data.get("system") and build(System, data["system"])
            return build(cls, {**data, **parts, "system": system, "raw": dict(data)})
        except (AttributeError, TypeError) as error:
            raise ValueError(f"This is not a Cipherlens result: {error}") from None


@dataclass(frozen=True, kw_only=True)
class Language:
    code: str
    name: str
    letters: str = ""


@dataclass(frozen=True, kw_only=True)
class Health:
    status: str
    version: str | None = None
    model: dict[str, str] = field(default_factory=dict)
    limits: dict[str, float] = field(default_factory=dict)
    workers: dict[str, int] = field(default_factory=dict)


@dataclass(frozen=True, kw_only=True)
class Export:
    data: bytes = field(repr=False)
    media_type: str  # application/zip when PAGE or ALTO holds several pages


@dataclass(frozen=True, kw_only=True)
class PageImage:
    jpeg: bytes = field(repr=False)
    count: int  # of the file's pages
    width: int  # in a result's coordinates, also when the JPEG is smaller
    height: int


def build(shape: type[Shape], data: Mapping[str, Any]) -> Shape:
    """Unknown fields are passed over, so that a newer server still works."""
    names = (each.name for each in fields(shape))  # type: ignore[arg-type]
    return shape(**{name: _frozen(data[name]) for name in names if data.get(name) is not None})


def _frozen(value: Any) -> Any:
    return tuple(map(_frozen, value)) if isinstance(value, list) else value
