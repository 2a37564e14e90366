"""Join the tables into an instance."""

import inspect
import os
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

from vrpopt.formats.options import ASSUMED_SPEED, SPEED_NOTE, fleet_changes
from vrpopt.formats.source import Source
from vrpopt.formats.spreadsheets import names
from vrpopt.formats.spreadsheets.fleet import NO_COST_LEVELS, CostLevel, read_fleet
from vrpopt.formats.spreadsheets.grid import Grid
from vrpopt.formats.spreadsheets.header import Headings
from vrpopt.formats.spreadsheets.items import with_items
from vrpopt.formats.spreadsheets.legs import leg_columns, read_legs
from vrpopt.formats.spreadsheets.matrix import Matrix, Measure
from vrpopt.formats.spreadsheets.names import Role
from vrpopt.formats.spreadsheets.places import Places, read_places
from vrpopt.formats.spreadsheets.reading import DecimalMark, Reading
from vrpopt.formats.spreadsheets.sources import TableSource, open_grid, open_grids
from vrpopt.formats.spreadsheets.square import read_square
from vrpopt.formats.spreadsheets.table import Table
from vrpopt.problem.entities import VehicleType
from vrpopt.problem.errors import InputError
from vrpopt.problem.instance import Instance
from vrpopt.problem.matrices import Floats
from vrpopt.problem.tolerance import exceeds
from vrpopt.problem.validation import Id, figure, label, require_known_keys

_FROM_TABLES = {"depot", "customers", "vehicle_types", "geographic", "notes", "max_vehicles"}
_RULES = [name for name in inspect.signature(Instance).parameters if name not in _FROM_TABLES]


def read_tables(
    customers: TableSource,
    *,
    fleet: TableSource | None = None,
    items: TableSource | None = None,
    distances: TableSource | None = None,
    durations: TableSource | None = None,
    capacity: float | None = None,
    vehicles: int | None = None,
    fleet_costs: CostLevel | None = None,
    depot: Id | Sequence[float] | None = None,
    speed: float | None = None,
    columns: Mapping[str, str] | None = None,
    sheet: str | None = None,
    decimal: DecimalMark | None = None,
    encoding: str | None = None,
    **rules: Any,
) -> Instance:
    """Build an instance from tables, each a pandas frame or the path of a CSV or xlsx file.

    `customers` has a row for each customer, and usually one for the depot. `depot` names that
    row by its id, or is (latitude, longitude) or (x, y). Give a `fleet` table or a `capacity`,
    and `vehicles` to limit their number. A matrix may also be an array, in the order of the
    customers' table. A workbook of customers may hold the other tables as sheets.

    `columns` gives the heading of any field that is not recognised, as {"delivery": "Crates"}.
    `speed` is in distance units an hour: km/h with latitudes and longitudes, 40 by default. Other
    keywords, such as `objective` and `loading`, go to `Instance`. The instance's `notes` say
    which columns were used and which were ignored.

    >>> import pandas
    >>> orders = pandas.DataFrame({"id": ["depot", "007"], "x": [0, 3], "y": [0, 4], "kg": [0, 5]})
    >>> read_tables(orders, capacity=15).ids
    ('depot', '007')
    """
    require_known_keys(rules, "read_tables()", _RULES)
    reading = Reading({} if columns is None else columns, decimal, encoding)
    sources: dict[Role, TableSource] = {
        "customers": customers,
        "fleet": fleet,
        "items": items,
        "distances": distances,
        "durations": durations,
    }
    grids = open_grids(sources, sheet, reading)
    with grids["customers"].place.blamed():
        table = Table(grids["customers"], Headings(names.CUSTOMERS, reading), "customers", reading)
        places = read_places(
            table,
            depot,
            matrix=grids.get("distances") or grids.get("durations"),
            has_items="items" in grids,
        )
        table.close()
        served = places.customers
        if "items" in grids:
            weigh = "delivery" not in table and "pickup" not in table
            served = with_items(served, grids["items"], reading, weigh=weigh)
        kinds = _vehicle_types(grids, capacity, fleet_costs, reading)
        travel = _travel(grids, places, speed, reading)
        reading.require_columns_sought()
        defaults: dict[str, Any] = {"name": _name(customers), "clock": places.windows.clock}
        instance = Instance(
            places.depot,
            served,
            geographic=places.geographic,
            notes=reading.notes,
            **defaults | travel | rules,
            **fleet_changes(kinds, capacity=capacity, vehicles=vehicles),
        )
    _require_carriable(instance, places)
    return instance


