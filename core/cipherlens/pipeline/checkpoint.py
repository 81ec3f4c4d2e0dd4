"""What the segmenter found on some photos, for the client to keep. Sent back, it spares finding the rows again.

It is no stored format: one of another version is passed over, like one of other photos.
"""

import base64
import hashlib
import zlib
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Annotated

import numpy as np
from pydantic import Field

from ..errors import BadOption
from ..options import Options, Region
from ..result import PageInfo
from ..segmentation.askew import MOST_BLOCKS
from ..segmentation.missed_rows import MissedRows
from ..segmentation.packing import Packed, PackedView, inflated, packed, unpacked
from ..segmentation.page_cutting import PageAtoms

_VERSION = 1  # raise it when an older one would be misread, as when pages are drawn at another size
_MOST_INFLATION = 8  # times its size; real ones have under 3, since the pixels are compressed already

_Side = Annotated[int, Field(gt=0, le=10**6)]
_Share = Annotated[float, Field(ge=0, le=10**6)]
_Outline = Annotated[list[tuple[float, float]], Field(min_length=3, max_length=4)]


@dataclass(frozen=True)
class Arrangement:
    """What only a first reading can tell."""

    turned: bool = False  # every page is upside down
    sideways: bool = False  # every page's rows run across those that it seems to have
    across: frozenset[int] = frozenset()  # pages whose rows run on across what look like gutters


AS_SEEN = Arrangement()


@dataclass(frozen=True)
class FoundPage:
    info: PageInfo
    atoms: PageAtoms
    warnings: tuple[str, ...]


class PackedPage(Packed):
    size: tuple[_Side, _Side]
    skew_degrees: float = Field(ge=-360, le=360)
    views: list[PackedView] = Field(max_length=4 + MOST_BLOCKS)  # three sizes of writing, and one upside down
    scraps: list[_Outline]
    missed: list[tuple[_Outline, _Share]] = []
    warnings: tuple[str, ...]


def packed_page(page: FoundPage) -> PackedPage:
    views, scraps = list(map(packed, page.atoms.views)), [outline.tolist() for outline in page.atoms.scraps]
    return PackedPage(
        size=(page.info.width, page.info.height),
        skew_degrees=page.info.skew_degrees,
        views=views,
        scraps=scraps,
        missed=[(rows.outline.tolist(), rows.share) for rows in page.atoms.missed],
        warnings=page.warnings,
    )


@contextmanager
def _refusing_damage() -> Iterator[None]:
    try:
        yield
    except (ValueError, OverflowError, zlib.error):
        raise BadOption("Option 'checkpoint' is damaged. Send it as the result gave it, or leave it out.") from None


class Checkpoint(Packed):
    arrangement: Arrangement
    exclude: tuple[Region, ...]  # those that the segmenter never saw into
    pages: list[PackedPage]

    def found_pages(self) -> Iterator[FoundPage]:
        for page in self.pages:
            with _refusing_damage():
                missed = [MissedRows(np.array(outline), share) for outline, share in page.missed]
                atoms = PageAtoms(list(map(unpacked, page.views)), list(map(np.array, page.scraps)), missed)
            info = PageInfo(width=page.size[0], height=page.size[1], skew_degrees=page.skew_degrees)
            yield FoundPage(info, atoms, page.warnings)

    def serves(self, options: Options, pages: int) -> bool:
        """Not if it lacks ink that is wanted now."""
        drawn = ((label.page, np.mean(label.polygon, axis=0)) for label in options.labels if label.polygon)
        return (
            len(self.pages) == pages
            and set(self.exclude) <= set(options.exclude)
            and all(any(view.shows(middle) for view in self.pages[page].views) for page, middle in drawn)
        )


def _heading(files: Sequence[bytes], options: Options) -> str:
    regions = [(region.page, *map(float, region.box)) for region in options.regions if region.kind == "cipher"]
    source = [hashlib.sha256(data).hexdigest() for data in files], regions, options.direction
    return f"{_VERSION}.{hashlib.sha256(repr(source).encode()).hexdigest()[:16]}."


def checkpoint_text(checkpoint: Checkpoint, files: Sequence[bytes], options: Options) -> str:
    return _heading(files, options) + base64.b64encode(zlib.compress(checkpoint.model_dump_json().encode())).decode()


def given_checkpoint(files: Sequence[bytes], options: Options, pages: int) -> Checkpoint | None:
    """The request's, if it is of these files and can serve it."""
    text = (options.checkpoint or "").strip()
    if not text or not text.startswith(heading := _heading(files, options)):
        return None
    with _refusing_damage():
        data = base64.b64decode(text.removeprefix(heading), validate=True)
        checkpoint = Checkpoint.model_validate_json(inflated(data, _MOST_INFLATION * len(data)))
        return checkpoint if checkpoint.serves(options, pages) else None
