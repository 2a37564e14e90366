"""Zhu's Tables II and III: the improved GA against the basic one, with delivery and pickup."""

from collections.abc import Iterator
from pathlib import Path
from random import Random

from vrpopt.formats import read
from vrpopt.problem.entities import Customer, Depot, VehicleType
from vrpopt.problem.generators import generate
from vrpopt.problem.instance import Instance
from vrpopt.studies.comparison import Comparison, Row
from vrpopt.studies.method import Method
from vrpopt.studies.ready.shared import Cells, bound_cells, closing_notes, public_file
from vrpopt.studies.study import Study
from vrpopt.studies.table import Table, table_of

# The vehicles, distance and cost that the paper prints. It gives no mean for the basic GA.
PRINTED = {
    ("improved", "best"): (17, 1960.1, 20451),
    ("improved", "mean"): (17.2, 1970.38, 20563.8),
    ("basic", "best"): (17, 2280.2, 23652),
}

_VEHICLE = VehicleType(capacity=100, count=25, fixed_cost=50, distance_cost=10)
_VARIANTS = ("improved", "basic")
_QUICK_CUSTOMERS = 30


class Zhu(Study):
    def __init__(self, name: str, folder: Path | None) -> None:
        if folder is None:
            source = generate("cvrp", _QUICK_CUSTOMERS)
        else:
            source = read(public_file(folder, "solomon/R101.txt"))
        self._origin = source.name
        super().__init__(
            [with_pickups(source)],
            [
                *(Method("roulette-ga", name=v, parameters={"variant": v}) for v in _VARIANTS),
                Method("ga", time_limit=10 if folder else 3, runs=3),
            ],
            seeds=10,
            reference=Method("auto", time_limit=60 if folder else 40),
            name=name,
        )

    def _own_tables(self, comparison: Comparison) -> Iterator[Table]:
        (instance,) = self.instances
        notes = [
            "The paper adds random pickups to R101 and does not publish them, so its figures and "
            f"ours are for different data. Ours are for {self._origin}, with "
            f"{len(instance.customers)} customers; the pickups are the deliveries, shuffled with "
            "seed 0. As in the paper there are 25 vehicles of capacity 100, no time windows and "
            "unrounded distances. A unit of distance costs 10 and a vehicle 50, as its tables "
            "imply.",
            "The routes in the paper's Table III (basic) measure 2125.4, not the 2280.2 printed.",
            "Cost Δ% is (mean - bound) / bound, and Above best % the same for the best plan.",
            *closing_notes(comparison),
        ]
        methods = (comparison.rows[instance.name, method] for method in (*_VARIANTS, "ga"))
        rows = (_cells(row, which) for row in methods for which in ("best", "mean"))
        yield table_of("Zhu, Tables II and III: improved against basic", rows, notes, keys=2)


def with_pickups(source: Instance) -> Instance:
    pickups = [customer.delivery for customer in source.customers]
    Random(0).shuffle(pickups)
    customers = [
        Customer(c.id, c.x, c.y, delivery=c.delivery, pickup=pickup)
        for c, pickup in zip(source.customers, pickups, strict=True)
    ]
    depot = Depot(source.depot.id, source.depot.x, source.depot.y)
    return Instance(depot, customers, [_VEHICLE], name=f"{source.name}-pickups")


def _cells(row: Row, which: str) -> Cells:
    printed = PRINTED.get((row.method, which), (None, None, None))
    best = which == "best"
    vehicles, cost = (row.best_vehicles, row.best_cost) if best else (row.vehicles, row.cost)
    travel = cost and cost - _VEHICLE.fixed_cost * (vehicles or 0)
    return {
        "Method": row.method,
        "Run": which,
        **dict(zip(("Paper vehicles", "Paper distance", "Paper cost"), printed, strict=True)),
        "Vehicles": vehicles,
        "Distance": travel and travel / _VEHICLE.distance_cost,
        "Cost": cost,
        **bound_cells(row.yardstick),
        "Cost Δ%": None if best else row.cost_delta,
        "Above best %": None if best else row.above_best,
        "Seconds": None if best else row.seconds,
    }
