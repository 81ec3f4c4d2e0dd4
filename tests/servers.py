"""A real server on loopback, for tests and benchmarks."""

import json
import os
import re
import subprocess
import sys
import tempfile
import time
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

import requests


def wait_for(condition, seconds=120):
    give_up = time.monotonic() + seconds
    while not (value := condition()):
        assert time.monotonic() < give_up, "Gave up waiting."
        time.sleep(0.05)
    return value


@dataclass
class Server:
    process: subprocess.Popen
    folder: Path
    url: str = ""

    @property
    def output(self):
        return (self.folder / "output").read_text()

    def events(self, name, **facts):
        lines = [json.loads(line) for line in re.findall(r"^\{.*\}$", self.output, re.MULTILINE)]
        return [line for line in lines if line["event"] == name and facts.items() <= line.items()]

    def idle_workers(self):
        return requests.get(f"{self.url}/v1/health", timeout=60).json()["workers"]["idle"]


@contextmanager
def running_server(port=0, **settings):
    """Each setting is a variable without its prefix, as in `workers=2`."""
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        (folder / "tmp").mkdir()
        settings = {"workers": 1, "languages": folder / "languages"} | settings
        inherited = {k: v for k, v in os.environ.items() if not k.startswith("CIPHERLENS_") or k.endswith("_THREADS")}
        variables = {f"CIPHERLENS_{key.upper()}": str(value) for key, value in settings.items()}
        with (folder / "output").open("ab") as output:
            process = subprocess.Popen(
                [sys.executable, "-m", "cipherlens_server", "serve", "--port", str(port)],
                stdout=output,
                stderr=output,
                env=inherited | variables | {"TMPDIR": str(folder / "tmp")},
            )
        server = Server(process, folder)

        def ready():
            assert process.poll() is None, server.output
            return re.search(r"Ready at (http://[\d.:]+)", server.output)

        try:
            server.url = wait_for(ready, 900)[1]
            yield server
        finally:
            process.terminate()
            process.wait(400)
