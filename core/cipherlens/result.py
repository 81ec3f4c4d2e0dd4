"""What a call returns. Coordinates are pixels of the photo as a viewer shows it."""

from dataclasses import dataclass, field
from typing import Literal

from .key import Key

Verdict = Literal["solved", "partial", "unsolved"]
UNREAD = "?"  # stands in the plaintext for a glyph that is not forced into letters


@dataclass(frozen=True, kw_only=True)
class Progress:
    stage: str  # prepare, segment, embed, language, search or refine
    fraction: float  # of the whole call, from 0 to 1
    message: str


@dataclass(frozen=True, kw_only=True)
class PageInfo:
    width: int
    height: int
    skew_degrees: float  # clockwise turn of the writing on the photo


@dataclass(frozen=True, kw_only=True)
class Segment:
    """One cipher glyph. A transcription's have no geometry; `transcribe`'s have no reading."""

    page: int
    row: int  # counted within its page
    cluster_id: int
    box: tuple[int, int, int, int] | None = None
    polygon: tuple[tuple[int, int], ...] | None = None
    text: str | None = None  # letters, " ", "" for a null, or UNREAD
    confidence: float | None = None
    gap_before: bool = False  # a word gap separates it from the glyph before
    code: str | None = None  # the name of the code that it is part of, whose first glyph has the text


@dataclass(frozen=True, kw_only=True)
class Cluster:
    id: int
    count: int
    text: str | None = None  # as a segment's, or `key.REPEAT`
    name: str | None = None  # its token in a transcription


@dataclass(frozen=True, kw_only=True)
class Code:
    """One or more glyphs that together stand for a letter, a syllable, a word or nothing."""

    name: str  # those of its glyphs' clusters, joined
    count: int = 0
    text: str | None = None  # as a segment's
    glyphs: int = 1  # how many it spans
    confidence: float | None = None
    alternatives: tuple[str, ...] | None = None  # what else a polyphone stands for in this text
    guesses: tuple[str, ...] | None = None  # for a code that is UNREAD, what fits best
    contexts: tuple[str, ...] | None = None  # and the plaintext around its first uses


@dataclass(frozen=True, kw_only=True)
class System:
    """The kind of cipher that was found."""

    kind: str  # simple, homophonic, nomenclator, polyphonic, or unknown where nothing reads
    description: str = ""  # in plain words
    code_lengths: tuple[int, ...] = ()  # the usual ones, in digits or glyphs
    nulls: tuple[str, ...] = ()
    alphabetical: bool = False  # the numbers rise with the alphabet
    looks_like: str | None = None  # if unknown: short, large-code, periodic, transposed, random or structured
    period: int | None = None  # of a periodic text


@dataclass(frozen=True, kw_only=True)
class Block:
    """A passage of one kind of writing. A transcription's have no polygon."""

    page: int = 0
    polygon: tuple[tuple[int, int], ...] | None = None
    kind: Literal["cipher", "clear", "other"]
    text: str | None = None  # of clear writing, where the user or the transcription gave it
    first_segment: int = 0  # index of the first segment in or after the block; their number if none follows


@dataclass(frozen=True, kw_only=True)
class Question:
    """Something to ask the user: what a symbol stands for, or what a few words say."""

    kind: Literal["symbol", "words"]
    segments: tuple[int, ...]  # by index: some places of the symbol to judge it by, or the run of the words
    worth: float  # letters that the answer is expected to mend


@dataclass(frozen=True, kw_only=True)
class Passage:
    """A run of segments that is read surely enough to quote."""

    first_segment: int
    last_segment: int
    text: str
    confidence: float


@dataclass(frozen=True, kw_only=True)
class LanguageScore:
    language: str
    score: float  # nats a glyph gained over symbols in random order; higher is better


@dataclass(frozen=True, kw_only=True)
class Result:
    """`transcribe` leaves everything about the reading as None."""

    segments: tuple[Segment, ...]
    clusters: tuple[Cluster, ...]
    pages: tuple[PageInfo, ...] = ()
    blocks: tuple[Block, ...] = ()  # in reading order
    codes: tuple[Code, ...] | None = None  # where the text was read in codes
    system: System | None = None
    plaintext: str | None = None  # a line for each row
    words: str | None = None  # the same with word breaks, unless it is unsolved; a space ends a line that ends a word
    language: str | None = None
    languages: tuple[LanguageScore, ...] = ()  # best first, when the language was not given
    method: str | None = None  # asking for it gives this reading again
    search: str | None = None  # the algorithm that ran
    verdict: Verdict | None = None
    confidence: float | None = None
    advice: tuple[str, ...] = ()  # what to try when the verdict is not `solved`
    warnings: tuple[str, ...] = ()
    timings_ms: dict[str, int] = field(default_factory=dict)
    model: dict[str, str] = field(default_factory=dict)
    key: Key | None = None
    quotable: tuple[Passage, ...] | None = None  # of a partial reading
    questions: tuple[Question, ...] | None = None  # the most worth first
    checkpoint: str | None = field(default=None, repr=False)  # for `Options.checkpoint`
