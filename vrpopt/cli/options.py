"""Arguments and options that several commands share."""

import functools
import inspect
from collections.abc import Callable
from pathlib import Path
from typing import Annotated, Any, get_args

from typer import Argument, Option

from vrpopt.formats import read
from vrpopt.formats.shipped import shipped_instances
from vrpopt.formats.spreadsheets.fleet import CostLevel
from vrpopt.formats.spreadsheets.reading import DecimalMark
from vrpopt.problem.errors import InputError
from vrpopt.problem.instance import Instance, Objective, Split
from vrpopt.problem.items import Lifo, Rotation, Stability
from vrpopt.problem.matrices import Rounding
from vrpopt.solver import METHODS

_rule = functools.partial(Option, rich_help_panel="Changes to the instance", show_default=False)
_loading = functools.partial(_rule, rich_help_panel="Loading rules, for an instance with items")
_table = functools.partial(_rule, rich_help_panel="Tables, in CSV or xlsx")
search_option = functools.partial(Option, rich_help_panel="Search")

PlanFile = Annotated[
    Path,
    Argument(
        metavar="SOLUTION", help="A .sol file, Krebs's format, or a result or routes in JSON."
    ),
]
Method = Annotated[str, search_option(metavar="NAME", help=f"One of {', '.join(METHODS)}.")]
TimeLimit = Annotated[
    float | None,
    search_option(metavar="SECONDS", help="For all phases together.", show_default="60"),
]
GapTarget = Annotated[
    float | None,
    search_option("--gap", metavar="SHARE", help="Stop at this gap: 0.05 is 5%."),
]
Seed = Annotated[int, search_option(metavar="K", help="Seed of the random choices.")]
Workers = Annotated[int | None, search_option(metavar="N", help="Threads to use.")]
AsJson = Annotated[bool, Option("--json", help="Print JSON, and nothing else, on standard output.")]


def choice(words: object, purpose: str, option: Callable[..., Any] = _rule) -> Any:
    return option(metavar="WORD", help=f"{purpose}: {', '.join(get_args(words))}.")


def read_instance(
    file: Annotated[
        str,
        Argument(
            metavar="FILE",
            help=f"An instance file, a table of customers, or a shipped name: "
            f"{', '.join(shipped_instances())}.",
        ),
    ],
    *,
    customers: Annotated[int | None, _rule(metavar="N", help="Keep the first N customers.")] = None,
    capacity: Annotated[
        float | None, _rule(metavar="AMOUNT", help="What each vehicle carries.")
    ] = None,
    vehicles: Annotated[int | None, _rule(metavar="K", help="Use at most K vehicles.")] = None,
    exact_fleet: Annotated[bool | None, _rule(help="Every vehicle must drive.")] = None,
    min_stops: Annotated[int | None, _rule(metavar="N", help="Fewest stops on a route.")] = None,
    rounding: Annotated[Rounding | None, choice(Rounding, "Of Euclidean distances")] = None,
    speed: Annotated[
        float | None, _rule(metavar="KM/H", help="Distance an hour; times are then minutes.")
    ] = None,
    objective: Annotated[Objective | None, choice(Objective, "What to minimise")] = None,
    split: Annotated[Split | None, choice(Split, "Which demands routes may share")] = None,
    fleet: Annotated[Path | None, _table(metavar="TABLE", help="The vehicles.")] = None,
    fleet_costs: Annotated[
        CostLevel | None, choice(CostLevel, "The level in a fleet of Liu and Shen's", _table)
    ] = None,
    items: Annotated[Path | None, _table(metavar="TABLE", help="The customers' items.")] = None,
    distances: Annotated[Path | None, _table(metavar="TABLE", help="A distance matrix.")] = None,
    durations: Annotated[Path | None, _table(metavar="TABLE", help="Travel times.")] = None,
    depot: Annotated[
        str | None, _table(metavar="ID|LAT,LON", help="The depot's row, or its coordinates.")
    ] = None,
    column: Annotated[
        list[str] | None,
        _table(metavar="FIELD=NAME", help="As in delivery=Crates. May be repeated."),
    ] = None,
    sheet: Annotated[str | None, _table(metavar="NAME", help="The customers' sheet.")] = None,
    decimal: Annotated[DecimalMark | None, choice(DecimalMark, "The decimal mark", _table)] = None,
    encoding: Annotated[
        str | None, _rule(metavar="NAME", help="Of text that is not Unicode, such as cp1252.")
    ] = None,
    lifo: Annotated[Lifo | None, choice(Lifo, "The unloading order", _loading)] = None,
    rotation: Annotated[Rotation | None, choice(Rotation, "How items may turn", _loading)] = None,
    stability: Annotated[Stability | None, choice(Stability, "How boxes rest", _loading)] = None,
    support: Annotated[
        float | None, _loading(metavar="SHARE", help="Of a box's base, under area: 0.75 is 75%.")
    ] = None,
    fragility: Annotated[
        bool | None, _loading(help="Only fragile boxes may rest on fragile ones.")
    ] = None,
) -> Instance:
    options = dict(locals())  # each is the keyword of `read` that has its name, but for two
    columns = named_values("--column", "FIELD=NAME", options.pop("column"))
    return read(options.pop("file"), columns=columns, **options)


def named_values(option: str, form: str, settings: list[str] | None) -> dict[str, str]:
    """The settings of an option that may be repeated. `form` is such as NAME=VALUE."""
    values: dict[str, str] = {}
    for setting in settings or ():
        name, equals, value = (part.strip() for part in setting.partition("="))
        if not equals or name in values:
            noun = form.partition("=")[0].lower()
            raise InputError(f'{option} takes {form}, each {noun} once, not "{setting}".')
        values[name] = value
    return values


def reads_instance(command: Callable[..., None]) -> Callable[..., None]:
    """Replace a command's first parameter, an `Instance`, by FILE and the options on it."""
    file, *changes = inspect.signature(read_instance).parameters.values()
    _, *own = inspect.signature(command).parameters.values()

    @functools.wraps(command)
    def run(**arguments: Any) -> None:
        given = {parameter.name: arguments.pop(parameter.name) for parameter in (file, *changes)}
        command(read_instance(**given), **arguments)

    parameters = [file, *own, *changes]
    run.__signature__ = inspect.Signature(parameters)  # type: ignore[attr-defined]
    run.__annotations__ = {parameter.name: parameter.annotation for parameter in parameters}
    return run
