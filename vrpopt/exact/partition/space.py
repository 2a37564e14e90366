"""The routes that pricing searches: a superset of all that a better plan can use."""

import math
from dataclasses import dataclass, replace

import numpy as np

from vrpopt.exact.kernels.bits import packed
from vrpopt.exact.kernels.matrix import Memory
from vrpopt.exact.partition.columns import Columns, arcs_of
from vrpopt.exact.partition.resources import LabelResource, peak_and_aboard, route_resources
from vrpopt.exact.partition.rows import charged
from vrpopt.exact.partition.task import Task
from vrpopt.packing.bounds import conflicts
from vrpopt.problem.matrices import Flags, Floats

_FIRST_NEIGHBOURS = 8
_MOST_NEIGHBOURS = 24
_LOADS = {"deliveries", "pickups"}


@dataclass(frozen=True)
class RouteSpace:
    """The ng-routes of Baldacci, Mingozzi and Roberti: a route may return to a customer once it
    has been to one that does not have that customer as a neighbour. Resources past the `active`
    ones are left out until the master uses a route that breaks one.
    """

    resources: list[LabelResource]
    active: int
    neighbours: Flags  # [node, customer that it remembers]
    # [direction, type, tail, head], each direction in its own sense: the least that a useful route
    # has of the first resource as it takes the arc. Infinite if none takes it.
    earliest: Floats

    @property
    def open(self) -> Flags:
        """[type, tail, head]"""
        forward, backward = np.isfinite(self.earliest)
        return np.asarray(forward & backward.transpose(0, 2, 1))

    @property
    def nbytes(self) -> int:
        return self.earliest.nbytes

    def without(self, arcs: Flags) -> "RouteSpace":
        closed = np.array([arcs, arcs.transpose(0, 2, 1)])
        return replace(self, earliest=np.where(closed, math.inf, self.earliest))

    def admits(self, columns: Columns) -> Flags:
        remembered = packed(self.neighbours)
        nodes, words = remembered.shape
        memory = Memory(np.tile(remembered, (nodes, 1, 1)), packed(np.diag(np.arange(nodes) > 0)))
        charges, penalties = np.where(self.open, 0.0, 1.0), np.ones(64 * words)
        faults = charged(columns, charges, memory, penalties, np.zeros(columns.size))
        broken = _breaks(self.resources[: self.active], columns).any(axis=0)
        return np.asarray((faults == 0) & ~broken)

    def with_limits_for(self, columns: Columns) -> "RouteSpace":
        """Activate the resources that these routes run out of."""
        if self.active == len(self.resources):
            return self
        broken = _breaks(self.resources, columns)
        return self.activated(
            {r.name for r, b in zip(self.resources, broken, strict=True) if b.any()}
        )

    def without_cycles_of(self, columns: Columns, at_any_price: bool) -> "RouteSpace":
        """Forbid each route's shortest cycle, if its customers have room for a neighbour."""
        neighbours, most = self.neighbours.copy(), math.inf if at_any_price else _MOST_NEIGHBOURS
        counts = neighbours.sum(axis=1)
        for column in np.flatnonzero(~columns.elementary).tolist():
            first, *between = _shortest_cycle(columns.tour(column).nodes)
            forgetful = [node for node in between if not neighbours[node, first]]
            if (counts[forgetful] < most).all():
                neighbours[forgetful, first] = True
                counts[forgetful] += 1
        unchanged = np.array_equal(neighbours, self.neighbours)
        return self if unchanged else replace(self, neighbours=neighbours)

    def activated(self, names: set[str]) -> "RouteSpace":
        names = names | _LOADS if names & _LOADS else names
        active, rest = self.resources[: self.active], self.resources[self.active :]
        active += [resource for resource in rest if resource.name in names]
        if len(active) == self.active:
            return self
        rest = [resource for resource in rest if resource.name not in names]
        return replace(self, resources=active + rest, active=len(active))


def whole_space(task: Task) -> RouteSpace:
    network = task.network
    resources, usable = route_resources(network), network.usable
    if (stowage := network.stowage) is not None:
        usable = usable & ~conflicts(stowage)
    if network.reversible:
        usable = usable | usable.transpose(0, 2, 1)
    earliest = np.where([usable, usable.transpose(0, 2, 1)], 0.0, math.inf)
    neighbours = _nearest(task) | _free_cycles(resources[0], network.linked | network.linked.T)
    return RouteSpace(resources, 1, neighbours, earliest).activated({resources[0].name})


def _nearest(task: Task) -> Flags:
    network = task.network
    distances = np.where(network.linked, network.instance.distances, math.inf)
    round_trips = (distances + distances.T)[:, 1:]
    nearest = np.argsort(round_trips, axis=1, kind="stable")[:, : _FIRST_NEIGHBOURS - 1] + 1
    neighbours = np.eye(network.size, dtype=bool)
    np.put_along_axis(neighbours, nearest, True, axis=1)
    neighbours[0] = False
    return neighbours


def _free_cycles(first: LabelResource, linked: Flags) -> Flags:
    """Customers remember all that they can circle among for next to nothing, so labelling ends."""
    free = linked & (first.use <= first.limits.max() / (100 * len(linked)))
    free[0] = free[:, 0] = False
    for via in np.flatnonzero(free.any(axis=0) & free.any(axis=1)):
        free |= np.outer(free[:, via], free[via])
    return np.asarray(free & free.T)


def _breaks(resources: list[LabelResource], columns: Columns) -> Flags:
    """[resource, column]: whether the route runs out of it."""
    _, tails, heads = arcs_of(columns.kinds, columns.stops)
    peak, aboard = peak_and_aboard(resources, backward=False)
    used = np.array([np.full(columns.size, resource.start) for resource in resources], dtype=float)
    limits = np.array([resource.limits[columns.kinds] for resource in resources])
    use = np.array([resource.use[tails, heads] for resource in resources])
    use[:, tails == heads] = 0
    floors = np.array([resource.floors[0][heads] for resource in resources])
    needed = np.array([resource.floors[1][heads] for resource in resources])
    broken = np.zeros(used.shape, dtype=bool)
    for position in range(heads.shape[1]):
        used = np.maximum(used + use[:, :, position], floors[:, :, position])
        used[peak] = np.maximum(used[peak], used[aboard])
        broken |= used + needed[:, :, position] > limits
    starts = np.array([[resource.start] for resource in resources])
    return np.asarray(broken | (used + starts > limits))


def _shortest_cycle(nodes: tuple[int, ...]) -> tuple[int, ...]:
    seen: dict[int, int] = {}
    shortest = nodes
    for at, node in enumerate(nodes):
        if node in seen and at - seen[node] < len(shortest):
            shortest = nodes[seen[node] : at]
        seen[node] = at
    return shortest
