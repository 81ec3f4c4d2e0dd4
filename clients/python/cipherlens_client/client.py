"""A method for each route."""

import json
import os
import time
from collections.abc import Callable, Generator, Iterable, Iterator, Mapping, Sequence
from contextlib import closing, contextmanager
from pathlib import Path
from typing import Any, Self
from urllib.parse import quote

import requests

from .errors import BrokenReply
from .results import Export, Health, Language, PageImage, Progress, Result, build
from .transport import Transport, cut_short, problem_from

DEFAULT_URL = "http://127.0.0.1:8000"
DEFAULT_TIMEOUT_SECONDS = 300.0  # over the server's usual deadline, at which it returns what it has
DEFAULT_RETRIES = 5
_NDJSON = "application/x-ndjson"

Photo = str | os.PathLike[str] | bytes
Report = Callable[[Progress], object]


class Client:
    """Options are keyword arguments with the API's names. An exception from `progress` cancels the call."""

    def __init__(
        self,
        url: str = DEFAULT_URL,
        *,
        token: str | None = None,
        timeout_seconds: float = DEFAULT_TIMEOUT_SECONDS,
        retries: int = DEFAULT_RETRIES,
        max_wait_seconds: float = 60.0,
    ) -> None:
        if timeout_seconds <= 0 or retries < 0 or max_wait_seconds < 0:
            raise ValueError("timeout_seconds must be above 0; retries and max_wait_seconds cannot be negative.")
        self._transport = Transport(url, token, timeout_seconds, retries, max_wait_seconds)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()

    def close(self) -> None:
        self._transport.session.close()

    def decipher(self, photos: Photo | Iterable[Photo], *, progress: Report | None = None, **options: Any) -> Result:
        """Read photos, in reading order, as one cipher. Each is a file's path or its bytes."""
        return self._solve("/v1/decipher", _images(photos), options, progress)

    def transcribe(self, photos: Photo | Iterable[Photo], *, progress: Report | None = None, **options: Any) -> Result:
        """The glyphs and their clusters, with no reading."""
        return self._solve("/v1/transcribe", _images(photos), options, progress)

    def decipher_text(
        self, ciphertext: str | bytes | os.PathLike[str], *, progress: Report | None = None, **options: Any
    ) -> Result:
        """Read a transcription. A `str` is the ciphertext itself; name a file with a `Path`."""
        return self._solve("/v1/decipher/text", [("file", ("ciphertext", _encoded(ciphertext)))], options, progress)

    def export(
        self, result: Result, format: str, *, image_names: Sequence[str] = (), page: int | None = None
    ) -> Export:
        """The result in another tool's format. `page` keeps one page, counted from 0."""
        names = [image_names] if isinstance(image_names, str) else image_names
        query = {"image_name": [name.encode(errors="replace") for name in names], "page": page}
        with self._reply("POST", f"/v1/export/{quote(format, safe='')}", json=result.raw, params=query) as reply:
            return Export(data=reply.content, media_type=_media_type(reply))

    def page_image(self, file: Photo, page: int = 0, *, max_side: int | None = None) -> PageImage:
        """One page of any file that `decipher` takes, counted from 0, as an upright JPEG."""
        query = {"page": page, "max_side": max_side}
        with self._reply("POST", "/v1/pages", files=_images(file), params=query) as reply, self._understood():
            numbers = {name: int(reply.headers[f"X-Page-{name}"]) for name in ("count", "width", "height")}
            return PageImage(jpeg=reply.content, **numbers)

    def languages(self) -> tuple[Language, ...]:
        with self._reply("GET", "/v1/languages") as reply, self._understood():
            return tuple(build(Language, entry) for entry in json.loads(reply.content)["languages"])

    def health(self) -> Health:
        with self._reply("GET", "/v1/health") as reply, self._understood():
            return build(Health, json.loads(reply.content))

    def _solve(self, route: str, parts: list[Any], options: Mapping[str, Any], progress: Report | None) -> Result:
        """Always as a stream, whose lines also keep a proxy from closing an idle connection."""
        fields = [(name, (None, _encoded(value))) for name, value in _on_the_wire(options).items()]
        with closing(self._events(route, fields + parts)) as events:
            for event in events:
                if isinstance(event, Result):
                    return event
                if progress:
                    progress(event)
        raise cut_short()

    def _events(self, route: str, parts: list[Any]) -> Generator[Progress | Result, None, None]:
        with self._reply("POST", route, files=parts, headers={"Accept": _NDJSON}) as reply, self._understood():
            if _media_type(reply) != _NDJSON:  # a gateway may drop the Accept header
                yield Result.from_json(json.loads(reply.content))
                return
            deadline = time.monotonic() + self._transport.timeout_seconds - reply.elapsed.total_seconds()
            for line in filter(bytes.strip, reply.iter_lines(chunk_size=65536)):
                try:
                    event = json.loads(line)
                except ValueError:
                    raise cut_short() from None
                kind = event.pop("type")
                if kind == "result":
                    yield Result.from_json(event)
                elif kind == "error":
                    raise problem_from(event["status"], event)
                elif time.monotonic() > deadline:
                    raise self._transport.timed_out()
                elif kind == "progress":
                    yield build(Progress, event)

    @contextmanager
    def _reply(self, method: str, route: str, **request: Any) -> Iterator[requests.Response]:
        with self._transport.send(method, route, **request) as reply:
            try:
                yield reply
            except requests.RequestException as error:
                raise self._transport.interrupted(error) from error

    @contextmanager
    def _understood(self) -> Iterator[None]:
        try:
            yield
        except (ValueError, TypeError, KeyError, AttributeError) as error:
            message = f"The reply from {self._transport.url} is not one that Cipherlens gives. Check the address."
            raise BrokenReply(message) from error


def _media_type(reply: requests.Response) -> str:
    return reply.headers.get("Content-Type", "").partition(";")[0].strip().lower()


def _images(photos: Photo | Iterable[Photo]) -> list[Any]:
    """Without their names, which the server has no use for."""
    listed = [photos] if isinstance(photos, str | bytes | os.PathLike) else list(photos)
    if not listed:
        raise ValueError("There is no photo. Give one for each page.")
    return [("image", ("page", p if isinstance(p, bytes) else Path(p).read_bytes())) for p in listed]


def _on_the_wire(options: Mapping[str, Any]) -> dict[str, Any]:
    given = {name: value for name, value in options.items() if value is not None}
    if isinstance(given.get("include"), list | tuple | set):
        given["include"] = ",".join(given["include"])
    if "key" in options and isinstance(options["key"], Result):
        given["key"] = options["key"].key or options["key"].raw  # with no key in it, the server says what to do
    return given


def _encoded(value: Any) -> bytes:
    if isinstance(value, os.PathLike):
        return Path(value).read_bytes()
    if isinstance(value, bytes):
        return value
    return (value if isinstance(value, str) else json.dumps(value)).encode()
