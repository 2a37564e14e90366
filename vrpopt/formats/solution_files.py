"""Read and write plans."""

import os
from collections.abc import Iterable

from vrpopt.formats import cvrplib_solution, solution_json
from vrpopt.formats.json_text import is_json, render_json
from vrpopt.formats.output import require_suffix, require_writable, write_text
from vrpopt.formats.source import FilePath, Place, load
from vrpopt.problem.errors import InputError
from vrpopt.problem.instance import Instance
from vrpopt.problem.result import Result
from vrpopt.problem.solution import RouteLike, Solution, as_solution

_SUFFIXES = (".json", ".sol")


def read_solution(path: FilePath, instance: Instance) -> Solution:
    """Read a plan for `instance`: a CVRPLIB .sol file, a result in JSON, or a JSON list of routes.

    The plan is not checked; `check` does that, and compares any cost that the file states.
    """
    source = load(path)
    with source.blamed():
        if is_json(source):
            return solution_json.parse(source)
        return cvrplib_solution.parse(source, instance)


def write_solution(plan: Result | Iterable[RouteLike], path: FilePath, instance: Instance) -> None:
    """Write a result or a plan as .json, or as .sol if that loses no vehicle type or amount."""
    suffix = require_suffix(path, _SUFFIXES)
    with Place(os.fspath(path)).blamed():
        solution = plan.solution if isinstance(plan, Result) else as_solution(plan)
        if suffix == ".json" and isinstance(plan, Result):
            text = render_json(plan.to_dict())
        elif solution is None:
            raise InputError("the result has no plan to write.")
        elif suffix == ".json":
            text = solution_json.render(solution)
        else:
            text = cvrplib_solution.render(solution, instance)
        write_text(path, text)


def require_room_for_result(path: FilePath, instance: Instance) -> None:
    """Fail before a solve if its result might not be written to `path`."""
    if require_suffix(path, _SUFFIXES) == ".sol":
        with Place(os.fspath(path)).blamed():
            cvrplib_solution.require_nothing_lost(
                vehicle_types=len(instance.vehicle_types) > 1,
                split_amounts=any(map(instance.may_split, instance.customers)),
            )
    require_writable(path)
