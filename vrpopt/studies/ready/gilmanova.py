"""Gilmanova and Bronshtein's Table 1: three-phase decomposition before and after partitioning."""

from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

from vrpopt.formats import read
from vrpopt.problem.generators import generate
from vrpopt.problem.items import Loading
from vrpopt.studies.comparison import Comparison, excess, mean
from vrpopt.studies.method import Method
from vrpopt.studies.ready.shared import Cells, bound_cells, closing_notes, public_file, with_means
from vrpopt.studies.record import StudyRun
from vrpopt.studies.study import Study
from vrpopt.studies.table import Table, table_of


class Printed(NamedTuple):
    vehicles: int
    before: float
    after: float


PRINTED = (
    Printed(5, 302.0, 301.7),
    Printed(5, 335.0, 335.0),
    Printed(5, 387.4, 387.4),
    Printed(6, 440.7, 440.7),
    Printed(7, 535.5, 535.5),
    Printed(6, 498.3, 498.3),
    Printed(6, 788.4, 788.4),
    Printed(8, 826.4, 812.8),
    Printed(8, 665.4, 665.4),
    Printed(10, 955.4, 868.6),
    Printed(9, 841.3, 828.3),
    Printed(9, 625.1, 619.9),
    Printed(9, 2895.7, 2878.0),
    Printed(11, 1545.0, 1502.0),
    Printed(10, 1468.0, 1416.6),
    Printed(11, 706.2, 698.6),
    Printed(14, 916.4, 904.8),
    Printed(14, 1243.6, 1243.6),
    Printed(13, 914.2, 862.9),
    Printed(20, 769.3, 769.3),
    Printed(18, 1300.9, 1300.9),
    Printed(19, 1439.7, 1439.7),
    Printed(18, 1290.1, 1290.1),
    Printed(18, 1336.8, 1266.5),
    Printed(24, 1684.7, 1684.7),
)

_RULES = Loading(lifo="contact", rotation="upright", stability="gravity", fragility=True)
_QUICK_SIZES = (8, 12, 16, 20, 25)


class Gilmanova(Study):
    def __init__(self, name: str, folder: Path | None) -> None:
        self._printed: dict[str, Printed] = {}
        if folder is None:
            instances = [generate("3l-cvrp", size) for size in _QUICK_SIZES]
        else:
            instances = []
            for number, printed in enumerate(PRINTED, start=1):
                file = public_file(folder, f"3l/gendreau/3l_cvrp{number:02}.txt")
                instances.append(read(file, vehicles=printed.vehicles))
                self._printed[instances[-1].name] = printed
        super().__init__(
            [instance.replace(loading=_RULES) for instance in instances],
            [
                Method("three-phase", time_limit=60 if folder else 6),
                Method("ga", time_limit=10 if folder else 2, runs=1),
            ],
            reference=Method("auto", time_limit=24 if folder else 15),
            name=name,
        )

    def _own_tables(self, comparison: Comparison) -> Iterator[Table]:
        rows = [self._row(comparison, name) for name in comparison.yardsticks]
        improved = sum(row["Change %"] not in (None, 0) for row in rows)
        data = (
            "Gendreau's instances, with the paper's numbers of vehicles"
            if self._printed
            else "Generated instances, for which the paper has no figures"
        )
        notes = [
            f"{data}. The loading rules are its constraints (4) and (5): contact LIFO, fragility "
            "and gravity stability. It publishes no orientations or hiring cost for this table: "
            "we let boxes turn on the floor only, and count distance alone.",
            "Before and After are one run of three-phase, either side of its set partitioning, "
            f"which improved {improved} of these {len(rows)}. The paper reports 12 of 25, and "
            "means of 988.5 and 974.4; the second is "
            f"{mean(row.after for row in PRINTED):.1f} by its own rows.",
            "Cost Δ% is (After - bound) / bound.",
            *closing_notes(comparison),
        ]
        title = "Gilmanova and Bronshtein, Table 1: before and after set partitioning"
        yield table_of(title, with_means(rows, list(rows[0])[4:]), notes)

    def _row(self, comparison: Comparison, name: str) -> Cells:
        ours, known = comparison.rows[name, "three-phase"], comparison.yardsticks[name]
        cells: Cells = {
            "Instance": name,
            "Customers": len(known.instance.customers),
            "Items": sum(len(customer.items) for customer in known.instance.customers),
            "Fleet": known.instance.fleet_size or "any",
        }
        if printed := self._printed.get(name):
            cells["Paper before"], cells["Paper after"] = printed.before, printed.after
            cells["Paper change %"] = excess(printed.after, printed.before)
        earlier = [cost_before_partitioning(run) for run in ours.plans]
        before = None if None in earlier else mean(earlier)
        return cells | {
            "Before": before,
            "After": ours.cost,
            "Change %": excess(ours.cost, before),
            "ga": comparison.rows[name, "ga"].cost,
            **bound_cells(known),
            "Cost Δ%": ours.cost_delta,
        }


def cost_before_partitioning(run: StudyRun) -> float | None:
    costs = (moment.objective for moment in run.history if moment.phase != "recombination")
    return min((cost for cost in costs if cost is not None), default=None)
