import pytest
from ortools.constraint_solver import pywrapcp

import vrpopt
from tests.adapters.plans import plain_instance, random_plans
from vrpopt import InputError, Instance, Route
from vrpopt.adapters import from_ortools_routes, from_ortools_solution, to_ortools_routes

FLEET = [
    {"id": "van", "capacity": 5, "count": 2},
    {"id": "truck", "capacity": 9, "count": 1, "distance_cost": 3},
]
SHOP = Instance.from_arrays(
    coordinates=[(0, 0), (3, 4), (6, 8)],
    deliveries=[0, 4, 8],
    ids=["D", "A", "B"],
    vehicle_types=FLEET,
)


def routing_model(instance, vehicles):
    """Distance costs and deliveries, for vehicles of the given types."""
    manager = pywrapcp.RoutingIndexManager(len(instance.ids), len(vehicles), 0)
    routing = pywrapcp.RoutingModel(manager)
    for number, kind in enumerate(vehicles):
        costs = (kind.distance_cost * instance.distances).astype(int).tolist()
        routing.SetArcCostEvaluatorOfVehicle(routing.RegisterTransitMatrix(costs), number)
    loads = routing.RegisterUnaryTransitVector([0, *(int(c.delivery) for c in instance.customers)])
    routing.AddDimensionWithVehicleCapacity(loads, 0, [int(k.capacity) for k in vehicles], True, "")
    return routing, manager


@pytest.mark.parametrize(("order", "named"), [((0, 0, 1), False), ((1, 0), True)])
def test_a_mixed_fleet_starts_or_tools_and_comes_back(order, named):
    kinds = [SHOP.vehicle_types[at] for at in order]
    vehicles = [kind.id for kind in kinds] if named else None
    routing, manager = routing_model(SHOP, kinds)
    routes = to_ortools_routes(SHOP, [["B"], ["A"]], type_ids=vehicles)
    start = routing.ReadAssignmentFromRoutes(routes, False)
    found = routing.SolveFromAssignmentWithParameters(
        start, pywrapcp.DefaultRoutingSearchParameters()
    )
    plan = from_ortools_solution(SHOP, found, routing, manager, type_ids=vehicles)
    assert set(plan) == {Route(["A"], "van"), Route(["B"], "truck")}
    assert found.ObjectiveValue() == vrpopt.check(SHOP, plan).cost == 10 + 3 * 20


@pytest.mark.parametrize("seed", range(20))
def test_any_plan_survives_an_assignment(seed):
    instance = plain_instance(seed)
    vehicles = [kind.id for kind in instance.vehicle_types] * len(instance.customers)
    manager = pywrapcp.RoutingIndexManager(len(instance.ids), len(vehicles), 0)
    routing = pywrapcp.RoutingModel(manager)
    for plan in random_plans(instance, 3):
        routes = to_ortools_routes(instance, plan, type_ids=vehicles)
        assignment = routing.ReadAssignmentFromRoutes(routes, False)
        back = from_ortools_solution(instance, assignment, routing, manager, type_ids=vehicles)
        assert (
            set(back) == set(from_ortools_routes(instance, routes, type_ids=vehicles)) == set(plan)
        )


def test_a_single_type_needs_no_list_of_vehicles():
    instance = SHOP.replace(vehicle_types=[{"capacity": 9}])
    routing, manager = routing_model(instance, instance.vehicle_types * 4)
    start = routing.ReadAssignmentFromRoutes(to_ortools_routes(instance, [["B"], ["A"]]), False)
    assert from_ortools_solution(instance, start, routing, manager).stops == [["B"], ["A"]]


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda: to_ortools_routes(SHOP, [["A"], ["B"]], type_ids=["van"]), 'type "truck" than'),
        (lambda: to_ortools_routes(SHOP, [["A"]], type_ids=["bus"]), 'no vehicle type "bus"'),
        (lambda: to_ortools_routes(SHOP.replace(split="any"), [["B"], ["B"]]), '"B" 2 times'),
        (lambda: from_ortools_routes(SHOP, [[1], [2]]), "2 routes for 3 vehicles"),
        (lambda: from_ortools_routes(SHOP, [[1, 0, 2], [], []]), "vehicle 0 stops at node 0"),
        (lambda: from_ortools_routes(SHOP, [[], [3], []]), "vehicle 1 stops at node 3"),
        (lambda: from_ortools_solution(SHOP, None, None, None), "found no plan"),
        (lambda: from_ortools_solution(SHOP, [], None, None), "give an Assignment"),
        (
            lambda: from_ortools_routes(SHOP.replace(vehicle_types=[*FLEET, {"capacity": 1}]), []),
            "unlimited",
        ),
    ],
)
def test_errors(call, words):
    with pytest.raises(InputError, match=words):
        call()


@pytest.mark.parametrize(("nodes", "depot", "words"), [(3, 1, "node 0"), (4, 0, "has 4 nodes")])
def test_a_model_with_other_nodes_is_refused(nodes, depot, words):
    manager = pywrapcp.RoutingIndexManager(nodes, 3, depot)
    routing = pywrapcp.RoutingModel(manager)
    with pytest.raises(InputError, match=words):
        from_ortools_solution(SHOP, routing.Solve(), routing, manager)
