"""The room that customers take in a vehicle, and what follows for the routes and their cost."""

import math
from typing import NamedTuple

import numpy as np

from vrpopt.exact.network import MARGIN, Network, least_to_reach
from vrpopt.problem.matrices import Floats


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
    return shares_of_trips(network, trips) * (1 - 1e3 * MARGIN)


def shares_of_trips(network: Network, trips: Floats) -> float:
    """Each customer pays for its share of a vehicle. `trips` is [type in `kinds`, customer]."""
    bound = 0.0
    for measure in measures(network):
        rates = (trips / measure.room[network.kinds, None]).min(axis=0)
        bound = max(bound, float(np.where(np.isfinite(rates), rates, 0) @ measure.size[1:]))
    return bound


def _round_trips(network: Network, kind: int) -> Floats:
    """For each customer, the least cost of a route of the type that visits it."""
    cost = np.where(network.usable[kind], network.cost[kind], math.inf)
    return (least_to_reach(cost) + least_to_reach(cost.T))[1:]
