"""CVRPLIB's .sol files, which number the customers by position, from 1."""

import re
from collections import Counter
from itertools import dropwhile

from vrpopt.formats.margins import is_title
from vrpopt.formats.plain_plans import require_nothing_lost, stop_at
from vrpopt.formats.source import Line, Source, excerpt, require_unique
from vrpopt.problem.checker import judge
from vrpopt.problem.instance import Instance
from vrpopt.problem.solution import Solution
from vrpopt.problem.validation import as_number, figure

_NAME = "a .sol file"
# A plan has no bare rows of numbers to tell its notation by, so each line allows for any.
_ROUTE = re.compile(r'route[\s,;"]*#?\s*([0-9]+)[\s,;"]*:(.*)', re.IGNORECASE)
_COST = re.compile(r'cost\b[\s,;":=]*(.*?)[\s,;"]*', re.IGNORECASE)
_STOP = re.compile(r'[^\s,;"]+')
_PART_OF_A_PLAN = re.compile(r"(route|cost)\b(\W*[0-9]|.*:)", re.IGNORECASE)
# Solvers add lines such as "Time 1.2". A line of stops must never pass for one.
_REMARK = re.compile(r"(?!route\b)[^\W\d]", re.IGNORECASE)


def parse(source: Source, instance: Instance) -> Solution:
    routes, names, cost = [], [], None
    for line in dropwhile(_is_above_plan, source.lines):
        if route := _ROUTE.fullmatch(line.text):
            names.append((f"#{route[1]}", line))
            routes.append([stop_at(line, word, instance) for word in _STOP.findall(route[2])])
        elif stated := _COST.fullmatch(line.text):
            if cost is not None:
                raise line.error("the cost is stated twice.")
            with line.blamed():
                cost = as_number(line.parse(stated[1]), "the cost")
        elif not _REMARK.match(line.text):
            raise line.error(f'expected "Route #1: 3 1 2", but found {excerpt(line.text)}.')
    if not routes:
        raise source.error('found no plan: expected lines like "Route #1: 3 1 2", or JSON.')
    require_unique(names, "route")
    return Solution(routes, stated_cost=cost)


def _is_above_plan(line: Line) -> bool:
    return is_title(line) and not _PART_OF_A_PLAN.match(line.text)


def render(solution: Solution, instance: Instance) -> str:
    visits = Counter(str(stop) for route in solution for stop in route.stops)
    require_nothing_lost(
        _NAME,
        placements=any(route.placements for route in solution),
        vehicle_types=len(instance.vehicle_types) > 1
        and any(route.vehicle_type is not None for route in solution),
        split_amounts=any(
            visits[str(stop)] > 1
            for route in solution
            if route.deliveries or route.pickups
            for stop in route.stops
        ),
    )
    lines = [
        " ".join([f"Route #{number}:", *(str(instance.node(stop)) for stop in route.stops)])
        for number, route in enumerate(solution, start=1)
    ]
    return "\n".join([*lines, f"Cost {figure(judge(instance, solution).cost)}", ""])


def require_room(instance: Instance) -> None:
    """Refuse an instance with plans that this format could not hold."""
    require_nothing_lost(
        _NAME,
        placements=instance.loading is not None,
        vehicle_types=len(instance.vehicle_types) > 1,
        split_amounts=any(map(instance.may_split, instance.customers)),
    )
