"""A request's body, received in full before a worker is asked for. Large parts wait in nameless temporary files."""

import io
from collections.abc import Iterator
from contextlib import ExitStack
from dataclasses import dataclass
from tempfile import SpooledTemporaryFile
from typing import IO

from flask import Request
from werkzeug.exceptions import RequestEntityTooLarge
from werkzeug.sansio import multipart

from cipherlens import LimitExceeded

from ..settings import Settings
from .problems import Problem

_CHUNK_BYTES = 64 * 1024
_PARTS_BESIDE_PAGES = 40


@dataclass(frozen=True)
class Part:
    name: str | None  # None for a body that is not multipart
    file: IO[bytes]
    is_upload: bool = False  # it came with a file's name, as a form's field or unused file input does not

    @property
    def size(self) -> int:
        return self.file.seek(0, io.SEEK_END)

    def descriptor(self) -> int:
        number = self.file.fileno()  # which moves a small part out of memory
        self.file.flush()
        return number

    def read(self) -> bytes:
        self.file.seek(0)
        return self.file.read()


def receive(request: Request, most_bytes: int, settings: Settings, files: ExitStack) -> list[Part]:
    """Closing `files` leaves nothing behind."""

    def new_part(name: str | None, is_upload: bool = False) -> Part:
        return Part(name, files.enter_context(SpooledTemporaryFile(_CHUNK_BYTES)), is_upload)

    chunks = _chunks(request, most_bytes)
    boundary = request.mimetype_params.get("boundary") if request.mimetype == "multipart/form-data" else None
    if not boundary:
        body = new_part(None)
        for chunk in chunks:
            body.file.write(chunk)
        return [body]
    parts: list[Part] = []
    for event in _events(chunks, boundary):
        if isinstance(event, multipart.Field | multipart.File):
            if len(parts) == settings.limits.pages + _PARTS_BESIDE_PAGES:
                raise too_many_pages(settings)
            parts.append(new_part(event.name or "", isinstance(event, multipart.File) and bool(event.filename)))
        elif isinstance(event, multipart.Data):
            parts[-1].file.write(event.data)
    return parts


def too_many_pages(settings: Settings) -> LimitExceeded:
    return LimitExceeded(f"The request is over the limit of {settings.limits.pages} pages. Send it in parts.")


def too_large(what: str, most_bytes: int) -> LimitExceeded:
    return LimitExceeded(f"The {what} is over the limit of {most_bytes:,} bytes. Send less at a time.")


def _chunks(request: Request, most_bytes: int) -> Iterator[bytes]:
    promised, received = request.content_length or 0, 0
    if promised > most_bytes:
        raise too_large("upload", most_bytes)
    cut_off = Problem(400, "incomplete_upload", "The upload ended early. Send it again.")
    while True:
        try:
            chunk = request.stream.read(_CHUNK_BYTES)
        except TimeoutError:
            raise Problem(408, "upload_stalled", "The upload stalled. Send it again.") from None
        except OSError:
            raise cut_off from None
        if not chunk:
            break
        if (received := received + len(chunk)) > most_bytes:
            raise too_large("upload", most_bytes)
        yield chunk
    if received < promised:
        raise cut_off


def _events(chunks: Iterator[bytes], boundary: str) -> Iterator[multipart.Event]:
    """Flask's own form parser would turn a part without a file name into text, and so damage it."""
    malformed = Problem(400, "bad_request", "The multipart body is malformed or cut off. Send it again.")
    try:
        decoder, ended = multipart.MultipartDecoder(boundary.encode(), 4 * _CHUNK_BYTES), False
        while not ended:
            chunk = next(chunks, None)
            decoder.receive_data(chunk)
            ended = chunk is None
            while not isinstance(event := decoder.next_event(), multipart.NeedData | multipart.Epilogue):
                yield event
    except (ValueError, RequestEntityTooLarge):
        raise malformed from None
    if not isinstance(event, multipart.Epilogue):
        raise malformed
