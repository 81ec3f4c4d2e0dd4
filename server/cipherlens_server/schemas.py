"""The shapes of requests and answers that the library does not define."""

from typing import Annotated, Literal

from pydantic import BaseModel, Field

from .option_schema import Closed


class ExportQuery(Closed):
    image_name: list[Annotated[str, Field(max_length=255)]] = Field(
        [], description="The file name of each page's image, in order. Repeat it for each page."
    )
    page: int | None = Field(None, ge=0, le=10**6, description="Export only this page, counted from 0.")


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
