"""One way to compile inner loops.

A first run waits for the compiler, so the loops keep to plain arithmetic and indexing. Each of NumPy's sorts,
reductions and array assignments would add up to a second.
"""

import hashlib
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
from numba.extending import register_jitable

Function = TypeVar("Function", bound=Callable[..., object])
_ARITHMETIC: dict[str, Any] = {"error_model": "numpy", "fastmath": {"reassoc", "contract", "arcp", "nsz"}}
_digests: dict[int, str] = {}  # of the loops, by their `id`


@cache
def _source(file: str) -> bytes:
    return Path(file).read_bytes()


def _digest(function: Callable[..., object]) -> str:
    """Of its file, and of the loops and numbers that the file imports."""
    values = function.__globals__.values()
    imported = [_digests.get(id(value), value) for value in values if id(value) in _digests or _is_number(value)]
    return hashlib.sha256(_source(function.__code__.co_filename) + repr(imported).encode()).hexdigest()[:8]


def _is_number(value: object) -> bool:
    return isinstance(value, int | float)


def compiled(function: Function) -> Function:
    """Loops release the GIL, so other threads work meanwhile."""
    # Numba's cache watches a function's own file only, and would keep a stale copy of what it calls.
    function.__qualname__ += f"_{(digest := _digest(function))}"
    options: dict[str, Any] = {**_ARITHMETIC, "nogil": True, "no_cfunc_wrapper": True}  # no loop is an argument
    try:
        loop = numba.njit(cache=True, **options)(function)
    except RuntimeError:  # neither the package folder nor the user's cache is writable
        loop = numba.njit(**options)(function)
    _digests[id(loop)] = digest
    return cast(Function, loop)


def compiled_part(function: Function) -> Function:
    """For what only other loops call. It compiles faster with no way in from Python, where it runs uncompiled."""
    _digests[id(function)] = _digest(function)
    return cast(Function, register_jitable(**_ARITHMETIC)(function))
