"""What a short-lived command may skip, or do early. Each of these saves about a twentieth of the time for one page."""

import ctypes
import gc
import os
import platform
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress

_TRIM_THRESHOLD, _MMAP_THRESHOLD, _ARENA_MAX = -1, -3, -8  # see mallopt(3)


@contextmanager
def loading() -> Iterator[None]:
    """Imports make many objects and no garbage, so none is looked for among them, now or later."""
    gc.disable()
    try:
        yield
    finally:
        gc.freeze()
        gc.enable()


def load_ahead(language: str) -> threading.Thread:
    """Build a named language's tables on another core, while the photos are being cut."""
    from cipherlens.language.catalogue import find_language, load_model, load_words
    from cipherlens.threads import thread_count

    def load() -> None:
        with suppress(Exception):  # 'auto' is no language, and the reading reports any other fault itself
            code = find_language(language).code
            for spaced in (True, False):
                load_model(code, spaced)
            load_words(code)

    thread = threading.Thread(target=load if thread_count() > 1 else None)
    thread.start()
    return thread


@contextmanager
def short_life() -> Iterator[None]:
    """For a whole process that has no children, and closes its files: after a success, it ends with no clearing up."""
    if sys.platform == "linux" and platform.libc_ver()[0] == "glibc":  # which would give back and refetch every array
        for setting, value in ((_TRIM_THRESHOLD, 2**28), (_MMAP_THRESHOLD, 2**25), (_ARENA_MAX, 1)):
            ctypes.CDLL(None).mallopt(setting, value)
    try:
        yield
    except SystemExit as ending:
        if ending.code:
            raise
        sys.stdout.flush()
        sys.stderr.flush()
        os._exit(0)
