"""PyVRP and OR-Tools' routing solver, each with its own defaults, on a vrpopt instance.

Both work in integers. Times and loads are rounded on the safe side, and the caller has the plan
checked and priced in the instance's own numbers.
"""

import math

import numpy as np

from vrpopt import Instance, Solution, adapters
from vrpopt.adapters.integers import NEVER, in_integers


def run_pyvrp(instance: Instance, seconds: float, seed: int) -> Solution | None:
    import pyvrp
    from pyvrp.stop import MaxRuntime

    data, _ = adapters.to_pyvrp(instance)
    result = pyvrp.solve(data, MaxRuntime(seconds), seed=seed, collect_stats=False)
    return adapters.from_pyvrp_solution(instance, result) if result.is_feasible() else None


def run_ortools(instance: Instance, seconds: float, seed: int) -> Solution | None:
    """Guided local search. It takes no seed."""
    from ortools.constraint_solver import pywrapcp, routing_enums_pb2

    distances, durations, nodes, fleet, _ = in_integers(instance)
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
        # Only dimensions guide the search, so they state as much of the rule on loads as they can.
        pickups = model.RegisterUnaryTransitVector(nodes.pickup.tolist())
        dimension("collected", pickups, fleet.capacity, True)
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
    # Extending paths overlooks the constraint that ties the load to the deliveries. The plan is
    # then rejected whole, and the time runs out with nobody served.
    first = "PARALLEL_CHEAPEST_INSERTION" if nodes.pickup.any() else "PATH_CHEAPEST_ARC"
    options.first_solution_strategy = getattr(routing_enums_pb2.FirstSolutionStrategy, first)
    guided = routing_enums_pb2.LocalSearchMetaheuristic.GUIDED_LOCAL_SEARCH
    options.local_search_metaheuristic = guided
    options.time_limit.FromMilliseconds(round(1000 * seconds))
    found = model.SolveWithParameters(options)
    if found is None:
        return None
    type_ids = [instance.vehicle_types[kind].id for kind in kinds]
    return adapters.from_ortools_solution(instance, found, model, manager, type_ids=type_ids)
