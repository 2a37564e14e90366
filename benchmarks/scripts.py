"""What the scripts share: their first arguments, the published values, and tables in Markdown."""

import argparse
import csv
from collections.abc import Mapping
from pathlib import Path
from typing import Any

# Tamke and others' variants of the 3L rules.
RULES_3L = {
    "all-constraints": {"lifo": "strict"},
    "no-fragility": {"lifo": "strict", "fragility": False},
    "no-support": {"lifo": "strict", "stability": "none"},
    "no-lifo": {"lifo": "none"},
    "loading-only": {"lifo": "none", "stability": "none", "fragility": False},
}


def new_parser(
    description: str, time_limit: float | None = None, *, folder: bool = True
) -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(description=description.splitlines()[0])
    if folder:
        parser.add_argument("folder", type=Path, help="of the public instance files")
    parser.add_argument("--time-limit", type=float, default=time_limit, help="seconds a run")
    parser.add_argument("--only", default="", help="a pattern that an instance's name must match")
    return parser


def references(folder: Path, **wanted: str) -> list[dict[str, str]]:
    """The rows of a folder's table of published values."""
    with (folder / "reference.csv").open(encoding="utf-8") as file:
        return [row for row in csv.DictReader(file) if wanted.items() <= row.items()]


def contradicts(
    result: Mapping[str, Any], published: float, *, proved: bool = True, tolerance: float = 0.01
) -> bool:
    """Whether a result, in its JSON form, rules out a published plan or beats a published proof.

    A run that ended before it had a plan or a bound claims nothing about the missing one.
    """
    cost, bound = result["objective"], result["lower_bound"]
    too_high = bound is not None and bound > published + tolerance
    too_cheap = proved and cost is not None and cost < published - tolerance
    return result["status"] == "infeasible" or too_high or too_cheap


def print_row(*cells: object) -> None:
    print("|", " | ".join(map(str, cells)), "|", flush=True)


def print_header(*cells: object) -> None:
    print_row(*cells)
    print_row("---", *["---:"] * (len(cells) - 1))
