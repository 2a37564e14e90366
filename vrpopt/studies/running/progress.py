"""A study's progress on standard error: a bar on a terminal, and else a line for each run."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager

from rich import progress
from rich.console import Console
from rich.table import Column

from vrpopt.problem.markup import one_line
from vrpopt.studies.record import StudyRun


@contextmanager
def showing_progress(stored: int, total: int) -> Iterator[Callable[[StudyRun], None]]:
    console = Console(stderr=True, markup=False, emoji=False, highlight=False)
    news_column = Column(no_wrap=True, ratio=1)
    columns = (
        progress.BarColumn(bar_width=24),
        progress.MofNCompleteColumn(),
        progress.TimeElapsedColumn(),
        progress.TextColumn("{task.description}", markup=False, table_column=news_column),
    )
    live = console.is_terminal or console.is_jupyter
    bar = progress.Progress(
        *columns, console=console, transient=True, expand=True, disable=not live
    )
    task = bar.add_task("Ctrl-C keeps the finished runs", total=total, completed=stored)

    def advance(run: StudyRun) -> None:
        cost = "" if run.objective is None else f" {run.objective:.2f}"
        news = one_line(f"{run.instance}, {run.method}, seed {run.seed}: {run.status}{cost}")
        bar.update(task, advance=1, description=news)
        if not live:
            console.print(f"{bar.tasks[0].completed:.0f}/{total} {news}", soft_wrap=True)

    if stored:
        console.print(f"{stored} of {total} runs are in the store.")
    with bar:
        yield advance
