"""Gunicorn: one threaded process speaks HTTP, and hands the solving to the pool of workers."""

import math
import os
import resource
import socket
from collections.abc import Callable
from contextlib import suppress
from http import HTTPStatus
from typing import Any

from flask import Flask
from gunicorn.app.base import BaseApplication
from gunicorn.http.errors import LimitRequestHeaders, LimitRequestLine, ParseException
from gunicorn.workers.gthread import ThreadWorker

from ..logs import log, start_logging
from ..settings import Settings
from ..workers.pool import OVERTIME_SECONDS, WorkerPool
from .app import create_app
from .problems import PROBLEM, Problem, internal_error, safe_traceback
from .replies import json_line

_SPARE_THREADS = 64  # for GET requests, and connections that have sent nothing yet


class _HttpProcess(ThreadWorker):
    def set_accept_enabled(self, enabled: bool) -> None:
        """While stopping, new connections are refused and not left waiting, so a proxy tries another replica."""
        super().set_accept_enabled(enabled)
        if not enabled and not self.alive:
            for listener in self.sockets:
                listener.close()

    def handle_quit(self, sig: int, frame: Any) -> None:
        """Ctrl-C brings two signals, on which gunicorn's own handler can deadlock. The workers end by themselves."""
        os._exit(0)

    def handle_error(self, req: Any, client: socket.socket, addr: Any, exc: BaseException) -> None:
        """Gunicorn's own would answer in HTML, and log the query string."""
        if isinstance(exc, LimitRequestLine):
            problem = Problem(414, "limit_exceeded", "The address is over 8,190 bytes. Send options as form fields.")
        elif isinstance(exc, LimitRequestHeaders):
            problem = Problem(431, "limit_exceeded", "The headers are too long or too many. Remove some.")
        elif isinstance(exc, ParseException):
            problem = Problem(400, "bad_request", "This is not valid HTTP. Check the address and the headers.")
        else:
            log("fault", traceback=safe_traceback(exc))
            problem = internal_error()
        log("request", status=problem.status, code=problem.code)
        body = json_line(problem.to_json())
        head = (
            f"HTTP/1.1 {problem.status} {HTTPStatus(problem.status).phrase}\r\n"
            f"Connection: close\r\nContent-Type: {PROBLEM}\r\nContent-Length: {len(body)}\r\n\r\n"
        )
        with suppress(OSError):
            client.sendall(head.encode() + body)


class _Server(BaseApplication):
    def __init__(self, address: str, settings: Settings, on_ready: Callable[[int], None]) -> None:
        self._address, self._settings, self._on_ready = address, settings, on_ready
        self._pool = WorkerPool(settings.workers)
        super().__init__()

    def load_config(self) -> None:
        config = {
            "bind": self._address,
            "workers": 1,
            "worker_class": _HttpProcess,
            "threads": self._settings.most_posts + _SPARE_THREADS,
            "graceful_timeout": math.ceil(self._settings.limits.deadline_seconds) + OVERTIME_SECONDS,
            "timeout": 120,
            "limit_request_line": 8190,
            "loglevel": "warning",
            "control_socket_disable": True,
            "post_worker_init": self._start_workers,
            "worker_exit": lambda arbiter, process: self._pool.stop(),
        }
        for name, value in config.items():
            self.cfg.set(name, value)

    def load(self) -> Flask:
        return create_app(self._settings, self._pool)

    def _start_workers(self, process: _HttpProcess) -> None:
        """Connections wait in the backlog meanwhile, so no request meets a cold worker."""

        def keep_waiting() -> bool:
            process.notify()
            return bool(process.alive)

        self._pool.start(keep_waiting)
        if process.alive:
            self._on_ready(process.sockets[0].getsockname()[1])


def _allow_open_files(count: int) -> None:
    """Each page of each upload is an open file, and the usual soft limit is 1,024 or less."""
    soft, hard = resource.getrlimit(resource.RLIMIT_NOFILE)
    with suppress(ValueError, OSError):
        if 0 < soft < count:
            resource.setrlimit(resource.RLIMIT_NOFILE, (min(count, hard) if hard > 0 else count, hard))


def serve(host: str, port: int, settings: Settings, on_ready: Callable[[int], None]) -> None:
    """`on_ready` gets the port, which matters when any free one (0) was asked for."""
    start_logging()
    _allow_open_files(settings.most_posts * (settings.limits.pages + 50))
    _Server(f"[{host}]:{port}" if ":" in host else f"{host}:{port}", settings, on_ready).run()
