"""Plans in JSON, in the instance's own ids: a result, or a bare list of routes."""

from dataclasses import fields
from typing import Any

from vrpopt.formats.json_text import Record, parse_json, render_json, require_format
from vrpopt.formats.source import Source
from vrpopt.problem.items import Placement
from vrpopt.problem.report import RouteReport
from vrpopt.problem.solution import Route, Solution
from vrpopt.problem.validation import as_entity, as_list

FORMAT = "vrpopt-result"
VERSION = 1

# A result also reports what was measured on each route. The checker measures it afresh.
_MEASURED = {field.name for field in fields(RouteReport)}


def parse(source: Source) -> Solution:
    source.require_decoded(option=False)
    document, cost = parse_json(source), None
    if isinstance(document, Record):
        require_format(document, FORMAT, VERSION)
        if not document.get("routes"):
            raise source.error('found no plan: "routes" is missing or empty.')
        document, cost = document["routes"], document.get("objective")
    routes = [_route(entry) for entry in as_list(document, "routes")]
    return Solution(routes, stated_cost=cost)


def render(solution: Solution) -> str:
    return render_json([_record(route) for route in solution])


def _record(route: Route) -> dict[str, Any]:
    record = {key: value for key, value in vars(route).items() if value is not None}
    if route.placements:
        record["placements"] = [placement.to_dict() for placement in route.placements]
    return record


def _route(entry: object) -> Route:
    if not isinstance(entry, Record):
        return Solution([entry]).routes[0]  # type: ignore[list-item]
    given = {key: value for key, value in entry.items() if key not in _MEASURED}
    if isinstance(given.get("placements"), list):
        given["placements"] = [_placement(placement) for placement in given["placements"]]
    with entry.place.blamed():
        return Solution([given]).routes[0]


def _placement(entry: object) -> object:
    """A placement, built here so that an error names its own line."""
    if not isinstance(entry, Record):
        return entry
    with entry.place.blamed():
        return as_entity(Placement, entry, "a placement")
