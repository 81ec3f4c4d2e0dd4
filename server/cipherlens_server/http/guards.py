"""What every request passes through: its ID and log line, the token, admission, and the browser's headers."""

import hmac
import re
import time
import uuid
from contextlib import ExitStack
from threading import BoundedSemaphore

from flask import Flask, Response, g, request

from ..logs import log
from ..settings import Settings
from .problems import Problem, busy
from .schemas import PAGE_HEADERS

_STALL_SECONDS = 60
_REQUEST_ID = re.compile(r"[A-Za-z0-9._-]{1,64}")
_BROWSER_HEADERS = {
    "Content-Security-Policy": (
        "default-src 'self'; img-src 'self' blob: data:; connect-src 'self' blob: data:; "
        "object-src 'none'; base-uri 'none'; form-action 'self'; frame-ancestors 'none'"
    ),
    "X-Content-Type-Options": "nosniff",
    "Referrer-Policy": "no-referrer",
    "Cache-Control": "no-store",
}
_CROSS_ORIGIN_HEADERS = {
    "Access-Control-Allow-Methods": "GET, POST",
    "Access-Control-Allow-Headers": "Authorization, Content-Type, X-Request-ID",
    "Access-Control-Expose-Headers": ", ".join(["Content-Disposition", "Retry-After", "X-Request-ID", *PAGE_HEADERS]),
    "Access-Control-Max-Age": "600",
}


def add_guards(app: Flask, settings: Settings) -> None:
    places = BoundedSemaphore(settings.most_posts)  # fewer than the threads, so that health always finds one

    @app.before_request
    def admit() -> None:
        _start_record()
        if client := request.environ.get("gunicorn.socket"):
            client.settimeout(_STALL_SECONDS)
        if request.method == "POST" and request.url_rule:
            _check_token(settings.token)
            if not places.acquire(blocking=False):
                raise busy("Too many uploads are under way.")
            g.at_close.callback(places.release)

    @app.after_request
    def finish(response: Response) -> Response:
        g.record["status"] = response.status_code
        for name, value in (_BROWSER_HEADERS | {"X-Request-ID": g.record["id"]}).items():
            response.headers.setdefault(name, value)
        _allow_origin(response, settings.origins)
        response.direct_passthrough = False  # or a file's response would never call back
        response.call_on_close(g.at_close.close)
        return response


def _start_record() -> None:
    given, started = request.headers.get("X-Request-ID", ""), time.monotonic()
    g.record = record = {
        "id": given if _REQUEST_ID.fullmatch(given) else uuid.uuid4().hex,
        "method": request.method,
        "route": request.url_rule and request.url_rule.rule,  # never the path, which is the user's text
        "bytes": request.content_length,
    }
    g.at_close = ExitStack()
    g.at_close.callback(lambda: log("request", **record, ms=round(1000 * (time.monotonic() - started))))


def _check_token(token: str | None) -> None:
    scheme, _, given = request.headers.get("Authorization", "").partition(" ")
    matches = hmac.compare_digest(given.strip().encode("latin-1", "replace"), (token or "").encode())
    if token and not (scheme.lower() == "bearer" and matches):
        detail = "This server needs its token. Send the header 'Authorization: Bearer TOKEN'."
        raise Problem(401, "unauthorized", detail, {"WWW-Authenticate": "Bearer"})


def _allow_origin(response: Response, origins: tuple[str, ...]) -> None:
    if origins:
        response.vary.add("Origin")
    if request.origin and ("*" in origins or request.origin.lower() in origins):
        response.headers.update(_CROSS_ORIGIN_HEADERS | {"Access-Control-Allow-Origin": request.origin})
