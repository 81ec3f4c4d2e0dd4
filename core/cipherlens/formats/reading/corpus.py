"""The running text of a corpus for a language model, out of whatever it is packed in or marked up with."""

import bz2
import gzip
import io
import json
import lzma
import re
import tarfile
import zipfile
import zlib
from collections.abc import Callable, Iterator
from typing import Any

from ...errors import UnreadableInput
from .documents import document_text
from .html_text import html_text, is_html
from .text import decode_text

_UNPACKERS: dict[bytes, Callable[[bytes], bytes]] = {
    rb"\x1f\x8b": gzip.decompress,
    rb"\xfd7zXZ": lzma.decompress,
    rb"BZh[1-9]1AY": bz2.decompress,
}
_TEXT_MEMBER = re.compile(
    r"(?!__MACOSX|META-INF|mimetype$)(.*/)?[^./][^/]*(\.(txt|text|md|x?html?|xml|jsonl?|gz|xz|bz2))"
)
_MOST_LAYERS = 4  # of packing within packing
_GUTENBERG_START = re.compile(r"^\W*START OF (?:TH(?:E|IS) )?PROJECT GUTENBERG[^*\n]*(?:\n[^*\n]*\*{3})?.*", re.M)
_GUTENBERG_END = re.compile(r"^\W*END OF (?:TH(?:E|IS) )?PROJECT GUTENBERG", re.M | re.I)
_CONTROL = re.compile("[\x00-\x08\x0e-\x19\x1c-\x1f]")
_SYMBOL_IN_WORD = re.compile("[a-z][\x81\x8d\x8f\x90\x9d¡-¬®-³µ¶¸-¿×÷ˆ˜†‡‰][a-z]")
# Set by judgement. Icelandic, the most accented language in Windows-1252, has about one accented letter in six.
_MOST_ACCENTED_SHARE = 0.3
_MOST_SYMBOL_SHARE = 0.002


def read_corpus(data: bytes, name: str, encoding: str | None, warnings: list[str]) -> str:
    """`encoding` is for a file that is in a legacy code page."""
    texts = (
        _running_text(_decoded(*file, encoding, warnings), file[1], warnings) for file in _files(data, name, warnings)
    )
    return "\n".join(texts).replace("\xad", "").replace("\ufeff", "")


def _files(data: bytes, name: str, warnings: list[str], layers: int = 0) -> Iterator[tuple[bytes, str]]:
    try:
        members = _unpacked(data, name, warnings) if layers < _MOST_LAYERS else None
    except (
        OSError,
        EOFError,
        ValueError,
        RuntimeError,
        lzma.LZMAError,
        zlib.error,
        zipfile.BadZipFile,
        tarfile.TarError,
    ):
        raise UnreadableInput(f"{name} is damaged or cut off. Pack it again.") from None
    if members is None:
        yield data, name
    for member in members or []:
        yield from _files(*member, warnings, layers + 1)


def _unpacked(data: bytes, name: str, warnings: list[str]) -> list[tuple[bytes, str]] | None:
    """None if the file is not packed."""
    for start, unpack in _UNPACKERS.items():
        if re.match(start, data):
            return [(unpack(data), name)]
    if (text := document_text(data, f"corpus {name}")) is not None:
        return [(text.encode("utf-8-sig"), name)]
    if data.startswith(b"PK\x03\x04"):
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            members = {entry.filename: archive.read(entry) for entry in archive.infolist() if not entry.is_dir()}
    elif data[257:262] == b"ustar":
        with tarfile.open(fileobj=io.BytesIO(data)) as tar:
            members = {entry.name: file.read() for entry in tar if entry.isfile() and (file := tar.extractfile(entry))}
    else:
        return None
    others = [member for member in members if not _TEXT_MEMBER.fullmatch(member.lower())]
    if len(others) == len(members):
        raise UnreadableInput(f"{name} is packed, and holds no .txt, .html or .xml file. Unpack it.")
    if others:
        warnings.append(
            f"{len(others):,} files in {name}, such as {others[0]}, are not named as text and were left out."
        )
    return [
        (content, f"{member} in {name}")
        for member, content in members.items()
        if _TEXT_MEMBER.fullmatch(member.lower())
    ]


def _decoded(data: bytes, name: str, encoding: str | None, warnings: list[str]) -> str:
    if encoding and not data.startswith(b"\xef\xbb\xbf"):
        try:
            return data.decode(encoding)
        except LookupError:
            raise UnreadableInput(f"There is no encoding {encoding!r}. Name one such as cp1251.") from None
        except UnicodeError:
            raise UnreadableInput(f"{name} is not in the encoding {encoding}. Name the right one.") from None
    decoded = decode_text(data, f"corpus {name}", tidy=False)
    sample = decoded.text[:1_000_000]
    if len(_CONTROL.findall(sample)) > len(sample) / 100:
        raise UnreadableInput(f"{name} is not text. Unpack it, or save it as plain text in UTF-8.")
    if decoded.guessed_line:
        words = html_text(sample) if is_html(sample) else sample
        letters, accented = sum(map(str.isalpha, words)), len(re.findall(r"[^\W\x00-\x7f]", words))
        remedy = "name it with --encoding, or save the file as UTF-8."
        if (
            accented > _MOST_ACCENTED_SHARE * letters
            or len(_SYMBOL_IN_WORD.findall(words)) > _MOST_SYMBOL_SHARE * letters
        ):
            raise UnreadableInput(f"{name} is in a legacy code page other than Windows-1252: {remedy}")
        warnings.append(f"{name} was read as Windows-1252. If it is in another code page, {remedy}")
    return decoded.text


def _running_text(text: str, name: str, warnings: list[str]) -> str:
    sample = text[:100_000]
    if (
        is_html(sample)
        or sample.lstrip().startswith("<?xml")
        or len(re.findall(r"</\w+>", sample)) > len(sample) / 1000
    ):
        warnings.append(f"The markup of {name} was left out.")
        text = html_text(text)
    elif strings := _json_strings(text):
        warnings.append(f"{name} is JSON, and only its running text was read.")
        text = "\n".join(strings)
    books = _GUTENBERG_START.split(text)
    if len(books) > 1 or _GUTENBERG_END.search(text):
        warnings.append(f"Project Gutenberg's header and licence in {name} were left out.")
        return "\n".join(_GUTENBERG_END.split(book, maxsplit=1)[0] for book in books[1:] or books)
    return text


def _json_strings(text: str) -> list[str]:
    """Those of several words, from one document or from one on each line."""
    if not re.match(r'\s*(\[\s*)*[{\[]\s*"', text):
        return []
    for documents in ([text], text.split("\n")):
        try:
            return [words for document in documents if document.strip() for words in _strings(json.loads(document))]
        except (ValueError, RecursionError):
            continue
    return []


def _strings(value: Any) -> Iterator[str]:
    if isinstance(value, str) and " " in value:
        yield value
    elif isinstance(value, dict | list):
        for inner in value.values() if isinstance(value, dict) else value:
            yield from _strings(inner)
