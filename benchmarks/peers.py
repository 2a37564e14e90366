"""`ga` beside PyVRP and OR-Tools' routing solver, one after the other on one core.

python benchmarks/peers.py FOLDER [--sets x mixed] [--files R108] [--seeds 3] [--time-limit 10]
"""

import argparse
import math
from statistics import fmean

from peer_solvers import run_ortools, run_pyvrp
from routing_sets import SETS, Case, cases
from scripts import new_parser, print_header, print_row

import vrpopt


def run_ga(instance: vrpopt.Instance, seconds: float, seed: int) -> vrpopt.Solution | None:
    return vrpopt.solve(instance, method="ga", time_limit=seconds, seed=seed, workers=1).solution


SOLVERS = {"ga": run_ga, "pyvrp": run_pyvrp, "ortools": run_ortools}
COMPARED_SETS = [name for name in SETS if name != "split"]


def parse_arguments() -> argparse.Namespace:
    parser = new_parser(__doc__, time_limit=10)
    parser.add_argument("--sets", nargs="+", choices=COMPARED_SETS, default=COMPARED_SETS)
    parser.add_argument("--files", nargs="+", help="names to take instead of each set's ten")
    parser.add_argument("--solvers", nargs="+", choices=SOLVERS, default=list(SOLVERS))
    parser.add_argument("--seeds", type=int, default=3, help="runs on each file; OR-Tools has one")
    return parser.parse_args()


def mean_cost(solver: str, case: Case, arguments: argparse.Namespace) -> float:
    """The checker's cost, or infinity if any run ends without a feasible plan."""
    instance, costs = vrpopt.read(case.path), []
    for seed in range(1 if solver == "ortools" else arguments.seeds):
        plan = SOLVERS[solver](instance, arguments.time_limit, seed)
        report = None if plan is None else vrpopt.check(instance, plan)
        costs.append(report.cost if report is not None and report.feasible else math.inf)
    return fmean(costs)


def cell(outcomes: list[tuple[float, float]]) -> str:
    """The mean of some costs, and of their gaps to the published values."""
    solved = [(cost, reference) for cost, reference in outcomes if cost < math.inf]
    if not solved:
        return "no plan"
    gap = fmean(cost / reference - 1 for cost, reference in solved)
    text = f"{fmean(cost for cost, _ in solved):.2f} ({gap:.3%})"
    return text if len(solved) == len(outcomes) else f"{text} on {len(solved)} files"


def main() -> None:
    arguments = parse_arguments()
    print("Cells are the mean cost and, in brackets, the mean gap to the published value.\n")
    print_header("Instance", "Published", *arguments.solvers)
    for name in arguments.sets:
        chosen = cases(arguments.folder, name, arguments.only, arguments.files)
        outcomes: dict[str, list[tuple[float, float]]] = {key: [] for key in arguments.solvers}
        for case in chosen:
            for solver, found in outcomes.items():
                found.append((mean_cost(solver, case, arguments), case.reference))
            latest = (cell(found[-1:]) for found in outcomes.values())
            print_row(case.name, f"{case.reference:.2f}", *latest)
        if chosen:
            published = fmean(case.reference for case in chosen)
            print_row(f"**{name}**", f"{published:.2f}", *map(cell, outcomes.values()))


if __name__ == "__main__":
    main()
