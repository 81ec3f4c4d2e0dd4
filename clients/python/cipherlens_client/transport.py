"""Sending a request, and sending it again while that may help."""

import random
from itertools import count
from time import sleep
from typing import Any

import requests
from urllib3.exceptions import HTTPError, InvalidHeader, ReadTimeoutError
from urllib3.util import Retry

from .errors import BrokenReply, Busy, ClientError, Problem, TimedOut, Unreachable

_FIRST_WAIT_SECONDS = 0.5
_BUSY = (429, 503)
_PASSING = (*_BUSY, 502)  # a proxy gives 502 while its server restarts


class Transport:
    def __init__(self, url: str, token: str | None, timeout_seconds: float, retries: int, max_wait_seconds: float):
        self.url = (url if "://" in url else f"http://{url}").rstrip("/")
        self.timeout_seconds, self._retries, self._max_wait_seconds = timeout_seconds, retries, max_wait_seconds
        self.session = requests.Session()
        if token:
            self.session.auth = _Bearer(token)  # as a plain header, an entry in .netrc would replace it

    def send(self, method: str, route: str, **request: Any) -> requests.Response:
        """A successful response, its body still unread. The server keeps nothing, so any request may be repeated."""
        for attempt in count():
            wait = min(_FIRST_WAIT_SECONDS * 2 ** min(attempt, 16), self._max_wait_seconds)
            failure: ClientError
            try:
                response = self._attempt(method, route, request)
            except requests.ConnectionError as error:
                failure = self._unreachable(error)
                if isinstance(error, requests.exceptions.SSLError):
                    break
            else:
                if response.status_code == 200:
                    return response
                with response:
                    failure, asked = _problem_in(response), _retry_after(response)
                if isinstance(failure, Busy):
                    failure.retry_after_seconds = asked
                if response.status_code not in _PASSING:
                    break
                wait = wait if asked is None else asked
            if attempt >= self._retries or wait > self._max_wait_seconds:
                break
            # The jitter keeps clients that were refused together from returning together.
            sleep(min(wait * random.uniform(1, 1.2), self._max_wait_seconds))
        raise failure

    def timed_out(self) -> TimedOut:
        return TimedOut(f"The server did not finish within {self.timeout_seconds:g} s. Allow longer, or send less.")

    def interrupted(self, error: requests.RequestException) -> ClientError:
        """What an error in the midst of a body means."""
        return self.timed_out() if error.args and isinstance(error.args[0], ReadTimeoutError) else cut_short()

    def _attempt(self, method: str, route: str, request: dict[str, Any]) -> requests.Response:
        # One limit for connecting and reading: the one for connecting also bounds the whole upload.
        try:
            # A redirect would turn a POST into a GET, or carry the photos to another host.
            return self.session.request(
                method, self.url + route, timeout=self.timeout_seconds, stream=True, allow_redirects=False, **request
            )
        except (requests.ConnectionError, requests.Timeout) as error:
            if isinstance(error, requests.Timeout) or isinstance(_root_cause(error), TimeoutError):
                raise self.timed_out() from error
            raise
        except requests.RequestException as error:
            raise Unreachable(f"{self.url!r} is not a server's address, such as http://127.0.0.1:8000.") from error

    def _unreachable(self, error: BaseException) -> Unreachable:
        cause = _root_cause(error)
        failure = Unreachable(f"Nothing answers at {self.url} ({cause}). Check the address, and that the server runs.")
        failure.__cause__ = error
        return failure


class _Bearer(requests.auth.AuthBase):
    def __init__(self, token: str) -> None:
        self._token = token.strip()
        if not self._token.isprintable():
            raise ValueError("A token cannot hold line breaks or control characters.")

    def __call__(self, request: requests.PreparedRequest) -> requests.PreparedRequest:
        request.headers["Authorization"] = f"Bearer {self._token}".encode().decode("latin-1")
        return request


def _root_cause(error: BaseException) -> BaseException:
    """The system's own error, from under the wrappers of requests and urllib3."""
    while isinstance(error, requests.RequestException | HTTPError) and (inner := error.__cause__ or error.__context__):
        error = inner
    return error


def cut_short() -> BrokenReply:
    return BrokenReply("The reply was cut short: the server stopped, or the connection dropped. Try again.")


def problem_from(status: int, document: dict[str, Any]) -> Problem:
    shape = Busy if status in _BUSY else Problem
    return shape(status, document["code"], str(document["detail"]), document.get("request_id"))


def _problem_in(response: requests.Response) -> Problem:
    try:
        return problem_from(response.status_code, response.json())
    except (requests.RequestException, KeyError, TypeError):  # a proxy's page, or another kind of server
        moved = f" It points to {response.headers['Location']}." if response.is_redirect else ""
        detail = f"{response.url} answered {response.status_code} {response.reason}.{moved}"
        return problem_from(response.status_code, {"code": "http_error", "detail": detail})


def _retry_after(response: requests.Response) -> float | None:
    try:
        return Retry().parse_retry_after(response.headers["Retry-After"])
    except (KeyError, InvalidHeader, ValueError, OverflowError):
        return None
