"""One way to compile inner loops.

A first run waits for the compiler, so the loops keep to plain arithmetic and indexing. Each of NumPy's sorts,
reductions and array assignments would add up to a second.
"""

import hashlib
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
from numba.core.caching import FunctionCache
from numba.core.runtime import rtsys
from numba.extending import register_jitable

Function = TypeVar("Function", bound=Callable[..., object])
_ARITHMETIC: dict[str, Any] = {"error_model": "numpy", "fastmath": {"reassoc", "contract", "arcp", "nsz"}}
_digests: dict[int, str] = {}  # of the loops, by their `id`
_loops: list[Any] = []


@cache
def _source(file: str) -> bytes:
    return Path(file).read_bytes()


def _digest(function: Callable[..., object]) -> str:
    """Of its file and this one, and of the loops and numbers that its file imports."""
    values = function.__globals__.values()
    imported = [_digests.get(id(value), value) for value in values if id(value) in _digests or _is_number(value)]
    sources = _source(function.__code__.co_filename) + _source(__file__)
    return hashlib.sha256(sources + repr(imported).encode()).hexdigest()[:8]


def _is_number(value: object) -> bool:
    return isinstance(value, int | float)


class _QuickCache(FunctionCache):
    """Numba's own sets up the whole compiler before it looks for a loop, which is a sixth of a command's time."""

    def load_overload(self, sig: Any, target_context: Any) -> Any:
        rtsys.initialize(target_context)
        with self._guard_against_spurious_io_errors():
            return self._load_overload(sig, target_context)


def _loop(function: Function, allocates: bool) -> Function:
    # Numba's cache watches a function's own file only, and would keep a stale copy of what it calls.
    function.__qualname__ += f"_{(digest := _digest(function))}"
    options: dict[str, Any] = {"nogil": True, "_nrt": allocates, "no_cfunc_wrapper": True}  # no loop is an argument
    loop = numba.njit(**_ARITHMETIC, **options)(function)
    with suppress(RuntimeError):  # neither the package folder nor the user's cache is writable
        loop._cache = (_QuickCache if hasattr(FunctionCache, "_load_overload") else FunctionCache)(function)
    _digests[id(loop)] = digest
    _loops.append(loop)
    return cast(Function, loop)


def compiled(function: Function) -> Function:
    """Loops release the GIL, so other threads work meanwhile. They make no arrays, and so count no references."""
    return _loop(function, allocates=False)


def compiled_allocating(function: Function) -> Function:
    """For a loop that makes arrays, or calls one that does. It is slower to compile and to load."""
    return _loop(function, allocates=True)


def has_cached_new_loops() -> bool:
    """Whether this process has compiled any that the next one will not have to."""
    return any(loop.stats.cache_misses and loop.stats.cache_path for loop in _loops)


def compiled_part(function: Function) -> Function:
    """For what only other loops call. It compiles faster with no way in from Python, where it runs uncompiled."""
    _digests[id(function)] = _digest(function)
    return cast(Function, register_jitable(**_ARITHMETIC)(function))
