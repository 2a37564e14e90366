"""Run a solver's blocking call beside the main thread, which alone can notice Ctrl-C."""

import threading
from collections.abc import Callable
from typing import TypeVar

Value = TypeVar("Value")

_POLL_SECONDS = 0.02


def run_watched(
    work: Callable[[], Value], should_stop: Callable[[], bool], stop: Callable[[], object]
) -> Value:
    """Return `work()`, calling `stop()` again and again from when `should_stop()` holds."""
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

    thread = threading.Thread(target=target, name="vrpopt-solver")
    thread.start()
    try:
        while not done.wait(_POLL_SECONDS):
            if should_stop():
                stop()
    finally:
        # A solver must not outlive its call, even when a second Ctrl-C raises here.
        while not done.is_set():
            stop()
            done.wait(_POLL_SECONDS)
        thread.join()
    if errors:
        raise errors[0]
    return values[0]
