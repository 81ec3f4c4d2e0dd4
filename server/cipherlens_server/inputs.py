"""From the parts of a request to what the library takes."""

import re
from collections.abc import Iterable
from typing import Any
from urllib.parse import parse_qsl

from flask import Request

from cipherlens import BadOption, Options
from cipherlens.formats.reading.json_input import load_json

from .http.uploads import Part, too_large, too_many_pages
from .option_schema import key_file, read_options
from .settings import Settings

Fields = list[tuple[str, Any]]
_JSON_REQUEST = re.compile(rb'\A\W{0,99}\{\s*"\w+"\s*:|"ciphertext"\s*:')
_FORM_REQUEST = re.compile(rb"(\w+=[^&\n]*&){0,20}ciphertext=")


def photos_and_options(request: Request, parts: list[Part], settings: Settings) -> tuple[list[Part], Options]:
    photos = [part for part in parts if part.name in ("image", None)]
    if not photos:
        raise BadOption("There is no photo. Send each page as a part named 'image', or one as the body.", "no_input")
    if len(photos) > settings.limits.pages:
        raise too_many_pages(settings)
    fields = _fields([part for part in parts if part not in photos], settings)
    return photos, read_options(_once_each(_query(request) + fields), settings.limits)


def only_file(parts: list[Part]) -> Part:
    if len(parts) != 1 or parts[0].name not in ("image", None):
        raise BadOption("Send one file, as the body or as a part named 'image', and options in the query.", "no_input")
    return parts[0]


def ciphertext_and_options(request: Request, parts: list[Part], settings: Settings) -> tuple[str | bytes, Options]:
    fields = _body_fields(request, parts[0].read()) if parts and parts[0].name is None else _fields(parts, settings)
    given = _once_each(_query(request) + [("ciphertext" if name == "file" else name, v) for name, v in fields])
    if not isinstance(ciphertext := given.pop("ciphertext", None), str | bytes):
        raise BadOption(
            "There is no ciphertext. Send it as the JSON string 'ciphertext', as a part named 'file', or as the body.",
            "no_input",
        )
    return ciphertext, read_options(given, settings.limits)


def _query(request: Request) -> Fields:
    return _url_encoded(request.query_string)


def _url_encoded(data: bytes) -> Fields:
    """Values stay bytes, so that a wrong encoding is reported and not patched over."""
    try:
        pairs = parse_qsl(data.decode("latin-1"), keep_blank_values=True, encoding="latin-1", max_num_fields=100)
    except ValueError:
        raise BadOption("There are over 100 options. Give each one once.") from None
    return [(name.encode("latin-1").decode(errors="replace"), value.encode("latin-1")) for name, value in pairs]


def _fields(parts: list[Part], settings: Settings) -> Fields:
    if sum(part.size for part in parts) > settings.json_bytes:
        raise too_large("text of the options", settings.json_bytes)
    return [(p.name or "", key_file(p.read()) if p.name == "key" and p.is_upload else p.read()) for p in parts]


def _body_fields(request: Request, body: bytes) -> Fields:
    """curl calls every body a form, so JSON and forms are also told by their content."""
    if request.is_json or _JSON_REQUEST.search(body.replace(b"\0", b"")):  # zeros as in UTF-16
        document = load_json(body, "request")
        return list(document.items()) if isinstance(document, dict) else []
    if request.mimetype == "application/x-www-form-urlencoded" and _FORM_REQUEST.match(body):
        return _url_encoded(body)
    return [("ciphertext", body)]


def _once_each(fields: Iterable[tuple[str, Any]]) -> dict[str, Any]:
    given: dict[str, Any] = {}
    for name, value in fields:
        if _comparable(given.setdefault(name, value)) != _comparable(value):
            raise BadOption(f"{name[:40]!r} is given twice, with different values. Give it once.")
    return given


def _comparable(value: Any) -> Any:
    return str(value).encode() if isinstance(value, str | int) else value
