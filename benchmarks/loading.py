"""Compare the formulations for items, and time the first plan on large instances.

    python benchmarks/loading.py BENCHMARK_FOLDER {formulations,large}

The script fails if a bound exceeds a published optimum, or a proof differs from it.
"""

import argparse
import csv
import sys
from collections.abc import Iterator
from pathlib import Path

from proof_sets import EXACT_2L

import vrpopt

Case = tuple[vrpopt.Instance, str, float | None, dict]


def published(table: Path, **wanted: str) -> dict[str, float]:
    with table.open(encoding="utf-8") as file:
        rows = [row for row in csv.DictReader(file) if wanted.items() <= row.items()]
    return {row["instance"]: float(row["value"]) for row in rows}


def floor_case(folder: Path, name: str, **options: object) -> Case:
    conventions = {"variant": "2|SO|L", "distance_convention": "floor", "status": "optimal"}
    optimum = published(folder / "2l/reference.csv", **conventions)[name]
    return vrpopt.read(folder / f"2l/{name}.txt", **EXACT_2L), name, optimum, options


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
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("folder", type=Path)
    parser.add_argument("suite", choices=suites)
    args = parser.parse_args()
    print("| Instance | Options | Published | Status | Cost | Bound | First plan, s | Seconds |")
    print("|---|---|---:|---|---:|---:|---:|---:|")
    wrong = []
    for instance, name, optimum, options in suites[args.suite](args.folder):
        result = vrpopt.solve(instance, **options)
        words = " ".join(str(options[key]) for key in ("method", "formulation") if key in options)
        figures = [f"{v:.2f}" if v else "" for v in (optimum, result.objective, result.lower_bound)]
        first = next((f"{at.seconds:.1f}" for at in result.history if at.objective), "")
        cells = name, words, figures[0], result.status, *figures[1:], first, f"{result.seconds:.1f}"
        print("| " + " | ".join(cells) + " |", flush=True)
        if (
            optimum
            and not (result.lower_bound or 0) - 0.01
            <= optimum
            <= (result.objective or optimum) + 0.01
        ):
            wrong.append(name)
    if wrong:
        sys.exit(f"These runs contradict a published optimum: {wrong}")


if __name__ == "__main__":
    main()
