"""A driven route, stop by stop: what pictures, pages and route sheets all list."""

import math
from typing import NamedTuple

from vrpopt.problem.clock import time_text
from vrpopt.problem.entities import Customer, Depot, VehicleType
from vrpopt.problem.instance import Instance
from vrpopt.problem.report import RouteReport
from vrpopt.problem.route_rules import customers_on, window
from vrpopt.problem.solution import Route
from vrpopt.problem.tolerance import exceeds


class Visit(NamedTuple):
    """A stop, or one end of the route. `distance` is the leg to it; `load` is on leaving it."""

    place: Depot | Customer
    distance: float
    arrival: float
    start: float
    departure: float
    delivery: float
    pickup: float
    load: float
    late: bool
    overloaded: bool


def vehicle_of(instance: Instance, route: Route) -> VehicleType:
    return next(kind for kind in instance.vehicle_types if kind.id == route.vehicle_type)


def visits_on(instance: Instance, driven: RouteReport) -> list[Visit]:
    """The depot, each stop, and the depot again, so that a stop's position is its number."""
    route, capacity = driven.route, vehicle_of(instance, driven.route).capacity
    customers = customers_on(instance, route)
    places: list[Depot | Customer] = [instance.depot, *customers, instance.depot]
    nodes = [instance.node(place.id) for place in places]
    services = [0.0, *(customer.service_time for customer in customers), 0.0]
    arrivals = driven.departure, *driven.arrivals, driven.return_time
    starts = driven.departure, *driven.service_starts, driven.return_time
    deliveries = 0.0, *(route.deliveries or ()), 0.0
    pickups = 0.0, *(route.pickups or ()), 0.0
    loads = *driven.loads, 0.0
    return [
        Visit(
            place=place,
            distance=float(instance.distances[nodes[max(0, at - 1)], nodes[at]]),
            arrival=arrivals[at],
            start=starts[at],
            departure=starts[at] + services[at],
            delivery=deliveries[at],
            pickup=pickups[at],
            load=loads[at],
            late=exceeds(starts[at], window(place)[1]),
            overloaded=exceeds(loads[at], capacity),
        )
        for at, place in enumerate(places)
    ]


def faults(visit: Visit) -> str:
    return ", ".join(["late"] * visit.late + ["overloaded"] * visit.overloaded)


def window_text(instance: Instance, place: Depot | Customer) -> str:
    if place.time_window is None:
        return ""
    opens, closes = (time_text(instance, end) for end in place.time_window)
    return f"from {opens}" if place.time_window[1] == math.inf else f"{opens}\N{EN DASH}{closes}"
