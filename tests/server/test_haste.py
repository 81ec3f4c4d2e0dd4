import subprocess
import sys

import pytest

from cipherlens.language import catalogue
from cipherlens_server.cli.haste import load_ahead


@pytest.mark.parametrize(("status", "cleared_up"), [(0, ""), (3, " cleared up")])
def test_a_short_life_keeps_its_output_and_its_status(status, cleared_up):
    program = (
        "import atexit, sys; from cipherlens_server.cli.haste import short_life\n"
        "atexit.register(print, ' cleared up', end='')\n"
        f"with short_life(): print('read', end=''); sys.exit({status})"
    )
    ended = subprocess.run([sys.executable, "-c", program], capture_output=True, text=True, check=False)
    assert (ended.returncode, ended.stdout) == (status, "read" + cleared_up)


@pytest.mark.parametrize(("language", "threads", "tables"), [("Latin", 2, 2), ("la", 1, 0), ("auto", 2, 0)])
def test_a_named_language_is_loaded_ahead_where_there_is_a_core_for_it(monkeypatch, language, threads, tables):
    monkeypatch.setenv("CIPHERLENS_THREADS", str(threads))
    catalogue.forget_large_models()
    load_ahead(language).join()
    assert catalogue._load_full.cache_info().currsize == tables
