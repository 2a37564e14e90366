"""What a start is worth to an exact method: none, a paper's heuristic, `tabu` and `ga`."""

from collections.abc import Callable, Iterator
from itertools import product
from pathlib import Path

from vrpopt.formats import read
from vrpopt.problem.generators import generate
from vrpopt.problem.result import relative_gap
from vrpopt.studies.comparison import Comparison, Row, excess, mean
from vrpopt.studies.method import Method
from vrpopt.studies.ready.shared import bound_cells, closing_notes, public_file
from vrpopt.studies.study import Study
from vrpopt.studies.summary import setup_notes
from vrpopt.studies.table import Cell, Table, table_of
from vrpopt.supervision import START_SHARE

_MODELS = ("milp", "cpsat")
_STARTS = {"cold": "none", "multistage": "multistage", "tabu": "tabu", "ga": "ga"}
_FILES = ("A/A-n32-k5", "E/E-n33-k4", "P/P-n40-k5", "B/B-n45-k5", "E/E-n51-k5")
_QUICK_SIZES = (15, 20, 25)


class WarmStarts(Study):
    def __init__(self, name: str, folder: Path | None) -> None:
        if folder is None:
            instances = [generate("cvrp", size) for size in _QUICK_SIZES]
        else:
            instances = [read(public_file(folder, f"cvrp/{stem}.vrp")) for stem in _FILES]
        super().__init__(
            instances,
            [
                Method(model, name=f"{model} {title}", start=start)
                for model, (title, start) in product(_MODELS, _STARTS.items())
            ],
            time_limit=15 if folder else 8,
            reference=None,
            name=name,
        )

    def _own_tables(self, comparison: Comparison) -> Iterator[Table]:
        def rows(cell: Callable[[Row], Cell]) -> Iterator[dict[str, Cell]]:
            for name, model in product(comparison.yardsticks, _MODELS):
                cells = {
                    start: cell(comparison.rows[name, f"{model} {start}"]) for start in _STARTS
                }
                yield {"Instance": name, "Model": model, **cells}

        notes = [
            "Where the time ran out, the cell has the run's own gap between its plan and its "
            f"bound. The seconds include the start's, which may take {START_SHARE:.0%} of the "
            "limit. multistage is Wang, Jin and Han's algorithm.",
            *setup_notes(comparison),
        ]
        yield table_of("Seconds to a proof, by start", rows(_proof), notes, keys=2)
        starts = (
            {key: cell for key, cell in row.items() if key != "cold"}
            | bound_cells(comparison.yardsticks[str(row["Instance"])])
            for row in rows(_start_excess)
        )
        title = "How far each start is above the best plan, in percent"
        yield table_of(title, starts, closing_notes(comparison), keys=2)


def _proof(row: Row) -> Cell:
    if not row.runs:
        return None
    if all(run.status == "optimal" for run in row.runs):
        return f"{row.seconds:.1f} s"
    if len(row.plans) < len(row.runs):
        return "no plan"
    gaps = [relative_gap(run.objective, run.lower_bound) for run in row.runs]
    return "no bound" if None in gaps else f"gap {mean(gaps):.2%}"


def _start_excess(row: Row) -> Cell:
    return excess(mean(run.start_objective for run in row.runs), row.yardstick.best_cost)
