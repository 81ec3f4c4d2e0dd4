"""Keep a worker's resident memory near to what it really uses."""

import ctypes
import mmap
import os
import sys
import time
from pathlib import Path
from threading import Thread

from cipherlens.compiled import has_cached_new_loops
from cipherlens.segmentation.maps import free_segmenter_memory

_CROWDED = 750 * 2**20  # resident bytes. Below this, fetching the same memory again and again would only cost time.
_WATCH_SECONDS = 0.02
_STATISTICS = Path("/proc/self/statm")
_RESTARTED = "--restarted"
_trim = getattr(ctypes.CDLL(None), "malloc_trim", None)


def return_freed_memory() -> None:
    """glibc keeps what is freed, so one large request would swell the worker for good."""
    if _trim:
        _trim(0)


def resident_bytes() -> int:
    return int(_STATISTICS.read_bytes().split()[1]) * mmap.PAGESIZE


def return_freed_memory_when_crowded(crowded: int = _CROWDED) -> None:
    """From now on. Within one large page, the holes in the heap come to over 100 MB."""

    def watch() -> None:
        while True:
            time.sleep(_WATCH_SECONDS)
            if resident_bytes() > crowded:
                free_segmenter_memory()
                return_freed_memory()

    if _trim and _STATISTICS.exists():
        Thread(target=watch, daemon=True).start()


def restart_after_compiling() -> None:
    """The compiler would keep 100 MB. The process keeps its id and descriptors, and finds the loops in the cache."""
    if has_cached_new_loops() and _RESTARTED not in sys.argv:
        os.execv(sys.executable, [*sys.orig_argv, _RESTARTED])
