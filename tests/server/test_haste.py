import subprocess
import sys

import pytest


@pytest.mark.parametrize(("status", "cleared_up"), [(0, ""), (3, " cleared up")])
def test_a_short_life_keeps_its_output_and_its_status(status, cleared_up):
    program = (
        "import atexit, sys; from cipherlens_server.cli.haste import short_life\n"
        "atexit.register(print, ' cleared up', end='')\n"
        f"with short_life(): print('read', end=''); sys.exit({status})"
    )
    ended = subprocess.run([sys.executable, "-c", program], capture_output=True, text=True, check=False)
    assert (ended.returncode, ended.stdout) == (status, "read" + cleared_up)
