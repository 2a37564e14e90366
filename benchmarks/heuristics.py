"""How close the heuristics come to the optima of the ladder, and how soon.

python benchmarks/heuristics.py FOLDER [--methods ga tabu] [--time-limit 5] [--seeds 1]
"""

import argparse
import math
from pathlib import Path
from statistics import fmean

from ladder_instances import rungs
from scripts import new_parser, print_header, print_row

import vrpopt

# The published optima are exact; this only absorbs float error.
TOLERANCE = 1e-6


def parse_arguments() -> argparse.Namespace:
    parser = new_parser(__doc__, time_limit=5)
    parser.add_argument("--methods", nargs="+", default=["ga", "tabu"])
    parser.add_argument("--seeds", type=int, default=1, help="runs of each method on each file")
    return parser.parse_args()


def gap_of(result: vrpopt.Result, optimum: float) -> float:
    return math.inf if result.objective is None else max(0.0, result.objective / optimum - 1)


def cell(result: vrpopt.Result, optimum: float) -> str:
    """Seconds to the optimum, or in brackets the gap left at the limit."""
    if gap_of(result, optimum) > TOLERANCE:
        return f"({gap_of(result, optimum):.2%})"
    seconds = min(point.seconds for point in result.history if point.objective == result.objective)
    return f"{seconds:.2f}"


def main() -> None:
    arguments = parse_arguments()
    gaps: dict[str, list[float]] = {method: [] for method in arguments.methods}
    print("Cells are seconds to the optimum, or in brackets the gap left at the limit.\n")
    print_header("Instance", "Customers", "Optimum", *gaps)
    for path, customers, optimum in rungs(arguments.only):
        instance = vrpopt.read(arguments.folder / path, customers=customers)
        cells = []
        for method, found in gaps.items():
            results = [
                vrpopt.solve(instance, method=method, time_limit=arguments.time_limit, seed=seed)
                for seed in range(arguments.seeds)
            ]
            found += (gap_of(result, optimum) for result in results)
            cells.append(", ".join(cell(result, optimum) for result in results))
        print_row(Path(path).stem, len(instance.customers), optimum, *cells)
    hits = [f"{sum(gap <= TOLERANCE for gap in found)} of {len(found)}" for found in gaps.values()]
    print_row("**optimal**", "", "", *hits)
    print_row("**mean gap**", "", "", *(f"{fmean(found):.2%}" for found in gaps.values()))


if __name__ == "__main__":
    main()
