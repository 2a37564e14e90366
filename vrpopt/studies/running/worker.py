"""A process that calls functions for us, and may be killed at any moment.

The pools of `multiprocessing` cannot end one call alone, run the user's script again in each
child, and may not be started inside a Dask worker.
"""

import os
import pickle
import signal
import subprocess
import sys
import threading
import traceback
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from queue import Empty, SimpleQueue
from typing import IO, Any, TypeVar

from vrpopt.problem.errors import InputError, VrpoptError
from vrpopt.problem.validation import figure

Value = TypeVar("Value")

_BOOT = f"import sys; sys.path[:] = sys.argv[1:]; from {__name__} import serve; serve()"
_THREAD_SETTINGS = ("OMP", "OPENBLAS", "MKL", "NUMBA")
_serving = threading.Event()


class CallError(VrpoptError):
    """A call raised an error, crashed its process, or took too long."""


class Worker:
    def __init__(self, threads: int) -> None:
        if _serving.is_set():
            # Each worker would import the module again, and so start another, without end.
            raise InputError(
                "a study was started inside a study's run. If the function's module starts it, "
                'do that under `if __name__ == "__main__":`.'
            )
        self.threads = threads
        self.alive = True
        self._lock = threading.Lock()
        self._replies: SimpleQueue[bytes | None] = SimpleQueue()
        self._process = subprocess.Popen(
            [sys.executable, "-c", _BOOT, *map(os.path.abspath, sys.path)],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            env=os.environ | {f"{name}_NUM_THREADS": str(threads) for name in _THREAD_SETTINGS},
            start_new_session=True,  # out of Ctrl-C's reach, and one group with all that it starts
        )
        _listen(self._process.stdout, self._replies, at_end=lambda: self._replies.put(None))

    def call(self, function: Callable[..., Value], *arguments: object, seconds: float) -> Value:
        with suppress(OSError, ValueError):  # a dead process shows in the reply
            _send(self._process.stdin, (function, arguments))
        try:
            reply = self._replies.get(timeout=min(seconds, threading.TIMEOUT_MAX))
        except Empty:
            self.kill()
            raise CallError(f"it was stopped after {figure(seconds)} s without an answer") from None
        if reply is None:
            self.kill()
            raise CallError(f"its process {_fate(self._process.returncode)}")
        value: Value
        value, error = pickle.loads(reply)
        if error is not None:
            raise CallError(error)
        return value

    def kill(self) -> None:
        with self._lock:
            if self.alive:
                self.alive = False
                _kill_group(self._process.pid)
                self._process.wait()
                assert self._process.stdin is not None
                with suppress(OSError):
                    self._process.stdin.close()


def serve() -> None:
    """Answer calls until the process that started this one is gone."""
    # With Ctrl-C ignored, no solve can end early and pass for a finished run.
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    _serving.set()
    del sys.argv[1:]
    requests, replies = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    # What a user's function reads or prints must not mix with the calls.
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    os.dup2(2, 1)
    sys.stdout = sys.stderr
    calls: SimpleQueue[bytes | None] = SimpleQueue()
    _listen(requests, calls, at_end=lambda: _kill_group(os.getpid()))
    while call := calls.get():
        try:
            function, arguments = pickle.loads(call)
            _send(replies, (function(*arguments), None))
        except BaseException as error:
            _send(replies, (None, explain(error)))


def explain(error: BaseException) -> str:
    """An error in one line, with the place where it arose."""
    if isinstance(error, VrpoptError):
        return str(error).removesuffix(".")
    place = traceback.extract_tb(error.__traceback__)[-1]
    # Code that was sent by value has lost the name of its file.
    file = "" if place.filename.startswith("<") else f"{Path(place.filename).name} "
    return f"{type(error).__name__}: {error} (in {place.name}, {file}line {place.lineno})"


def _send(stream: Any, message: object) -> None:
    # Pickled twice, so that a message that cannot be unpacked leaves the stream in order.
    pickle.dump(pickle.dumps(message), stream)
    stream.flush()


def _listen(
    stream: IO[bytes] | None, messages: SimpleQueue[bytes | None], at_end: Callable[[], None]
) -> None:
    def forward() -> None:
        assert stream is not None
        with stream, suppress(EOFError, pickle.UnpicklingError):
            while True:
                messages.put(pickle.load(stream))
        at_end()

    threading.Thread(target=forward, daemon=True).start()


def _kill_group(leader: int) -> None:
    with suppress(OSError):
        if sys.platform == "win32":
            os.kill(leader, signal.SIGTERM)
        else:
            os.killpg(leader, signal.SIGKILL)


def _fate(status: int) -> str:
    if status >= 0:
        return f"ended with exit status {status}"
    return f"was ended by signal {-status} ({signal.strsignal(-status)})"
