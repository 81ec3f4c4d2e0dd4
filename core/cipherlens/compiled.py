"""One way to compile inner loops."""

import hashlib
from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
from numba.extending import is_jitted

Function = TypeVar("Function", bound=Callable[..., object])


def _digest(function: Callable[..., object]) -> str:
    """Of its file, and of the loops and numbers that the file imports."""
    imported = [
        value.__qualname__ if is_jitted(value) else value
        for value in function.__globals__.values()
        if is_jitted(value) or isinstance(value, int | float)
    ]
    return hashlib.sha256(Path(function.__code__.co_filename).read_bytes() + repr(imported).encode()).hexdigest()[:8]


def compiled(function: Function) -> Function:
    """Loops release the GIL, so a server's other threads answer meanwhile."""
    # Numba's cache watches a function's own file only, and would keep a stale copy of what it calls.
    function.__qualname__ += f"_{_digest(function)}"
    options: dict[str, Any] = {
        "nogil": True,
        "error_model": "numpy",
        "fastmath": {"reassoc", "contract", "arcp", "nsz"},
        "no_cfunc_wrapper": True,  # no loop is passed as an argument, and the wrapper takes time to compile
    }
    try:
        return cast(Function, numba.njit(cache=True, **options)(function))
    except RuntimeError:  # neither the package folder nor the user's cache is writable
        return cast(Function, numba.njit(**options)(function))
