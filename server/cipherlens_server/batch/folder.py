"""The pages that a folder holds, in reading order."""

import hashlib
import sys
from dataclasses import dataclass
from pathlib import Path

from natsort import natsorted, ns

from cipherlens import CipherlensError, Limits
from cipherlens.imaging.decode import count_pages
from cipherlens.imaging.decoding.kinds import HEAD_BYTES, PAGE_SUFFIXES, kind_of

# The limits apply later, to each page alone, so that one oversized page does not condemn its book.
COUNTING = Limits(pages=100_000, pixels=sys.maxsize)


@dataclass(frozen=True)
class Page:
    path: Path
    number: int | None = None  # from 1, within a file of several pages
    digest: str = ""  # of the whole file
    fault: str | None = None  # why the file cannot be opened

    @property
    def name(self) -> str:
        return self.path.name if self.number is None else f"{self.path.name}.{self.number:04}"


def page_files(folder: Path) -> list[Path]:
    """2.jpg comes before 10.jpg. Hidden files and subfolders are left out."""
    visible = (path for path in sorted(folder.iterdir()) if not path.name.startswith("."))
    return natsorted(filter(_is_page_file, visible), alg=ns.PATH | ns.IGNORECASE)


def pages_in(path: Path) -> list[Page]:
    try:
        data = path.read_bytes()
        if kind_of(data) == "zip":
            return [Page(path, fault="The file is a ZIP. Unpack it into the folder.")]
        count = count_pages(data, COUNTING)
    except (OSError, CipherlensError) as error:
        return [Page(path, fault=str(error))]
    digest = hashlib.sha256(data).hexdigest()
    return [Page(path, number if count > 1 else None, digest) for number in range(1, count + 1)]


def _is_page_file(path: Path) -> bool:
    """By name, so that a damaged page is reported; or by content, so that a misnamed one is read."""
    if path.suffix.lower() in PAGE_SUFFIXES:
        return path.is_file() or not path.exists()  # a broken link is a missing page
    if not path.is_file():
        return False
    try:
        with path.open("rb") as file:
            start = file.read(HEAD_BYTES)
    except OSError:
        return False
    return kind_of(start) not in (None, "zip")  # a ZIP beside the pages is most often their download
