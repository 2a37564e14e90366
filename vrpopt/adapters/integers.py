"""An instance in whole numbers, rounded so that a plan that is feasible in them is feasible."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np

from vrpopt.exact.scaling import decimal_factor
from vrpopt.problem.arrays import Fleet, Nodes, fleet_arrays, node_arrays
from vrpopt.problem.errors import InputError
from vrpopt.problem.instance import Instance
from vrpopt.problem.matrices import Floats, Ints
from vrpopt.problem.validation import as_count, figure, label, settle

# Stands for "no limit". Every sum along a route stays below it, which leaves room for penalties.
NEVER = 2**44

_LARGEST_COST = 2**60
_USUAL_FACTOR = 10_000
# What is this close to a whole number is one. The checker forgives a hundred times as much.
_NOISE = 1e-14


@dataclass(frozen=True, kw_only=True)
class Scale:
    """What each kind of number was multiplied by, and which kinds then had to be rounded.

    If `rounded` is empty, the two sides have the same plans, at `cost` times the cost.

    >>> Scale(distance=10, time=10, cost=10).load
    1
    """

    distance: int = 1
    time: int = 1
    load: int = 1
    cost: int = 1
    rounded: tuple[str, ...] = ()

    def __post_init__(self) -> None:
        for name in ("distance", "time", "load", "cost"):
            settle(self, name, as_count(getattr(self, name), f"a scale's {name}", least=1))


class Integers(NamedTuple):
    """The arrays of `nodes` and `fleet` are whole too, with `NEVER` for a limit that is absent."""

    distances: Ints
    durations: Ints
    nodes: Nodes
    fleet: Fleet
    scale: Scale


def in_integers(instance: Instance) -> Integers:
    """Loads and times grow with the costs, which keeps a solver's penalties within their range."""
    nodes, fleet = node_arrays(instance), fleet_arrays(instance)
    distance_rate, time_rate = _factor(fleet.distance_cost), _factor(fleet.time_cost)
    times = instance.durations, nodes.service, nodes.opens, nodes.closes, fleet.max_duration
    cost = max(
        _factor(instance.distances, fleet.max_distance) * distance_rate,
        _factor(*times) * time_rate,
        _factor(nodes.delivery, nodes.pickup, fleet.capacity),
        _factor(fleet.fixed_cost),
    )
    length = instance.distances.max(axis=1).sum()
    duration = nodes.opens.max() + nodes.service.sum() + instance.durations.max(axis=1).sum()
    load = nodes.delivery.sum() + nodes.pickup.sum() + len(nodes.delivery)
    price = fleet.fixed_cost + fleet.distance_cost * length + fleet.time_cost * duration
    finest = min(
        NEVER / 2 / max(length / distance_rate, duration / time_rate, load),
        _LARGEST_COST / max(len(nodes.delivery) * price.max(), 1),
    )
    while cost > finest:
        cost //= 10
    if cost < max(distance_rate, time_rate):
        raise InputError(
            "the instance's numbers are too large for 64-bit integers. Give it larger units."
        )
    scale = Scale(distance=cost // distance_rate, time=cost // time_rate, load=cost, cost=cost)
    return _scaled(instance, nodes, fleet, scale)


def _factor(*arrays: Floats) -> int:
    """The least power of ten that makes all values whole; else one that keeps 5 to 9 digits."""
    finite = [values[np.isfinite(values)] for values in arrays]
    exact = [decimal_factor(values) for values in finite]
    if None not in exact:
        return max(filter(None, exact))
    values = np.concatenate(finite)
    digits = int(np.floor(np.log10(np.median(values[values > 0]))))
    return int(min(max(_USUAL_FACTOR, 10 ** (4 - digits)), 10 ** max(0, 8 - digits)))


def _scaled(instance: Instance, nodes: Nodes, fleet: Fleet, scale: Scale) -> Integers:
    rounded: dict[str, None] = {}

    def whole(kind: str, factor: float, direction: Callable[[Floats], Any], values: Floats) -> Any:
        scaled = factor * values
        if direction is np.floor:
            scaled = np.minimum(scaled, NEVER)
        nearest = np.round(scaled)
        off = np.abs(scaled - nearest) > _NOISE * scaled
        if off.any():
            rounded[kind] = None
        return np.where(off, direction(scaled), nearest).astype(np.int64)

    # Without a limit on distance, the nearest number is safe and gives the truest cost.
    legs: Any = np.round if np.isinf(fleet.max_distance).all() else np.ceil
    distances = whole("distances", scale.distance, legs, instance.distances)
    durations = whole("times", scale.time, np.ceil, instance.durations)
    nodes = nodes._replace(
        service=whole("times", scale.time, np.ceil, nodes.service),
        opens=whole("times", scale.time, np.ceil, nodes.opens),
        closes=whole("times", scale.time, np.floor, nodes.closes),
        delivery=whole("loads", scale.load, np.ceil, nodes.delivery),
        pickup=whole("loads", scale.load, np.ceil, nodes.pickup),
    )
    routes = min(len(instance.customers), instance.fleet_size or NEVER)
    fleet = Fleet(
        available=np.minimum(fleet.available, routes).astype(np.int64),
        capacity=whole("loads", scale.load, np.floor, fleet.capacity),
        fixed_cost=whole("costs", scale.cost, np.round, fleet.fixed_cost),
        distance_cost=whole("costs", scale.cost // scale.distance, np.round, fleet.distance_cost),
        time_cost=whole("costs", scale.cost // scale.time, np.round, fleet.time_cost),
        max_distance=whole("distances", scale.distance, np.floor, fleet.max_distance),
        max_duration=whole("times", scale.time, np.floor, fleet.max_duration),
        max_stops=whole("loads", 1, np.floor, fleet.max_stops),
    )
    for node in np.flatnonzero(nodes.opens > nodes.closes):
        raise InputError(
            f"the window of {label(instance.ids[node])} holds no multiple of "
            f"{figure(1 / scale.time)}, so it is empty in whole numbers. Widen it."
        )
    stated = replace(scale, rounded=tuple(rounded))
    return Integers(distances, durations, nodes, fleet, stated)
