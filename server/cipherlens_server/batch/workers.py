"""The Dask cluster, and the way pages pass through it."""

import logging
import os
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import CancelledError
from contextlib import ExitStack, contextmanager
from typing import Any, TypeVar

import dask
import distributed
from dask.system import CPU_COUNT
from distributed.system import MEMORY_LIMIT

from cipherlens import CipherlensError

from ..hardships import is_out_of_memory
from ..threads import ONE_BLAS_THREAD
from .folder import Page
from .splitting import page_bytes
from .tasks import Failure

Answer = TypeVar("Answer")
_PAGES_A_THREAD = 2  # one being read and one waiting
_WORKER_BYTES = 1_500_000_000
_POLL_SECONDS = 2  # how soon a worker that joins is given pages
_SETTINGS = {"distributed.admin.large-graph-warning-threshold": "10GB"}  # a page is meant to travel in its task
# The command hears it and closes the cluster; each worker would print a traceback.
_IGNORE_CTRL_C = "import signal\nsignal.signal(signal.SIGINT, signal.SIG_IGN)\n"
_LOST = "The connection to the scheduler was lost. Finished pages are kept: run the command again to go on."


class Workers:
    """Starts on first use, so that a finished folder costs no cluster."""

    def __init__(self, connect: Callable[[], distributed.Client], say: Callable[[str], None]) -> None:
        self._connect, self._say = connect, say
        self._client: distributed.Client | None = None
        self._waiting = False

    @property
    def client(self) -> distributed.Client:
        self._client = self._client or self._connect()
        return self._client

    def call(self, task: Callable[..., Answer | Failure], *arguments: Any) -> Answer | Failure:
        future = self._submit(task, *arguments)
        while not self._finished([future]):
            self._room()
        return _answer(future)

    def each(
        self, task: Callable[..., Answer | Failure], pages: Iterable[Page], *arguments: Any
    ) -> Iterator[tuple[Page, Answer | Failure]]:
        """In order of completion. A page is loaded only when a worker is nearly ready for it."""
        in_flight: dict[distributed.Future, Page] = {}

        def collect() -> Iterator[tuple[Page, Answer | Failure]]:
            for future in self._finished(list(in_flight)):
                yield in_flight.pop(future), _answer(future)

        for page in pages:
            while in_flight and len(in_flight) >= self._room():
                yield from collect()
            try:
                photo = page_bytes(page)
            except CipherlensError as error:
                yield page, Failure(str(error))
            else:
                in_flight[self._submit(task, photo, *arguments)] = page
        while in_flight:
            self._room()
            yield from collect()

    def _submit(self, task: Callable[..., Any], *arguments: Any) -> distributed.Future:
        client = self.client
        with _scheduler_errors(client):
            # Not scattered: the scheduler keeps the arguments, and can hand a dead worker's page to another.
            return client.submit(task, *arguments, pure=False)

    def _finished(self, futures: list[distributed.Future]) -> set[distributed.Future]:
        with _scheduler_errors(self.client):
            try:
                return distributed.wait(futures, _POLL_SECONDS, "FIRST_COMPLETED").done
            except TimeoutError:
                return set()

    def _room(self) -> int:
        """How many pages may be in flight. Tells the user when nobody is there to read them."""
        with _scheduler_errors(self.client):
            threads = sum(self.client.nthreads().values())
        if not threads and not self._waiting:
            self._say("The scheduler has no workers. Waiting for one to join.")
        self._waiting = not threads
        return _PAGES_A_THREAD * max(threads, 1)


@contextmanager
def open_workers(scheduler: str | None, processes: int | None, say: Callable[[str], None]) -> Iterator[Workers]:
    logging.getLogger("distributed.client").setLevel(logging.CRITICAL)  # a lost scheduler is told in our own words
    with dask.config.set(_SETTINGS), ExitStack() as stack:

        def connect() -> distributed.Client:
            address = scheduler or stack.enter_context(_local_cluster(processes)).scheduler_address
            try:
                return stack.enter_context(distributed.Client(address))
            except (OSError, ValueError) as error:
                raise CipherlensError(
                    f"No Dask scheduler answers at {address} ({error}). Start one, or leave out --scheduler."
                ) from error

        yield Workers(connect, say)


def _local_cluster(processes: int | None) -> distributed.LocalCluster:
    return distributed.LocalCluster(
        n_workers=processes or max(1, min(CPU_COUNT, MEMORY_LIMIT // _WORKER_BYTES)),
        threads_per_worker=1,
        host="127.0.0.1",
        dashboard_address=None,
        scheduler_kwargs={"dashboard": False, "dashboard_address": "127.0.0.1:0"},  # Dask always opens a status port
        memory_limit=0,  # near a limit Dask pauses a worker for good, having nothing to spill
        preload=[_IGNORE_CTRL_C],
        silence_logs=logging.CRITICAL,
        env=ONE_BLAS_THREAD | {"CIPHERLENS_THREADS": os.environ.get("CIPHERLENS_THREADS") or "1"},
    )


@contextmanager
def _scheduler_errors(client: distributed.Client) -> Iterator[None]:
    try:
        yield
    except Exception as error:
        if isinstance(error, OSError | CancelledError) or client.status != "running":
            raise CipherlensError(_LOST) from error
        raise


def _answer(future: distributed.Future) -> Any:
    try:
        answer = future.result()
    except CancelledError as error:
        raise CipherlensError(_LOST) from error
    except distributed.KilledWorker:
        return Failure("Every worker that took it died, perhaps for lack of memory. Try fewer workers.")
    except Exception as error:  # a bug that one page sets off must not cost the others
        if is_out_of_memory(error):
            return Failure("There was too little memory for it. Try fewer workers.")
        return Failure(f"Unexpected {type(error).__name__}: {error}")
    finally:
        future.release()
    if isinstance(answer, Failure) and answer.affects_every_page:
        raise CipherlensError(answer.detail)
    return answer
