"""Compare the formulations for items, and time the first plan on large instances.

    python benchmarks/loading.py FOLDER {formulations,large}

The script fails if a bound exceeds a published optimum, or a proof differs from it.
"""

import re
import sys
from collections.abc import Iterator
from pathlib import Path

from proof_sets import EXACT_2L
from scripts import contradicts, new_parser, print_header, print_row, references

import vrpopt

Case = tuple[vrpopt.Instance, str, float | None, dict]


def floor_case(folder: Path, name: str, **options: object) -> Case:
    conventions = {"variant": "2|SO|L", "distance_convention": "floor", "status": "optimal"}
    (row,) = references(folder / "2l", instance=name, **conventions)
    return vrpopt.read(folder / f"2l/{name}.txt", **EXACT_2L), name, float(row["value"]), options


def formulations(folder: Path) -> Iterator[Case]:
    for name in ("2l_cvrp0102", "2l_cvrp0202", "2l_cvrp0204"):
        for method in ("milp", "cpsat"):
            for formulation in ("cuts", "coordinates"):
                yield floor_case(
                    folder, name, method=method, formulation=formulation, time_limit=20
                )


def large(folder: Path) -> Iterator[Case]:
    files = [
        f"2l/2l_cvrp{number}0{size_class}.txt"
        for number in (25, 26, 27)
        for size_class in range(2, 6)
    ]
    for file in [*files, *(f"3l/gendreau/3l_cvrp{number}.txt" for number in (25, 26, 27))]:
        options = {"method": "ga", "time_limit": 5}
        yield vrpopt.read(folder / file), Path(file).stem, None, options


def main() -> None:
    suites = {suite.__name__: suite for suite in (formulations, large)}
    parser = new_parser(__doc__)
    parser.add_argument("suite", choices=suites)
    args = parser.parse_args()
    print_header(
        "Instance", "Options", "Published", "Status", "Cost", "Bound", "First plan, s", "Seconds"
    )
    wrong = []
    for instance, name, optimum, options in suites[args.suite](args.folder):
        if not re.search(args.only, name):
            continue
        options["time_limit"] = args.time_limit or options["time_limit"]
        result = vrpopt.solve(instance, **options)
        words = " ".join(str(options[key]) for key in ("method", "formulation") if key in options)
        figures = [f"{v:.2f}" if v else "" for v in (optimum, result.objective, result.lower_bound)]
        first = next((f"{at.seconds:.1f}" for at in result.history if at.objective), "")
        cells = name, words, figures[0], result.status, *figures[1:], first, f"{result.seconds:.1f}"
        print_row(*cells)
        if optimum and contradicts(result.to_dict(), optimum):
            wrong.append(name)
    if wrong:
        sys.exit(f"These runs contradict a published optimum: {wrong}")


if __name__ == "__main__":
    main()
