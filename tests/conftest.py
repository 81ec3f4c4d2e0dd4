import os

import pytest

from tests.servers import running_server

os.environ.setdefault("ORT_DISABLE_TELEMETRY", "1")  # some tests import onnxruntime before the library does


@pytest.fixture(scope="session")
def server():
    with running_server() as server:
        yield server


@pytest.fixture(scope="session")
def server_url(server):
    """A real gunicorn with one worker, on a free loopback port."""
    return server.url
