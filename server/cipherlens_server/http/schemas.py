"""The shapes of requests and answers, other than the options."""

from dataclasses import MISSING, fields
from typing import Annotated, Any, Literal, get_type_hints

from pydantic import BaseModel, Field, create_model
from pydantic.json_schema import SkipJsonSchema

import cipherlens

from ..option_schema import Closed
from ..workers.page_image import LONGEST_SIDE


class ExportQuery(Closed):
    image_name: list[Annotated[str, Field(max_length=255)]] = Field(
        [], description="The file name of each page's image, in order. Repeat it for each page."
    )
    page: int | SkipJsonSchema[None] = Field(None, description="Export only this page, counted from 0.")


class PageQuery(Closed):
    page: int = Field(0, ge=0, description="The page of this file, counted from 0.")
    max_side: int = Field(LONGEST_SIDE, ge=16, le=LONGEST_SIDE, description="Scale a larger page down to this.")


PAGE_HEADERS = {
    "X-Page-Count": "How many pages the file has.",
    "X-Page-Width": "The page's width in a result's coordinates, also when the JPEG is smaller.",
    "X-Page-Height": "The page's height in a result's coordinates.",
}


class Language(BaseModel):
    code: str
    name: str
    letters: str


class Languages(BaseModel):
    languages: list[Language]


class Health(BaseModel):
    status: Literal["ok"]
    version: str
    model: dict[str, str] = Field(description="A checksum of each network.")
    limits: dict[str, int | float]
    workers: dict[str, int] = Field(description="How many there are (total), and how many are free (idle).")


class Problem(BaseModel):
    """An RFC 9457 problem."""

    type: str
    title: str
    status: int
    code: str = Field(description="Stable, for programs.")
    detail: str = Field(description="The cause, and what to do next.")
    request_id: str | None = None


class KeyPicture(BaseModel):
    png: str = Field(description="In base64.")
    glyph_size: float
    middle: float


class KeySymbol(BaseModel):
    id: int
    text: str | None
    locked: bool = Field(False, description="Sent back, a locked entry never changes.")
    count: int = 0
    name: str | None = None
    pictures: list[KeyPicture] = []
    alternatives: list[str] = Field([], description="What else a polyphone may stand for, besides its text.")
    doubtful: bool = Field(False, description="Whoever wrote the key was unsure of this entry.")
    fingerprints: str = Field("", description="Of the glyphs that were read as it, 8 hexadecimal digits each.")


class Key(BaseModel):
    format: Literal[1]
    language: str | None = None
    confidence: float | None = None
    symbols: list[KeySymbol]


_RESULT_DESCRIPTIONS = {
    "segments": "The cipher glyphs in reading order, in pixels of the photo as a viewer shows it.",
    "clusters": "The cipher's symbols. Two homophones have two IDs.",
    "codes": "Where the text was read in codes, each with its meaning. An unread one has guesses and contexts.",
    "system": "The kind of cipher that was found or, where nothing reads, what the text looks like.",
    "blocks": "The passages of cipher, clear and other writing in reading order, each placed by its first_segment.",
    "plaintext": "A line for each row. ? stands for a glyph that was not read.",
    "words": "The plaintext with word breaks, unless it is unsolved. A line that ends a word ends in a space.",
    "languages": "The candidates, best first.",
    "method": "The value of the option that gives this reading.",
    "search": "The algorithm that ran: joint-search, note-search, key-search, code-search, noisy-channel or lm-gmm.",
    "verdict": "The expected share of wrong letters is up to 0.15 (solved), up to 0.5 (partial), or more.",
    "confidence": "The estimated share of letters that are right.",
    "advice": "What to try when the verdict is not solved.",
    "key": "Only with include=key.",
    "quotable": "Of a partial reading: the passages that are read surely enough to quote.",
    "questions": "Only with include=questions: what to ask the user, the most worth first.",
    "checkpoint": "Only with include=checkpoint: text to send back with the same photos.",
}


def _result_fields() -> dict[str, Any]:
    """Those of the library's result, whose key alone has another shape in JSON."""
    hints = get_type_hints(cipherlens.Result) | {"key": Key}
    shapes: dict[str, Any] = {"format": (Literal[1], 1)}
    for field in fields(cipherlens.Result):
        required = field.default is MISSING and field.default_factory is MISSING
        default: Any = ... if required else None
        shapes[field.name] = hints[field.name], Field(default, description=_RESULT_DESCRIPTIONS.get(field.name))
    return shapes


Result: type[BaseModel] = create_model("Result", **_result_fields())


class ProgressLine(BaseModel):
    type: Literal["progress"]
    stage: str
    fraction: float = Field(ge=0, le=1)
    message: str
