"""Liu and Shen's fleet tables, which go with Solomon's customers."""

import re
from typing import Literal, get_args

from vrpopt.formats.source import FilePath, Line, load, require_unique
from vrpopt.problem.entities import VehicleType
from vrpopt.problem.instance import Instance
from vrpopt.problem.validation import as_count, require_choice

CostLevel = Literal["a", "b", "c"]


def with_liu_shen_fleet(instance: Instance, table: FilePath, costs: CostLevel = "a") -> Instance:
    """The instance with the unlimited mixed fleet of a CSV table, at one of its cost levels.

    The table has the columns vehicle_id, capacity, cost_a, cost_b and cost_c. A route costs its
    vehicle's fixed cost plus its duration. Published values leave out the service time, which is
    the same for every plan: subtract it to compare.
    """
    require_choice(costs, "the fleet's costs", get_args(CostLevel))
    header, *rows = load(table).lines
    rows = [row for row in rows if any(_cells(row))]  # spreadsheets save empty rows as commas
    names = [name.lower() for name in _cells(header)]
    wanted = ["vehicle_id", "capacity", f"cost_{costs}"]
    for name in wanted:
        if names.count(name) != 1:
            raise header.error(f'expected one column named "{name}".')
    fleet = []
    for row in rows:
        if len(cells := _cells(row)) != len(names):
            raise row.error(f"expected {len(names)} columns, but found {len(cells)}.")
        number, capacity, fixed_cost = (cells[names.index(column)] for column in wanted)
        with row.blamed():
            fleet.append(
                VehicleType(
                    as_count(row.parse(number), "vehicle_id"),
                    capacity=row.parse(capacity),
                    fixed_cost=row.parse(fixed_cost),
                    distance_cost=0,
                    time_cost=1,
                )
            )
    require_unique(zip((kind.id for kind in fleet), rows, strict=True), "vehicle type")
    with header.blamed():
        return instance.replace(vehicle_types=fleet)


def _cells(line: Line) -> list[str]:
    return [cell.strip(' "') for cell in re.split(r"[,;\t]", line.text)]
