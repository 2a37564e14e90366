"""Measure `ga` on the 2L and 3L instances, against the best known values.

    python benchmarks/loaded_heuristics.py FOLDER {2l,3l,gilmanova}

The script fails if a plan is missing, breaks a rule, or beats a proved optimum.
"""

import argparse
import re
import sys
from collections.abc import Iterator
from pathlib import Path
from statistics import fmean
from typing import NamedTuple

from scripts import RULES_3L, new_parser, print_header, print_row, references

import vrpopt
from vrpopt.studies.ready.gilmanova import PRINTED

# Each suite's last file, and its seconds for a run.
DEFAULTS = {"2l": (20, 30.0), "3l": (19, 60.0), "gilmanova": (25, 60.0)}


class Case(NamedTuple):
    name: str
    instance: vrpopt.Instance
    published: float
    proved: bool


def published(folder: Path, **wanted: str) -> tuple[float, bool]:
    (row,) = references(folder, **wanted)
    return float(row["value"]), row["status"] == "optimal"


def floor_cases(folder: Path, number: int, classes: list[int] | None) -> Iterator[Case]:
    """By default one class a file and rule, which go round so that all four come up equally."""
    for shift, variant, lifo in ((0, "SO", "standard"), (2, "UO", "none")):
        rules = {"variant": f"2|{variant}|L", "distance_convention": "real"}
        for size_class in classes or [2 + (number + shift) % 4]:
            name = f"2l_cvrp{number:02}{size_class:02}"
            instance = vrpopt.read(folder / f"2l/{name}.txt", lifo=lifo)
            yield Case(
                f"{name} {variant}", instance, *published(folder / "2l", instance=name, **rules)
            )


def hold_case(folder: Path, number: int) -> Case:
    """The proofs in the table hold under strict LIFO."""
    name, rules = f"3l_cvrp{number:02}", "all-constraints"
    known = published(folder / "3l", instance=name, variant=rules)
    return Case(name, vrpopt.read(folder / f"3l/gendreau/{name}.txt", **RULES_3L[rules]), *known)


def gilmanova_case(folder: Path, number: int) -> Case:
    name, printed = f"3l_cvrp{number:02}", PRINTED[number - 1]
    instance = vrpopt.read(folder / f"3l/gendreau/{name}.txt", vehicles=printed.vehicles)
    rules = vrpopt.Loading(lifo="contact", rotation="upright", stability="gravity", fragility=True)
    return Case(name, instance.replace(loading=rules), printed.after, False)


def cases(args: argparse.Namespace) -> Iterator[Case]:
    for number in range(1, DEFAULTS[args.suite][0] + 1):
        if args.suite == "2l":
            yield from floor_cases(args.folder, number, args.classes)
        else:
            yield (hold_case if args.suite == "3l" else gilmanova_case)(args.folder, number)


def parse_arguments() -> argparse.Namespace:
    parser = new_parser(__doc__)
    parser.add_argument("suite", choices=DEFAULTS)
    parser.add_argument("--classes", type=int, nargs="+", choices=range(2, 6), help="for 2l")
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--workers", type=int, default=1)
    return parser.parse_args()


def main() -> None:
    args = parse_arguments()
    seconds = args.time_limit or DEFAULTS[args.suite][1]
    print_header("Instance", "Published", "Cost", "Gap %")
    rows, faults = [], []
    for name, instance, value, proved in cases(args):
        if not re.search(args.only, name):
            continue
        result = vrpopt.solve(
            instance, method="ga", time_limit=seconds, seed=args.seed, workers=args.workers
        )
        if result.solution is None or not vrpopt.check(instance, result.solution).feasible:
            faults.append(f"{name} has no feasible plan")
            continue
        if proved and result.objective < value - 0.01:
            faults.append(f"{name} beats its proved optimum")
        rows.append((value, result.objective, 100 * (result.objective / value - 1)))
        print_row(name, *(f"{v:z.2f}" for v in rows[-1]))
    if rows:
        means = [fmean(column) for column in zip(*rows, strict=True)]
        print_row("Mean", *(f"{v:z.2f}" for v in means))
        print(f"\nThe mean cost is {means[1] / means[0] - 1:+.2%} from the published mean.")
    if faults:
        sys.exit("; ".join(faults))


if __name__ == "__main__":
    main()
