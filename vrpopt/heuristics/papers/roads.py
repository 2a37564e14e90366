"""An instance with one vehicle type, and the cutting of an order of customers into routes."""

from typing import NamedTuple, TypeVar

import numpy as np

from vrpopt.jit import kernel
from vrpopt.problem.arrays import fleet_arrays, node_arrays
from vrpopt.problem.instance import Instance
from vrpopt.problem.matrices import Floats, Ints
from vrpopt.problem.tolerance import ROUNDOFF

Limit = TypeVar("Limit", float, Floats)


class Roads(NamedTuple):
    distances: Floats
    delivery: Floats
    pickup: Floats
    capacity: float
    max_distance: float
    fixed_cost: float
    distance_cost: float
    vehicles: int


def lenient(limit: Limit) -> Limit:
    """A limit with room for float error, but less than the checker gives."""
    return limit * (1 + ROUNDOFF / 2)


def roads_of(instance: Instance) -> Roads:
    nodes, fleet = node_arrays(instance), fleet_arrays(instance)
    return Roads(
        distances=np.array(instance.distances, order="C"),
        delivery=nodes.delivery,
        pickup=nodes.pickup,
        capacity=lenient(float(fleet.capacity[0])),
        max_distance=lenient(float(fleet.max_distance[0])),
        fixed_cost=float(fleet.fixed_cost[0]),
        distance_cost=float(fleet.distance_cost[0]),
        vehicles=np.iinfo(np.int64).max if instance.fleet_size is None else instance.fleet_size,
    )


@kernel
def drivable_end(roads: Roads, order: Ints, first: int) -> int:
    """Where a route that begins at `first` meets a customer that breaks its load or length."""
    here, peak, collected, length = 0, 0.0, 0.0, 0.0
    for at in range(first, len(order)):
        node = order[at]
        collected += roads.pickup[node]
        peak = max(peak + roads.delivery[node], collected)
        length += roads.distances[here, node]
        if peak > roads.capacity or length + roads.distances[node, 0] > roads.max_distance:
            return at
        here = node
    return len(order)


@kernel
def route_length(distances: Floats, order: Ints, first: int, end: int) -> float:
    length = distances[0, order[first]] + distances[order[end - 1], 0]
    for at in range(first + 1, end):
        length += distances[order[at - 1], order[at]]
    return float(length)
