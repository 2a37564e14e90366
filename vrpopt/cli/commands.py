"""The commands. Each reads its input, makes one call to the library and shows the answer."""

import json
from importlib import metadata
from pathlib import Path
from typing import Annotated

import typer
from typer import Argument, Option

import vrpopt
from vrpopt.checking import PACKING_SECONDS
from vrpopt.cli import summary
from vrpopt.cli.options import (
    AsJson,
    GapTarget,
    Method,
    PlanFile,
    Seed,
    TimeLimit,
    Workers,
    choice,
    named_values,
    reads_instance,
    search_option,
)
from vrpopt.cli.outputs import Outputs, PlanFiles, PlotFiles, PlotKind
from vrpopt.cli.plot import plot_command
from vrpopt.cli.progress import live_progress
from vrpopt.exact.settings import Backend, Formulation
from vrpopt.formats.output import require_writable
from vrpopt.formats.source import Place
from vrpopt.models import build_milp
from vrpopt.problem.facts import headline
from vrpopt.problem.generators import Variant
from vrpopt.problem.instance import Instance
from vrpopt.problem.solution import Solution
from vrpopt.supervision import HEURISTICS

NO_FEASIBLE_PLAN = 1
BAD_INPUT = 2

InstanceOutput = Annotated[Path, Argument(metavar="OUT", help="The file to write: .json or .vrp.")]

app = typer.Typer(
    add_completion=False,
    no_args_is_help=True,
    pretty_exceptions_enable=False,
    context_settings={"help_option_names": ["--help", "-h"]},
    epilog="Try: vrpopt solve E022",
)


def _show_version(wanted: bool) -> None:
    if wanted:
        print(f"vrpopt {metadata.version('vrpopt')}")
        raise typer.Exit


@app.callback()
def _program(
    version: Annotated[
        bool, Option("--version", callback=_show_version, is_eager=True, help="Show the version.")
    ] = False,
) -> None:
    """Solve vehicle routing problems to proven optimality, and measure any plan's gap."""


@app.command()
@reads_instance
def solve(
    instance: Instance,
    context: typer.Context,
    *,
    method: Method = "auto",
    time_limit: TimeLimit = None,
    gap_target: GapTarget = None,
    seed: Seed = 0,
    workers: Workers = None,
    start: Annotated[
        str | None,
        search_option(metavar="FILE|NAME", help="A plan to start from, a heuristic, or none."),
    ] = None,
    iterations: Annotated[
        int | None, search_option(metavar="N", help="Stop a heuristic after N iterations.")
    ] = None,
    parameter: Annotated[
        list[str] | None,
        search_option(metavar="NAME=VALUE", help="Of a published algorithm. May be repeated."),
    ] = None,
    formulation: Annotated[
        Formulation | None, choice(Formulation, "How milp and cpsat model 2D items", search_option)
    ] = None,
    backend: Annotated[
        Backend | None, choice(Backend, "The solver behind partition", search_option)
    ] = None,
    memory_mb: Annotated[
        float | None, search_option(metavar="MB", help="Memory for partition's search.")
    ] = None,
    as_json: AsJson = False,
    output: PlanFiles = None,
    plot: PlotFiles = None,
    plot_kind: PlotKind = None,
) -> None:
    """Find the best plan and prove it. Ctrl-C keeps the best plan so far."""
    first_plan = _start(start, instance)
    outputs = Outputs(context, instance, output, plot, plot_kind)
    with live_progress() as on_progress:
        result = vrpopt.solve(
            instance,
            method=method,
            time_limit=time_limit,
            gap=gap_target,
            seed=seed,
            workers=workers,
            start=first_plan,
            iterations=iterations,
            parameters=_parameters(parameter) if parameter else None,
            formulation=formulation,
            backend=backend,
            memory_mb=memory_mb,
            on_progress=on_progress,
        )
    try:
        outputs.write(result)
    finally:
        summary.show(instance, result, as_json=as_json)
    outputs.draw(result)
    if result.solution is None:
        raise typer.Exit(NO_FEASIBLE_PLAN)


