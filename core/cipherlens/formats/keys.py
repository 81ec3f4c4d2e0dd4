"""Keys to and from JSON, and from the files that people write."""

import base64
import io
import re
import struct
import unicodedata
from collections import Counter
from dataclasses import replace
from typing import Annotated, Any

from PIL import Image
from pydantic import BaseModel, ConfigDict, Field, TypeAdapter

from ..errors import BadOption, LimitExceeded
from ..key import Key, KeySymbol, Picture
from ..limits import Limits
from .reading.decrypt_key import WrittenKey, key_text, parse_decrypt_key
from .reading.json_input import check_format, check_json, load_json, read_exact_text, validated
from .reading.json_key import written_key
from .reading.key_entries import MAX_ALTERNATIVES, MAX_TEXT, symbols_of, too_many_symbols

KEY_FORMAT = 1
MAX_ID = 1_000_000
MAX_NAME = 200
MAX_PICTURES = 16
MAX_FINGERPRINTS = 20_000
MAX_PICTURE_SIDE = 256
_PNG_HEADER = struct.Struct(">16sII")
_PNG_START = b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR"
_JSON_START = re.compile(r'[\s\ufeff]*(/[/*][^\n]*\n\s*\{|\{\s*["\'}\w]|\[\s*[\[{\]"])')


class _Entry(BaseModel):
    model_config = ConfigDict(defer_build=True)  # most commands read no key


class _Picture(_Entry):
    png: str = Field(max_length=400_000)
    glyph_size: float = Field(ge=1, le=4096)
    middle: float = Field(ge=-4096, le=4096)


class _Symbol(_Entry):
    id: Annotated[int, Field(ge=0, le=MAX_ID)] | None = None
    text: Annotated[str, Field(max_length=MAX_TEXT)] | None = None
    locked: bool = False
    count: int = Field(0, ge=0, le=10**9)
    name: Annotated[str, Field(min_length=1, max_length=MAX_NAME)] | None = None
    pictures: list[Any] | None = None
    alternatives: list[Annotated[str, Field(max_length=MAX_TEXT)]] | None = Field(None, max_length=MAX_ALTERNATIVES)
    doubtful: bool = False
    fingerprints: str | None = Field(None, max_length=8 * MAX_FINGERPRINTS, pattern="^([0-9a-f]{8})*$")

    model_config = ConfigDict(coerce_numbers_to_str=True)


class _Key(_Entry):
    symbols: list[Any]
    language: Annotated[str, Field(max_length=40)] | None = None
    confidence: Annotated[float, Field(ge=0, le=1)] | None = None


_PICTURE, _SYMBOL, _KEY = TypeAdapter(_Picture), TypeAdapter(_Symbol), TypeAdapter(_Key)


def key_to_json(key: Key) -> dict[str, Any]:
    data = {"format": KEY_FORMAT, "language": key.language, "symbols": [_symbol_to_json(s) for s in key.symbols]}
    return data if key.confidence is None else data | {"confidence": key.confidence}


def read_key(source: dict[str, Any] | str | bytes, limits: Limits = Limits()) -> Key:  # noqa: B008 - frozen
    """From a key in JSON, a whole result that holds one, the DECRYPT syntax, or a table of codes and values."""
    if not isinstance(source, str | bytes):
        check_json(source, "key")
        return _from_json(source, limits)
    text = key_text(source)
    if _JSON_START.match(text):
        return _from_json(load_json(text, "key"), limits)
    warnings: list[str] = []
    return _from_written(parse_decrypt_key(read_exact_text(text, "key"), warnings), limits, warnings)


def _from_written(written: WrittenKey, limits: Limits, warnings: list[str]) -> Key:
    entries = symbols_of(written.pairs, limits, warnings)
    symbols = [validated(_SYMBOL, entry, f"key ({place})") for place, entry in entries]
    language = validated(_KEY, {"symbols": [], "language": written.language}, "key").language
    return replace(_build(symbols, language, written.confidence), warnings=tuple(warnings))


def _symbol_to_json(symbol: KeySymbol) -> dict[str, Any]:
    pictures = [
        {"png": base64.b64encode(p.png).decode(), "glyph_size": float(p.glyph_size), "middle": float(p.middle)}
        for p in symbol.pictures
    ]
    entry = {"id": int(symbol.id), "text": symbol.text, "locked": bool(symbol.locked), "count": int(symbol.count)}
    optional = {"name": symbol.name, "alternatives": list(symbol.alternatives), "doubtful": symbol.doubtful}
    optional["fingerprints"] = "".join(f"{mark:08x}" for mark in symbol.fingerprints)
    return entry | {field: value for field, value in optional.items() if value} | {"pictures": pictures}


