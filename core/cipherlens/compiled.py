"""One way to compile inner loops."""

import hashlib
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, cast

import numba

Function = TypeVar("Function", bound=Callable[..., object])


@cache
def _sources_digest() -> str:
    sources = (path.read_bytes() for path in sorted(Path(__file__).parent.rglob("*.py")))
    return hashlib.sha256(b"".join(source for source in sources if b"\n@compiled" in source)).hexdigest()[:8]


def compiled(function: Function) -> Function:
    """Loops release the GIL, so a server's other threads answer meanwhile."""
    # Numba's cache watches a function's own file only, and would keep a stale copy of what it calls.
    function.__qualname__ += f"_{_sources_digest()}"
    options: dict[str, Any] = {
        "nogil": True,
        "error_model": "numpy",
        "fastmath": {"reassoc", "contract", "arcp", "nsz"},
    }
    try:
        return cast(Function, numba.njit(cache=True, **options)(function))
    except RuntimeError:  # neither the package folder nor the user's cache is writable
        return cast(Function, numba.njit(**options)(function))
