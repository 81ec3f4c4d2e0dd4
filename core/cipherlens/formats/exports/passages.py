"""A result's cipher and its other writing, merged in reading order."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import groupby

from ...result import Block, Result, Segment
from .rows import printable


@dataclass(frozen=True)
class Passage:
    """On one page. A passage of cipher has segments, and any other has its block's polygon and text."""

    page: int
    kind: str
    first_segment: int
    segments: tuple[Segment, ...] = ()
    polygon: tuple[tuple[int, int], ...] = ()
    text_lines: tuple[str, ...] = ()


def passages_of(result: Result) -> list[Passage]:
    """Every segment is in one, whether or not a block announces it."""
    passages: list[Passage] = []
    done = 0
    for block in sorted(result.blocks, key=lambda block: block.first_segment):
        passages += _cipher(result.segments[done : block.first_segment], done)
        done = block.first_segment
        if block.kind != "cipher":
            passages.append(_not_cipher(block))
    return [*passages, *_cipher(result.segments[done:], done)]


def _cipher(segments: Sequence[Segment], first: int) -> Iterator[Passage]:
    for page, group in groupby(segments, lambda segment: segment.page):
        yield (passage := Passage(page, "cipher", first, tuple(group)))
        first += len(passage.segments)


def _not_cipher(block: Block) -> Passage:
    lines = filter(None, (printable(line).strip() for line in (block.text or "").splitlines()))
    polygon = block.polygon if block.polygon and len(block.polygon) >= 3 else ()
    return Passage(block.page, block.kind, block.first_segment, (), polygon, tuple(lines))
