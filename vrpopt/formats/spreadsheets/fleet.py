"""The table of vehicles: one row a vehicle type, or one row a vehicle."""

import math
from dataclasses import replace
from typing import Any, Literal, get_args

from vrpopt.formats.spreadsheets import names
from vrpopt.formats.spreadsheets.grid import Grid, Row, as_text, listed
from vrpopt.formats.spreadsheets.header import Headings
from vrpopt.formats.spreadsheets.ids import as_ids
from vrpopt.formats.spreadsheets.reading import Reading
from vrpopt.formats.spreadsheets.table import Table
from vrpopt.problem.entities import VehicleType
from vrpopt.problem.items import Hold
from vrpopt.problem.validation import Id, label, require_choice

CostLevel = Literal["a", "b", "c"]

NO_COST_LEVELS = "the fleet's costs choose a column of a table: give --fleet too."
FIELDS = names.FLEET | names.COST_LEVELS
_LIMITS = ("count", "max_distance", "max_duration", "max_stops")
_COSTS = ("fixed_cost", "distance_cost", "time_cost")
_SIDES = ("hold_length", "hold_width", "hold_height")
_NO_LIMIT = ("", "inf", "unlimited", "any", "none")


def read_fleet(grid: Grid, costs: CostLevel | None, reading: Reading) -> list[VehicleType]:
    table = Table(grid, Headings(FIELDS, reading), "fleet", reading)
    table.require("capacity")
    liu_shen = _choose_cost_level(table, costs)
    if any(side in table for side in _SIDES):
        table.require("hold_length")
        table.require("hold_width")
    table.settle_rows()
    ids: list[Id] = list(range(1, len(table.rows) + 1))
    if "vehicle_type" in table:
        table.require_unique(table.rows, "vehicle_type", "Give each row its own name.")
        ids = as_ids([table.text(row, "vehicle_type") for row in table.rows])
    kinds = []
    for identifier, row in zip(ids, table.rows, strict=True):
        with row.blamed():
            fields: dict[str, Any] = {"distance_cost": 0, "time_cost": 1} if liu_shen else {}
            kinds.append(VehicleType(identifier, **fields | _fields(table, row)))
    if "count" not in table and not liu_shen:
        if "vehicle_type" in table and "type" in names.words(table.title("vehicle_type")):
            table.remark("no column is recognised as count, so each type is unlimited")
        else:
            table.remark("no column is recognised as count, so each row is one vehicle")
            kinds = _grouped(table, kinds)
    table.close()
    return kinds


def _choose_cost_level(table: Table, costs: CostLevel | None) -> bool:
    """In Liu and Shen's tables, a route costs one of three fixed costs plus its duration."""
    if costs is None and ("fixed_cost" in table or not any(f in table for f in names.COST_LEVELS)):
        table.ignore(*names.COST_LEVELS)
        return False
    require_choice(costs or "a", "the fleet's costs", get_args(CostLevel))
    if (level := f"cost_{costs or 'a'}") not in table:
        raise table.header.error(f'expected one column named "{level}".')
    table.columns["fixed_cost"] = table.columns[level]
    table.ignore(*names.COST_LEVELS)
    return True


def _fields(table: Table, row: Row) -> dict[str, Any]:
    fields: dict[str, Any] = {"capacity": table.number(row, "capacity")}
    for field in _LIMITS:
        cell = table.cell(row, field)
        if cell != math.inf and as_text(cell).lower() not in _NO_LIMIT:
            fields[field] = (table.minutes if field == "max_duration" else table.number)(row, field)
    for field in _COSTS:
        # Beside other vehicles' rates, neither 0 nor 1 is a safe guess at a cost per distance.
        if table.cell(row, field) != "" or (field == "distance_cost" and field in table):
            fields[field] = table.number(row, field)
    if "time_cost" in table and "time_cost" in fields:
        fields["time_cost"] /= table.minutes_in(table.unit("time_cost"))
    if any(table.cell(row, side) != "" for side in _SIDES):
        sides = _SIDES if table.cell(row, "hold_height") != "" else _SIDES[:2]
        size: list[Any] = [table.number(row, side) for side in sides]
        fields["hold"] = Hold(*size)
    return fields


def _grouped(table: Table, vehicles: list[VehicleType]) -> list[VehicleType]:
    """Equal vehicles form one type. Told apart, they would multiply the plans to rule out."""
    groups: dict[VehicleType, list[Id]] = {}
    for vehicle in vehicles:
        groups.setdefault(replace(vehicle, id=0), []).append(vehicle.id)
    for ids in groups.values():
        if len(ids) > 1:
            equal = listed([label(identifier) for identifier in ids], 50)
            table.remark(f"the equal vehicles {equal} form the type {label(ids[0])}")
    return [replace(kind, id=ids[0], count=len(ids)) for kind, ids in groups.items()]
