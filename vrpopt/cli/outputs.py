"""The files that `solve`, `check` and `gap` write: tested before the work, and written after it."""

import inspect
import os
import sys
from collections.abc import Sequence
from pathlib import Path
from typing import Annotated

from typer import Context, Option

import vrpopt
from vrpopt.cli.options import read_instance
from vrpopt.formats.solution_files import require_room_for_result
from vrpopt.formats.source import Place
from vrpopt.problem.errors import InputError
from vrpopt.problem.facts import Answer, routes_of
from vrpopt.problem.instance import Instance
from vrpopt.problem.report import Report
from vrpopt.problem.result import Result

KINDS = "routes (the default), schedule, load, floor, boxes or history"

PlanFiles = Annotated[
    list[Path] | None,
    Option(
        "--output",
        "-o",
        metavar="FILE",
        help="Save the plan: .json, .sol, Krebs's .txt, or a route sheet as .csv. Repeatable.",
    ),
]
PlotFiles = Annotated[
    list[Path] | None,
    Option(
        "--plot",
        metavar="FILE",
        help="Draw the plan: .png, .svg, .pdf, or a whole page as .html. Repeatable.",
    ),
]
PlotKind = Annotated[
    str | None, Option("--plot-kind", metavar="WORD", help=f"The picture to draw: {KINDS}.")
]


class Outputs:
    """Making one fails at once if any of its files could not be written."""

    def __init__(
        self,
        context: Context,
        instance: Instance,
        plans: Sequence[Path] | None,
        plots: Sequence[Path] | None,
        kind: str | None,
    ) -> None:
        spare_inputs(context, [*(plans or ()), *(plots or ())])
        self._instance, self._plans = instance, plans or ()
        for path in self._plans:
            require_room_for_result(instance, path)
        self._plots: dict[Path, str | None] = {}
        for path in plots or ():
            from vrpopt.plots.files import PICTURES, require_drawable  # matplotlib loads slowly

            self._plots[path] = (kind or "routes") if path.suffix.lower() in PICTURES else None
            require_drawable(instance, path, kind=self._plots[path])
        if kind is not None and not any(self._plots.values()):
            raise InputError("--plot-kind needs --plot with a .png, .svg or .pdf file.")

    def write(self, result: Result) -> None:
        for path in self._plans:
            if result.routes or path.suffix.lower() == ".json":
                vrpopt.write_solution(self._instance, result, path)
            else:
                _skip(path, "plan")

    def draw(self, answer: Answer) -> None:
        for path, kind in self._plots.items():
            if kind == "history" and isinstance(answer, Report):
                _skip(path, "search")
            elif (
                routes_of(answer) or kind in ("routes", "history") or path.suffix.lower() == ".html"
            ):
                vrpopt.plots.write(self._instance, answer, path, kind=kind)
            else:
                _skip(path, "plan")


def spare_inputs(context: Context, paths: Sequence[Path]) -> None:
    """Refuse to write over a file that the instance was read from."""
    given = (context.params[name] for name in inspect.signature(read_instance).parameters)
    inputs = [file for file in given if isinstance(file, str | Path) and os.path.isfile(file)]
    for path in paths:
        if os.path.isfile(path) and any(path.samefile(file) for file in inputs):
            raise Place(str(path)).error(
                "the instance is read from this file. Choose another name."
            )


def _skip(path: Path, lack: str) -> None:
    print(f"There is no {lack}, so {path} was not written.", file=sys.stderr)
