import json
import os
import subprocess
import sys
from contextlib import contextmanager
from dataclasses import dataclass

import numpy as np
import pytest
from click.testing import CliRunner
from distributed import Client
from rapidfuzz.distance import Levenshtein

import cipherlens
from cipherlens_export.sample import SAMPLE_TEXT, sample_hand
from cipherlens_export.synthetic.ciphers import encipher
from cipherlens_export.synthetic.photos import encoded, scanned, write_pages
from cipherlens_export.synthetic.writing import WORD_GAP
from cipherlens_server.cli import main

LOOPBACK = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]


@dataclass
class Leaf:
    png: bytes
    letters: str

    def error(self, result_file):
        plaintext = json.loads(result_file.read_text())["plaintext"]
        return Levenshtein.distance("".join(plaintext.split()), self.letters) / len(self.letters)


@pytest.fixture(scope="session")
def write_leaves():
    def write(text=SAMPLE_TEXT, scramble="", rows=5):
        rng = np.random.default_rng(0)
        cipher = encipher(text, rng, scramble=scramble)
        return [
            Leaf(encoded(scanned(page, rng)), "".join(cipher.meanings[t] for t in page.tokens if t != WORD_GAP))
            for page in write_pages(cipher.tokens, sample_hand(), rng, width=900, rows=rows)
        ]

    return write


@pytest.fixture(scope="session")
def leaves(write_leaves):
    """Six pages of one cipher, each of about 80 glyphs."""
    return write_leaves()


@pytest.fixture(scope="session")
def key_file(leaves, tmp_path_factory):
    options = cipherlens.Options(language="en", effort="fast", include=("key",))
    result = cipherlens.decipher([leaf.png for leaf in leaves], options)
    path = tmp_path_factory.mktemp("key") / "key.json"
    path.write_text(json.dumps(cipherlens.key_to_json(result.key)))
    return path


@pytest.fixture(scope="session")
def dask_process(tmp_path_factory):
    @contextmanager
    def start(*arguments):
        process = subprocess.Popen(
            [sys.executable, "-m", "dask", *map(str, arguments), *LOOPBACK],
            cwd=tmp_path_factory.mktemp("dask"),
            env=os.environ | {"CIPHERLENS_THREADS": "1"},
            stderr=subprocess.DEVNULL,
        )
        try:
            yield process
        finally:
            process.kill()
            process.wait()

    return start


@pytest.fixture(scope="package")
def cluster(dask_process, tmp_path_factory):
    """A client of a real scheduler with one worker, each in a process of its own."""
    file = tmp_path_factory.mktemp("scheduler") / "address.json"
    with (
        dask_process("scheduler", "--port", 0, "--scheduler-file", file),
        dask_process("worker", "--scheduler-file", file, "--nthreads", 1, "--no-nanny", "--name", "steady"),
        Client(scheduler_file=str(file), set_as_default=False, timeout=120) as client,
    ):
        client.wait_for_workers(1, timeout=120)
        yield client


@pytest.fixture
def run(cluster, tmp_path):
    """Runs the command on tmp_path."""

    def invoke(*arguments):
        common = ["batch", tmp_path, "--language", "en", "--effort", "fast", "--scheduler", cluster.scheduler.address]
        return CliRunner().invoke(main, [*map(str, [*common, *arguments])], catch_exceptions=False)

    return invoke