def with_fleet(
    instance: Instance, table: TableSource, costs: CostLevel | None, reading: Reading
) -> Instance:
    """The instance with the vehicle types of a table in place of its own."""
    grid = open_grid(table, "fleet", reading)
    with grid.place.blamed():
        kinds = read_fleet(grid, costs, reading)
        reading.require_columns_sought()
        kept = [note for note in instance.notes if not note.startswith("fleet: ")]
        return instance.replace(vehicle_types=kinds, notes=[*kept, *reading.notes])


def _name(source: TableSource) -> str:
    if isinstance(source, Source):
        return source.stem
    return Path(source).stem if isinstance(source, str | os.PathLike) else "instance"


def _vehicle_types(
    grids: dict[Role, Grid], capacity: float | None, costs: CostLevel | None, reading: Reading
) -> list[VehicleType]:
    if "fleet" in grids:
        return read_fleet(grids["fleet"], costs, reading)
    if "items" in grids:
        raise InputError(
            "items need a hold to go in. Give --fleet TABLE, with the columns capacity, length, "
            "width and (for boxes) height."
        )
    if costs is not None:
        raise InputError(NO_COST_LEVELS)
    if capacity is None:
        raise InputError(
            "the table does not say what a vehicle carries. "
            "Give --capacity AMOUNT, or a table of vehicles with --fleet TABLE."
        )
    return [VehicleType(capacity=capacity)]


def _travel(
    grids: dict[Role, Grid], places: Places, speed: float | None, reading: Reading
) -> dict[str, Any]:
    """The arguments of `Instance` that decide how far and how long each leg is."""
    legs = leg_columns(grids["distances"], reading) if "distances" in grids else {}
    if "durations" in legs and speed is None:
        grids.setdefault("durations", grids["distances"])
    lengths = _matrix(grids.get("distances"), "distances", places, reading)
    times = _matrix(grids.get("durations"), "durations", places, reading)
    if lengths is None and None in (places.depot.x, *(customer.x for customer in places.customers)):
        lengths = times
        reading.note("without distances or coordinates, a leg's distance is its duration")
    if lengths is None and places.geographic:
        origin = "a distance from latitudes and longitudes"
        reading.require_one_unit("distance", "km", origin, grids["customers"].place)
        if speed is None and times is None:
            speed = ASSUMED_SPEED
            reading.note(SPEED_NOTE)
    if speed is not None:
        places.windows.require_minutes()
    elif places.windows.clock or reading.in_minutes:
        if times is None:
            raise InputError(
                "the tables have times in hours and minutes, but nothing says how long a leg "
                "takes. Give --speed, in distance units an hour, or a matrix with --durations."
            )
        reading.note("durations: they count as minutes")
    return {"distances": lengths, "durations": times, "speed": speed}


def _matrix(grid: Grid | None, measure: Measure, places: Places, reading: Reading) -> Floats | None:
    if grid is None:
        return None
    ids = [places.depot.id, *(customer.id for customer in places.customers)]
    matrix = Matrix(grid, measure, ids, places.order, reading)
    columns = leg_columns(grid, reading)
    return read_legs(matrix, columns) if columns else read_square(matrix)


def _require_carriable(instance: Instance, places: Places) -> None:
    """An order that no vehicle takes is mostly a slip in a cell, so the error names its row."""
    largest = max((k.capacity for k in instance.vehicle_types if k.count != 0), default=None)
    for customer, row in zip(instance.customers, places.rows, strict=True):
        amount = max(customer.delivery, customer.pickup)
        if largest is not None and exceeds(amount, largest) and not instance.may_split(customer):
            remedy = "" if instance.loading else ", or allow splitting with --split oversize"
            raise row.error(
                f"customer {label(customer.id)} needs {figure(amount)} but the largest vehicle "
                f"carries {figure(largest)}.\nAdd a larger vehicle type{remedy}."
            )
