"""The fleet: headers for all vehicles, sections with one row a vehicle, or lists by kind."""

from collections import Counter
from dataclasses import replace
from typing import Any

from vrpopt.formats.source import Line
from vrpopt.formats.vrplib.document import Document
from vrpopt.problem.entities import VehicleType

# Each is a header for all vehicles or, with "_SECTION", a table with one row a vehicle.
VEHICLE_KEYWORDS = {
    "CAPACITY": "capacity",
    "VEHICLES_FIXED_COST": "fixed_cost",
    "VEHICLES_UNIT_DISTANCE_COST": "distance_cost",
    "VEHICLES_MAX_DISTANCE": "max_distance",
    "VEHICLES_MAX_DURATION": "max_duration",
}
# Each lists one value for each of the VEHICLE_KINDS.
_KIND_KEYWORDS = {
    "CAPACITIES": "capacity",
    "FIXED_COSTS": "fixed_cost",
    "VARIABLE_COSTS": "distance_cost",
    "NUMBER_OF_VEHICLES": "count",
}

# For each field of a vehicle type, the values in order, each with the line that gives it.
Columns = dict[str, list[tuple[float, Line]]]


def read_fleet(document: Document, *, needs_capacity: bool) -> tuple[list[VehicleType], int | None]:
    """The vehicle types, and the limit on all of them together."""
    vehicles = document.count("VEHICLES") or document.count("SALESMEN")
    kinds = document.count("VEHICLE_KINDS")
    columns = _by_kind(document, kinds) if kinds else _by_vehicle(document, vehicles)
    size = max(map(len, columns.values()), default=1)
    for keyword, name in VEHICLE_KEYWORDS.items():
        if (line := document.header(keyword)) is not None:
            if name in columns:
                raise line.error(f"{keyword} is given both here and for each vehicle.")
            columns[name] = [(line.parse(line.text), line)] * size
    if needs_capacity and "capacity" not in columns:
        raise document.source.error("CAPACITY is missing.")

    fleet = [_vehicle(columns, position) for position in range(size)]
    if not kinds:
        alike = Counter(fleet).items()
        fleet = [replace(kind, count=count if size > 1 else vehicles) for kind, count in alike]
    if len(fleet) > 1:
        fleet = [replace(kind, id=number) for number, kind in enumerate(fleet, start=1)]
    return fleet, vehicles if kinds else None


def _by_vehicle(document: Document, vehicles: int | None) -> Columns:
    columns: Columns = {}
    for keyword, name in VEHICLE_KEYWORDS.items():
        if (section := document.section(f"{keyword}_SECTION")) is None:
            continue
        if vehicles is None:
            raise section.title.error(f"{section.name} needs a VEHICLES line with their number.")
        table = section.table(vehicles, "vehicle", name)
        for number, (_, row) in table.items():
            if not 1 <= number <= vehicles:
                raise row.error(f"vehicles are numbered from 1 to {vehicles}, not {number}.")
        columns[name] = [(table[number][0][0], table[number][1]) for number in sorted(table)]
    return columns


def _by_kind(document: Document, kinds: int) -> Columns:
    columns: Columns = {}
    for keyword, name in _KIND_KEYWORDS.items():
        if (section := document.section(keyword)) is not None:
            columns[name] = [(value, row) for row in section.rows for value in row.numbers()]
            if (found := len(columns[name])) != kinds:
                raise section.end.error(f"{keyword} has {found} values for {kinds} VEHICLE_KINDS.")
    return columns


def _vehicle(columns: Columns, position: int) -> VehicleType:
    vehicle = VehicleType(capacity=1)  # any capacity suits a problem without goods
    for name, column in columns.items():
        value, row = column[position]
        change: dict[str, Any] = {name: value}
        with row.blamed():
            vehicle = replace(vehicle, **change)
    return vehicle
