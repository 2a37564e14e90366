"""Route lists for OR-Tools' routing solver, in a model whose nodes are the instance's rows.

That model has `RoutingIndexManager(len(instance.ids), vehicles, 0)`, in which each customer's
index equals its node.
"""

from collections.abc import Iterable
from typing import Any

from vrpopt.adapters.exchange import plain_tours
from vrpopt.problem.arrays import Tour, kind_named, to_solution
from vrpopt.problem.errors import InputError
from vrpopt.problem.instance import Instance, require_instance
from vrpopt.problem.limits import MOST_CUSTOMERS
from vrpopt.problem.result import Plan
from vrpopt.problem.solution import Solution
from vrpopt.problem.validation import Id, as_count, as_list, counted, label


def to_ortools_routes(
    instance: Instance, plan: Plan, *, type_ids: Iterable[Id] | None = None
) -> list[list[int]]:
    """One list of nodes for each vehicle, without the depot, for `ReadAssignmentFromRoutes`.

    `type_ids` gives the type of each of the model's vehicles. A mixed fleet defaults to each
    type `count` times in order, and a single type to one vehicle a route.

    >>> fleet = [dict(id="van", capacity=5, count=2), dict(id="truck", capacity=9, count=1)]
    >>> shop = Instance.from_arrays(coordinates=[(0, 0), (3, 4), (6, 8)], deliveries=[0, 4, 8],
    ...                             ids=["D", "A", "B"], vehicle_types=fleet)
    >>> to_ortools_routes(shop, [["B"], ["A"]])
    [[1], [], [2]]
    """
    tours = plain_tours(instance, plan, "OR-Tools' routing solver")
    kinds = _vehicle_kinds(instance, type_ids, len(tours))
    routes: list[list[int]] = [[] for _ in kinds]
    for tour in tours:
        alike = [vehicle for vehicle, kind in enumerate(kinds) if kind == tour.kind]
        free = next((vehicle for vehicle in alike if not routes[vehicle]), None)
        if free is None:
            name = label(instance.vehicle_types[tour.kind].id)
            raise InputError(
                f"the plan uses more vehicles of type {name} than the {len(alike)} given."
            )
        routes[free] = list(tour.nodes)
    return routes


def from_ortools_routes(
    instance: Instance, routes: Iterable[Iterable[int]], *, type_ids: Iterable[Id] | None = None
) -> Solution:
    """The plan for one list of nodes a vehicle. A list may begin and end with the depot's 0.

    `type_ids` is as for `to_ortools_routes`.

    >>> shop = Instance.from_arrays(coordinates=[(0, 0), (3, 4)], ids=["D", "A"], capacity=10)
    >>> from_ortools_routes(shop, [[0, 0], [0, 1, 0]]).stops
    [['A']]
    """
    require_instance(instance)
    lists = as_list(routes, "routes")
    kinds = _vehicle_kinds(instance, type_ids, len(lists))
    if len(lists) != len(kinds):
        raise InputError(
            f"there are {counted(len(lists), 'route')} for {counted(len(kinds), 'vehicle')}. "
            "Give an empty list for each unused vehicle, and each vehicle's type in type_ids=."
        )
    tours = []
    for vehicle, (kind, route) in enumerate(zip(kinds, lists, strict=True)):
        what = f"the route of vehicle {vehicle}"
        nodes = [as_count(node, f"a node on {what}") for node in as_list(route, what)]
        nodes = nodes[nodes[:1] == [0] : len(nodes) - (nodes[-1:] == [0])]
        for node in nodes:
            if not 1 <= node <= len(instance.customers):
                raise InputError(
                    f"{what} stops at node {node}, but the customers are nodes 1 to "
                    f"{len(instance.customers)}."
                )
        if nodes:
            tours.append(Tour(kind, tuple(nodes)))
    return to_solution(instance, tours)


def from_ortools_solution(
    instance: Instance,
    assignment: Any,
    routing: Any,
    manager: Any,
    *,
    type_ids: Iterable[Id] | None = None,
) -> Solution:
    """The plan in an assignment of a `RoutingModel`. `type_ids` is as for `to_ortools_routes`.

    >>> from ortools.constraint_solver import pywrapcp
    >>> shop = Instance.from_arrays(coordinates=[(0, 0), (3, 4)], ids=["D", "A"], capacity=10)
    >>> manager = pywrapcp.RoutingIndexManager(2, 1, 0)
    >>> routing = pywrapcp.RoutingModel(manager)
    >>> from_ortools_solution(shop, routing.Solve(), routing, manager).stops
    [['A']]
    """
    require_instance(instance)
    if assignment is None:
        raise InputError("the assignment is None: OR-Tools found no plan.")
    expected = (assignment, "Value"), (routing, "NextVar"), (manager, "IndexToNode")
    if not all(hasattr(given, method) for given, method in expected):
        raise InputError("give an Assignment, its RoutingModel and their RoutingIndexManager.")
    if (size := manager.GetNumberOfNodes()) != len(instance.ids):
        raise InputError(f"the model has {size} nodes, but the instance has {len(instance.ids)}.")
    routes = []
    for vehicle in range(routing.vehicles()):
        indices = [routing.Start(vehicle)]
        while not routing.IsEnd(indices[-1]):
            indices.append(assignment.Value(routing.NextVar(indices[-1])))
        routes.append([manager.IndexToNode(index) for index in indices])
        if routes[-1][0] or routes[-1][-1]:
            raise InputError(f"vehicle {vehicle} must start and end at the depot, node 0.")
    return from_ortools_routes(instance, routes, type_ids=type_ids)


def _vehicle_kinds(instance: Instance, type_ids: Iterable[Id] | None, routes: int) -> list[int]:
    kinds = instance.vehicle_types
    if type_ids is not None:
        return [kind_named(instance, name) for name in as_list(type_ids, "type_ids")]
    if len(kinds) == 1:
        return [0] * routes
    for kind in kinds:
        if kind.count is None or kind.count > MOST_CUSTOMERS:
            raise InputError(
                f"vehicle type {label(kind.id)} is unlimited, so the model's vehicles are not "
                "known. Give the type of each in type_ids=."
            )
    return [at for at, kind in enumerate(kinds) for _ in range(kind.count or 0)]
