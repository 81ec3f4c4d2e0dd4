"""Busy, slow, departed and killed, against a real server with two workers."""

import errno
import json
import os
import signal
import socket
from contextlib import ExitStack, closing
from http.client import HTTPConnection
from urllib.parse import urlsplit

import psutil
import pytest
import requests

from tests.server.samples import ENDLESS, FAST, LINES, PHOTO, PLAINTEXT, endless_job, problem, read_text
from tests.servers import running_server, wait_for


@pytest.fixture(scope="module")
def pair():
    with running_server(workers=2) as server:
        yield server


@pytest.fixture(autouse=True)
def both_idle(pair):
    wait_for(lambda: pair.idle_workers() == 2)


def connect(server):
    return closing(HTTPConnection(urlsplit(server.url).netloc, timeout=120))


def is_refused(server):
    with socket.socket() as client:
        return client.connect_ex(("127.0.0.1", urlsplit(server.url).port)) == errno.ECONNREFUSED


def test_the_excess_is_refused_while_health_and_exports_answer(pair):
    with endless_job(pair.url), endless_job(pair.url):
        refused = read_text(pair.url)
        assert problem(refused) == (503, "busy")
        assert refused.headers["Retry-After"] == "5"
        assert pair.idle_workers() == 0
        assert requests.post(f"{pair.url}/v1/export/numeric", json={"segments": [{"cluster_id": 7}]}).text == "7\n"
    assert read_text(pair.url).json()["plaintext"] == PLAINTEXT


def test_requests_in_sequence_are_never_refused(pair):
    with endless_job(pair.url):
        assert [read_text(pair.url, ciphertext="1 2").status_code for _ in range(20)] == [422] * 20


@pytest.mark.parametrize("accept", ["application/json", "application/x-ndjson"])
def test_the_work_stops_when_the_client_goes(pair, accept):
    name = accept.partition("/")[2]
    with connect(pair) as client:
        client.request("POST", "/v1/decipher/text", json.dumps(ENDLESS), {"Accept": accept, "X-Request-ID": name})
        wait_for(lambda: pair.events("started", id=name))
    assert wait_for(lambda: pair.events("request", id=name))[0]["code"] == "client_gone"
    wait_for(lambda: pair.idle_workers() == 2)


def test_slow_uploads_hold_no_worker_and_cannot_starve_health(pair):
    def start_upload():
        client = uploads.enter_context(connect(pair))
        client.request("POST", "/v1/decipher", PHOTO[:1000], {"Content-Length": str(len(PHOTO))})
        return client

    with ExitStack() as uploads:
        first, *_ = [start_upload() for _ in range(5)]
        assert read_text(pair.url).json()["plaintext"] == PLAINTEXT
        for _ in range(40):
            start_upload()
        wait_for(lambda: pair.events("request", route="/v1/decipher", code="busy"))
        assert pair.idle_workers() == 2
        first.sock.shutdown(socket.SHUT_WR)
        assert json.load(first.getresponse())["code"] == "incomplete_upload"


def test_a_killed_worker_costs_only_its_own_request(pair):
    with endless_job(pair.url, {"X-Request-ID": "doomed"}) as doomed:
        other = requests.post(f"{pair.url}/v1/decipher", PHOTO, params=FAST, headers=LINES, stream=True)
        os.kill(pair.events("started", id="doomed")[0]["worker"], signal.SIGKILL)
        *_, last = doomed
    assert (last["type"], last["status"], last["code"]) == ("error", 500, "worker_lost")
    assert json.loads(other.text.splitlines()[-1])["verdict"] == "solved"
    wait_for(lambda: pair.idle_workers() == 2)


def test_sigterm_lets_a_running_request_finish(pair):
    """It ends the server, so it comes last. Like a service manager, it signals every process."""
    processes = psutil.Process(pair.process.pid).children(recursive=True)
    running = requests.post(f"{pair.url}/v1/decipher", PHOTO, params=FAST, headers=LINES, stream=True)
    with endless_job(pair.url):
        for process in (pair.process, *processes):
            process.terminate()
        wait_for(lambda: is_refused(pair))
    assert json.loads(running.text.splitlines()[-1])["verdict"] == "solved"
    assert pair.process.wait(120) == 0
    assert not [process for process in processes if process.is_running()]
    assert "SIGABRT" not in pair.output and "Traceback" not in pair.output
