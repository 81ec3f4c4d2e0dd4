"""What a worker runs. Pages come and results go by value, so it needs no access to the folder."""

import math
import os
from dataclasses import dataclass, replace
from functools import cache
from typing import Any

import cipherlens
from cipherlens import BadOption, CipherlensError, Limits, NothingToRead, Options, Result
from cipherlens.networks import model_versions

from ..hardships import announce_compiling
from ..settings import read_limits
from ..threads import limit_threads


@dataclass(frozen=True)
class Failure:
    """Returned rather than raised, since Dask logs a task's exception with its arguments."""

    detail: str
    blank: bool = False
    affects_every_page: bool = False


@cache
def _prepared() -> Limits:
    """Once in each worker. There is no deadline, which would make results depend on the machine's load."""
    limit_threads()
    announce_compiling()
    return replace(read_limits(os.environ), deadline_seconds=math.inf)


def _failure(error: CipherlensError) -> Failure:
    return Failure(str(error), isinstance(error, NothingToRead), isinstance(error, BadOption))


def count_glyphs(photo: bytes, options: Options) -> int | Failure:
    try:
        return len(cipherlens.transcribe([photo], replace(options, effort="fast"), limits=_prepared()).segments)
    except CipherlensError as error:
        return _failure(error)


def find_key(photos: list[bytes], options: Options) -> Result | Failure:
    try:
        return cipherlens.decipher(photos, replace(options, include=("key",)), limits=_prepared())
    except CipherlensError as error:
        return _failure(error)


def read_page(photo: bytes, options: Options, models: dict[str, str]) -> dict[str, Any] | Failure:
    if model_versions() != models:
        detail = "A worker has other models than this machine. Install the same release of cipherlens everywhere."
        return Failure(detail, affects_every_page=True)
    try:
        return cipherlens.result_to_json(cipherlens.decipher([photo], options, limits=_prepared()))
    except CipherlensError as error:
        return _failure(error)
