"""The feasible orders of one set of customers, cheapest first."""

import heapq
import math
from collections.abc import Callable, Iterator

import numpy as np

from vrpopt.exact.network import Network
from vrpopt.problem.arrays import Tour, driving_cost
from vrpopt.problem.matrices import Floats

# Up to this many customers, the exact cost of finishing a route guides the search.
_MOST_FOR_TABLE = 16


def orders_by_cost(
    network: Network,
    tour: Tour,
    hopeless: Callable[[tuple[int, ...], list[int]], bool],
    checkpoint: Callable[[], None],
) -> Iterator[tuple[Tour, float]]:
    """Best-first over paths. A path is dropped if it is `hopeless` with the customers left."""
    places, windows = [*tour.nodes, 0], network.windows
    block, depot = np.ix_(places, places), len(tour.nodes)
    cost = np.where(network.usable[tour.kind], network.cost[tour.kind], math.inf)[block]
    step, to_finish = network.step[block], _finishing_costs(cost)
    # A bound on the cost; whether it is exact; the path; its cost, time, and what is left.
    heap: list[tuple[float, bool, tuple[int, ...], float, float, int]]
    heap = [(0.0, False, (depot,), 0.0, 0.0, (1 << depot) - 1)]
    while heap:
        checkpoint()
        bound, exact, path, paid, time, left = heapq.heappop(heap)
        nodes = tuple(places[at] for at in path[1:])
        waiting = [at for at in range(depot) if left >> at & 1]
        if hopeless(nodes, [places[at] for at in waiting]):
            continue
        if exact:
            yield Tour(tour.kind, nodes), bound
        elif not left:
            true_cost = driving_cost(network.instance, Tour(tour.kind, nodes))
            if true_cost is not None:
                heapq.heappush(heap, (true_cost, True, path, paid, time, left))
        for at in waiting:
            start = max(time + step[path[-1], at], windows.earliest[places[at]])
            total, rest = paid + cost[path[-1], at], left ^ 1 << at
            onward = total + to_finish(at, rest)
            if onward < math.inf and start <= windows.latest[places[at]] + windows.slack:
                heapq.heappush(heap, (onward, False, (*path, at), total, start, rest))


def _finishing_costs(cost: Floats) -> Callable[[int, int], float]:
    """A bound on the cost from a customer, through a set given as bits, to the depot (last)."""
    count = len(cost) - 1
    if count > _MOST_FOR_TABLE:
        entry = cost.min(axis=0).tolist()
        return lambda _, left: float(
            entry[-1] + sum(entry[at] for at in range(count) if left >> at & 1)
        )
    least = np.full((1 << count, count), math.inf)  # Held and Karp's table
    least[0] = cost[:count, count]
    subsets = np.arange(1 << count)
    for size in range(1, count):
        level = subsets[np.bitwise_count(subsets) == size]
        for first in range(count):
            having = level[level >> first & 1 == 1]
            via = cost[:count, first] + least[having ^ 1 << first, first][:, None]
            least[having] = np.minimum(least[having], via)
    return lambda at, left: float(least[left, at])
