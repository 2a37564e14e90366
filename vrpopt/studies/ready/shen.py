"""Shen and Murata's Tables I to V: a GA with either crossover against an exact method."""

import math
from collections.abc import Iterator
from dataclasses import replace
from itertools import cycle, islice
from pathlib import Path
from typing import NamedTuple

from vrpopt.formats import read
from vrpopt.problem.generators import generate
from vrpopt.problem.instance import Instance
from vrpopt.problem.items import Hold, Loading
from vrpopt.problem.validation import figure
from vrpopt.studies.comparison import Comparison, Row, excess, mean
from vrpopt.studies.method import Method
from vrpopt.studies.ready.shared import Cells, bound_cells, closing_notes, public_file, with_means
from vrpopt.studies.study import Study
from vrpopt.studies.summary import time_notes
from vrpopt.studies.table import Table, table_of


class Printed(NamedTuple):
    vehicles: int
    cost: float
    seconds: int
    cost_delta: float = 0.0


ITEMS = {5: 12, 10: 23, 15: 31, 20: 52, 30: 77, 40: 103, 50: 132, 75: 158, 100: 273}
MIP = {
    5: Printed(2, 543.92, 21),
    10: Printed(2, 893.01, 80),
    15: Printed(3, 1097.72, 336),
    20: Printed(5, 1764.65, 1570),
    30: Printed(7, 3098.67, 5938),
    40: Printed(11, 5132.73, 18500),
    50: Printed(15, 7714.22, 33563),
    75: Printed(17, 11253.12, 75986),
    100: Printed(26, 13460.94, 196511),
}
GA = {
    "one-point": {
        5: Printed(2, 543.92, 8, 0.0),
        10: Printed(2, 906.13, 12, 1.47),
        15: Printed(3, 1138.03, 37, 3.67),
        20: Printed(5, 1831.45, 89, 4.19),
        30: Printed(7, 3290.25, 213, 5.28),
        40: Printed(12, 5601.21, 470, 9.13),
        50: Printed(15, 8013.34, 532, 5.88),
        75: Printed(18, 12281.32, 1180, 9.74),
        100: Printed(28, 15020.12, 2470, 11.58),
    },
    "two-point": {
        5: Printed(2, 543.92, 7, 0.0),
        10: Printed(2, 911.08, 12, 1.98),
        15: Printed(3, 1129.01, 39, 2.85),
        20: Printed(5, 1829.37, 66, 3.67),
        30: Printed(7, 3233.51, 197, 4.35),
        40: Printed(11, 5408.01, 452, 5.36),
        50: Printed(15, 8138.11, 594, 5.49),
        75: Printed(17, 11968.57, 993, 6.36),
        100: Printed(27, 14607.03, 2169, 8.71),
    },
}
# For each crossover: the paper's table of results, its table of comparisons, and its mean Δ%.
_TABLES = {"one-point": ("I", "III", 5.56), "two-point": ("IV", "V", 4.31)}

_FILE = "2l/2l_cvrp2504.txt"
_QUICK_SIZES = (5, 10, 15, 20)
_QUICK_FLOOR = Hold(30, 16)  # any three generated items fit in a row
_FIXED_COST = 100
_ROUTE_LIMIT = 3


