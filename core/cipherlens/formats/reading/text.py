"""The one place where a text file's bytes become characters."""

import codecs
import re
import unicodedata
from contextlib import suppress
from dataclasses import dataclass

from ...errors import UnreadableInput
from .documents import document_text

_MARKS = (  # UTF-32's mark begins with UTF-16's, so it goes first
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
)
_WIDE_BY_ZEROS = {"x000": "utf-32-le", "000x": "utf-32-be", "x0x0": "utf-16-le", "0x0x": "utf-16-be"}
_DOCUMENT = re.compile(rb"%PDF-\d|PK\x03\x04|\xd0\xcf\x11\xe0|\{\\rtf|\x89PNG|\xff\xd8\xff")
_PACKED = re.compile(rb"\x1f\x8b\x08|BZh[1-9]1AY|\xfd7zXZ|\x28\xb5\x2f\xfd|7z\xbc\xaf|Rar!\x1a")
_DECLARED = re.compile(rb"""(?:<\?xml[^<>]*encoding|<meta[^<>]*charset)=["']?([\w-]{1,30})""", re.I)
_LINE_END = re.compile("\r{0,2}\n|[\r\v\f\x85\u2028\u2029]")
_INVISIBLE = re.compile("[\ufeff\u200b\u200e\u200f\u202a-\u202e\u2060\u2066-\u2069]")
_CODE_FENCE = re.compile(r"\A\s*```\w*\r?\n(.*\n)```\s*\Z", re.S)
_MOST_MARKS = 30  # on one character; normalising a longer run takes quadratic time
_NOT_TEXT = re.compile("[\x00-\x08\x0e-\x1f\x7f\ud800-\udfff]")


@dataclass(frozen=True)
class DecodedText:
    text: str
    guessed_line: int | None = None  # the first line whose reading rests on a guessed code page


def decode_text(source: str | bytes, what: str, *, tidy: bool = True) -> DecodedText:
    """`what` names the file in messages. `tidy` unifies line ends and accents, and allows only visible text."""
    text, guessed = (source, False) if isinstance(source, str) else _decode(source, what)
    text = _CODE_FENCE.sub(r"\n\1", text)  # as pasted from a chat or a wiki
    if tidy:
        text = tidied(text, what)
    foreign = re.search(r"[^\x00-\x7f\xa0]", text) if guessed else None
    return DecodedText(text, line_number(text, foreign.start()) if foreign else None)


def tidied(text: str, what: str) -> str:
    text = _LINE_END.sub("\n", _INVISIBLE.sub("", text.rstrip("\x00\x1a")))
    if stray := _NOT_TEXT.search(text):
        raise UnreadableInput(
            f"Line {line_number(text, stray.start())} of the {what} holds U+{ord(stray[0]):04X}, which is not text. "
            "Save it as plain text in UTF-8."
        )
    marks = "".join(character for character in set(text) if unicodedata.category(character) in ("Mn", "Mc"))
    if marks and (pile := re.search(f"[{marks}]{{{_MOST_MARKS + 1}}}", text)):
        raise UnreadableInput(
            f"Line {line_number(text, pile.start())} of the {what} has over {_MOST_MARKS} accents on one character. "
            "Remove them."
        )
    return unicodedata.normalize("NFC", text)


def line_number(text: str, position: int) -> int:
    return text.count("\n", 0, position) + 1


def _decode(data: bytes, what: str) -> tuple[str, bool]:
    if (text := document_text(data, what)) is not None:
        return text, False
    if _PACKED.match(data):
        raise UnreadableInput(f"The {what} is a compressed file, not plain text. Unpack it.")
    if _DOCUMENT.match(data):
        raise UnreadableInput(f"The {what} is a document or an image, not plain text. Save it as plain text in UTF-8.")
    encoding = next((name for mark, name in _MARKS if data.startswith(mark)), None) or _unmarked_wide_encoding(data)
    try:
        return data.decode(encoding or "utf-8"), False
    except UnicodeDecodeError as error:
        if not encoding and (declared := _DECLARED.search(data[:2048])):
            with suppress(LookupError, UnicodeError):
                return data.decode(declared[1].decode()), False
        if encoding or _is_mostly_utf8(data):
            raise UnreadableInput(
                f"The {what} is not valid {(encoding or 'utf-8').upper()} at byte {error.start}. Save it anew as UTF-8."
            ) from None
    # Every byte keeps a character of its own, so symbols stay apart even when the code page is another.
    return "".join(bytes([byte]).decode("cp1252", "ignore") or chr(byte) for byte in data), True


def _is_mostly_utf8(data: bytes) -> bool:
    """A stray byte in UTF-8 is damage, not a sign of a code page."""
    text = data.decode("utf-8", "replace")
    faults = text.count("\ufffd")
    return len(text) - len(text.encode("ascii", "ignore")) - faults > faults


def _unmarked_wide_encoding(data: bytes) -> str | None:
    """UTF-16 and UTF-32 show in where the zero bytes of spaces, digits and Latin letters fall."""
    zeros = [data[offset:4096:4].count(0) for offset in range(4)]
    return _WIDE_BY_ZEROS.get("".join("0" if count > max(zeros) / 4 else "x" for count in zeros))
