"""A plan as CSV for drivers and dispatchers, with a row for each stop."""

import math
from collections.abc import Iterator, Sequence

from vrpopt.formats.csv_text import Cell, render_csv
from vrpopt.problem.clock import time_text
from vrpopt.problem.entities import Customer
from vrpopt.problem.errors import InputError
from vrpopt.problem.instance import Instance
from vrpopt.problem.report import RouteReport
from vrpopt.problem.validation import figure
from vrpopt.problem.visits import faults, visits_on

SUFFIX = ".csv"


def render(instance: Instance, routes: Sequence[RouteReport]) -> str:
    if not routes:
        raise InputError("there is no plan, so there is no route sheet to write.")
    rows = [row for at, driven in enumerate(routes, 1) for row in _rows(instance, at, driven)]
    # Without the mark, Excel reads the file in a Windows code page.
    return "\N{BYTE ORDER MARK}" + render_csv([rows[0], *(row.values() for row in rows)])


def _rows(instance: Instance, number: int, driven: RouteReport) -> Iterator[dict[str, Cell]]:
    visits = visits_on(instance, driven)
    across, up = ("longitude", "latitude") if instance.geographic else ("x", "y")
    for stop, visit in enumerate(visits):
        place, leaving, back = visit.place, stop == 0, stop == len(visits) - 1
        opens, closes = place.time_window or (None, None)
        yield {
            "route": number,
            "vehicle_type": driven.route.vehicle_type,
            "stop": stop,
            "id": place.id,
            across: _number(place.x),
            up: _number(place.y),
            "distance": _number(visit.distance),
            "arrival": _time(instance, None if leaving else visit.arrival),
            "service_start": _time(instance, None if leaving or back else visit.start),
            "departure": _time(instance, None if back else visit.departure),
            "window_opens": _time(instance, opens),
            "window_closes": _time(instance, closes),
            "delivery": _number(visit.delivery),
            "pickup": _number(visit.pickup),
            "load": _number(None if back else visit.load),
            "items": len(place.items) if isinstance(place, Customer) else 0,
            "violation": faults(visit),
        }


def _time(instance: Instance, time: float | None) -> Cell:
    if time is None or time == math.inf:
        return None
    return time_text(instance, time) if instance.clock else _number(time)


def _number(value: float | None) -> Cell:
    """Without the float noise of sums, and without ".0"."""
    if value is None:
        return None
    return int(value) if value.is_integer() else float(figure(value))
