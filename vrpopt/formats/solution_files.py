"""Read and write plans."""

import os
from collections.abc import Iterable

from vrpopt.formats import cvrplib_solution, krebs_solution, solution_json
from vrpopt.formats.json_text import is_json, render_json
from vrpopt.formats.output import require_suffix, require_writable, write_text
from vrpopt.formats.source import FilePath, Place, load
from vrpopt.problem.errors import InputError
from vrpopt.problem.instance import Instance
from vrpopt.problem.result import Result
from vrpopt.problem.solution import RouteLike, Solution, as_solution

_PLAIN_FORMATS = {".sol": cvrplib_solution, ".txt": krebs_solution}
_SUFFIXES = (".json", *_PLAIN_FORMATS)


def read_solution(path: FilePath, instance: Instance) -> Solution:
    """Read a plan for `instance`: CVRPLIB's or Krebs's format, or a result or routes in JSON.

    The plan is not checked; `check` does that, and compares any cost that the file states.
    """
    source = load(path)
    with source.blamed():
        if is_json(source):
            return solution_json.parse(source)
        if krebs_solution.recognises(source):
            return krebs_solution.parse(source, instance)
        return cvrplib_solution.parse(source, instance)


def write_solution(plan: Result | Iterable[RouteLike], path: FilePath, instance: Instance) -> None:
    """Write a result or a plan as .json, or if nothing is lost as .sol or as Krebs's .txt."""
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
            text = _PLAIN_FORMATS[suffix].render(solution, instance)
        write_text(path, text)


def require_room_for_result(path: FilePath, instance: Instance) -> None:
    """Fail before a solve if its result might not be written to `path`."""
    if (suffix := require_suffix(path, _SUFFIXES)) in _PLAIN_FORMATS:
        with Place(os.fspath(path)).blamed():
            _PLAIN_FORMATS[suffix].require_room(instance)
    require_writable(path)
