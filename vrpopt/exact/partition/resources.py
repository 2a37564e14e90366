"""The limits on a route, in the one form that labelling knows."""

from typing import NamedTuple

import numpy as np

from vrpopt.exact.network import MARGIN, Network, least_to_reach
from vrpopt.packing.bounds import FULL, rescaled_volumes
from vrpopt.problem.matrices import Floats

# Windows order the labels well once they close this share of the day to the average customer.
_NARROW_WINDOWS = 0.15
# Of the ways to rescale the items' volumes, those that fill the most vehicles.
_RESCALINGS = 5


class LabelResource(NamedTuple):
    """Forwards it counts what a path has used; backwards, what the rest of a route will need."""

    name: str
    use: Floats  # [tail, head]
    floors: tuple[Floats, Floats]  # the least at each node, forwards and backwards
    limits: Floats  # of each type, with the checker's tolerance
    order_matters: bool = False
    start: float = 0.0


def route_resources(network: Network) -> list[LabelResource]:
    """All that can rule a route out, apart from waiting and placing items.

    The first is the one that orders the labels. It never falls along a route.
    """
    nodes, size = network.nodes, network.size
    is_stop = np.minimum(np.arange(size), 1.0)
    capacity = network.fleet.capacity
    found = []

    def add(name: str, use: Floats, limits: Floats, order_matters: bool = False) -> None:
        use = np.broadcast_to(use, (size, size))
        use = (use + use.T) / 2 if network.reversible else use
        linked = np.where(network.linked, use, np.inf)
        floors = least_to_reach(linked), least_to_reach(linked.T)
        found.append(LabelResource(name, use, floors, limits, order_matters))

    total = nodes.delivery.sum() + nodes.pickup.sum()
    if total > capacity[network.kinds].min():
        limits = np.minimum(capacity, total) * (1 + MARGIN)
        if nodes.delivery.any() and nodes.pickup.any():
            # Each is a peak load one way and a sum the other way: see `peak_and_aboard`.
            add("deliveries", nodes.delivery, limits, order_matters=True)
            add("pickups", nodes.pickup, limits, order_matters=True)
        else:
            add("load", nodes.delivery + nodes.pickup, limits)
    for limit in network.limits:
        travelled = limit.name in ("distance", "duration")
        add(limit.name, limit.use, limit.limit + limit.slack, order_matters=travelled)
    if all(resource.name != "stops" for resource in found):
        add("stops", is_stop, np.full(len(capacity), size - 1.0))
    found.sort(key=lambda resource: -_vehicles_filled(network, resource))
    if (stowage := network.stowage) is not None and len(set(stowage.holds)) == 1:
        shares = rescaled_volumes(stowage, 0)
        totals, rescalings = np.unique(shares.sum(axis=0), return_index=True)
        for rescaling in rescalings[totals > FULL][-_RESCALINGS:].tolist():
            add(f"rescaling {rescaling}", shares[:, rescaling], np.full(len(capacity), FULL))
    if (least := network.instance.min_stops) > 1:
        stops, zeros = next(r for r in found if r.name == "stops"), np.zeros(size)
        limits = np.full(len(capacity), float(least))
        found.append(
            LabelResource("stops missing", -stops.use, (zeros, zeros), limits, start=least)
        )
    if network.timed:
        time = _time_of_day(network)
        windows = network.windows
        closed = 1 - (windows.latest - windows.earliest)[1:].mean() / time.limits[0]
        leads = _vehicles_filled(network, time) > _vehicles_filled(network, found[0])
        found.insert(0 if leads or closed > _NARROW_WINDOWS else len(found), time)
    return found


def peak_and_aboard(resources: list[LabelResource], backward: bool) -> tuple[int, int]:
    """Forwards, the peak load grows with each delivery, and is at least the sum of the pickups."""
    names = [resource.name for resource in resources]
    if "deliveries" not in names:
        return 0, 0
    deliveries, pickups = names.index("deliveries"), names.index("pickups")
    return (pickups, deliveries) if backward else (deliveries, pickups)


def _time_of_day(network: Network) -> LabelResource:
    windows = network.windows
    closing = max(windows.latest[0], 0.0)
    limits = np.full(len(network.usable), closing * (1 + 1e-14) + windows.slack or 1.0)
    floors = windows.earliest, closing - windows.latest
    return LabelResource("time", network.step, floors, limits, order_matters=True)


def _vehicles_filled(network: Network, resource: LabelResource) -> float:
    entries = np.where(network.linked, resource.use, np.inf).min(axis=0)[1:].sum()
    limits = resource.limits[network.kinds]
    return float(entries / limits.max()) if limits.min() > 0 else -1.0
