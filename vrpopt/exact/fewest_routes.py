"""Numbers of routes that every plan needs, each with the figures that show it."""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from vrpopt.exact.conflicts import MOST_FOR_CONFLICTS, Conflicts
from vrpopt.exact.fleet_bounds import Measure, measures
from vrpopt.exact.network import MARGIN, Network
from vrpopt.problem.limits import LARGE
from vrpopt.problem.matrices import Flags, Floats
from vrpopt.problem.validation import counted, figure
from vrpopt.problem.wording import customers_named, joined

_NOISE = 1e3 * MARGIN


class Need(NamedTuple):
    """So many routes at least. Infinity: a mixed fleet is too small, and `reason` says by what."""

    routes: float
    reason: str


class _Travel(NamedTuple):
    """Distance or time as a measure. Each route spends `overhead` on top of its customers'."""

    measure: Measure
    overhead: float
    noise: float


class RouteCounter:
    """Unless `thorough`, it leaves out the bounds that look at pairs of customers."""

    def __init__(self, network: Network, *, thorough: bool = True) -> None:
        self.network = network
        customers = network.size - 1 if thorough else math.inf
        self.conflicts = Conflicts(network) if customers <= MOST_FOR_CONFLICTS else None
        self._measures = measures(network)
        self._travels = list(_travels(network)) if customers <= LARGE else []

    def need(self, kinds: list[int], members: Flags) -> Need:
        """The routes for the nodes in `members`, which only the types in `kinds` can serve."""
        return max(self._needs(kinds, members), key=lambda need: need.routes)

    def _needs(self, kinds: list[int], members: Flags) -> Iterator[Need]:
        network, mixed = self.network, " of this fleet" if len(kinds) > 1 else ""
        yield Need(1, "there are customers to serve")
        for measure in self._measures:
            total = float(measure.size[members].sum())
            short = _largest_first(network, kinds, measure.room, total * (1 - _NOISE))
            leaves = "max_stops leaves" if measure.name == "stops" else "there is"
            yield short.need(
                f"the {measure.name} total {figure(total)} and {leaves} room for "
                f"{figure(short.room)} in {counted(short.vehicles, 'vehicle')}{mixed}"
            )
        for measure, overhead, noise in self._travels:
            total = float(measure.size[members].sum())
            short = _largest_first(network, kinds, measure.room, total * (1 - _NOISE) - noise)
            spent = short.vehicles * overhead
            yield short.need(
                f"{counted(short.vehicles, 'route')} would have a {measure.name} of "
                f"{figure(total + spent)} or more in all, where {figure(short.room + spent)} "
                "is the limit"
            )
        if self.conflicts is not None and len(clique := self.conflicts.clique(members)) > 1:
            yield Need(
                len(clique),
                f"no two of {customers_named(network.instance, clique)} can share a route, "
                f"given {joined(self.conflicts.causes(clique, clique))}",
            )
        for measure in self._measures:
            sizes = measure.size[members & ~network.nodes.splittable]
            room = measure.room[kinds].max()
            yield Need(
                _bins_needed(np.sort(sizes), room * (1 + _NOISE)),
                f"the {measure.name} do not pack into fewer with room for {figure(room)} each",
            )


class _Shortfall(NamedTuple):
    """So many of the largest vehicles, with so much room, are `lacking` short of enough."""

    vehicles: int
    room: float
    lacking: int
    exhausted: bool = False

    def need(self, reason: str) -> Need:
        if self.exhausted:
            return Need(math.inf, f"at least {counted(self.lacking, 'more vehicle')}, as {reason}")
        return Need(self.vehicles + self.lacking, reason)


def _largest_first(network: Network, kinds: list[int], rooms: Floats, total: float) -> _Shortfall:
    """Fill the largest vehicles first. A lone type's count is ignored, to say what it should be."""
    roomy = sorted((kind for kind in kinds if rooms[kind] > 0), key=lambda kind: -rooms[kind])
    if total <= 0 or not roomy or rooms[roomy[0]] == math.inf:
        return _Shortfall(0, 0.0, 0)
    used, filled = 0, 0.0
    for kind in roomy:
        room, available = float(rooms[kind]), float(network.fleet.available[kind])
        too_few = math.ceil((total - filled) / room) - 1
        if too_few < available or len(kinds) == 1:
            return _Shortfall(used + too_few, filled + too_few * room, 1)
        used, filled = used + int(available), filled + available * room
    return _Shortfall(used, filled, math.ceil((total - filled) / rooms[roomy[0]]), exhausted=True)


def _bins_needed(sizes: Floats, room: float) -> int:
    """For rising sizes, Martello and Toth's L2, and a bound from how many fit into one bin."""
    before = np.concatenate([[0.0], np.cumsum(sizes)])
    noise = _NOISE * before[-1]
    first = np.arange(len(sizes))
    # From each item upwards, a bin holds no more of them than of the smallest.
    together = np.searchsorted(before, before[:-1] + room + noise, side="right") - 1 - first
    by_count = np.ceil((len(sizes) - first) / np.maximum(together, 1)).max(initial=0)

    # Items above half a bin need one each. From each small item upwards, they fill what is left.
    small = int(np.searchsorted(sizes, room / 2, side="right"))
    hosts = np.maximum(np.searchsorted(sizes, room - sizes[:small], side="right"), small)
    free = (hosts - small) * room - (before[hosts] - before[small])
    left_over = (before[small] - before[:small] - free - noise).max(initial=0)
    return max(int(by_count), len(sizes) - small + math.ceil(left_over / room))


def _travels(network: Network) -> Iterator[_Travel]:
    """Every customer takes at least its shortest leg in, and its service time."""
    instance, nodes, fleet = network.instance, network.nodes, network.fleet
    hours = np.minimum(fleet.max_duration, nodes.closes[0] - nodes.opens[0])
    for name, legs, service, limits, slack in (
        ("distance", instance.distances, 0.0, fleet.max_distance, 0.0),
        ("duration", instance.durations, nodes.service, hours, network.windows.slack),
    ):
        if np.isinf(limits).all():
            continue
        shortest = legs.min(axis=0, where=network.linked, initial=math.inf)
        overhead = float(shortest[0] + (legs[0] - shortest)[network.linked[0]].min())
        sizes = np.where(np.arange(network.size) > 0, shortest + service, 0.0)
        noise = network.size * (slack + _NOISE * overhead)
        yield _Travel(Measure(name, sizes, limits - overhead), overhead, noise)
