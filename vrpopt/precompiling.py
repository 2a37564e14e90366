"""On first use, a second process fills the disk cache with the kernels that a solve needs next.

Numba compiles on one thread. If the second process fails, the solve compiles those kernels itself.
"""

import os
import subprocess
import sys
from collections.abc import Callable, Iterator, Sequence
from contextlib import AbstractContextManager, contextmanager, suppress
from contextvars import ContextVar
from pathlib import Path

# A module's function that compiles something.
Loader = Callable[[], None]

_start: ContextVar[Callable[[str], None] | None] = ContextVar("start", default=None)


@contextmanager
def precompiling(
    loaders: Sequence[Loader], waiting: Callable[[], AbstractContextManager[None]]
) -> Iterator[None]:
    """If the block has to compile, run the loaders beside it, and await them within `waiting`."""
    processes: list[subprocess.Popen[bytes]] = []

    def start(cache_folder: str) -> None:
        if loaders and not processes and _can_run_python():
            with suppress(OSError):
                processes.append(_spawn(loaders, cache_folder))

    token = _start.set(start)
    try:
        yield
        for process in processes:
            with waiting():
                process.wait()
    finally:
        _start.reset(token)
        for process in processes:
            process.kill()
            process.wait()


def note_compilation(cache_folder: str) -> None:
    """Say that the cache lacks a kernel. The folder is empty if Numba chooses it."""
    if start := _start.get():
        start(cache_folder)


def _can_run_python() -> bool:
    # In a frozen or embedded Python, the executable is the application itself.
    named_python = Path(sys.executable or "").name.lower().startswith("python")
    return named_python and not getattr(sys, "frozen", False)


def _spawn(loaders: Sequence[Loader], cache_folder: str) -> subprocess.Popen[bytes]:
    calls = (f"from {load.__module__} import {load.__name__} as load; load()" for load in loaders)
    code = "; ".join(["import sys; sys.path[:] = sys.argv[1:]", *calls])
    return subprocess.Popen(
        [sys.executable, "-c", code, *map(os.path.abspath, sys.path)],
        stdin=subprocess.DEVNULL,
        stdout=subprocess.DEVNULL,
        stderr=subprocess.DEVNULL,
        env=os.environ | {"NUMBA_CACHE_DIR": cache_folder},
    )
