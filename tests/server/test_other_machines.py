"""The commands where something is lacking: the Unix modules, the heavy dependencies, compiled loops or memory."""

import os
import subprocess
import sys
import tomllib
from pathlib import Path

import cv2
import pytest
from click.testing import CliRunner

import cipherlens
from cipherlens.warming import SAMPLE_PHOTO
from cipherlens_server.cli import main

ROOT = Path(__file__).parents[2]
WITHOUT_UNIX = """
import os, select, sys
sys.modules.update(dict.fromkeys(["fcntl", "grp", "gunicorn", "pwd", "resource", "termios"]))
del os.fork, os.pread, select.poll
from cipherlens_server.cli import main
main()
"""


def python(program, *arguments, **variables):
    command = [sys.executable, "-c", program, *arguments]
    return subprocess.run(command, capture_output=True, text=True, env=os.environ | variables)


def test_decipher_needs_nothing_of_unix():
    done = python(WITHOUT_UNIX, "decipher", SAMPLE_PHOTO, "--language", "en", "--effort", "fast")
    assert "dear brother" in done.stdout, done.stderr


def test_serve_says_what_to_do_without_gunicorn():
    done = python(WITHOUT_UNIX, "serve", "--port", "0")
    assert (done.returncode, "WSL or Docker" in done.stderr, "Traceback" in done.stderr) == (1, True, False)


def test_the_client_imports_only_what_it_declares():
    client, whole = (
        tomllib.loads((folder / "pyproject.toml").read_text("utf-8"))["project"]
        for folder in (ROOT / "clients/python", ROOT)
    )
    assert client["version"] == whole["version"] and set(client["dependencies"]) <= set(whole["dependencies"])
    program = "import sys, click, requests; old = set(sys.modules); import cipherlens_client.cli; "
    loaded = python(program + "print(*{name.split('.')[0] for name in set(sys.modules) - old})").stdout.split()
    assert set(loaded) - sys.stdlib_module_names - {"click"} == {"cipherlens_client"}


def test_compiling_is_announced_once():
    program = "import numba; from cipherlens_server.hardships import announce_compiling; announce_compiling(); "
    done = python(program + "numba.njit(lambda: 1)(); numba.njit(lambda: 2)()")
    assert done.stderr.count("Compiling") == 1


@pytest.mark.parametrize("fault", [MemoryError(), cv2.error("(-4:Insufficient memory) Failed to allocate 9 bytes")])
def test_too_little_memory_is_a_message(monkeypatch, fault):
    def decipher(*arguments, **options):
        raise fault

    monkeypatch.setattr(cipherlens, "decipher", decipher)
    outcome = CliRunner().invoke(main, ["decipher", str(SAMPLE_PHOTO)])
    assert (outcome.exit_code, "too little memory" in outcome.stderr) == (1, True)


def test_a_second_run_compiles_nothing(tmp_path):
    program = "import numpy; from cipherlens_server.hardships import announce_compiling; announce_compiling(); "
    program += "from cipherlens.segmentation.peaks import peaks; print(*peaks(numpy.array([0, 2, 0, 0, 0, 3, 0]), 1))"
    runs = [python(program, NUMBA_CACHE_DIR=str(tmp_path)) for _ in range(2)]
    assert [(run.stdout.split(), "Compiling" in run.stderr) for run in runs] == [
        (["1", "5"], True),
        (["1", "5"], False),
    ]
