"""A job's events as a response: one JSON document, or a line for each."""

import json
import select
import socket
from collections.abc import Callable, Generator, Iterator
from dataclasses import asdict
from itertools import chain
from typing import Any

from flask import Response, g, request

from cipherlens import Progress

from ..workers.messages import Outcome
from .problems import PROBLEM, Problem

NDJSON = "application/x-ndjson"


def json_line(document: dict[str, Any]) -> bytes:
    return json.dumps(document, ensure_ascii=False, separators=(",", ":")).encode(errors="replace") + b"\n"


def problem_response(problem: Problem) -> Response:
    g.record["code"] = problem.code
    document = problem.to_json() | {"request_id": g.record["id"]} | ({"type": "error"} if _wants_lines() else {})
    return Response(json_line(document), problem.status, problem.headers, content_type=PROBLEM)


def job_response(events: Generator[Progress | Outcome, None, None]) -> Response:
    """A stream starts only with the first progress, so that whatever is refused at once has its own status."""
    event = next(events)
    if _wants_lines() and not isinstance(event, Problem):
        response = Response(_lines(chain([event], events), g.record), content_type=NDJSON)
        response.headers["X-Accel-Buffering"] = "no"  # or nginx would hold the lines back
        response.call_on_close(events.close)
        return response
    while isinstance(event, Progress):
        event = next(events)
    if isinstance(event, Problem):
        return problem_response(event)
    g.record["timings_ms"] = event["timings_ms"]
    return Response(json_line(event), content_type="application/json")


def page_response(events: Iterator[Progress | Outcome]) -> Response:
    *_, page = events
    if isinstance(page, Problem):
        return problem_response(page)
    assert isinstance(page, dict)
    headers = {f"X-Page-{name.title()}": page[name] for name in ("count", "width", "height")}
    return Response(page["jpeg"], headers=headers, content_type="image/jpeg")


def departure_check() -> Callable[[], bool]:
    """Tells whether this request's client has closed its connection."""
    client: socket.socket | None = request.environ.get("gunicorn.socket")

    def has_gone() -> bool:
        if client is None:
            return False
        watch = select.poll()
        watch.register(client, select.POLLIN)
        try:
            return bool(watch.poll(0)) and not client.recv(1, socket.MSG_PEEK)
        except OSError:
            return True

    return has_gone


def _wants_lines() -> bool:
    accepted = request.accept_mimetypes
    named = any(kind.partition(";")[0].lower() == NDJSON and quality > 0 for kind, quality in accepted)
    return named and accepted[NDJSON] >= accepted["application/json"]


def _lines(events: Iterator[Progress | Outcome], record: dict[str, Any]) -> Iterator[bytes]:
    record["code"] = "client_gone"  # unless the last line is reached
    for event in events:
        if isinstance(event, Progress):
            yield json_line({"type": "progress"} | asdict(event))
        elif isinstance(event, Problem):
            record["code"] = event.code
            yield json_line(event.to_json() | {"type": "error", "request_id": record["id"]})
        else:
            del record["code"]
            record["timings_ms"] = event["timings_ms"]
            yield json_line({"type": "result"} | event)
