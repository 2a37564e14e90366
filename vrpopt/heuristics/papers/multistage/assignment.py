"""LDFLRC: the largest demand fits the largest residual capacity (section III B)."""

import heapq
import math
from typing import NamedTuple

from vrpopt.heuristics.papers.roads import lenient
from vrpopt.problem.arrays import Tour, node_arrays
from vrpopt.problem.instance import Instance
from vrpopt.problem.matrices import Floats


class Assignment(NamedTuple):
    settled: list[Tour]  # routes that the later stages leave alone
    routes: list[list[int]]
    demand: Floats  # what `routes` deliver to each node


def ldflrc(instance: Instance) -> Assignment:
    """Ties go to the lowest customer and the lowest vehicle."""
    nodes, capacity = node_arrays(instance), instance.vehicle_types[0].capacity
    demand, limit = nodes.delivery, lenient(capacity)
    full_loads, waiting = [], []
    for node in range(1, len(demand)):
        if nodes.splittable[node]:
            whole = float(demand[node])
            trips = math.floor(lenient(whole) / capacity)
            full_loads += [Tour(0, (node,), (capacity,))] * trips
            demand[node] -= trips * capacity
            if whole <= trips * limit:
                continue
        waiting.append(node)

    vehicles = math.ceil(demand[waiting].sum() / limit)
    routes: list[list[int]] = [[] for _ in range(vehicles)]
    loads = [(0.0, vehicle) for vehicle in range(vehicles)]  # a heap, the emptiest vehicle on top
    for node in sorted(waiting, key=lambda node: -demand[node]):
        if loads and loads[0][0] + demand[node] <= limit:
            load, vehicle = heapq.heappop(loads)
        else:
            load, vehicle = 0.0, len(routes)
            routes.append([])
        routes[vehicle].append(node)
        heapq.heappush(loads, (load + demand[node], vehicle))
    return Assignment(full_loads, [route for route in routes if route], demand)
