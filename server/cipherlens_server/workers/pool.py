"""Keeps the workers running, and lends each to one request at a time."""

import os
import subprocess
import sys
import time
from collections.abc import Callable, Generator, Iterable
from contextlib import suppress
from dataclasses import dataclass
from multiprocessing import Pipe
from multiprocessing.connection import Connection
from multiprocessing.reduction import send_handle
from threading import Condition, Event, Thread
from typing import Literal

from cipherlens import Progress

from ..http.problems import Problem, busy
from ..logs import log
from ..threads import ONE_BLAS_THREAD
from .messages import CANCEL, READY, Job, Outcome

OVERTIME_SECONDS = 60  # past the deadline, after which a worker is taken to be stuck
_POLL_SECONDS = 0.1
_NOTICE_SECONDS = 0.5  # long enough to notice that an earlier request's client has gone
_CANCEL_SECONDS = 5
_COMEBACK_SECONDS = 60  # the longest wait for a worker that is being cancelled or replaced
_RESTART_PAUSE_SECONDS = 2


@dataclass(eq=False)
class _Worker:
    process: subprocess.Popen[bytes]
    connection: Connection
    state: Literal["idle", "busy", "cancelling"] = "idle"


class WorkerPool:
    def __init__(self, size: int) -> None:
        self.size = size
        self._workers: list[_Worker] = []  # those that are warm and alive
        self._processes: set[subprocess.Popen[bytes]] = set()
        self._changed = Condition()
        self._first_tried, self._stopping = Event(), Event()
        self._started = self._failed = False

    def start(self, keep_waiting: Callable[[], bool] = lambda: True) -> None:
        """Returns when every worker is warm, or when `keep_waiting` says no."""
        for number in range(self.size):
            Thread(target=self._keep_one_running, args=(number == 0,), daemon=True).start()
        with self._changed:
            while len(self._workers) < self.size and keep_waiting():
                if self._failed:
                    raise RuntimeError("A worker could not start. Its error is in the log above.")
                self._changed.wait(0.5)
        self._started = True

    def stop(self) -> None:
        self._stopping.set()
        for process in list(self._processes):
            process.kill()
            process.wait()

    def counts(self) -> dict[str, int]:
        with self._changed:
            return {"total": self.size, "idle": sum(worker.state == "idle" for worker in self._workers)}

    def run(
        self, job: Job, photos: Iterable[int], client_gone: Callable[[], bool]
    ) -> Generator[Progress | Outcome, None, None]:
        """`photos` are file descriptors. Yields progress, and last the outcome; closing it cancels the job."""
        if (worker := self._borrow()) is None:
            yield busy("Every worker is busy.")
            return
        log("started", id=job.request_id, worker=worker.process.pid)
        answer = None
        try:
            answer = yield from _exchange(worker, job, photos, client_gone)
            outcome = _unfinished(client_gone()) if answer is None else answer
        except (EOFError, OSError):
            worker.process.kill()
            outcome = Problem(500, "worker_lost", "The worker died on this request. Try again, or send fewer pages.")
        finally:
            # Before the answer is sent, so that the client's next request finds the worker free.
            self._set_state(worker, "cancelling" if answer is None else "idle")
            if answer is None:
                Thread(target=self._cancel, args=(worker,), daemon=True).start()
        yield outcome

    def _borrow(self) -> _Worker | None:
        asked = time.monotonic()
        with self._changed:
            while True:
                alive = [worker for worker in self._workers if not _has_ended(worker)]
                if idle := next((worker for worker in alive if worker.state == "idle"), None):
                    idle.state = "busy"
                    return idle
                all_busy = sum(worker.state == "busy" for worker in alive) == self.size
                if time.monotonic() - asked > (_NOTICE_SECONDS if all_busy else _COMEBACK_SECONDS):
                    return None
                self._changed.wait(_POLL_SECONDS)

    def _set_state(self, worker: _Worker, state: Literal["idle", "cancelling"]) -> None:
        with self._changed:
            worker.state = state
            self._changed.notify_all()

    def _cancel(self, worker: _Worker) -> None:
        give_up = time.monotonic() + _CANCEL_SECONDS
        with suppress(EOFError, OSError):
            worker.connection.send(CANCEL)
            while worker.connection.poll(max(give_up - time.monotonic(), 0)):
                if not isinstance(worker.connection.recv(), Progress):
                    self._set_state(worker, "idle")
                    return
        worker.process.kill()

    def _keep_one_running(self, first: bool) -> None:
        if not first:
            self._first_tried.wait()  # the first compiles the inner loops, and the others load them from its cache
        while not self._stopping.is_set():
            try:
                self._run_one()
            except (EOFError, OSError) as error:
                if not self._stopping.is_set():
                    log("worker_failed", error=type(error).__name__)
                if not self._started:
                    self._failed = True
                    return
                self._stopping.wait(_RESTART_PAUSE_SECONDS)

    def _run_one(self) -> None:
        ours, theirs = Pipe()
        with theirs:
            # -P keeps the working folder off the path.
            command = [sys.executable, "-P", "-m", __package__, str(theirs.fileno())]
            process = subprocess.Popen(
                command, stdin=subprocess.DEVNULL, pass_fds=[theirs.fileno()], env=os.environ | ONE_BLAS_THREAD
            )
        self._processes.add(process)
        worker = _Worker(process, ours)
        try:
            if ours.recv() == READY:
                log("worker_ready", worker=process.pid)
                self._first_tried.set()
                with self._changed:
                    self._workers.append(worker)
                    self._changed.notify_all()
        finally:
            status = process.wait()
            self._processes.discard(process)
        with self._changed:
            self._workers.remove(worker)
        if not self._stopping.is_set():
            log("worker_ended", worker=process.pid, status=status)


def _has_ended(worker: _Worker) -> bool:
    """An idle worker says nothing, so anything to read is the end of its connection."""
    return worker.process.returncode is not None or (worker.state == "idle" and worker.connection.poll())


def _exchange(
    worker: _Worker, job: Job, photos: Iterable[int], client_gone: Callable[[], bool]
) -> Generator[Progress, None, Outcome | None]:
    worker.connection.send(job)
    for photo in photos:
        send_handle(worker.connection, photo, worker.process.pid)
    give_up = time.monotonic() + job.limits.deadline_seconds + OVERTIME_SECONDS
    while time.monotonic() < give_up and not client_gone():
        if worker.connection.poll(_POLL_SECONDS):
            if not isinstance(message := worker.connection.recv(), Progress):
                return message
            yield message
    return None


def _unfinished(client_gone: bool) -> Problem:
    if client_gone:
        return Problem(400, "client_gone", "The client closed its connection. Keep it open until the answer comes.")
    return Problem(504, "deadline_exceeded", "There was no reading by the deadline. Send fewer or smaller pages.")
