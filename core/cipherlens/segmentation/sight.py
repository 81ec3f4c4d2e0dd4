"""A page as the segmenter sees it."""

from dataclasses import dataclass
from functools import cached_property

from ..imaging.page import Page, Survey
from .crop_edges import rows_near_crop
from .maps import Maps, predict
from .rows import Line, find_pieces

_LARGE_PAGE = 3_000_000  # pixels


@dataclass(frozen=True)
class Sight:
    """Two of a large page would not fit a worker's memory, so one is dropped before the next is made."""

    survey: Survey
    page: Page
    maps: Maps

    @classmethod
    def of(cls, survey: Survey, page: Page) -> "Sight":
        return cls(survey, page, predict(page.dark))

    @classmethod
    def at(cls, survey: Survey, glyph_pixels: float) -> "Sight":
        return cls.of(survey, survey.page(glyph_pixels))

    @property
    def glyph_pixels(self) -> float:
        return self.survey.pixels_in(self.page)

    @cached_property
    def pieces(self) -> list[Line]:
        return find_pieces(rows_near_crop(self.maps, self.page))

    def if_small(self) -> "Sight | None":
        """Then it may be kept while another is made."""
        return self if self.page.dark.size < _LARGE_PAGE else None