@app.command()
@reads_instance
def check(
    instance: Instance,
    context: typer.Context,
    plan: PlanFile,
    *,
    packing_time: Annotated[
        float, Option(metavar="SECONDS", help="For packing each route that has no placements.")
    ] = PACKING_SECONDS,
    as_json: AsJson = False,
    plot: PlotFiles = None,
    plot_kind: PlotKind = None,
) -> None:
    """Measure a plan and list every rule that it breaks."""
    if plot_kind == "history":
        raise vrpopt.InputError("a check has no history. Use vrpopt plot on a saved result.")
    outputs = Outputs(context, instance, None, plot, plot_kind)
    report = vrpopt.check(instance, vrpopt.read_solution(instance, plan), packing_time=packing_time)
    summary.show(instance, report, as_json=as_json)
    outputs.draw(report)
    if not report.feasible:
        raise typer.Exit(NO_FEASIBLE_PLAN)


@app.command()
@reads_instance
def gap(
    instance: Instance,
    context: typer.Context,
    plan: PlanFile,
    *,
    method: Method = "auto",
    time_limit: TimeLimit = None,
    gap_target: GapTarget = None,
    seed: Seed = 0,
    workers: Workers = None,
    as_json: AsJson = False,
    output: PlanFiles = None,
    plot: PlotFiles = None,
    plot_kind: PlotKind = None,
) -> None:
    """Show how far a plan is from optimal."""
    outputs = Outputs(context, instance, output, plot, plot_kind)
    report = vrpopt.check(instance, vrpopt.read_solution(instance, plan))
    if not report.feasible:
        summary.show(instance, report, as_json=as_json)
        outputs.draw(report)
        raise typer.Exit(NO_FEASIBLE_PLAN)
    with live_progress() as on_progress:
        measured = vrpopt.gap(
            instance,
            report.solution,
            method=method,
            time_limit=time_limit,
            gap=gap_target,
            seed=seed,
            workers=workers,
            on_progress=on_progress,
        )
    try:
        outputs.write(measured.best)
    finally:
        summary.show(instance, measured, as_json=as_json)
    outputs.draw(measured)


app.command("plot")(plot_command)


@app.command()
@reads_instance
def export(
    instance: Instance,
    model: Annotated[Path, Argument(metavar="MODEL", help="The file to write: .lp or .mps.")],
) -> None:
    """Write the instance's MILP for another solver."""
    require_writable(model)
    rectangles = instance.loading is not None and not instance.has_boxes
    build_milp(instance, formulation="coordinates" if rectangles else "cuts").write(model)
    print(f"Wrote {model}.")


@app.command()
def generate(
    variant: Annotated[Variant, Argument(help="The kind of problem.")],
    out: InstanceOutput,
    customers: Annotated[int, Option(metavar="N", help="The number of customers.")] = 12,
    seed: Annotated[int, Option(metavar="K", help="The same seed gives the same instance.")] = 0,
) -> None:
    """Write a random instance that is sure to be feasible."""
    _write(vrpopt.generate(variant, customers, seed), out)


@app.command()
@reads_instance
def convert(instance: Instance, out: InstanceOutput) -> None:
    """Write an instance in another format."""
    _write(instance, out)


def _parameters(settings: list[str]) -> dict[str, object]:
    parameters: dict[str, object] = {}
    for name, text in named_values("--parameter", "NAME=VALUE", settings).items():
        try:
            parameters[name] = json.loads(text)
        except ValueError:  # a word needs no quotes
            parameters[name] = text
    return parameters


def _start(start: str | None, instance: Instance) -> Solution | str | None:
    if start is None or start in (*HEURISTICS, "none"):
        return start
    if not Path(start).exists():
        raise Place(start).error("no such file. --start takes a plan's file, ga, tabu or none.")
    # The routes of a plan for other costs still make a start, so its stated cost is left out.
    return Solution(vrpopt.read_solution(instance, start).routes)


def _write(instance: Instance, out: Path) -> None:
    vrpopt.write(instance, out)
    print(f"Wrote {out}: {headline(instance)}.")
    for note in instance.notes:
        print(f"Note: {note}.")
