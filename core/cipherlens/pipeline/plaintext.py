"""Write a reading out: a text for each glyph, and a line for each row."""

import re
from itertools import groupby

from ..key import REPEAT
from ..result import UNREAD, Segment


def glyph_texts(texts: list[str | None]) -> list[str]:
    written, last = [], ""
    for text in texts:
        written.append(UNREAD if text is None else last if text == REPEAT else text)
        last = written[-1].strip()[-1:] or last
    return written


def plaintext_of(segments: tuple[Segment, ...]) -> str:
    rows = (
        "".join(" " * segment.gap_before + (segment.text or "") for segment in row)
        for _, row in groupby(segments, lambda segment: (segment.page, segment.row))
    )
    return "\n".join(re.sub(" +", " ", row).strip() for row in rows)
