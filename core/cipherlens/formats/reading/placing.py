"""From the items of each line to tokens that know their page, their row and what stands before them."""

from collections.abc import Iterable
from typing import get_args

from ...copying import changed
from .pieces import Break, Clear, Item
from .transcription import ClearPassage, Separator, Token

_STRENGTH = {separator: place for place, separator in enumerate(get_args(Separator))}


def _stronger(one: Separator, other: Separator) -> Separator:
    return one if _STRENGTH[one] > _STRENGTH[other] else other


def place(items: Iterable[tuple[int, int, Item]]) -> tuple[list[Token], list[ClearPassage]]:
    """Each item comes with its line and page in the file. Rows and pages without cipher are not counted."""
    tokens: list[Token] = []
    passages: list[list[Clear]] = []
    places: list[tuple[int, int]] = []  # each passage's `before` and page
    page, row, last_line, last_page = -1, 0, None, None
    separator: Separator = "start"  # the strongest since the last token
    gap = False
    for line, file_page, item in items:
        if isinstance(item, Break):
            separator, gap = _stronger(separator, item.separator), gap or item.word_gap
        elif isinstance(item, Clear):
            separator = _stronger(separator, "clear")
            if not passages or places[-1][0] != len(tokens) or passages[-1][-1].page != item.page:
                passages.append([])
                places.append((len(tokens), page + (file_page != last_page)))
            passages[-1].append(item)
        else:
            if line != last_line or file_page != last_page:
                page, row = (page, row + 1) if file_page == last_page else (page + 1, 0)
                last_line, last_page, separator = line, file_page, _stronger(separator, "row")
            tokens.append(changed(item, page=page, row=row, gap_before=gap and bool(tokens), separator=separator))
            separator, gap = "none", False
    clear = [_joined(parts, before, min(on, page)) for parts, (before, on) in zip(passages, places, strict=True)]
    return tokens, [passage for passage in clear if passage.text]


def _joined(parts: list[Clear], before: int, page: int) -> ClearPassage:
    joints = ["", *(" " if one.line == other.line else "\n" for one, other in zip(parts, parts[1:], strict=False))]
    text = "".join(joint + part.text for joint, part in zip(joints, parts, strict=True)).strip()
    return ClearPassage(text, before, page, next((part.language for part in parts if part.language), None))
