import json
import threading
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

import numpy as np
import pytest

from cipherlens_client import Client, transport
from cipherlens_export.sample import SAMPLE_TEXT, sample_hand
from cipherlens_export.synthetic.ciphers import encipher
from cipherlens_export.synthetic.photos import encoded, scanned, write_pages


@pytest.fixture(autouse=True)
def no_settings_from_outside(monkeypatch):
    monkeypatch.delenv("CIPHERLENS_URL", raising=False)
    monkeypatch.delenv("CIPHERLENS_TOKEN", raising=False)
    monkeypatch.setenv("no_proxy", "127.0.0.1")


@pytest.fixture(scope="session")
def photos(tmp_path_factory):
    """A long page that begins 'my dear brother', and a short one that ends 'read it'."""
    folder, rng = tmp_path_factory.mktemp("photos"), np.random.default_rng(0)
    pages = write_pages(encipher(SAMPLE_TEXT, rng).tokens, sample_hand(), rng, width=1200, rows=17)
    paths = [folder / "long.png", folder / "short.png"]
    for path, page in zip(paths, pages, strict=True):
        path.write_bytes(encoded(scanned(page, rng)))
    return paths


@pytest.fixture(scope="session")
def ciphertext():
    return " ".join("|" if letter == " " else str(ord(letter) * 7 % 89) for letter in SAMPLE_TEXT)


@pytest.fixture(scope="session")
def solved(server_url, photos):
    """The long page's result, and the progress on the way to it."""
    steps = []
    with Client(server_url) as client:
        return client.decipher(photos[0], language="en", effort="fast", include=["key"], progress=steps.append), steps


class Scripted(BaseHTTPRequestHandler):
    protocol_version = "HTTP/1.1"

    def do_POST(self):
        self.server.seen.append((self.headers, self.rfile.read(int(self.headers.get("Content-Length", 0)))))
        self.close_connection = True
        self.server.script.pop(0)(self)

    do_GET = do_POST

    def log_message(self, *arguments):
        pass

    def start(self, status, headers):
        self.send_response(status)
        for name, value in (headers | {"Connection": "close"}).items():
            self.send_header(name, value)
        self.end_headers()


class Mock(ThreadingHTTPServer):
    """Gives the replies that it was told to, one for each request."""

    def __init__(self):
        super().__init__(("127.0.0.1", 0), Scripted)
        self.url, self.script, self.seen = f"http://127.0.0.1:{self.server_port}", [], []
        self.released = threading.Event()

    def reply(self, status, body, headers=None, missing_bytes=0):
        data = body if isinstance(body, bytes) else json.dumps(body).encode()

        def act(handler):
            handler.start(status, {"Content-Length": str(len(data) + missing_bytes)} | (headers or {}))
            handler.wfile.write(data)

        self.script.append(act)

    def stream(self, *lines, end="properly"):
        def act(handler):
            handler.start(200, {"Content-Type": "application/x-ndjson", "Transfer-Encoding": "chunked"})
            for line in lines:
                data = line if isinstance(line, bytes) else json.dumps(line).encode() + b"\n"
                handler.wfile.write(b"%x\r\n%s\r\n" % (len(data), data))
            if end == "properly":
                handler.wfile.write(b"0\r\n\r\n")
            elif end == "never":
                self.released.wait()

        self.script.append(act)

    def hang_up(self):
        self.script.append(lambda handler: None)

    def say_nothing(self):
        self.script.append(lambda handler: self.released.wait())


@pytest.fixture
def mock():
    with Mock() as server:
        threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
        yield server
        server.released.set()
        server.shutdown()


@pytest.fixture
def waits(monkeypatch):
    """The pauses between attempts, which are noted and not made."""
    noted = []
    monkeypatch.setattr(transport, "sleep", noted.append)
    return noted
