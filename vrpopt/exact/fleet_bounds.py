"""How few and how many routes a plan can have."""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from vrpopt.exact.network import MARGIN, Network, least_to_reach
from vrpopt.problem.matrices import Floats
from vrpopt.problem.validation import figure

# The search for a clique is quadratic in Python, and large instances gain little from it.
_MOST_FOR_CLIQUES = 200


class Measure(NamedTuple):
    """Something that each customer takes a share of, and each vehicle type has so much room for."""

    name: str
    size: Floats
    room: Floats


def measures(network: Network) -> list[Measure]:
    nodes, fleet = network.nodes, network.fleet
    stops = np.minimum(np.arange(network.size), 1.0)
    candidates = [
        Measure("deliveries", nodes.delivery, fleet.capacity),
        Measure("pickups", nodes.pickup, fleet.capacity),
        Measure("stops", stops, np.minimum(fleet.max_stops, network.size - 1)),
    ]
    if (stowage := network.stowage) is not None:
        name = "items' areas" if stowage.flat else "items' volumes"
        candidates.append(Measure(name, stowage.volumes, stowage.rooms))
    return [m for m in candidates if m.size.any()]


def whole_vehicles(share: Floats | float) -> Floats:
    """Round a number of vehicle loads up, unless only float noise is above the whole number."""
    return np.asarray(np.ceil(share * (1 - 1e3 * MARGIN)), dtype=np.float64)


def fewest_routes(network: Network) -> tuple[float, str]:
    """A number of routes that every plan needs (infinity if none suffices), and why."""
    return max(_lower_bounds(network), key=lambda bound: bound[0])


def vehicles_needed(network: Network, kind: int, ceiling: float = math.inf) -> int:
    """How many vehicles of a type suffice for some optimal plan that costs up to `ceiling`.

    With split delivery, take an optimal plan with the fewest routes and amounts at a vertex of
    their polytope. A route that is never full serves a whole customer, or is the only such route
    with a share of some delivery or pickup. The other routes each move a vehicle load.
    """
    fleet, nodes = network.fleet, network.nodes
    most = min(fleet.available[kind], network.most_routes)
    if network.instance.exact_fleet:
        return int(most)
    shares = (nodes.delivery > 0).astype(int) + (nodes.pickup > 0)
    never_full = np.where(nodes.splittable, shares, 1)[1:].sum()
    moved = nodes.delivery.sum() + nodes.pickup.sum()
    most = min(most, never_full + math.floor(moved / fleet.capacity[kind] * (1 + 1e3 * MARGIN)))
    if math.isfinite(ceiling) and (cheapest := cheapest_route(network, kind)) > 0:
        most = min(most, math.floor(ceiling / cheapest * (1 + 1e3 * MARGIN)))
    return int(most)


def cheapest_route(network: Network, kind: int) -> float:
    """No route of the type costs less."""
    return float(_round_trips(network, kind).min())


def radial_bound(network: Network) -> float:
    """A bound on the cost that is strong where routes are many and short.

    A route costs at least the round trip to any of its customers, and so at least their round
    trips weighted by the share of the vehicle that each takes (Haimovich and Rinnooy Kan).
    """
    trips = np.array([_round_trips(network, kind) for kind in network.kinds])
    bound = 0.0
    for measure in measures(network):
        rates = (trips / measure.room[network.kinds, None]).min(axis=0)
        bound = max(bound, float(np.where(np.isfinite(rates), rates, 0) @ measure.size[1:]))
    return bound * (1 - 1e3 * MARGIN)


def _round_trips(network: Network, kind: int) -> Floats:
    """For each customer, the least cost of a route of the type that visits it."""
    cost = np.where(network.usable[kind], network.cost[kind], math.inf)
    return (least_to_reach(cost) + least_to_reach(cost.T))[1:]


def _lower_bounds(network: Network) -> Iterator[tuple[float, str]]:
    yield 1, "there are customers to serve"
    for measure in measures(network):
        total = float(measure.size.sum())
        yield _largest_first(network, measure), f"the {measure.name} total {figure(total)}"
    capacity = network.fleet.capacity[network.kinds].max() * (1 + MARGIN)
    for name, whole in (("deliveries", network.whole_delivery), ("pickups", network.whole_pickup)):
        yield _bin_packing_bound(whole, capacity), f"the {name} do not pack into fewer"
    if network.size <= _MOST_FOR_CLIQUES:
        yield _conflict_clique(network), "that many customers cannot share a route with each other"


def _largest_first(network: Network, measure: Measure) -> float:
    left, used = float(measure.size.sum()), 0.0
    noise = 1e3 * MARGIN * left
    for kind in sorted(network.kinds, key=lambda kind: -measure.room[kind]):
        needed: int = math.ceil((left - noise) / measure.room[kind])
        available = float(network.fleet.available[kind])
        if needed <= available:
            return used + needed
        left, used = left - available * measure.room[kind], used + available
    return math.inf


def _bin_packing_bound(sizes: Floats, capacity: float) -> float:
    """Martello and Toth's L2: items above half a bin need one each, and small ones the rest."""
    large = sizes[sizes > capacity / 2]
    best = len(large)
    for least in np.unique(sizes[sizes <= capacity / 2]):
        small = sizes[(sizes >= least) & (sizes <= capacity / 2)].sum()
        free = (capacity - large)[capacity - large >= least].sum()
        best = max(best, len(large) + math.ceil((small - free) / capacity - 1e-9))
    return best


def _conflict_clique(network: Network) -> int:
    """Customers that the windows keep apart, each from all the others."""
    if not network.windows.can_be_late:
        return 1
    import networkx as nx

    windows = network.windows
    quickest = np.where(network.linked, network.step, math.inf)
    for via in network.customers:
        quickest = np.minimum(quickest, quickest[:, [via]] + quickest[via])
    precedes = windows.earliest[:, None] + quickest <= windows.latest + windows.slack
    apart = ~(precedes | precedes.T | np.eye(network.size, dtype=bool))[1:, 1:]
    return max(1, int(nx.approximation.large_clique_size(nx.from_numpy_array(apart))))
