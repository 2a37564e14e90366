"""Read and write plans."""

import os

from vrpopt.formats import cvrplib_solution, krebs_solution, route_sheet, solution_json
from vrpopt.formats.json_text import is_json, render_json
from vrpopt.formats.output import require_suffix, require_writable, write_text
from vrpopt.formats.source import FilePath, Place, load
from vrpopt.problem.checker import judge
from vrpopt.problem.instance import Instance, require_instance
from vrpopt.problem.result import Plan, Result, solution_of
from vrpopt.problem.solution import Solution

_PLAIN_FORMATS = {".sol": cvrplib_solution, ".txt": krebs_solution}
_SUFFIXES = (".json", *_PLAIN_FORMATS, route_sheet.SUFFIX)


def read_solution(instance: Instance, path: FilePath) -> Solution:
    """Read a plan for `instance`: CVRPLIB's or Krebs's format, or a result or routes in JSON.

    The plan is not checked; `check` does that, and compares any cost that the file states.
    """
    require_instance(instance)
    source = load(path)
    with source.blamed():
        if is_json(source):
            return solution_json.parse(source)
        if krebs_solution.recognises(source):
            return krebs_solution.parse(source, instance)
        return cvrplib_solution.parse(source, instance)


def write_solution(instance: Instance, plan: Plan, path: FilePath) -> None:
    """Write a result or a plan as .json, or if nothing is lost as .sol or as Krebs's .txt.

    A .csv file is the route sheet, which is for people and cannot be read back.
    """
    require_instance(instance)
    suffix = require_suffix(path, _SUFFIXES)
    with Place(os.fspath(path)).blamed():
        if suffix == ".json" and isinstance(plan, Result):
            text = render_json(plan.to_dict())
        elif suffix == ".json":
            text = solution_json.render(solution_of(plan))
        elif suffix == route_sheet.SUFFIX:
            text = route_sheet.render(instance, judge(instance, solution_of(plan)).routes)
        else:
            text = _PLAIN_FORMATS[suffix].render(solution_of(plan), instance)
        write_text(path, text)


def require_room_for_result(instance: Instance, path: FilePath) -> None:
    """Fail before a solve if its result might not be written to `path`."""
    if (suffix := require_suffix(path, _SUFFIXES)) in _PLAIN_FORMATS:
        with Place(os.fspath(path)).blamed():
            _PLAIN_FORMATS[suffix].require_room(instance)
    require_writable(path)
