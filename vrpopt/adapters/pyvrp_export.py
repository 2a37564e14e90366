"""Instances and plans for PyVRP. Its client k is the instance's customer k, both from 0."""

from collections import Counter
from typing import TYPE_CHECKING, Any

import numpy as np

from vrpopt.adapters.exchange import load_pyvrp, plain_tours, refuse, require_type
from vrpopt.adapters.integers import NEVER, Integers, Scale, in_integers
from vrpopt.problem.entities import Customer, Depot
from vrpopt.problem.errors import InputError
from vrpopt.problem.instance import Instance, require_instance
from vrpopt.problem.result import Plan
from vrpopt.problem.validation import counted, label

if TYPE_CHECKING:
    import pyvrp

_ADVICE = 'Convert a copy without that, as in instance.replace(objective="cost").'


def to_pyvrp(instance: Instance) -> tuple["pyvrp.ProblemData", Scale]:
    """PyVRP's data for an instance, and the scale that made its numbers whole.

    What is used up is rounded up and limits are rounded down, so a plan that PyVRP finds
    feasible is feasible for the instance. A rule that PyVRP lacks is an error that names it.

    >>> shop = Instance.from_arrays(coordinates=[(0, 0), (1.5, 2)], capacity=10)
    >>> data, scale = to_pyvrp(shop)
    >>> int(data.distance_matrix(0)[0, 1]), scale.distance, scale.rounded
    (25, 10, ())
    """
    require_instance(instance)
    library = load_pyvrp()
    refuse("PyVRP", _beyond_pyvrp(instance), _ADVICE)
    whole = in_integers(instance)
    nodes, fleet = whole.nodes, whole.fleet
    # A limit on stops is a second load, of which each customer takes one unit.
    stop = [whole.scale.load] if fleet.max_stops.min() < len(instance.customers) else []
    places: list[Depot | Customer] = [instance.depot, *instance.customers]
    data = library.ProblemData(
        locations=[library.Location(place.x or 0, place.y or 0) for place in places],
        clients=[
            library.Client(
                node,
                delivery=[int(nodes.delivery[node]), *stop],
                pickup=[int(nodes.pickup[node]), *(0 for _ in stop)],
                service_duration=int(nodes.service[node]),
                name=str(instance.ids[node]),
                **_window(whole, node),
            )
            for node in range(1, len(places))
        ],
        depots=[library.Depot(0, name=str(instance.depot.id), **_window(whole, 0))],
        vehicle_types=[
            library.VehicleType(
                int(fleet.available[kind]),
                [
                    int(fleet.capacity[kind]),
                    *(unit * min(int(fleet.max_stops[kind]), len(places) - 1) for unit in stop),
                ],
                fixed_cost=int(fleet.fixed_cost[kind]),
                unit_distance_cost=int(fleet.distance_cost[kind]),
                unit_duration_cost=int(fleet.time_cost[kind]),
                name=str(instance.vehicle_types[kind].id),
                **_limits(
                    max_distance=fleet.max_distance[kind], shift_duration=fleet.max_duration[kind]
                ),
                **_window(whole, 0),
            )
            for kind in pyvrp_kinds(instance)
        ],
        distance_matrices=[whole.distances],
        duration_matrices=[whole.durations],
    )
    return data, whole.scale


def to_pyvrp_solution(
    instance: Instance, plan: Plan, data: "pyvrp.ProblemData"
) -> "pyvrp.Solution":
    """A plan as PyVRP's `initial_solution`. `data` came from the instance, or gave it.

    >>> shop = Instance.from_arrays(coordinates=[(0, 0), (3, 4)], capacity=10)
    >>> to_pyvrp_solution(shop, [[1]], to_pyvrp(shop)[0]).distance()
    10
    """
    library = load_pyvrp()
    require_type(data, library.ProblemData, "PyVRP's ProblemData")
    tours, kinds = plain_tours(instance, plan, "PyVRP"), pyvrp_kinds(instance)
    if (data.num_clients, data.num_vehicle_types) != (len(instance.customers), len(kinds)):
        raise InputError(
            f"the data has {counted(data.num_clients, 'client')} and "
            f"{counted(data.num_vehicle_types, 'vehicle type')}, so it is not that of {instance}."
        )
    for kind, used in Counter(tour.kind for tour in tours).items():
        available = data.vehicle_type(kinds.index(kind)).num_available if kind in kinds else 0
        if used > available:
            raise InputError(
                f"the plan uses {counted(used, 'vehicle')} of type "
                f"{label(instance.vehicle_types[kind].id)}, but the data has {available}."
            )
    routes = [
        library.Route(data, [node - 1 for node in tour.nodes], kinds.index(tour.kind))
        for tour in tours
    ]
    solution: pyvrp.Solution = library.Solution(data, routes)
    return solution


def pyvrp_kinds(instance: Instance) -> list[int]:
    """The instance's vehicle type for each of PyVRP's, which has none without vehicles."""
    return [at for at, kind in enumerate(instance.vehicle_types) if kind.count != 0]


def _beyond_pyvrp(instance: Instance) -> dict[str, object]:
    customers, kinds = instance.customers, pyvrp_kinds(instance)
    counts = [instance.vehicle_types[kind].count or np.inf for kind in kinds]
    most = np.inf if instance.max_vehicles is None else instance.max_vehicles
    return {
        "items": instance.loading is not None,
        "split delivery": any(map(instance.may_split, customers)),
        "the objective vehicles-first": instance.objective != "cost",
        "an exact fleet": instance.exact_fleet,
        "min_stops": instance.min_stops > 1,
        "max_vehicles on a mixed fleet": len(kinds) > 1 and most < min(sum(counts), len(customers)),
        "a fleet without vehicles": instance.fleet_size == 0,
    }


def _window(whole: Integers, node: int) -> dict[str, int]:
    return _limits(tw_early=whole.nodes.opens[node], tw_late=whole.nodes.closes[node])


def _limits(**values: Any) -> dict[str, int]:
    # A finite limit would switch on work that the instance does not need.
    return {name: int(value) for name, value in values.items() if value < NEVER}
