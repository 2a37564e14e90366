"""One line on the terminal that follows a running solve."""

import os
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from rich.console import Console
from rich.live import Live
from rich.spinner import Spinner
from rich.text import Text

from vrpopt.problem.result import Progress
from vrpopt.problem.wording import amount, percent


class _StatusLine:
    """Solver threads only store the news; rich draws it from a thread of its own."""

    def __init__(self) -> None:
        self._spinner = Spinner("dots")
        self._latest: tuple[Progress, float] | None = None

    def update(self, progress: Progress) -> None:
        self._latest = progress, time.perf_counter()

    def __rich__(self) -> Spinner:
        text = "starting"
        if self._latest is not None:
            now, received = self._latest
            seconds = now.seconds + time.perf_counter() - received
            text = (
                f"{seconds:.0f} s  {now.phase}  best {amount(now.objective)}  "
                f"bound {amount(now.lower_bound)}  gap {percent(now.gap)}  (Ctrl-C stops)"
            )
        self._spinner.update(text=Text(text))
        return self._spinner


@contextmanager
def live_progress() -> Iterator[Callable[[Progress], None] | None]:
    """Yield the callback for `on_progress`, or None if standard error is not a terminal."""
    if not sys.stderr.isatty():
        yield None
        return
    line = _StatusLine()
    # Solvers redirect the standard streams while they run, so the display needs its own copy.
    with open(
        os.dup(sys.stderr.fileno()), "w", encoding=sys.stderr.encoding, errors="replace"
    ) as terminal:
        console = Console(file=terminal, markup=False, emoji=False, highlight=False)
        with Live(line, console=console, transient=True, redirect_stdout=False):
            yield line.update
