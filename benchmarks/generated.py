"""Confirm `ga` on generated instances, which it was not tuned on: beside PyVRP, and to a bound.

    python benchmarks/generated.py [--only vrptw] [--time-limit 10]

Each solver has one core. The bound is from `auto`, which has three times as long.
"""

import re
from statistics import fmean

from peer_solvers import run_pyvrp
from scripts import new_parser, print_header, print_row

import vrpopt

CUSTOMERS = {"cvrp": 100, "vrptw": 100, "vrpsdp": 100, "2l-cvrp": 30, "3l-cvrp": 20}
SEEDS = (201, 202, 203, 204)


def measure(instance: vrpopt.Instance, seconds: float) -> tuple[bool, float, float | None]:
    """Whether the bound is the optimum, and how far above it `ga` and PyVRP end."""
    ours = vrpopt.solve(instance, method="ga", time_limit=seconds, workers=1)
    exact = vrpopt.solve(instance, start=ours.solution, time_limit=3 * seconds, workers=1)

    def excess(plan: vrpopt.Solution | None) -> float:
        report = None if plan is None else vrpopt.check(instance, plan)
        return report.cost / exact.lower_bound - 1 if report and exact.lower_bound else float("inf")

    theirs = None if instance.loading else excess(run_pyvrp(instance, seconds, 0))
    return exact.status == "optimal", excess(ours.solution), theirs


def main() -> None:
    args = new_parser(__doc__, 10, folder=False).parse_args()
    print_header("Variant", "Customers", "Proved", "`ga`", "PyVRP")
    for variant, customers in CUSTOMERS.items():
        instances = (vrpopt.generate(variant, customers, seed) for seed in SEEDS)
        rows = [measure(i, args.time_limit) for i in instances if re.search(args.only, i.name)]
        if rows:
            proved, *gaps = zip(*rows, strict=True)
            means = ("" if None in column else f"{fmean(column):z.2%}" for column in gaps)
            print_row(variant, customers, f"{sum(proved)} of {len(rows)}", *means)


if __name__ == "__main__":
    main()