class Shen(Study):
    def __init__(self, name: str, folder: Path | None) -> None:
        if folder is None:
            source = generate("2l-cvrp", max(_QUICK_SIZES))
            self._origin = f"{source.name} (generated) on a floor of {_QUICK_FLOOR}"
            vehicle = replace(source.vehicle_types[0], hold=_QUICK_FLOOR)
            source = source.replace(vehicle_types=[vehicle])
        else:
            source, self._origin = read(public_file(folder, _FILE)), Path(_FILE).stem
        seeds, search, proof = (10, 5, 25) if folder else (5, 2, 15)
        super().__init__(
            [collection(source, size) for size in (ITEMS if folder else _QUICK_SIZES)],
            [
                *(Method("chc-ga", name=cut, parameters={"crossover": cut}) for cut in GA),
                Method("ga", time_limit=search, runs=1),
            ],
            seeds=seeds,
            reference=Method("auto", time_limit=proof),
            name=name,
        )

    def _own_tables(self, comparison: Comparison) -> Iterator[Table]:
        longest = self.instances[0].vehicle_types[0].max_distance or 0
        rules = (
            "The paper identifies neither its instances nor its cost rates, so its costs and ours "
            "are for different data: compare the percentages. Ours have its numbers of customers "
            f"and items. They take the first customers of {self._origin}, and deal its items out "
            "in order, two or three to each. The items are picked up, with sequential loading and "
            f"no rotation. A vehicle costs {_FIXED_COST} and a unit of distance 1, and a route is "
            f"at most {figure(longest)} long, which is "
            f"{_ROUTE_LIMIT} times the distance to the farthest customer there."
        )
        notes = [rules, *closing_notes(comparison)]
        exact = [_exact(comparison, name) for name in comparison.yardsticks]
        yield table_of("Shen and Murata, Table II: the exact method", exact, notes, keys=2)
        for cut, (results, comparisons, printed) in _TABLES.items():
            rows = [comparison.rows[name, cut] for name in comparison.yardsticks]
            title = f"Shen and Murata, Table {results}: {cut} crossover"
            yield table_of(title, map(_results, rows), ["Ours are means over the seeds."], keys=2)
            lines = [_compared(row, comparison) for row in rows]
            lines = with_means(lines, [column for column in lines[0] if column.endswith("%")])
            implied = mean(excess(GA[cut][size].cost, MIP[size].cost) for size in MIP)
            remarks = [
                "Extra vehicles are those beyond the exact method's, or for us the best plan's. "
                "Cost Δ% is (mean - bound) / bound, and Above best % the same for the best plan. "
                f"The paper prints a mean Cost Δ% of {printed} over its nine sizes; its own costs "
                f"give {implied:.2f}.",
                *time_notes(comparison),
                *closing_notes(comparison),
            ]
            title = f"Shen and Murata, Table {comparisons}: {cut} against the exact method"
            yield table_of(title, lines, remarks, keys=2)


def collection(source: Instance, size: int) -> Instance:
    """The first `size` customers of `source`, who hand over the paper's number of items."""
    stock = cycle(item for customer in source.customers for item in customer.items)
    each, extra = divmod(ITEMS[size], size)
    customers = [
        replace(c, delivery=0, pickup=c.delivery, items=tuple(islice(stock, each + (at < extra))))
        for at, c in enumerate(source.customers[:size])
    ]
    longest = math.ceil(_ROUTE_LIMIT * source.distances[0].max())
    vehicle = source.vehicle_types[0]
    return source.replace(
        name=f"{size}-customers",
        customers=customers,
        vehicle_types=[replace(vehicle, count=None, fixed_cost=_FIXED_COST, max_distance=longest)],
        loading=Loading(lifo="standard", rotation="none"),
    )


def _published(instance: Instance, table: dict[int, Printed]) -> Cells:
    size = len(instance.customers)
    return {
        "Customers": size,
        "Items": ITEMS[size],
        "Paper vehicles": table[size].vehicles,
        "Paper cost": table[size].cost,
        "Paper seconds": table[size].seconds,
    }


def _exact(comparison: Comparison, name: str) -> Cells:
    known = comparison.yardsticks[name]
    return _published(known.instance, MIP) | {
        "Vehicles": known.best_vehicles,
        "ga": comparison.rows[name, "ga"].cost,
        **bound_cells(known),
        "Seconds": comparison.rows[name, "auto"].seconds,
    }


def _results(row: Row) -> Cells:
    ours: Cells = {"Vehicles": row.vehicles, "Cost": row.cost, "Spread": row.spread}
    return _published(row.instance, GA[row.method]) | ours | {"Seconds": row.seconds}


def _compared(row: Row, comparison: Comparison) -> Cells:
    size, fewest = len(row.instance.customers), row.yardstick.best_vehicles
    printed = GA[row.method][size]
    return {
        "Customers": size,
        "Items": ITEMS[size],
        "Paper extra vehicles": printed.vehicles - MIP[size].vehicles,
        "Paper cost Δ%": printed.cost_delta,
        "Paper time Δ%": 100 * printed.seconds / MIP[size].seconds,
        "Extra vehicles": None if row.vehicles is None else row.vehicles - (fewest or 0),
        "Cost Δ%": row.cost_delta,
        "Above best %": row.above_best,
        "Time Δ%": row.time_delta,
        "ga cost Δ%": comparison.rows[row.instance.name, "ga"].cost_delta,
        "Against": row.against,
    }
