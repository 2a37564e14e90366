"""Drive one route on the real numbers, and say which of its rules it breaks."""

import math
from collections.abc import Iterator
from functools import partial
from itertools import pairwise

from vrpopt.problem.clock import time_text
from vrpopt.problem.entities import Customer, Depot, VehicleType
from vrpopt.problem.instance import Instance
from vrpopt.problem.loading_rules import loading_violations
from vrpopt.problem.report import RouteReport
from vrpopt.problem.solution import Route
from vrpopt.problem.tolerance import exceeds
from vrpopt.problem.validation import counted, figure, label

NO_PLACEMENTS = "has no placements for its items"


def window(place: Depot | Customer) -> tuple[float, float]:
    return place.time_window or (0.0, math.inf)


def customers_on(instance: Instance, route: Route) -> list[Customer]:
    return [instance.customers[instance.node(stop) - 1] for stop in route.stops]


def drive(instance: Instance, route: Route, vehicle: VehicleType) -> RouteReport:
    """Measure a route on the schedule that makes it shortest. Missing amounts count as zero."""
    customers = customers_on(instance, route)
    legs = list(pairwise([0, *map(instance.node, route.stops), 0]))
    travel = [float(instance.durations[leg]) for leg in legs]
    departure = _best_departure(instance.depot, customers, travel)

    clock, arrivals, starts = departure, [], []
    for customer, leg_time in zip(customers, travel, strict=False):
        arrivals.append(clock + leg_time)
        starts.append(max(arrivals[-1], window(customer)[0]))
        clock = starts[-1] + customer.service_time
    waits = [start - arrival for start, arrival in zip(starts, arrivals, strict=True)]
    duration = math.fsum([*travel, *waits, *(customer.service_time for customer in customers)])
    distance = math.fsum(instance.distances[leg] for leg in legs)

    deliveries, pickups = route.deliveries or (), route.pickups or ()
    return RouteReport(
        route=route,
        cost=vehicle.fixed_cost + vehicle.distance_cost * distance + vehicle.time_cost * duration,
        distance=distance,
        duration=duration,
        departure=departure,
        arrivals=tuple(arrivals),
        service_starts=tuple(starts),
        return_time=clock + travel[-1],
        loads=tuple(math.fsum(deliveries[done:] + pickups[:done]) for done in range(len(legs))),
    )


def route_violations(
    instance: Instance, driven: RouteReport, vehicle: VehicleType
) -> Iterator[str]:
    """Each broken rule, as the rest of a sentence that begins with the route's name."""
    stops = driven.route.stops
    kind = f"vehicle type {label(vehicle.id)}"
    peak = max(driven.loads)
    if exceeds(peak, vehicle.capacity):
        served = driven.loads.index(peak)
        where = f"after customer {label(stops[served - 1])}" if served else "from the depot"
        yield (
            f"is overloaded: it carries {figure(peak)} {where}, "
            f"but the capacity of {kind} is {figure(vehicle.capacity)}"
        )
    customers, moment = (
        customers_on(instance, driven.route),
        partial(time_text, instance, exact=True),
    )
    for customer, start in zip(customers, driven.service_starts, strict=True):
        if exceeds(start, closes := window(customer)[1]):
            yield (
                f"is late: it reaches customer {label(customer.id)} at {moment(start)}, "
                f"but the window closes at {moment(closes)}"
            )
    if exceeds(driven.return_time, closes := window(instance.depot)[1]):
        yield (
            f"is late: it returns at {moment(driven.return_time)}, "
            f"but the depot closes at {moment(closes)}"
        )
    for name, value, limit, magnitude in (
        ("distance", driven.distance, vehicle.max_distance, 0.0),
        ("duration", driven.duration, vehicle.max_duration, driven.return_time),
    ):
        if limit is not None and exceeds(value, limit, magnitude):
            yield f"has a {name} of {figure(value)}, but {kind} allows {figure(limit)}"
    if vehicle.max_stops is not None and len(stops) > vehicle.max_stops:
        yield f"has {len(stops)} stops, but {kind} allows {vehicle.max_stops}"
    if len(stops) < instance.min_stops:
        yield f"has {counted(len(stops), 'stop')}, but needs at least {instance.min_stops}"


def cargo_violations(instance: Instance, route: Route, vehicle: VehicleType) -> Iterator[str]:
    """Like `route_violations`, for the placements of the items."""
    stops = [(customer.id, customer.items) for customer in customers_on(instance, route)]
    if instance.loading is None or vehicle.hold is None:
        if route.placements:
            yield "places items, but the instance has none"
    elif route.placements:
        unloading = stops[::-1] if instance.collects_items else stops
        yield from loading_violations(unloading, route.placements, vehicle.hold, instance.loading)
    elif any(items for _, items in stops):
        yield NO_PLACEMENTS


def _best_departure(depot: Depot, customers: list[Customer], travel: list[float]) -> float:
    """Leave late enough to avoid waiting, as far as that makes no stop late."""
    opens = window(depot)[0]
    no_waiting, last_on_time, on_the_way = opens, math.inf, 0.0
    for customer, leg_time in zip(customers, travel, strict=False):
        on_the_way += leg_time
        no_waiting = max(no_waiting, window(customer)[0] - on_the_way)
        last_on_time = min(last_on_time, window(customer)[1] - on_the_way)
        on_the_way += customer.service_time
    return max(opens, min(no_waiting, last_on_time))
