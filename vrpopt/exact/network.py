"""The graph that the exact methods work on: tight windows, and only the arcs a plan can use.

Nothing here assumes the triangle inequality: a detour may be the quickest way to a customer.
"""

import math
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from vrpopt.exact.scaling import decimal_factor, unit_for
from vrpopt.packing.cargo import Stowage
from vrpopt.problem.arrays import Fleet, Nodes, fleet_arrays, node_arrays
from vrpopt.problem.blocks import row_blocks
from vrpopt.problem.instance import Instance
from vrpopt.problem.limits import is_large
from vrpopt.problem.matrices import Flags, Floats
from vrpopt.problem.tolerance import ROUNDOFF

# Whatever is ruled out here must also fail the checker, so the margin is wider than its own.
MARGIN = 4 * ROUNDOFF
_NO_ARCS = np.zeros((0, 0, 0), dtype=bool)


class Resource(NamedTuple):
    """Something that adds up along a route, and that each vehicle type has a limit for."""

    name: str
    use: Floats  # on each arc
    before: Floats  # the least used on the way to each node
    after: Floats  # the least used on the way back from each node
    limit: Floats  # for each type
    slack: float  # what the checker forgives
    least: float = 0.0  # what a whole route must use


class Windows(NamedTuple):
    """The earliest and latest start of service, counted from the depot's opening."""

    earliest: Floats
    latest: Floats
    slack: float
    can_wait: bool
    can_be_late: bool


@dataclass(frozen=True)
class Network:
    instance: Instance
    nodes: Nodes
    fleet: Fleet
    usable: Flags  # [type, tail, head]; in a large instance all types share one table
    step: Floats  # service at the tail plus travel to the head
    windows: Windows
    limits: tuple[Resource, ...]
    stowage: Stowage | None
    fewest_routes: int = 1
    most_routes: float = math.inf

    @property
    def size(self) -> int:
        return len(self.step)

    @property
    def customers(self) -> range:
        return range(1, self.size)

    @cached_property
    def kinds(self) -> list[int]:
        """The vehicle types that can drive at all."""
        drives = self.usable.any(axis=(1, 2)) & (self.fleet.available > 0)
        return [int(kind) for kind in np.flatnonzero(drives)]

    @cached_property
    def linked(self) -> Flags:
        """[tail, head]: whether some type can use the arc."""
        return np.asarray(self.usable.any(axis=0))

    @cached_property
    def splits(self) -> bool:
        return bool(self.nodes.splittable.any())

    @cached_property
    def whole_delivery(self) -> Floats:
        """What any visit must deliver: nothing, where the customer may be split."""
        return np.where(self.nodes.splittable, 0.0, self.nodes.delivery)

    @cached_property
    def whole_pickup(self) -> Floats:
        return np.where(self.nodes.splittable, 0.0, self.nodes.pickup)

    def peak_loads(self, rows: slice) -> Floats:
        """[i in `rows`, j]: the least peak load of a route that visits i and later j."""
        delivery, pickup = self.whole_delivery, self.whole_pickup
        peak = delivery[rows, None] + delivery
        if pickup.any():
            peak = np.maximum(peak, pickup[rows, None] + np.maximum(pickup, delivery))
        return peak

    @cached_property
    def cost(self) -> Floats:
        """[type, tail, head]: everything but the cost of waiting."""
        fleet = self.fleet
        cost = np.multiply.outer(fleet.distance_cost, self.instance.distances)
        cost += np.multiply.outer(fleet.time_cost, self.step)
        cost[:, 0, :] += fleet.fixed_cost[:, None]
        return np.asarray(cost, dtype=np.float64)

    @property
    def waiting_costs(self) -> bool:
        return self.windows.can_wait and bool(self.fleet.time_cost[self.kinds].any())

    @property
    def waiting_matters(self) -> bool:
        limited = any(resource.name == "duration" for resource in self.limits)
        return self.waiting_costs or (self.windows.can_wait and limited)

    @property
    def timed(self) -> bool:
        """Whether a model needs the time of day."""
        return self.windows.can_be_late or self.waiting_matters

    @cached_property
    def resources(self) -> tuple[Resource, ...]:
        """The limits, and a count of stops where loads alone would not tie tours to the depot."""
        weightless = (self.whole_delivery + self.whole_pickup)[1:].min() < 1e-3 * max(
            self.fleet.capacity
        )
        if weightless and all(resource.name != "stops" for resource in self.limits):
            return (*self.limits, _stops(self.instance, self.fleet))
        return self.limits

    @cached_property
    def reversible(self) -> bool:
        """Whether every route is as feasible and as cheap when driven backwards, loading aside."""
        instance = self.instance
        return (
            not self.timed
            and not (self.nodes.delivery.any() and self.nodes.pickup.any())
            and np.array_equal(instance.distances, instance.distances.T)
            and np.array_equal(instance.durations, instance.durations.T)
        )

    @cached_property
    def cost_step(self) -> float:
        """A number that every plan's cost is a multiple of, or 0."""
        factor = None if self.waiting_costs else decimal_factor(self.cost[self.usable])
        return 0.0 if factor is None else 1 / factor

    @cached_property
    def cheapest_entries(self) -> float:
        """A bound that takes no time: each customer is entered, and the depot by each route."""
        if not self.kinds:
            return 0.0
        fixed = self.fleet.fixed_cost[self.kinds].min()
        cost = np.where(self.usable, self.cost, math.inf)
        cost[:, 0, :] -= fixed
        entries = cost.min(axis=(0, 1))
        return float(entries[1:].sum() + self.fewest_routes * (entries[0] + fixed))

    @property
    def least_cost(self) -> float:
        """No plan that costs anything costs less than this."""
        costs = self.cost[self.usable]
        return self.cheapest_entries or float(min(costs[costs > 0], default=1.0))

    def cost_unit(self, bound: float | None = None) -> float:
        """The unit for HiGHS, whose tolerances are absolute: the optimum is not small in it."""
        return unit_for(max(bound or 0.0, self.least_cost), 10, 1e5)

    def round_up(self, bound: float) -> float:
        """Lift a bound to the next cost that a plan can have, allowing for a solver's noise."""
        if not self.cost_step or not math.isfinite(bound):
            return bound
        steps = bound / self.cost_step
        lifted = math.ceil(steps - 1e-3 - 1e-7 * abs(steps))
        return lifted / round(1 / self.cost_step)

    def restricted(self, usable: Flags) -> "Network":
        return replace(self, usable=self.usable & usable)


