"""An instance as the solvers see it: nodes 0..n (0 is the depot) and types 0..m-1, in arrays."""

import math
from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from vrpopt.problem.errors import InputError
from vrpopt.problem.instance import Instance
from vrpopt.problem.items import Placement
from vrpopt.problem.matrices import Flags, Floats
from vrpopt.problem.route_rules import drive, route_violations
from vrpopt.problem.solution import Route, Solution
from vrpopt.problem.validation import label


class Nodes(NamedTuple):
    """One entry a node. A window that never closes does so at infinity."""

    delivery: Floats
    pickup: Floats
    service: Floats
    opens: Floats
    closes: Floats
    splittable: Flags


class Fleet(NamedTuple):
    """One entry a vehicle type. A count or limit that is absent is infinity."""

    available: Floats
    capacity: Floats
    fixed_cost: Floats
    distance_cost: Floats
    time_cost: Floats
    max_distance: Floats
    max_duration: Floats
    max_stops: Floats


class Tour(NamedTuple):
    """A route in positions instead of ids. Amounts are needed only where a customer is split."""

    kind: int
    nodes: tuple[int, ...]
    deliveries: tuple[float, ...] | None = None
    pickups: tuple[float, ...] | None = None
    placements: tuple[Placement, ...] | None = None


def node_arrays(instance: Instance) -> Nodes:
    customers = instance.customers
    windows = [instance.depot.time_window, *(customer.time_window for customer in customers)]
    return Nodes(
        delivery=np.array([0.0, *(customer.delivery for customer in customers)]),
        pickup=np.array([0.0, *(customer.pickup for customer in customers)]),
        service=np.array([0.0, *(customer.service_time for customer in customers)]),
        opens=np.array([window[0] if window else 0.0 for window in windows]),
        closes=np.array([window[1] if window else math.inf for window in windows]),
        splittable=np.array([False, *map(instance.may_split, customers)]),
    )


def fleet_arrays(instance: Instance) -> Fleet:
    def column(field: str) -> Floats:
        values = (getattr(kind, field) for kind in instance.vehicle_types)
        return np.array([math.inf if value is None else value for value in values], dtype=float)

    return Fleet(column("count"), *map(column, Fleet._fields[1:]))


def kind_named(instance: Instance, identifier: object) -> int:
    """The position of a vehicle type. The ids 7 and "7" are the same."""
    for at, kind in enumerate(instance.vehicle_types):
        if str(kind.id) == str(identifier):
            return at
    raise InputError(f"the instance has no vehicle type {label(identifier)}.")


def to_solution(instance: Instance, tours: Iterable[Tour]) -> Solution:
    return Solution(
        Route(
            tuple(instance.ids[node] for node in tour.nodes),
            instance.vehicle_types[tour.kind].id,
            deliveries=tour.deliveries,
            pickups=tour.pickups,
            placements=tour.placements,
        )
        for tour in tours
    )


def driving_cost(instance: Instance, tour: Tour) -> float | None:
    """The route's cost as the checker sees it; None if it breaks a rule other than of loading."""
    if tour.deliveries is None:
        customers = [instance.customers[node - 1] for node in tour.nodes]
        amounts = zip(*((c.delivery, c.pickup) for c in customers), strict=True)
        tour = Tour(tour.kind, tour.nodes, *amounts)
    (route,), vehicle = to_solution(instance, [tour]), instance.vehicle_types[tour.kind]
    driven = drive(instance, route, vehicle)
    return None if any(route_violations(instance, driven, vehicle)) else driven.cost


def to_tours(instance: Instance, solution: Solution) -> list[Tour]:
    """Translate a plan that the checker has completed (`Report.solution`)."""
    kinds = [kind.id for kind in instance.vehicle_types]
    return [
        Tour(
            kinds.index(route.vehicle_type),  # type: ignore[arg-type]
            tuple(map(instance.node, route.stops)),
            route.deliveries,
            route.pickups,
            route.placements,
        )
        for route in solution
    ]
