"""One call's settings, clock and random numbers, and what its stages hand to the result."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from ..clock import Clock
from ..decipherment.cipher import Cipher
from ..decipherment.key_search.attempt import SearchSettings
from ..decipherment.key_search.language_choice import Solved, solve
from ..decipherment.paper.published import read_as_published
from ..decipherment.reading import Reading
from ..errors import NothingToRead
from ..language.catalogue import find_language, languages
from ..limits import Limits
from ..options import Options
from ..result import LanguageScore, PageInfo, Progress
from .assembly import Layout

PUBLISHED_SEARCHES = {"noisy-channel": "3-stage", "lm-gmm": "2-stage"}  # every other search is 1-stage
Report = Callable[[Progress], None]
_FEWEST_GLYPHS = 20  # with no key; nothing so short can be solved


@dataclass(frozen=True)
class Effort:
    restarts: int
    rounds: int  # of the joint search
    leeway: float  # nats by which a cut may trail the best one and still be offered
    script_doubt: float  # and be embedded, in ordinary writing. Of real cuts beyond 7, one in 6,000 is taken.
    alternatives: float  # other cuts embedded, at most, for each glyph
    tries: int  # at doubtful photos; a short cipher that reads gets more
    note_restarts: int  # of each search for a note's key, which takes the place of those tries


_EFFORTS = {
    "fast": Effort(30, 3, 6, 7, 1, 1, 0),
    "normal": Effort(160, 8, 11, 7, 4, 3, 60),
    "thorough": Effort(900, 12, 13, 13, 8, 4, 240),
}


class Letters(NamedTuple):
    """What a search makes of photos."""

    reading: Reading
    confidence: float
    search: str
    ranking: tuple[LanguageScore, ...]


@dataclass(frozen=True)
class Outcome:
    layout: Layout
    reading: Reading
    confidence: float
    search: str
    ranking: tuple[LanguageScore, ...]
    warnings: tuple[str, ...]
    pages: tuple[PageInfo, ...] = ()
    given: dict[int, str] = field(default_factory=dict)  # the texts of labels, by place in the reading


class Call:
    def __init__(self, options: Options, limits: Limits, progress: Report | None = None) -> None:
        self.options, self.limits, self.effort = options, limits, _EFFORTS[options.effort]
        self.clock, self.rng = Clock(progress, limits.deadline_seconds), np.random.default_rng(options.seed)
        self.languages = _languages_to_try(options)

    def require_glyphs(self, count: int) -> None:
        if count < _FEWEST_GLYPHS and not self.options.key:
            raise NothingToRead(
                f"Too few glyphs were found ({count}); finding a key takes at least {_FEWEST_GLYPHS}, and usually "
                "some hundreds. Add pages, or send a key from a longer text in the same cipher.",
                "too_few_glyphs",
            )

    def solve(self, ciphers: list[Cipher], given: tuple[str | None, ...], language: str | None = None) -> Solved:
        settings = SearchSettings(self.effort.restarts, one_to_one=self.options.cipher == "simple", given=given)
        return solve(
            ciphers, [language] if language else self.languages, settings, self.rng, self.clock, self.options.crib
        )

    def read_as_published(
        self, path: np.ndarray, cipher: Cipher, vectors: np.ndarray | None, solved: Solved | None
    ) -> Reading:
        """The paper's methods cannot choose a language; where none is given, the key search has."""
        language, restarts = solved.languages[0].language if solved else self.languages[0], self.effort.restarts // 4
        return read_as_published(path, cipher, vectors, language, self.options, restarts, self.rng, self.clock)


def _languages_to_try(options: Options) -> list[str]:
    if options.language.strip().lower() != "auto":
        return [find_language(options.language).code]
    known, key = languages(), options.key
    # A trusted key knows its language, which a short note could not tell.
    if key and key.language and (key.confidence is None or key.confidence > 0.5):
        known = tuple(alphabet for alphabet in known if alphabet.code == key.language.lower()) or known
    return [alphabet.code for alphabet in known]
