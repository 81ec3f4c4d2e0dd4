"""What a caller may say about a cipher. The names are those of the HTTP options."""

import math
from dataclasses import dataclass, field
from typing import Literal, get_args, get_origin, get_type_hints

from .errors import BadOption
from .key import Key

MOST_CLUSTER_ID = 900_000  # leaves room for new symbols under the limit of the formats
MOST_WORDS_CHARACTERS = 200
_EXTRAS = ("key", "questions", "checkpoint")


@dataclass(frozen=True, kw_only=True)
class Region:
    page: int = 0
    box: tuple[float, float, float, float]  # x, y, width, height on the photo
    kind: Literal["cipher", "clear"] = "cipher"
    text: str | None = None  # the user's reading of clear writing

    def __post_init__(self) -> None:
        if self.kind not in ("cipher", "clear"):
            raise BadOption(f"A region's kind cannot be {self.kind!r}. Use one of: cipher, clear.")


@dataclass(frozen=True, kw_only=True)
class Label:
    """What the user knows of one glyph: the one at `point` on the photo, or the ink in `polygon`.

    With `words`, the polygon holds a run of glyphs instead.
    """

    page: int = 0
    point: tuple[float, float] | None = None
    text: str | None = None
    polygon: tuple[tuple[float, float], ...] | None = None  # this ink is exactly one glyph
    cluster_id: int | None = None  # it is this symbol: one of the key's, or else a new one
    delete: bool = False  # this ink is no glyph
    words: str | None = None  # what the run says; each ? leaves one or more glyphs to the search

    def __post_init__(self) -> None:
        if self.point is None and self.polygon is None:
            raise BadOption("A label needs a 'point' or a 'polygon', to say which glyph it means.")
        if self.polygon is not None and len(self.polygon) < 3:
            raise BadOption("A label's polygon needs at least 3 corners.")
        if not all(math.isfinite(value) for corner in self.polygon or (self.point or (),) for value in corner):
            raise BadOption("A label's coordinates must be finite numbers.")
        if self.cluster_id is not None and not 0 <= self.cluster_id <= MOST_CLUSTER_ID:
            raise BadOption(f"A label's cluster_id is a number from 0 to {MOST_CLUSTER_ID:,}.")
        if self.delete and (self.text is not None or self.cluster_id is not None):
            raise BadOption("A label that deletes a glyph cannot also give it a 'text' or a 'cluster_id'.")
        if self.words is not None:
            if self.polygon is None or self.delete or self.text is not None or self.cluster_id is not None:
                raise BadOption(
                    "A label with 'words' needs a 'polygon', and takes no 'text', 'cluster_id' or 'delete'."
                )
            if not self.words.strip() or len(self.words) > MOST_WORDS_CHARACTERS:
                raise BadOption(f"A label's words need 1 to {MOST_WORDS_CHARACTERS} characters, and not only spaces.")


@dataclass(frozen=True, kw_only=True)
class Options:
    language: str = "auto"
    cipher: Literal["auto", "simple", "homophonic", "polyphonic", "nomenclator"] = "auto"
    method: Literal["auto", "3-stage", "2-stage", "1-stage"] = "auto"
    features: Literal["snn", "simmat"] = "snn"
    alphabet_size: int | None = None
    glyphs_per_row: int | None = None
    effort: Literal["fast", "normal", "thorough"] = "normal"
    seed: int = 0
    direction: Literal["ltr", "rtl"] = "ltr"
    order: Literal[2, 3] = 3  # of the n-gram model in the 3-stage and 2-stage methods
    covariance: Literal["diagonal", "spherical", "fixed"] = "fixed"  # of their Gaussians
    tokens: Literal["auto", "characters", "separated"] = "auto"  # how a transcription names its symbols
    codes: Literal["auto", "single", "2", "3", "variable"] = "auto"  # how glyphs or digits group into codes
    regions: tuple[Region, ...] = ()
    exclude: tuple[Region, ...] = ()
    labels: tuple[Label, ...] = ()
    crib: str | None = None
    key: Key | None = None
    checkpoint: str | None = field(default=None, repr=False)  # an earlier result's, of the same photos
    include: tuple[str, ...] = ()

    def __post_init__(self) -> None:
        for name, choices in _CHOICES.items():
            if (value := getattr(self, name)) not in choices:
                raise BadOption(f"Option '{name}' cannot be {value!r}. Use one of: {', '.join(map(str, choices))}.")
        for name, (least, most) in RANGES.items():
            if (value := getattr(self, name)) is not None and not least <= value <= most:
                raise BadOption(f"Option '{name}' cannot be {value}. Use a number from {least} to {most}.")
        if unknown := [extra for extra in self.include if extra not in _EXTRAS]:
            raise BadOption(f"Option 'include' cannot hold {unknown[0]!r}. Use any of: {', '.join(_EXTRAS)}.")


RANGES = {"alphabet_size": (2, 400), "glyphs_per_row": (1, 400), "seed": (0, 2**32 - 1)}
_CHOICES = {name: get_args(hint) for name, hint in get_type_hints(Options).items() if get_origin(hint) is Literal}
