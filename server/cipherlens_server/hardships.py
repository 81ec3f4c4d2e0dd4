"""What a user is told when the machine, and not the input, holds the work up."""

import errno
import re
import sys
from functools import cache

# OpenCV, ONNX Runtime, C++ and the loader of shared libraries say it only in words.
_NO_MEMORY = re.compile(
    r"Insufficient memory|Failed to allocate|bad[_ ]alloc|failed to map segment|Cannot allocate", re.I
)
_COMPILING = "Compiling the inner loops. This happens once on each machine, and takes about ten seconds."


def is_out_of_memory(error: BaseException) -> bool:
    if isinstance(error, MemoryError) or (isinstance(error, OSError) and error.errno == errno.ENOMEM):
        return True
    return bool(_NO_MEMORY.search(str(error)))


@cache
def announce_compiling() -> None:
    """From now on, the first loop that is not in Numba's cache brings a line on standard error."""
    from numba.core import event  # these two are slow to load, and `--help` needs neither
    from tqdm import tqdm

    class Herald(event.Listener):
        has_spoken = False

        def on_start(self, started: event.Event) -> None:
            if not self.has_spoken:
                self.has_spoken = True
                tqdm.write(_COMPILING, file=sys.stderr)

        def on_end(self, ended: event.Event) -> None:
            pass

    event.register("numba:compile", Herald())