def build_network(instance: Instance) -> Network:
    nodes, fleet = node_arrays(instance), fleet_arrays(instance)
    step = (
        instance.durations + nodes.service[:, None] if nodes.service.any() else instance.durations
    )
    windows = _tight_windows(nodes, step)
    limits = _limits(instance, fleet, step, windows)
    stowage = None if instance.loading is None else Stowage(instance)
    if stowage is not None and stowage.volumes.sum() > stowage.rooms.min():
        limits += (_volume(stowage),)
    usable = _usable_arcs(Network(instance, nodes, fleet, _NO_ARCS, step, windows, limits, stowage))
    _drop_dead_ends(usable)
    windows = _with_horizon(windows, step, usable)
    limits = tuple(_with_finite_limits(resource, windows, usable) for resource in limits)
    if len(usable) < len(fleet.capacity):
        usable = np.broadcast_to(usable, (len(fleet.capacity), *step.shape))
    return Network(instance, nodes, fleet, usable, step, windows, limits, stowage)


def least_to_reach(use: Floats, floor: Floats | None = None) -> Floats:
    """Shortest paths from the depot (Dijkstra), where a path is lifted to `floor` at each node."""
    lift = np.zeros(len(use)) if floor is None else floor
    reach = np.full(len(use), math.inf)
    reach[0] = lift[0]
    waiting = reach.copy()  # infinite once a node is settled
    while waiting[node := waiting.argmin()] < math.inf:
        waiting[node] = math.inf
        offers = np.maximum(reach[node] + use[node], lift)
        closer = offers < reach
        reach[closer] = waiting[closer] = offers[closer]
    return reach


