"""Worker processes that threads borrow. Each is kept, as loading the solvers takes seconds."""

import threading
from collections.abc import Callable
from concurrent.futures import CancelledError
from typing import Any, TypeVar

from vrpopt.studies.running.worker import Worker

Value = TypeVar("Value")


class Crew:
    def __init__(self, threads: int) -> None:
        self._threads = threads
        self._idle: list[Worker] = []
        self._hired: list[Worker] = []
        self._closed = False
        self._lock = threading.Lock()

    def run(self, task: Callable[..., Value], *arguments: Any) -> Value:
        """Return `task(worker, *arguments)`, with a worker that no other thread is using."""
        with self._lock:
            self._require_open()
            if not self._idle:
                self._hired.append(Worker(self._threads))
                self._idle.append(self._hired[-1])
            worker = self._idle.pop()
        try:
            return task(worker, *arguments)
        finally:
            with self._lock:
                self._require_open()  # a run that we killed must not pass for one that crashed
                (self._idle.append if worker.alive else self._hired.remove)(worker)

    def close(self) -> None:
        with self._lock:
            self._closed = True
            while self._hired:
                self._hired.pop().kill()

    def _require_open(self) -> None:
        if self._closed:
            raise CancelledError
