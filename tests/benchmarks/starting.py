"""The command on the sample photo, beside another install of it: python -m tests.benchmarks.starting OURS THEIRS

Each is the path of a `cipherlens` that `pip install .` put in a new environment, as a user has it. An editable install
may lack its bytecode.
"""

import os
import subprocess
import sys
from functools import partial
from tempfile import TemporaryDirectory

from cipherlens.warming import SAMPLE_PHOTO
from tests.benchmarks.cases import in_turns, print_head, print_row, seconds


def reading(command, cache):
    arguments = [command, "decipher", SAMPLE_PHOTO, "--language", "en"]
    environment = os.environ | {"NUMBA_CACHE_DIR": cache, "PYTHONPATH": ""}
    return partial(subprocess.run, arguments, env=environment, capture_output=True, check=True)


def main(ours, theirs):
    with TemporaryDirectory() as our_cache, TemporaryDirectory() as their_cache:
        runs = reading(ours, our_cache), reading(theirs, their_cache)
        first, later = [seconds(run, 1) for run in runs], in_turns(*runs, turns=9)
    print_head("Run", "Seconds", "The other's", "Ratio")
    for name, (own, other) in (("the first, which compiles", first), ("later ones", later)):
        print_row(name, f"{own:.3g}", f"{other:.3g}", f"{own / other:.2f}")


if __name__ == "__main__":
    main(*sys.argv[1:])
