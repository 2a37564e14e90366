"""Run a solver's blocking call beside the main thread, which alone can notice Ctrl-C."""

import threading
import time
from collections.abc import Callable
from typing import TypeVar

Value = TypeVar("Value")

_POLL_SECONDS = 0.02
_PATIENCE_SECONDS = 0.3
_THREAD_NAME = "vrpopt-solver"


def run_watched(
    work: Callable[[], Value],
    should_stop: Callable[[], bool],
    stop: Callable[[], object],
    leave: Callable[[], object] = bool,
) -> Value:
    """Return `work()`, calling `stop()` again and again from when `should_stop()` holds.

    Solvers have steps that take seconds and cannot be cut short. Once one is slow to stop, `leave`
    is called too, and may raise. The solver then ends its step alone, and must not be used again.
    """
    values: list[Value] = []
    errors: list[BaseException] = []
    done = threading.Event()

    def target() -> None:
        try:
            values.append(work())
        except BaseException as error:
            errors.append(error)
        finally:
            done.set()

    thread = threading.Thread(target=target, name=_THREAD_NAME)
    thread.start()
    try:
        while not done.wait(_POLL_SECONDS) and not should_stop():
            pass
    finally:
        # The solver is stopped even when a second Ctrl-C raises above.
        patient_until = time.perf_counter() + _PATIENCE_SECONDS
        while not done.is_set():
            stop()
            if not done.wait(_POLL_SECONDS) and time.perf_counter() > patient_until:
                leave()
        thread.join()
    if errors:
        raise errors.pop()  # left in the list, it would keep its own traceback's frames alive
    return values[0]


def solver_is_running() -> bool:
    return any(thread.name == _THREAD_NAME for thread in threading.enumerate())
