"""Results to and from JSON."""

from collections import Counter
from dataclasses import is_dataclass, replace
from functools import cache
from typing import Any

from pydantic import TypeAdapter

from ..errors import BadOption, LimitExceeded
from ..key import Key
from ..limits import Limits
from ..result import Block, Cluster, Result, Segment
from .keys import MAX_ID, key_to_json, read_key
from .reading.json_input import check_format, check_json, load_json, validated
from .reading.key_entries import MAX_TEXT

RESULT_FORMAT = 1
_DECIMALS = 4
_MAX_COORDINATE = 10**9
_DEFAULTS = {"segments": {"page": 0, "row": 0}, "clusters": {"count": 0}, "pages": {"skew_degrees": 0}}


@cache
def _result_adapter() -> TypeAdapter[Result]:
    return TypeAdapter(Result)


def result_to_json(result: Result) -> dict[str, Any]:
    fields = _plain(result)
    # The reading comes first, where someone who runs curl sees it.
    first = {
        name: fields[name]
        for name in ("plaintext", "words", "language", "method", "search", "verdict", "confidence")
        if name in fields
    }
    return {"format": RESULT_FORMAT, **first, **fields}


def result_from_json(data: Any, limits: Limits = Limits()) -> Result:  # noqa: B008 - frozen
    """`data` is parsed JSON, or its text."""
    if isinstance(data, str | bytes):
        data = load_json(data, "result")
    else:
        check_json(data, "result")
    if not isinstance(data, dict) or "segments" not in data:
        raise BadOption("This is not a result. Send the JSON object, with its segments, that a decipherment returned.")
    check_format(data, RESULT_FORMAT, "result")
    fields = {name: _with_defaults(name, value) for name, value in data.items() if value is not None}
    key = fields.pop("key", None)
    result = validated(_result_adapter(), {"clusters": (), **fields}, "result")
    _check(result, limits)
    return replace(
        result,
        clusters=result.clusters or _clusters_of(result.segments),
        key=None if key is None else read_key(key, limits),
    )


def _plain(value: Any) -> Any:
    if isinstance(value, int | str):
        return value
    if isinstance(value, float):
        return round(float(value), _DECIMALS)
    if isinstance(value, tuple | list):
        return [_plain(item) for item in value]
    if isinstance(value, Key):
        return key_to_json(value)
    if isinstance(value, dict) or is_dataclass(value):
        fields = value if isinstance(value, dict) else vars(value)
        return {name: _plain(item) for name, item in fields.items() if item is not None}
    return _plain(value.tolist())  # a NumPy number or array


def _with_defaults(name: str, value: Any) -> Any:
    if name not in _DEFAULTS or not isinstance(value, list):
        return value
    return [_DEFAULTS[name] | item if isinstance(item, dict) else item for item in value]


def _clusters_of(segments: tuple[Segment, ...]) -> tuple[Cluster, ...]:
    counts = Counter(segment.cluster_id for segment in segments)
    texts = {}
    for (number, text), _ in reversed(Counter((s.cluster_id, s.text) for s in segments).most_common()):
        texts[number] = text
    return tuple(Cluster(id=number, count=counts[number], text=texts[number]) for number in sorted(counts))


def _check(result: Result, limits: Limits) -> None:
    if len(result.segments) > limits.glyphs or len(result.clusters) > limits.glyphs:
        raise LimitExceeded(f"The result is over the limit of {limits.glyphs:,} glyphs. Send it in parts.")
    if len(result.codes or ()) > limits.glyphs:
        raise LimitExceeded(f"The result is over the limit of {limits.glyphs:,} codes. Send it in parts.")
    for number, code in enumerate(result.codes or ()):
        _check_range(f"The length of result.codes[{number}].name", [len(code.name)], 1, MAX_TEXT)
        _check_range(f"The length of result.codes[{number}].text", [len(code.text or "")], 0, MAX_TEXT)
    if len(result.blocks) > limits.glyphs:
        raise LimitExceeded(f"The result is over the limit of {limits.glyphs:,} blocks. Send it in parts.")
    if len(result.pages) > limits.pages:
        raise LimitExceeded(f"The result is over the limit of {limits.pages} pages. Send it in parts.")
    _check_range("result.confidence", [result.confidence or 0], 0, 1)
    for number, page in enumerate(result.pages):
        _check_range(f"The size of result.pages[{number}]", [page.width, page.height], 1, _MAX_COORDINATE)
        _check_range(f"result.pages[{number}].skew_degrees", [page.skew_degrees], -360, 360)
    for number, cluster in enumerate(result.clusters):
        _check_range(f"result.clusters[{number}].id", [cluster.id], 0, MAX_ID)
        _check_range(f"The length of result.clusters[{number}].text", [len(cluster.text or "")], 0, MAX_TEXT)
    for number, segment in enumerate(result.segments):
        _check_segment(segment, f"result.segments[{number}]", len(result.pages) or MAX_ID)
    for number, block in enumerate(result.blocks):
        _check_block(block, f"result.blocks[{number}]", result)
    for number, passage in enumerate(result.quotable or ()):
        ends = [passage.first_segment, passage.last_segment]
        _check_range(f"A segment of result.quotable[{number}]", ends, 0, len(result.segments) - 1)


def _check_block(block: Block, place: str, result: Result) -> None:
    _check_range(f"{place}.page", [block.page], 0, (len(result.pages) or MAX_ID) - 1)
    _check_range(f"{place}.first_segment", [block.first_segment], 0, len(result.segments))
    _check_polygon(block.polygon, place)


def _check_segment(segment: Segment, place: str, pages: int) -> None:
    _check_range(f"{place}.page", [segment.page], 0, pages - 1)
    _check_range(f"{place}.row", [segment.row], 0, MAX_ID)
    _check_range(f"{place}.cluster_id", [segment.cluster_id], 0, MAX_ID)
    _check_range(f"{place}.confidence", [segment.confidence or 0], 0, 1)
    _check_range(f"The length of {place}.text", [len(segment.text or "")], 0, MAX_TEXT)
    _check_range(f"The length of {place}.code", [len(segment.code or "")], 0, MAX_TEXT)
    if segment.box:
        _check_range(f"{place}.box", list(segment.box), -_MAX_COORDINATE, _MAX_COORDINATE)
        _check_range(f"The size of {place}.box", list(segment.box[2:]), 0, _MAX_COORDINATE)
    _check_polygon(segment.polygon, place)


def _check_polygon(polygon: tuple[tuple[int, int], ...] | None, place: str) -> None:
    corners = [value for point in polygon or () for value in point]
    _check_range(f"{place}.polygon", corners, -_MAX_COORDINATE, _MAX_COORDINATE)


def _check_range(place: str, values: list[Any], least: int, most: int) -> None:
    if not all(least <= value <= most for value in values):
        raise BadOption(f"{place} is out of range. Use a number from {least:,} to {most:,}.")
