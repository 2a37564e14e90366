"""`vrpopt study`: a ready study, one from a TOML file, or one made of the arguments."""

import functools
import inspect
import sys
from pathlib import Path
from typing import Annotated, Any

import typer
from typer import Argument, Option

from vrpopt.cli.commands import NO_FEASIBLE_PLAN, app
from vrpopt.cli.options import read_instance
from vrpopt.problem.errors import InputError
from vrpopt.studies import Method, Study, read_study, ready_study
from vrpopt.studies.functions import resolve
from vrpopt.studies.output.files import require_room_for_tables
from vrpopt.studies.ready import READY
from vrpopt.studies.study_file import as_reference

INTERRUPTED = 130

_design = functools.partial(Option, rich_help_panel="The study", show_default=False)
_running = functools.partial(Option, rich_help_panel="Running", show_default=False)


def study(
    what: Annotated[
        list[str],
        Argument(
            metavar="NAME | STUDY.toml | FILE...",
            help=f"A ready study ({', '.join(READY)}), a TOML file, or instances.",
        ),
    ],
    *,
    methods: Annotated[
        list[str] | None,
        _design("--method", "-m", metavar="NAME", help="A method or FILE.py:FUNCTION. Repeatable."),
    ] = None,
    seeds: Annotated[int | None, _design(metavar="N", help="Runs of each method.")] = None,
    time_limit: Annotated[float | None, _design(metavar="SECONDS", help="For every run.")] = None,
    reference: Annotated[
        str | None, _design(metavar="NAME", help="The method that gives the bound, or none.")
    ] = None,
    full: Annotated[
        Path | None, _design(metavar="FOLDER", help="The public files, for a ready study in full.")
    ] = None,
    only: Annotated[
        list[str] | None, _design(metavar="NAME", help="Only this instance. Repeatable.")
    ] = None,
    store: Annotated[
        Path | None, _running(metavar="FILE", help="Keeps each run; NAME.runs.jsonl by default.")
    ] = None,
    jobs: Annotated[int | None, _running(metavar="N", help="Runs at once; one a core.")] = None,
    scheduler: Annotated[str | None, _running(metavar="ADDRESS", help="Run on Dask.")] = None,
    grace: Annotated[
        float,
        _running(metavar="SECONDS", help="Stop a run so long past its limit.", show_default=True),
    ] = inspect.signature(Study.run).parameters["grace"].default,
    outputs: Annotated[
        list[Path] | None,
        Option(
            "--output", "-o", metavar="FILE", help="Write .csv, .md, .tex or .html. Repeatable."
        ),
    ] = None,
    **changes: Any,
) -> None:
    """Compare methods with each other and with the optimum. Run it again to resume."""
    changes = {name: value for name, value in changes.items() if value is not None}
    added = [Method(resolve(method, Path())) for method in methods or ()]
    if full is not None and what[0] not in READY:
        raise InputError(f"--full is for the ready studies: {', '.join(READY)}.")
    if any(word in READY or _is_toml(word) for word in what):
        planned = _named(what, full, [*changes, *["reference"] * (reference is not None)])
        planned = planned.adjust(add=added)
    elif added:
        instances = [read_instance(file, **changes) for file in what]
        planned = Study(
            instances, added, reference=as_reference(reference or "auto", added, Path())
        )
    else:
        raise InputError(
            f"{what[0]} is not a ready study ({', '.join(READY)}) or a .toml file. "
            "To study instances, name a --method."
        )
    planned = planned.adjust(only=only or None, seeds=seeds, time_limit=time_limit)
    store = store or Path(what[0] if _is_toml(what[0]) else planned.name).with_suffix(".runs.jsonl")
    for path in outputs or ():
        require_room_for_tables(path)
        if path.resolve() == store.resolve():
            raise InputError(f"{path} cannot be both the store and an output.")

    result = planned.run(store, jobs=jobs, scheduler=scheduler, grace=grace, progress=True)
    result.show()
    for path in outputs or ():
        result.write(path)
        print(f"Wrote {path}.", file=sys.stderr)
    resume = "" if result.complete else " The same command resumes the study."
    print(f"The finished runs are in {store}.{resume}", file=sys.stderr)
    if not result.complete:
        raise typer.Exit(INTERRUPTED)
    if any(run.status in ("failed", "invalid") for run in result.runs):
        raise typer.Exit(NO_FEASIBLE_PLAN)


def add_study_command() -> None:
    """Register `study`, with the options on instances in place of its `changes`."""
    *own, _ = inspect.signature(study).parameters.values()
    _, *changes = inspect.signature(read_instance).parameters.values()
    study.__signature__ = inspect.Signature([*own, *changes])  # type: ignore[attr-defined]
    study.__annotations__ = {each.name: each.annotation for each in (*own, *changes)}
    app.command()(study)


def _is_toml(word: str) -> bool:
    return word.lower().endswith(".toml")


def _named(what: list[str], full: Path | None, unusable: list[str]) -> Study:
    if len(what) > 1:
        raise InputError("give one ready study or TOML file, or else only instances.")
    if unusable:
        option = unusable[0].replace("_", "-")
        raise InputError(f"--{option} is for a study of instances: {what[0]} sets its own.")
    return ready_study(what[0], full) if what[0] in READY else read_study(what[0])
