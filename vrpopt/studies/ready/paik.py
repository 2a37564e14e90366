"""Paik, Ko and Kim's Table 1: five crossover rates on three fleets."""

from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

from vrpopt.checking import check
from vrpopt.formats import read
from vrpopt.problem.entities import Customer, VehicleType
from vrpopt.problem.generators import generate
from vrpopt.problem.instance import Instance
from vrpopt.problem.validation import figure
from vrpopt.studies.comparison import Comparison, Row, mean
from vrpopt.studies.method import Method
from vrpopt.studies.ready.shared import Cells, bound_cells, closing_notes, public_file
from vrpopt.studies.study import Study
from vrpopt.studies.table import Table, table_of

RATES = {f"Pc {rate:.2f}": rate for rate in (0.70, 0.75, 0.80, 0.85, 0.90)}
# The number of vehicles of each capacity.
FLEETS = {
    "case 1": {200: 9},
    "case 2": {250: 3, 200: 4, 150: 1},
    "case 3": {300: 4, 250: 3, 200: 1},
}
# For each rate: the vehicles that drive, and the printed fitness.
PRINTED = {
    "case 1": ((9, 1855), (8, 1818), (8, 1761), (8, 1785), (8, 1771)),
    "case 2": ((8, 1709), (8, 1673), (8, 1711), (8, 1664), (8, 1684)),
    "case 3": ((8, 1667), (7, 1689), (8, 1564), (7, 1513), (8, 1633)),
}

_VEHICLE_PENALTY = 50
_QUICK_CUSTOMERS = 20


class Paik(Study):
    def __init__(self, name: str, folder: Path | None) -> None:
        if folder is None:
            self._source = generate("vrptw", _QUICK_CUSTOMERS)
        else:
            self._source = read(public_file(folder, "solomon/R101.txt"))
        seeds, search, proof = (3, 10, 30) if folder else (2, 2, 20)
        super().__init__(
            [half_days(self._source, case) for case in FLEETS],
            [
                *(
                    Method("cubic-ga", name=title, parameters={"crossover_rate": rate})
                    for title, rate in RATES.items()
                ),
                Method("ga", time_limit=search, runs=1),
            ],
            seeds=seeds,
            reference=Method("auto", time_limit=proof),
            name=name,
        )

    def _own_tables(self, comparison: Comparison) -> Iterator[Table]:
        source, noon = self._source, _noon(self._source)
        fleets = (
            f"{case} has {', '.join(f'{count} x {size}' for size, count in fleet.items())}"
            for case, fleet in FLEETS.items()
        )
        notes = [
            f"Pc is the crossover rate of cubic-ga. Of the fleets, {'; '.join(fleets)}.",
            "The paper uses R101 with morning and afternoon windows that it does not publish, so "
            f"its figures and ours are for different data. Ours are for {source.name}, with "
            f"{len(source.customers)} customers. One whose own window is centred before "
            f"{figure(noon)} is served from 0 to {figure(noon)}, and the others from then to "
            f"{figure(2 * noon)}. As in the paper's formula there are no service times, and the "
            "depot does not close.",
            "Time is what the paper prints as fitness: the sum of the times at which the routes "
            f"return. cubic-ga minimises that, plus {_VEHICLE_PENALTY} for each vehicle. Cost is "
            "the same, except that a vehicle may put off its departure at no charge; ga and the "
            "bound are for Cost, so part of cubic-ga's distance from them is this difference.",
            "Ours are means over the runs that found a plan with no late arrival. Cost Δ% is "
            "(mean - bound) / bound, and Above best % the same for the best plan.",
            *closing_notes(comparison),
        ]
        rows = (row for case in comparison.yardsticks for row in _case(comparison, case))
        yield table_of("Paik, Ko and Kim, Table 1: crossover rates and fleets", rows, notes, keys=2)


def half_days(source: Instance, case: str) -> Instance:
    """The customers of `source` with morning and afternoon windows, and one of the fleets."""
    noon = _noon(source)

    def rescheduled(customer: Customer) -> Customer:
        assert customer.time_window is not None
        opens = 0 if sum(customer.time_window) / 2 < noon else noon
        return replace(customer, service_time=0, time_window=(opens, opens + noon))

    costs = VehicleType(capacity=1, fixed_cost=_VEHICLE_PENALTY, distance_cost=0, time_cost=1)
    return source.replace(
        name=case,
        depot=replace(source.depot, time_window=None),
        customers=map(rescheduled, source.customers),
        vehicle_types=[
            replace(costs, id=size, capacity=size, count=count)
            for size, count in FLEETS[case].items()
        ],
    )


def _noon(source: Instance) -> float:
    assert source.depot.time_window is not None
    return source.depot.time_window[1] / 2


def _case(comparison: Comparison, case: str) -> Iterator[Cells]:
    """A row for each figure, and as in the paper a column for each rate."""
    columns = {method: _ours(comparison.rows[case, method]) for method in (*RATES, "ga")}
    for rate, (vehicles, time) in zip(RATES, PRINTED[case], strict=True):
        printed: Cells = {"Paper vehicles": vehicles, "Paper time": time}
        columns[rate] = printed | columns[rate]
    for what in columns[next(iter(RATES))]:
        row: Cells = {"Fleet": case, "Figure": what}
        row |= {method: figures.get(what) for method, figures in columns.items()}
        yield row | bound_cells(comparison.yardsticks[case]) if what == "Cost" else row


def _ours(row: Row) -> Cells:
    reports = [check(row.instance, run.solution or ()) for run in row.plans]
    return {
        "Runs on time": len(row.plans),
        "Vehicles": row.vehicles,
        "Time": mean(sum(route.return_time for route in report.routes) for report in reports),
        "Cost": row.cost,
        "Cost Δ%": row.cost_delta,
        "Above best %": row.above_best,
    }
