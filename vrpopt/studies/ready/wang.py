"""Wang, Jin and Han's Tables III to VI: the multistage algorithm on E022, and on others like it."""

from collections.abc import Iterator
from pathlib import Path

from vrpopt.checking import check
from vrpopt.formats import read
from vrpopt.problem.generators import generate
from vrpopt.problem.instance import Instance
from vrpopt.problem.report import Report
from vrpopt.studies.comparison import Comparison, Sample, excess
from vrpopt.studies.method import Method
from vrpopt.studies.ready.shared import Cells, bound_cells, closing_notes, public_file
from vrpopt.studies.study import Study
from vrpopt.studies.table import Table, table_of

TABLE_III = [[11, 9, 4, 5, 12, 14], [13, 16, 19, 21, 18], [7, 2, 3, 6, 8, 10], [15], [22, 20, 17]]
TABLE_V = [[12, 20, 22, 19, 15], [11, 3, 6, 13, 18], [17, 14, 4, 10, 16], [9, 7, 5, 2, 8, 21]]
TABLE_VI = [[10, 8, 6, 3, 2, 7, 11], [17, 20, 22, 15], [14, 12, 5, 4, 9], [18, 21, 19, 16, 13]]

_EXAMPLE = "E022"
_EARLY = "two stages"
# The printed total and routes of each plan, and the method that is to reproduce it.
_PLANS = {
    "Table III: tabu search alone": (388.97, TABLE_III, None),
    "Table V: LDFLRC and 2-opt": (617.155, TABLE_V, _EARLY),
    "Table VI: all three stages": (373.37, TABLE_VI, "multistage"),
}
_FILES = ("E-n23-k3", "E-n30-k3", "E-n33-k4", "E-n51-k5", "E-n76-k10", "E-n101-k8")
_QUICK_SIZES = (8, 12, 16)


class Wang(Study):
    def __init__(self, name: str, folder: Path | None) -> None:
        if folder is None:
            others = [generate("lcvrp", size) for size in _QUICK_SIZES]
        else:
            files = [public_file(folder, f"cvrp/E/{stem}.vrp") for stem in _FILES]
            others = [read(file, rounding="none", objective="vehicles-first") for file in files]
        super().__init__(
            [read(_EXAMPLE), *others],
            [
                Method("multistage", name=_EARLY, parameters={"tabu_iterations": 0}),
                "multistage",
                Method("ga", time_limit=3, runs=1),
            ],
            seeds=10 if folder else 5,
            reference=Method("auto", time_limit=20),
            name=name,
        )

    def _own_tables(self, comparison: Comparison) -> Iterator[Table]:
        if _EXAMPLE in comparison.yardsticks:
            yield _stages(comparison)
            yield _routes(comparison)
        notes = [
            "The paper gives figures for E022 alone. Every instance here has the fewest vehicles "
            "first, and then distance; the public ones have unrounded distances. The figures for "
            "multistage are means over the seeds, and Cost Δ% is (mean - bound) / bound.",
            *closing_notes(comparison),
        ]
        rows = (_overview(comparison, name) for name in comparison.yardsticks)
        yield table_of("The multistage algorithm on more instances", rows, notes)


def _stages(comparison: Comparison) -> Table:
    known, rows, notes = comparison.yardsticks[_EXAMPLE], [], []
    for title, (printed, routes, method) in _PLANS.items():
        report = check(known.instance, routes)
        notes += [f"In {title.partition(':')[0]}, {breach}." for breach in report.violations]
        ours = Sample(known.instance, ()) if method is None else comparison.rows[_EXAMPLE, method]
        comparable = ours.best_cost is not None and known.covers(ours.best_vehicles)
        cells: Cells = {
            "Plan": title,
            "Paper vehicles": report.vehicles,
            "Paper cost": printed,
            "Paper feasible": "yes" if report.feasible else "no",
            "Vehicles": ours.best_vehicles,
            "Cost": ours.best_cost,
            "Cost Δ%": excess(ours.best_cost, known.bound) if comparable else None,
            "ga": comparison.rows[_EXAMPLE, "ga"].cost,
        }
        rows.append(cells | bound_cells(known))
    notes += [
        "The paper's plans are checked from its printed routes. Ours is the best over the seeds. "
        "Table III is the paper's baseline, and no stage of its algorithm.",
        *closing_notes(comparison),
    ]
    return table_of("Wang, Jin and Han, Tables III to VI: the stages on E022", rows, notes)


def _routes(comparison: Comparison) -> Table:
    known = comparison.yardsticks[_EXAMPLE]
    instance, ours = known.instance, comparison.rows[_EXAMPLE, "multistage"]
    reports = {"Paper": check(instance, TABLE_VI)}
    for title, run in (("multistage", ours.best), ("Best plan", known.best)):
        if run is not None and run.solution is not None:
            reports[title] = check(instance, run.solution)
    rows = (row for title, report in reports.items() for row in _driven(title, report, instance))
    note = (
        "Distances and loads are measured here. The capacity is 6000, and the paper prints 5800 "
        "for its first route."
    )
    return table_of("Wang, Jin and Han, Table VI: the routes on E022", rows, [note], keys=2)


def _driven(title: str, report: Report, instance: Instance) -> Iterator[Cells]:
    for number, driven in enumerate(report.routes, start=1):
        stops = instance.depot.id, *driven.route.stops, instance.depot.id
        yield {
            "Plan": title,
            "Route": number,
            "Distance": driven.distance,
            "Load": round(driven.loads[0]),
            "Sequence": "-".join(map(str, stops)),
        }


def _overview(comparison: Comparison, name: str) -> Cells:
    ours, known = comparison.rows[name, "multistage"], comparison.yardsticks[name]
    return {
        "Instance": name,
        "Two stages": comparison.rows[name, _EARLY].cost,
        "multistage": ours.cost,
        "Vehicles": ours.vehicles,
        "ga": comparison.rows[name, "ga"].cost,
        "Best vehicles": known.best_vehicles,
        **bound_cells(known),
        "Against": ours.against,
        "Cost Δ%": ours.cost_delta,
    }
