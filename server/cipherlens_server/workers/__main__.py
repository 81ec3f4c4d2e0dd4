"""A worker process. Its first argument is the descriptor of its connection to the pool."""

import gc
import os
import signal
import sys
from collections.abc import Sequence
from multiprocessing.connection import Connection
from multiprocessing.reduction import recv_handle
from queue import SimpleQueue
from threading import Event, Thread
from typing import Any

import cipherlens
from cipherlens import CipherlensError, Progress

from ..hardships import is_out_of_memory
from ..http.problems import Problem, from_library, internal_error, safe_traceback
from ..logs import log, start_logging
from ..threads import limit_threads
from .memory import restart_after_compiling, return_freed_memory, return_freed_memory_when_crowded
from .messages import CANCEL, READY, Job, Outcome
from .page_image import page_image


class _Photos(Sequence[bytes]):
    """Each is read when it is needed, so that a long upload is never in memory at once."""

    def __init__(self, descriptors: list[int]) -> None:
        self._descriptors = descriptors

    def __len__(self) -> int:
        return len(self._descriptors)

    def __getitem__(self, index: Any) -> Any:
        if isinstance(index, slice):
            return _Photos(self._descriptors[index])
        descriptor = self._descriptors[index]
        return os.pread(descriptor, os.fstat(descriptor).st_size, 0)

    def close(self) -> None:
        for descriptor in self._descriptors:
            os.close(descriptor)


Work = tuple[Job, _Photos, Event]


class _Cancelled(BaseException):
    """Not an Exception, so that nothing in the library takes it for a fault."""


def _listen(pool: Connection, work: SimpleQueue[Work]) -> None:
    cancelled = Event()
    try:
        while True:
            if (message := pool.recv()) == CANCEL:
                cancelled.set()
            else:
                cancelled = Event()
                work.put((message, _Photos([recv_handle(pool) for _ in range(message.photos)]), cancelled))
    finally:
        os._exit(0)  # a worker never outlives its pool, even in the middle of a job


def _outcome(pool: Connection, job: Job, photos: _Photos, cancelled: Event) -> Outcome:
    def report(progress: Progress) -> None:
        if cancelled.is_set():
            raise _Cancelled
        pool.send(progress)

    source = job.ciphertext if job.task == "decipher_text" else photos
    try:
        if job.task == "page_image":
            return page_image(photos[0], job.page, job.max_side, job.limits)
        result = getattr(cipherlens, job.task)(source, job.options, limits=job.limits, progress=report)
        return cipherlens.result_to_json(result)
    except _Cancelled:
        return {}
    except CipherlensError as error:
        return from_library(error)
    except Exception as error:
        if is_out_of_memory(error):
            detail = "The server has too little memory for this. Send fewer or smaller pages."
            return Problem(413, "out_of_memory", detail)
        log("fault", id=job.request_id, traceback=safe_traceback(error))
        return internal_error()
    finally:
        photos.close()


def main() -> None:
    # Ctrl-C and service managers signal every process; the pool ends its workers when the requests are done.
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    signal.signal(signal.SIGTERM, signal.SIG_IGN)
    start_logging()
    limit_threads()
    pool = Connection(int(sys.argv[1]))
    work: SimpleQueue[Work] = SimpleQueue()
    Thread(target=_listen, args=(pool, work), daemon=True).start()
    cipherlens.warm_up()
    restart_after_compiling()
    gc.freeze()  # the collector would go through the libraries and models again and again
    return_freed_memory_when_crowded()
    pool.send(READY)
    while True:
        return_freed_memory()
        pool.send(_outcome(pool, *work.get()))


if __name__ == "__main__":
    main()
