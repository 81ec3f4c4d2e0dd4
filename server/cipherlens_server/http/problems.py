"""Every error as an RFC 9457 problem."""

import traceback
from http import HTTPStatus
from typing import Any

from cipherlens import CipherlensError, LimitExceeded

PROBLEM = "application/problem+json"
RETRY_SECONDS = 5


class Problem(Exception):
    def __init__(self, status: int, code: str, detail: str, headers: dict[str, str] | None = None) -> None:
        super().__init__(status, code, detail, headers)  # so that it can be pickled
        self.status, self.code, self.detail, self.headers = status, code, detail, headers or {}

    def to_json(self) -> dict[str, Any]:
        title = HTTPStatus(self.status).phrase
        return {"type": "about:blank", "title": title, "status": self.status, "code": self.code, "detail": self.detail}


def from_library(error: CipherlensError) -> Problem:
    return Problem(413 if isinstance(error, LimitExceeded) else 422, error.code, str(error))


def busy(cause: str) -> Problem:
    return Problem(503, "busy", f"{cause} Try again in {RETRY_SECONDS} seconds.", {"Retry-After": str(RETRY_SECONDS)})


def internal_error() -> Problem:
    return Problem(500, "internal_error", "The server failed on this request. Report it, with the request's ID.")


def safe_traceback(error: BaseException) -> str:
    """Without the message, which could quote what the user sent."""
    return "".join(traceback.format_tb(error.__traceback__)) + type(error).__qualname__
