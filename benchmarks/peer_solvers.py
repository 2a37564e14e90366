"""PyVRP and OR-Tools' routing solver, each with its own defaults, on a vrpopt instance.

Both work in integers. Times and loads are rounded on the safe side, and the caller has the plan
checked and priced in the instance's own numbers.
"""

import math
from typing import NamedTuple

import numpy as np

from vrpopt import Instance, Solution
from vrpopt.problem.arrays import Fleet, Nodes, Tour, fleet_arrays, node_arrays, to_solution

NEVER = 2**40


class Integers(NamedTuple):
    distances: np.ndarray
    durations: np.ndarray
    nodes: Nodes
    fleet: Fleet


def multiplier(values: np.ndarray) -> int:
    """The least power of ten, up to 10,000, that makes the values whole."""
    for factor in (1, 10, 100, 1000):
        if np.allclose(factor * values, np.round(factor * values), rtol=0, atol=1e-6):
            return factor
    return 10_000


def up(values: np.ndarray) -> np.ndarray:
    return np.ceil(values - 1e-6).astype(np.int64)


def down(values: np.ndarray) -> np.ndarray:
    return np.floor(np.minimum(values + 1e-6, NEVER)).astype(np.int64)


def in_integers(instance: Instance) -> Integers:
    """Loads grow by the same factor as costs, which keeps PyVRP's penalties within their range."""
    nodes, fleet = node_arrays(instance), fleet_arrays(instance)
    length, rate = multiplier(instance.distances), multiplier(fleet.distance_cost)
    cost = length * rate
    return Integers(
        np.round(length * instance.distances).astype(np.int64),
        up(cost * instance.durations),
        nodes._replace(
            delivery=up(cost * nodes.delivery),
            pickup=up(cost * nodes.pickup),
            service=up(cost * nodes.service),
            opens=up(cost * nodes.opens),
            closes=down(cost * nodes.closes),
        ),
        fleet._replace(
            available=down(np.minimum(fleet.available, instance.fleet_size or len(nodes.opens))),
            capacity=down(cost * fleet.capacity),
            fixed_cost=up(cost * fleet.fixed_cost),
            distance_cost=up(rate * fleet.distance_cost),
            max_distance=down(length * fleet.max_distance),
            max_duration=down(cost * fleet.max_duration),
        ),
    )


def run_pyvrp(instance: Instance, seconds: float, seed: int) -> Solution | None:
    import pyvrp
    from pyvrp.stop import MaxRuntime

    distances, durations, nodes, fleet = in_integers(instance)

    def limits(**values: int) -> dict[str, int]:
        # A finite limit would switch on work that the instance does not need.
        return {name: int(value) for name, value in values.items() if value < NEVER}

    def window(node: int) -> dict[str, int]:
        return limits(tw_early=nodes.opens[node], tw_late=nodes.closes[node])

    model = pyvrp.Model()
    places = [model.add_location(0, 0) for _ in distances]
    model.add_depot(places[0], **window(0))
    for kind, count in enumerate(fleet.available.tolist()):
        features = limits(
            fixed_cost=fleet.fixed_cost[kind],
            unit_distance_cost=fleet.distance_cost[kind],
            max_distance=fleet.max_distance[kind],
            shift_duration=fleet.max_duration[kind],
        )
        model.add_vehicle_type(count, int(fleet.capacity[kind]), **features, **window(0))
    for node in range(1, len(places)):
        amounts = int(nodes.delivery[node]), int(nodes.pickup[node])
        model.add_client(places[node], *amounts, int(nodes.service[node]), **window(node))
    model.add_edge(places[0], places[0], 0)
    data = model.data().replace(distance_matrices=[distances], duration_matrices=[durations])
    result = pyvrp.solve(data, MaxRuntime(seconds), seed=seed, collect_stats=False)
    if not result.is_feasible():
        return None
    tours = [
        Tour(route.vehicle_type(), tuple(stop.idx + 1 for stop in route if stop.is_client()))
        for route in result.best.routes()
    ]
    return to_solution(instance, tours)


