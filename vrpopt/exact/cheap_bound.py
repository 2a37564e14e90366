"""A bound for instances of any size: a few passes over the matrices, and no copy of them."""

import math

import numpy as np

from vrpopt.exact.fleet_bounds import shares_of_trips
from vrpopt.exact.network import MARGIN, Network, least_to_reach
from vrpopt.problem.matrices import Floats


def cheap_bound(network: Network) -> float:
    if not network.kinds:
        return 0.0
    return max(_by_round_trips(network), _by_forest(network)) * (1 - 1e3 * MARGIN)


def _by_round_trips(network: Network) -> float:
    """As `radial_bound`, without a matrix of costs for each type. This suits short routes."""
    fleet, kinds = network.fleet, network.kinds
    trips = np.repeat(fleet.fixed_cost[kinds, None], network.size, axis=1)
    for rates, use in (
        (fleet.distance_cost[kinds], network.instance.distances),
        (fleet.time_cost[kinds], network.step),
    ):
        if rates.any():
            trips += np.outer(rates, least_to_reach(use) + least_to_reach(use.T))
    return shares_of_trips(network, trips[:, 1:])


def _by_forest(network: Network) -> float:
    """Without the depot, a plan of k routes joins the customers into at most k trees.

    It also leaves and enters the depot k times. This suits long routes.
    """
    leaving, entering = (np.sort(costs[1:]) for costs in _both_ways(network, 0))
    trips = leaving + entering + network.fleet.fixed_cost[network.kinds].min()
    if network.splits:  # all routes may share the closest customer
        trips[:] = trips[0]
    forests = np.append(0.0, np.sort(_spanning_tree(network))).cumsum()[::-1]
    totals = forests + trips.cumsum()  # [k - 1]
    fewest, most = (int(min(k, len(totals))) for k in (network.fewest_routes, network.most_routes))
    least = float(totals[fewest - 1 : most].min(initial=math.inf))
    return least if least < math.inf else 0.0


def _spanning_tree(network: Network) -> Floats:
    """The edges of a cheapest tree over the customers (Prim). An edge costs its cheaper way."""
    closest, joined = np.full(network.size, math.inf), np.zeros(network.size)
    joined[0] = math.inf  # added to `closest`, this hides the nodes that are done
    waiting, edges, node = set(network.customers[1:]), [], 1
    while waiting:
        joined[node] = math.inf
        np.minimum(closest, np.minimum(*_both_ways(network, node)), out=closest)
        node = int((closest + joined).argmin())
        if node not in waiting:  # no arc leads on
            node = min(waiting)
        edges.append(closest[node])
        waiting.remove(node)
    return np.array(edges)


def _both_ways(network: Network, node: int) -> tuple[Floats, Floats]:
    """The least that any type pays from the node to each other, and from each other to it."""
    fleet, kinds = network.fleet, network.kinds
    by_distance, by_time = fleet.distance_cost[kinds].min(), fleet.time_cost[kinds].min()

    def costs(arcs: tuple[int | slice, int | slice]) -> Floats:
        cost = by_distance * network.instance.distances[arcs]
        if by_time:
            cost += by_time * network.step[arcs]
        return np.where(network.linked[arcs], cost, math.inf)

    return costs(np.s_[node, :]), costs(np.s_[:, node])
