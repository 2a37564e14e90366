"""Plans in JSON, in the instance's own ids: a result, or a bare list of routes."""

from dataclasses import fields

from vrpopt.formats.json_text import Record, parse_json, render_json, require_format
from vrpopt.formats.source import Source
from vrpopt.problem.report import RouteReport
from vrpopt.problem.solution import Route, Solution
from vrpopt.problem.validation import as_list

FORMAT = "vrpopt-result"
VERSION = 1

# A result also reports what was measured on each route. The checker measures it afresh.
_MEASURED = {field.name for field in fields(RouteReport)}


def parse(source: Source) -> Solution:
    document, cost = parse_json(source), None
    if isinstance(document, Record):
        require_format(document, FORMAT, VERSION)
        if not document.get("routes"):
            raise source.error('found no plan: "routes" is missing or empty.')
        document, cost = document["routes"], document.get("objective")
    routes = [_route(entry) for entry in as_list(document, "routes")]
    return Solution(routes, stated_cost=cost)


def render(solution: Solution) -> str:
    routes = (vars(route).items() for route in solution)
    return render_json([{k: v for k, v in route if v is not None} for route in routes])


def _route(entry: object) -> Route:
    if not isinstance(entry, Record):
        return Solution([entry]).routes[0]  # type: ignore[list-item]
    with entry.place.blamed():
        return Solution([{k: v for k, v in entry.items() if k not in _MEASURED}]).routes[0]