def _usable_arcs(network: Network) -> Flags:
    """For each type or, to save a large instance's memory, for one with the best of them all."""
    instance, fleet, windows = network.instance, network.fleet, network.windows
    drives = (fleet.available > 0) & (fleet.max_stops >= instance.min_stops)

    def by_type(values: NDArray[Any]) -> NDArray[Any]:
        if is_large(instance.customers):
            values = values[drives].max(axis=0, keepdims=True, initial=0)
        return values.reshape(len(values), 1, -1)

    capacity = by_type(fleet.capacity * (1 + MARGIN))
    takes = by_type(drives if network.stowage is None else drives[:, None] & network.stowage.takes)
    usable = np.empty((len(capacity), network.size, network.size), dtype=bool)
    for rows in row_blocks(network.size):
        block = (network.peak_loads(rows) <= capacity) & takes
        block &= windows.earliest[rows, None] + network.step[rows] <= windows.latest + windows.slack
        for resource in network.limits:
            through = resource.before[rows, None] + resource.use[rows] + resource.after
            block &= through <= by_type(resource.limit + resource.slack)
        usable[:, rows] = block
    for table in usable:
        np.fill_diagonal(table, False)
    return usable


def _tight_windows(nodes: Nodes, step: Floats) -> Windows:
    origin = nodes.opens[0]
    opens, closes = np.maximum(nodes.opens - origin, 0), nodes.closes - origin
    earliest = least_to_reach(step, opens)
    latest = closes if closes.min() == math.inf else -least_to_reach(step.T, -closes)
    longest_route = opens.max() + step.max(axis=1).sum()
    binding = closes[closes < longest_route]
    magnitude = origin + max(earliest.max() + least_to_reach(step.T).max(), binding.max(initial=0))
    return Windows(earliest, latest, MARGIN * magnitude, bool(opens.any()), bool(len(binding)))


def _with_horizon(windows: Windows, step: Floats, usable: Flags) -> Windows:
    """Close the windows that never close: no route gains by leaving after the last opening."""
    horizon = windows.earliest.max() + _longest_tour(step, usable)
    return windows._replace(latest=np.minimum(windows.latest, horizon))


def _limits(
    instance: Instance, fleet: Fleet, step: Floats, windows: Windows
) -> tuple[Resource, ...]:
    limits = []
    if instance.min_stops > 1 or fleet.max_stops.min() < len(instance.customers):
        limits.append(_stops(instance, fleet))
    for name, use, limit, waiting, slack in (
        ("distance", instance.distances, fleet.max_distance, 0.0, 0.0),
        ("duration", step, fleet.max_duration, windows.earliest.max(), windows.slack),
    ):
        if limit.min() == math.inf:
            continue
        if (binding := limit < waiting + use.max(axis=1).sum()).any():
            paths = least_to_reach(use), least_to_reach(use.T)
            slack += MARGIN * limit[binding].max()
            limits.append(Resource(name, use, *paths, np.where(binding, limit, math.inf), slack))
    return tuple(limits)


def _with_finite_limits(resource: Resource, windows: Windows, usable: Flags) -> Resource:
    """Give the types without a limit one that no route comes near."""
    timed = resource.name == "duration"
    longest = max(windows.latest[0], 0) if timed else _longest_tour(resource.use, usable)
    return resource._replace(limit=np.where(np.isinf(resource.limit), 2 * longest, resource.limit))


def _longest_tour(use: Floats, usable: Flags) -> float:
    """What it would take to leave every node by its dearest arc."""
    parts = (
        np.where(usable[:, r].any(axis=0), use[r], 0).max(axis=1) for r in row_blocks(len(use))
    )
    return float(np.concatenate(list(parts)).sum())


def _stops(instance: Instance, fleet: Fleet) -> Resource:
    size = len(instance.ids)
    is_stop = np.minimum(np.arange(size), 1.0)
    use = np.broadcast_to(is_stop, (size, size))
    limit = np.minimum(fleet.max_stops, size - 1)
    return Resource("stops", use, is_stop, np.zeros(size), limit, 0.0, instance.min_stops)


def _volume(stowage: Stowage) -> Resource:
    volumes, rooms = stowage.volumes, stowage.rooms
    use = np.broadcast_to(volumes, (len(volumes),) * 2)
    name = "area" if stowage.flat else "volume"
    return Resource(name, use, volumes, np.zeros(len(volumes)), rooms, MARGIN * rooms.max())


def _drop_dead_ends(usable: Flags) -> None:
    """A vehicle cannot visit a node that it could not both enter and leave."""
    while True:
        passable = np.asarray(usable.any(axis=1) & usable.any(axis=2))
        kept = passable[:, :, None] & passable[:, None, :]
        if not (usable & ~kept).any():
            return
        usable &= kept
