"""Read an instance in any format, and write one."""

import os
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from typing import Any

from vrpopt.formats import (
    golden_taillard,
    instance_json,
    iori,
    krebs_instance,
    solomon,
    split_delivery,
    vrplib,
)
from vrpopt.formats.options import apply_loading, apply_options
from vrpopt.formats.output import require_suffix, write_text
from vrpopt.formats.shipped import shipped_instances
from vrpopt.formats.source import FilePath, Place, Source, excerpt, load
from vrpopt.formats.spreadsheets.assembly import read_tables, with_fleet
from vrpopt.formats.spreadsheets.fleet import NO_COST_LEVELS, CostLevel
from vrpopt.formats.spreadsheets.reading import DecimalMark, Reading
from vrpopt.formats.spreadsheets.sources import customer_headings, open_grid
from vrpopt.formats.spreadsheets.workbook import is_workbook
from vrpopt.problem.errors import InputError
from vrpopt.problem.instance import Instance, Objective, Split, require_instance
from vrpopt.problem.items import Lifo, Rotation, Stability
from vrpopt.problem.matrices import Rounding
from vrpopt.problem.validation import Id

_READERS = {
    "vrpopt JSON": (instance_json.recognises, instance_json.parse),
    "2L and 3L": (iori.recognises, iori.parse),
    "Krebs": (krebs_instance.recognises, krebs_instance.parse),
    "VRPLIB": (vrplib.recognises, vrplib.parse),
    "Solomon": (solomon.recognises, solomon.parse),
    "Golden and Taillard": (golden_taillard.recognises, golden_taillard.parse),
    "split delivery": (split_delivery.recognises, split_delivery.parse),
}
_WRITERS = {".json": instance_json.render, ".vrp": vrplib.render}


def read(
    path: FilePath,
    *,
    customers: int | None = None,
    capacity: float | None = None,
    vehicles: int | None = None,
    exact_fleet: bool | None = None,
    min_stops: int | None = None,
    rounding: Rounding | None = None,
    speed: float | None = None,
    objective: Objective | None = None,
    split: Split | None = None,
    fleet: FilePath | None = None,
    fleet_costs: CostLevel | None = None,
    items: FilePath | None = None,
    distances: FilePath | None = None,
    durations: FilePath | None = None,
    depot: Id | Sequence[float] | None = None,
    columns: Mapping[str, str] | None = None,
    sheet: str | None = None,
    decimal: DecimalMark | None = None,
    encoding: str | None = None,
    lifo: Lifo | None = None,
    rotation: Rotation | None = None,
    stability: Stability | None = None,
    fragility: bool | None = None,
    support: float | None = None,
) -> Instance:
    """Read an instance from a file, whose content decides the format, or by a shipped name.

    `customers` keeps the first so many. `capacity` sets that of a single vehicle type, and
    `vehicles` its count, or `max_vehicles` of a mixed fleet. `fleet` is a table that replaces the
    vehicle types; for one of Liu and Shen's, `fleet_costs` is the level ("a" by default). The
    keywords from `items` to `decimal` are for a table of customers in CSV or xlsx, as in
    `read_tables`. `encoding` names the code page of text that is not Unicode. The other keywords
    replace the instance's own settings; those from `lifo` on are the fields of `Loading`, and
    need items.

    >>> read("E022", customers=10)
    <Instance "E022": 10 customers, 1 vehicle type>
    """
    path = _locate(path)
    source = path if is_workbook(path) else load(path, encoding)
    reading = Reading({} if columns is None else columns, decimal, encoding)
    for_tables: dict[str, Any] = {
        "items": items,
        "distances": distances,
        "durations": durations,
        "depot": depot,
        "sheet": sheet,
    }
    with Place(os.fspath(path)).blamed():
        if isinstance(source, Source) and (parse := _reader(source, reading)):
            for name, value in for_tables.items():
                if value is not None:
                    raise InputError(f"{name} is for a table of customers, but this is not one.")
            instance = _with_fleet(parse(source), fleet, fleet_costs, reading)
        else:
            instance = read_tables(
                source,
                fleet=fleet,
                fleet_costs=fleet_costs,
                capacity=capacity,
                vehicles=vehicles,
                speed=speed,
                columns=columns,
                decimal=decimal,
                encoding=encoding,
                split=split or "never",
                **for_tables,
            )
            capacity = vehicles = speed = split = None  # they are in force already
        instance = apply_options(
            instance,
            customers=customers,
            capacity=capacity,
            vehicles=vehicles,
            exact_fleet=exact_fleet,
            min_stops=min_stops,
            rounding=rounding,
            speed=speed,
            objective=objective,
            split=split,
        )
        return apply_loading(
            instance,
            items_left_out=instance.loading is None and iori.IDLE_ITEMS in instance.notes,
            lifo=lifo,
            rotation=rotation,
            stability=stability,
            fragility=fragility,
            support=support,
        )


def write(instance: Instance, path: FilePath) -> None:
    """Write an instance as .json, or as .vrp if VRPLIB can express all of its rules."""
    require_instance(instance)
    render = _WRITERS[require_suffix(path, _WRITERS)]
    with Place(os.fspath(path)).blamed():
        write_text(path, render(instance))


def _locate(path: FilePath) -> FilePath:
    if not isinstance(path, str | os.PathLike):
        raise InputError(
            f"read() takes a path or a name, not a {type(path).__name__}. "
            "For a pandas frame, use vrpopt.read_tables()."
        )
    name = os.fspath(path)
    if os.path.isfile(name) or os.path.dirname(name) or os.path.splitext(name)[1]:
        return path
    shipped = shipped_instances()
    for known, file in shipped.items():
        if known.lower() == name.lower():
            return file
    raise Place(name).error(f"no such file. The shipped instances are {', '.join(shipped)}.")


def _reader(source: Source, reading: Reading) -> Callable[[Source], Instance] | None:
    """None for a table of customers."""

    def has_header() -> bool:
        return customer_headings(open_grid(source, "customers", reading), reading) > 1

    # A table's title could pass for the start of another format, and the other way round.
    called_a_table = source.file.lower().endswith((".csv", ".tsv"))
    if called_a_table and not instance_json.recognises(source) and has_header():
        return None
    for recognises, parse in _READERS.values():
        if recognises(source):
            return parse
    with suppress(InputError):  # text that is no table need not have sound quotes
        if called_a_table or has_header():
            return None
    first = source.lines[0]
    raise first.error(
        f"no known instance format begins with {excerpt(first.text)}. "
        f"The formats are: {', '.join(_READERS)}, and tables in CSV or xlsx."
    )


def _with_fleet(
    instance: Instance, fleet: FilePath | None, costs: CostLevel | None, reading: Reading
) -> Instance:
    if fleet is not None:
        return with_fleet(instance, fleet, costs, reading)
    if costs is not None:
        raise InputError(NO_COST_LEVELS)
    if reading.columns or reading.decimal:
        raise InputError("columns and decimal are for tables, but this is not one.")
    return instance