def _from_json(data: Any, limits: Limits) -> Key:
    if isinstance(data, dict) and "symbols" not in data:
        if data.get("key") is None and "segments" in data:
            raise BadOption("This result holds no key. Ask for one with include=key.")
        data = data.get("key", data)
    if isinstance(data, dict):
        check_format(data, KEY_FORMAT, "key")
    if not (isinstance(data, dict) and "symbols" in data):
        warnings: list[str] = []
        if written := written_key(data, warnings):
            return _from_written(written, limits, warnings)
        raise BadOption(
            'A key is a JSON object such as {"12": "a"}, or {"format": 1, "symbols": [{"id": 7, "text": "d"}]}.'
        )
    key = validated(_KEY, data, "key")
    if len(key.symbols) > limits.key_symbols:
        raise too_many_symbols(limits)
    return _build(
        [validated(_SYMBOL, s, f"key.symbols[{n}]") for n, s in enumerate(key.symbols)], key.language, key.confidence
    )


def _build(symbols: list[_Symbol], language: str | None, confidence: float | None = None) -> Key:
    names = [symbol.name and unicodedata.normalize("NFC", symbol.name) for symbol in symbols]
    _check_unique("id", [symbol.id for symbol in symbols])
    _check_unique("name", names)
    built = (
        KeySymbol(
            id=number,
            text=symbol.text and unicodedata.normalize("NFC", symbol.text),
            locked=symbol.locked,
            count=symbol.count,
            name=name,
            pictures=_pictures(symbol.pictures or [], f"key.symbols[{place}].pictures"),
            alternatives=tuple(unicodedata.normalize("NFC", text) for text in symbol.alternatives or ()),
            doubtful=symbol.doubtful,
            fingerprints=tuple(int(mark, 16) for mark in re.findall(".{8}", symbol.fingerprints or "")),
        )
        for place, (symbol, name, number) in enumerate(zip(symbols, names, _ids(symbols), strict=True))
    )
    return Key(symbols=tuple(built), language=language, confidence=confidence)


def _check_unique(field: str, values: list[Any]) -> None:
    first: dict[Any, int] = {}
    for place, value in enumerate(values):
        if value is not None and first.setdefault(value, place) != place:
            raise BadOption(
                f"key.symbols[{place}] repeats the {field} {value!r} of key.symbols[{first[value]}]. Remove one."
            )


def _ids(symbols: list[_Symbol]) -> list[int]:
    """A symbol without an ID takes the number that is its name, or else the first free one."""
    for place, symbol in enumerate(symbols):
        if symbol.id is None and symbol.name is None:
            raise BadOption(f"key.symbols[{place}] has neither an id nor a name. Give it one.")
    ids = [symbol.id for symbol in symbols]
    numbers = [int(s.name) if s.id is None and s.name and s.name.isdecimal() else None for s in symbols]
    claims = Counter(ids + numbers)
    for place, number in enumerate(numbers):
        if number is not None and number <= MAX_ID and claims[number] == 1:
            ids[place] = number
    free = (number for number in range(MAX_ID) if not claims[number])
    return [next(free) if number is None else number for number in ids]


def _pictures(entries: list[Any], place: str) -> tuple[Picture, ...]:
    if len(entries) > MAX_PICTURES:
        raise LimitExceeded(f"{place} is over the limit of {MAX_PICTURES} pictures a symbol. Remove some.")
    pictures = [validated(_PICTURE, entry, f"{place}[{n}]") for n, entry in enumerate(entries)]
    return tuple(
        Picture(png=_png(picture.png, f"{place}[{n}].png"), glyph_size=picture.glyph_size, middle=picture.middle)
        for n, picture in enumerate(pictures)
    )


def _png(encoded: str, place: str) -> bytes:
    try:
        png = base64.b64decode(encoded)
        start, width, height = _PNG_HEADER.unpack_from(png)
        if start != _PNG_START or max(width, height) <= MAX_PICTURE_SIDE:
            Image.open(io.BytesIO(png), formats=["PNG"]).verify()  # checksums, which decoding alone skips
            image = Image.open(io.BytesIO(png), formats=["PNG"])
            if max(image.size) <= MAX_PICTURE_SIDE:
                image.load()
                return png
    except Exception:  # Pillow raises nearly every type on damaged files
        raise BadOption(f"{place} is not a PNG in base64. Remove the picture, or use the key as saved.") from None
    raise LimitExceeded(f"{place} is over the limit of {MAX_PICTURE_SIDE} pixels a side. Scale it down.")
