"""Against a mock that is busy, slow, broken or newer than we are."""

import pickle
import socket
import time
from email.utils import formatdate

import pytest

from cipherlens_client import BrokenReply, Busy, Client, Problem, Progress, TimedOut, Unreachable

BUSY = {"status": 503, "code": "busy", "detail": "Every worker is busy."}
STEP = {"type": "progress", "stage": "search", "fraction": 0.5, "message": "Searching"}
RESULT = {"type": "result", "plaintext": "ave", "segments": [{"cluster_id": 7}]}


def test_retry_after_in_seconds_or_as_a_date(mock, waits):
    for header in ("7", formatdate(time.time() + 1000, usegmt=True), formatdate(0, usegmt=True), "soon"):
        mock.reply(503, BUSY, {"Retry-After": header})
    mock.stream(RESULT)
    assert Client(mock.url, max_wait_seconds=2000).decipher(b"the photo").plaintext == "ave"
    assert 7 <= waits[0] <= 8.4 and 900 < waits[1] <= 1200 and waits[2] == 0 and 4 <= waits[3] <= 4.8
    assert [b"the photo" in body for _, body in mock.seen] == [True] * 5


def test_retries_are_bounded(mock, waits):
    for _ in range(3):
        mock.reply(503, BUSY, {"Retry-After": "1"})
    with pytest.raises(Busy, match="Every worker is busy"):
        Client(mock.url, retries=2).health()
    assert (len(mock.seen), len(waits)) == (3, 2)


def test_a_long_retry_after_is_neither_waited_for_nor_cut_short(mock, waits):
    mock.reply(429, b"slow down", {"Retry-After": "3600"})
    with pytest.raises(Busy) as raised:
        Client(mock.url).health()
    copy = pickle.loads(pickle.dumps(raised.value))
    assert (copy.status, copy.retry_after_seconds, waits) == (429, 3600, [])


def test_a_restart_behind_a_proxy_is_waited_out(mock, waits):
    mock.hang_up()
    mock.reply(502, b"<html>Bad Gateway</html>")
    mock.reply(200, {"status": "ok"})
    assert Client(mock.url).health().status == "ok"
    assert 0.5 <= waits[0] < waits[1] <= 1.2


@pytest.mark.parametrize(
    ("status", "body", "headers", "message"),
    [
        (500, {"code": "internal_error", "detail": "It failed."}, {}, "It failed."),
        (413, b"<html>too large</html>", {}, "answered 413"),
        (404, ["not", "ours"], {}, "answered 404"),
        (301, b"", {"Location": "/elsewhere"}, "points to /elsewhere"),
    ],
)
def test_other_statuses_are_not_retried(mock, status, body, headers, message):
    mock.reply(status, body, headers)
    with pytest.raises(Problem, match=message) as raised:
        Client(mock.url).decipher(b"photo")
    assert (raised.value.status, len(mock.seen)) == (status, 1)


def test_an_error_as_the_last_line(mock):
    mock.stream(STEP, {"type": "error", "status": 422, "code": "blank_page", "detail": "Blank.", "request_id": "r1"})
    with pytest.raises(Problem) as raised:
        Client(mock.url).decipher(b"photo")
    assert vars(raised.value) == {"status": 422, "code": "blank_page", "detail": "Blank.", "request_id": "r1"}


@pytest.mark.parametrize("end", ["properly", "abruptly"])
@pytest.mark.parametrize("last", [STEP, b'{"type": "result", "plaintext": "a\xc3'])
def test_a_stream_cut_short(mock, last, end):
    mock.stream(STEP, last, end=end)
    with pytest.raises(BrokenReply, match="cut short"):
        Client(mock.url).decipher(b"photo")


def test_a_body_cut_short(mock):
    mock.reply(200, {"status": "ok"}, missing_bytes=5)
    with pytest.raises(BrokenReply, match="cut short"):
        Client(mock.url).health()


@pytest.mark.parametrize("body", [b"<html>Welcome</html>", {"hello": 1}, [1]])
@pytest.mark.parametrize("call", [Client.health, Client.languages, lambda client: client.decipher(b"photo")])
def test_another_kind_of_server(mock, body, call):
    mock.reply(200, body)
    with pytest.raises(BrokenReply, match="Check the address"):
        call(Client(mock.url))


def test_silence_times_out_before_or_during_the_reply(mock):
    mock.say_nothing()
    mock.stream(STEP, end="never")
    for _ in range(2):
        with pytest.raises(TimedOut, match="0.3 s"):
            Client(mock.url, timeout_seconds=0.3).decipher(b"photo")


def test_steady_progress_does_not_put_off_the_time_out(mock):
    mock.stream(STEP, STEP, RESULT)
    with pytest.raises(TimedOut):
        Client(mock.url, timeout_seconds=0.3).decipher(b"photo", progress=lambda step: time.sleep(0.31))


def test_progress_arrives_before_the_reply_ends(mock):
    def stop(step):
        raise StopAsyncIteration(step)

    mock.stream(STEP, end="never")
    with pytest.raises(StopAsyncIteration) as raised:
        Client(mock.url, timeout_seconds=20).decipher(b"photo", progress=stop)
    assert raised.value.args == (Progress(stage="search", fraction=0.5, message="Searching"),)


def test_nobody_listens(waits):
    with socket.socket() as unused:
        unused.bind(("127.0.0.1", 0))
        with pytest.raises(Unreachable, match="Connection refused"):
            Client(f"127.0.0.1:{unused.getsockname()[1]}", retries=1).health()
    assert len(waits) == 1


def test_a_newer_server(mock):
    result = RESULT | {"scribe": "B", "segments": [{"cluster_id": 7, "ink": "red", "polygon": [[1, 2], [3, 4]]}]}
    mock.stream({"type": "queued"}, b"\n", STEP | {"eta": 3}, result)
    result = Client(mock.url).decipher(b"photo")
    assert result.segments[0].polygon == ((1, 2), (3, 4))
    mock.reply(200, b"7\n")
    Client(mock.url).export(result, "numeric")
    assert b'"ink": "red"' in mock.seen[1][1]


def test_the_token_is_sent(mock):
    mock.reply(200, {"status": "ok"})
    Client(mock.url + "/", token="sesame\n").health()
    assert mock.seen[0][0]["Authorization"] == "Bearer sesame"