def run_ortools(instance: Instance, seconds: float, seed: int) -> Solution | None:
    """Guided local search. It takes no seed."""
    from ortools.constraint_solver import pywrapcp, routing_enums_pb2

    distances, durations, nodes, fleet = in_integers(instance)
    # Each vehicle slows the search, so a type gets little more than could carry everything.
    needed = max(nodes.delivery.sum(), nodes.pickup.sum()) / fleet.capacity
    timed = min(nodes.closes.min(), fleet.max_duration.min()) < NEVER
    counts = np.minimum(fleet.available, math.inf if timed else np.ceil(1.2 * needed) + 2)
    kinds = np.repeat(np.arange(len(counts)), counts.astype(int)).tolist()
    manager = pywrapcp.RoutingIndexManager(len(distances), len(kinds), 0)
    model = pywrapcp.RoutingModel(manager)
    costs = [model.RegisterTransitMatrix((r * distances).tolist()) for r in fleet.distance_cost]
    for vehicle, kind in enumerate(kinds):
        model.SetArcCostEvaluatorOfVehicle(costs[kind], vehicle)
        model.SetFixedCostOfVehicle(int(fleet.fixed_cost[kind]), vehicle)

    def dimension(name: str, transit: int, limits: np.ndarray, from_zero: bool, slack: int = 0):
        model.AddDimensionWithVehicleCapacity(
            transit, slack, limits[kinds].tolist(), from_zero, name
        )
        return model.GetDimensionOrDie(name)

    deliveries = model.RegisterUnaryTransitVector(nodes.delivery.tolist())
    delivered = dimension("delivered", deliveries, fleet.capacity, True)
    if nodes.pickup.any():
        changes = model.RegisterUnaryTransitVector((nodes.pickup - nodes.delivery).tolist())
        load = dimension("load", changes, fleet.capacity, False)
        for vehicle in range(len(kinds)):
            loaded = load.CumulVar(model.Start(vehicle))
            model.solver().Add(loaded == delivered.CumulVar(model.End(vehicle)))
    if fleet.max_distance.min() < NEVER:
        legs = model.RegisterTransitMatrix(distances.tolist())
        dimension("distance", legs, fleet.max_distance, True)
    if timed:
        # The sets have windows or a limit on duration, never both, so routes may start at zero.
        passages = model.RegisterTransitMatrix((durations + nodes.service[:, None]).tolist())
        ends = np.minimum(fleet.max_duration, nodes.closes[0])
        time = dimension("time", passages, ends, True, slack=int(nodes.opens.max()))
        for node in range(1, len(distances)):
            window = int(nodes.opens[node]), int(nodes.closes[node])
            time.CumulVar(manager.NodeToIndex(node)).SetRange(*window)
    # A tight fleet defeats the first construction unless it may leave customers for later.
    absence = int(100 * (distances.max() * fleet.distance_cost.max() + fleet.fixed_cost.max()))
    for node in range(1, len(distances)):
        model.AddDisjunction([manager.NodeToIndex(node)], absence)

    options = pywrapcp.DefaultRoutingSearchParameters()
    options.first_solution_strategy = routing_enums_pb2.FirstSolutionStrategy.PATH_CHEAPEST_ARC
    guided = routing_enums_pb2.LocalSearchMetaheuristic.GUIDED_LOCAL_SEARCH
    options.local_search_metaheuristic = guided
    options.time_limit.FromMilliseconds(round(1000 * seconds))
    found = model.SolveWithParameters(options)
    if found is None:
        return None
    tours = []
    for vehicle, kind in enumerate(kinds):
        index, stops = model.Start(vehicle), []
        while not model.IsEnd(index := found.Value(model.NextVar(index))):
            stops.append(manager.IndexToNode(index))
        if stops:
            tours.append(Tour(kind, tuple(stops)))
    return to_solution(instance, tours)
