"""The threads of one request. No answer may depend on how many there are."""

import os
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from functools import cache, partial
from itertools import chain
from typing import TypeVar

Item = TypeVar("Item")


def thread_count() -> int:
    """CIPHERLENS_THREADS, or up to four of the cores."""
    return max(1, int(os.environ.get("CIPHERLENS_THREADS") or min(os.cpu_count() or 1, 4)))


@cache
def _helpers(count: int, process: int) -> ThreadPoolExecutor:
    """Threads do not survive a fork, so each process has its own."""
    return ThreadPoolExecutor(count, "cipherlens")


def side_by_side(jobs: Sequence[Callable[[], Item]]) -> Iterator[Item]:
    """The jobs must not share random numbers, nor change what another reads. One thread runs only those asked for."""
    if len(jobs) < 2 or (threads := thread_count()) < 2:
        return (job() for job in jobs)
    others = [_helpers(threads - 1, os.getpid()).submit(job) for job in jobs[1:]]
    return chain([jobs[0]()], (other.result() for other in others))


def all_side_by_side(jobs: Sequence[Callable[[], Item]]) -> list[Item]:
    """The same for many jobs that are all needed, shared evenly among the threads."""
    size = max(-(-len(jobs) // thread_count()), 1)
    shares = [partial(_in_turn, jobs[start : start + size]) for start in range(0, len(jobs), size)]
    return list(chain.from_iterable(side_by_side(shares)))


def _in_turn(jobs: Sequence[Callable[[], Item]]) -> list[Item]:
    return [job() for job in jobs]


def in_pairs(items: list[Item]) -> list[list[Item]]:
    """A search that may stop early takes its steps two at a time, however many threads there are."""
    return [items[start : start + 2] for start in range(0, len(items), 2)]
