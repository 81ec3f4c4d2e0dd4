"""JSON from outside: bounded nesting, finite numbers, and strings that can be written back as UTF-8."""

import json
import math
import re
from typing import Any, TypeVar

from pydantic import TypeAdapter, ValidationError

from ...errors import BadOption, LimitExceeded, UnreadableInput
from .text import decode_text

MAX_DEPTH = 32
_SURROGATE = re.compile("[\ud800-\udfff]")
_T = TypeVar("_T")


def load_json(source: str | bytes, what: str = "JSON") -> Any:
    """Raises BadOption or LimitExceeded, calling the document `what`."""
    try:
        data = json.loads(read_exact_text(source, what, tidy=False).strip("\ufeff\x1a"))
    except RecursionError:
        raise _too_deep(what) from None
    except json.JSONDecodeError as error:
        raise BadOption(
            f"The {what} is not valid JSON at line {error.lineno}, column {error.colno}: {error.msg}. Mend it there."
        ) from None
    except ValueError:
        raise BadOption(f"The {what} holds a number with thousands of digits. Remove it.") from None
    check_json(data, what)
    return data


def read_exact_text(source: str | bytes, what: str, *, tidy: bool = True) -> str:
    """For files whose letters matter, so that a code page must not be guessed."""
    try:
        decoded = decode_text(source, what, tidy=tidy)
    except UnreadableInput as error:
        raise BadOption(str(error)) from None
    if decoded.guessed_line:
        raise BadOption(f"Line {decoded.guessed_line} of the {what} is in an unknown code page. Save it as UTF-8.")
    return decoded.text


def check_json(data: Any, what: str = "JSON") -> None:
    """The same rules, for a document that is already parsed."""
    level = [data]
    for _ in range(MAX_DEPTH + 1):
        below: list[Any] = []
        for value in level:
            if isinstance(value, dict):
                below += [*value, *value.values()]
            elif isinstance(value, list | tuple):
                below += value
            elif isinstance(value, float) and not math.isfinite(value):
                raise BadOption(f"The {what} holds {value}, which is not a JSON number. Use a finite number.")
            elif isinstance(value, str) and not value.isascii() and _SURROGATE.search(value):
                raise BadOption(f"The {what} holds half of a surrogate pair, in {value[:40]!a}. Remove it.")
        if not (level := below):
            return
    raise _too_deep(what)


def validated(shape: TypeAdapter[_T], data: Any, place: str) -> _T:
    """`place` is the path to `data`, such as `key.symbols[3]`."""
    try:
        return shape.validate_python(data)
    except ValidationError as error:
        fault = error.errors(include_url=False, include_input=False)[0]
        place += "".join(f"[{step}]" if isinstance(step, int) else f".{step[:40]}" for step in fault["loc"])
        is_shape = fault["type"] in ("model_type", "dataclass_type")
        message = "Input should be an object" if is_shape else fault["msg"].replace("tuple", "list")
        raise BadOption(f"{place} is not valid. {message}.") from None


def check_format(data: dict[str, Any], newest: int, what: str) -> None:
    version = str(data.get("format", newest)).removesuffix(".0")
    if version == str(newest):
        return
    if re.fullmatch("[1-9][0-9]{0,8}", version):
        raise BadOption(
            f"The {what} is in format {version}, and this Cipherlens reads up to format {newest}. Upgrade Cipherlens."
        )
    raise BadOption(f"{what}.format cannot be {version[:40]!r}. Use {newest}.")


def _too_deep(what: str) -> LimitExceeded:
    return LimitExceeded(f"The {what} is nested deeper than the limit of {MAX_DEPTH} levels. Remove the extra levels.")
