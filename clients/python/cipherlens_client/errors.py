"""Every way in which a call can fail."""


class ClientError(Exception):
    """The base of them all."""


class Problem(ClientError):
    """The server refused the request, or failed on it. `code` is stable, for programs; `detail` says what to do."""

    def __init__(self, status: int, code: str, detail: str, request_id: str | None = None) -> None:
        super().__init__(status, code, detail, request_id)  # so that it can be pickled
        self.status, self.code, self.detail, self.request_id = status, code, detail, request_id

    def __str__(self) -> str:
        return self.detail


class Busy(Problem):
    """A 429 or 503 that outlasted the retries."""

    retry_after_seconds: float | None = None


class Unreachable(ClientError):
    """No reply began."""


class TimedOut(ClientError):
    """The reply took longer than `timeout_seconds`."""


class BrokenReply(ClientError):
    """The reply was cut short, or is not one that Cipherlens gives."""
