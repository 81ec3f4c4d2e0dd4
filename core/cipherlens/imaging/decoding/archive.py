"""The pages of a ZIP's files, in the natural order of their names. Nothing is written to disk."""

import io
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial
from pathlib import PurePosixPath

from ...errors import CipherlensError, LimitExceeded, UnreadableInput
from ...limits import Limits
from . import single_file
from .decoded_page import DecodedPage, PageReader, check_pages
from .kinds import HEAD_BYTES, PAGE_SUFFIXES, kind_of, may_hold_pages

_ENTRIES_PER_PAGE = 50  # room for folders, metadata and notes
_ENTRY_SIGNATURE = b"PK\x01\x02"
_ENCRYPTED = 1  # a bit of an entry's flags
_OFFICE_ENTRIES = {"[Content_Types].xml", "mimetype"}


def page_readers(data: bytes, limits: Limits) -> list[PageReader]:
    readers: list[PageReader] = []
    with _opened(data, limits) as archive:
        for entry in _page_entries(archive, limits):
            with _naming(entry):
                count = len(single_file.page_readers(_unpacked(archive, entry), limits))
            readers += [partial(_read, data, entry, number, limits) for number in range(count)]
            check_pages(len(readers), limits)
    return readers


def _read(data: bytes, entry: zipfile.ZipInfo, number: int, limits: Limits, mode: str, *, reduce: bool) -> DecodedPage:
    # Unpacked anew, so that only one file is in memory at a time.
    with _opened(data, limits) as archive, _naming(entry):
        return single_file.page_readers(_unpacked(archive, entry), limits)[number](mode, reduce=reduce)


@contextmanager
def _opened(data: bytes, limits: Limits) -> Iterator[zipfile.ZipFile]:
    if data.count(_ENTRY_SIGNATURE) > (most := _ENTRIES_PER_PAGE * limits.pages):
        raise LimitExceeded(f"The ZIP has more than the limit of {most:,} entries. Pack only the pages.")
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            yield archive
    except (CipherlensError, MemoryError, ImportError):
        raise
    except Exception as error:  # zipfile passes on the faults of zlib and struct
        raise UnreadableInput("The ZIP is damaged or cut off. Send the whole file again, or its pages.") from error


@contextmanager
def _naming(entry: zipfile.ZipInfo) -> Iterator[None]:
    try:
        yield
    except CipherlensError as error:
        raise type(error)(f"{entry.filename[-80:]!r} in the ZIP: {error}", error.code) from error


def _page_entries(archive: zipfile.ZipFile, limits: Limits) -> list[zipfile.ZipInfo]:
    from natsort import natsorted, ns  # slow to load

    if _OFFICE_ENTRIES & set(archive.namelist()):
        raise UnreadableInput("The file is an office document or an e-book. Save it as PDF.")
    entries = [entry for entry in archive.infolist() if _is_visible(entry) and _is_page_file(archive, entry)]
    if not entries:
        raise UnreadableInput("The ZIP holds no image or PDF. Pack the photos of the pages.")
    check_pages(len(entries), limits)
    if sum(entry.file_size for entry in entries) > limits.unpacked_bytes:
        raise LimitExceeded(f"The ZIP unpacks to over the limit of {limits.unpacked_bytes:,} bytes. Send it in parts.")
    return natsorted(entries, key=_path, alg=ns.PATH | ns.IGNORECASE)


def _path(entry: zipfile.ZipInfo) -> PurePosixPath:
    return PurePosixPath(entry.filename.replace("\\", "/"))


def _is_visible(entry: zipfile.ZipInfo) -> bool:
    hidden = any(part == "__MACOSX" or (part.startswith(".") and part != "..") for part in _path(entry).parts)
    return not (hidden or entry.is_dir())


def _is_page_file(archive: zipfile.ZipFile, entry: zipfile.ZipInfo) -> bool:
    """By name, so that a damaged page is reported; or by content, so that a misnamed one is read."""
    if entry.flag_bits & _ENCRYPTED:
        raise UnreadableInput("The ZIP is encrypted. Pack the pages without a password.")
    if entry.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):  # zipfile unpacks others without bound
        raise UnreadableInput("The ZIP is compressed by another method than Deflate. Unpack it, and send its pages.")
    if (suffix := _path(entry).suffix.lower()) in PAGE_SUFFIXES:
        return True
    with archive.open(entry) as file:
        head = file.read(HEAD_BYTES)
    if kind_of(head) == "zip" and suffix == ".zip":
        raise UnreadableInput("The ZIP holds another ZIP. Unpack it, and send the inner one.")
    return may_hold_pages(head) and kind_of(head) != "zip"  # notes in a word processor's file are ZIPs too


def _unpacked(archive: zipfile.ZipFile, entry: zipfile.ZipInfo) -> bytes:
    with archive.open(entry) as file:
        return file.read(entry.file_size)  # with no size, zipfile inflates first and believes the header after
