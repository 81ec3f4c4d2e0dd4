import os
import subprocess
import sys

import pytest

COMPILING = """
import os
from cipherlens.compiled import compiled
from cipherlens_server.workers.memory import restart_after_compiling

@compiled
def twice(number):
    return 2 * number

twice(1)
print(os.getpid(), len(twice.stats.cache_misses), flush=True)
restart_after_compiling()
"""

# glibc gives back the top of its heap by itself, so the last array stays.
FRAGMENTING = """
import time
from cipherlens_server.workers.memory import resident_bytes, return_freed_memory_when_crowded

arrays = [b"x" * 100_000 + bytes(1) for _ in range(1000)]
del arrays[:-1]
crowded = resident_bytes() - 50_000_000
return_freed_memory_when_crowded(crowded)
while resident_bytes() > crowded:
    time.sleep(0.01)
print("returned")
"""


def output_of(program, folder):
    (folder / "program.py").write_text(program)
    variables = os.environ | {"NUMBA_CACHE_DIR": str(folder)}
    return subprocess.check_output([sys.executable, folder / "program.py"], env=variables, text=True, timeout=300)


def test_a_process_that_compiled_starts_again_once_and_keeps_its_id(tmp_path):
    first_id, first_compiled, second_id, second_compiled = output_of(COMPILING, tmp_path).split()
    assert (first_id, first_compiled, second_compiled) == (second_id, "1", "0")


@pytest.mark.skipif(sys.platform != "linux", reason="Only glibc keeps freed memory.")
def test_holes_in_the_heap_are_returned_while_work_goes_on(tmp_path):
    assert output_of(FRAGMENTING, tmp_path) == "returned\n"
