import pytest

import vrpopt
from vrpopt.heuristics.papers.multistage.assignment import ldflrc
from vrpopt.heuristics.papers.multistage.tabu import advance, best_routes, new_walk
from vrpopt.heuristics.papers.roads import roads_of

TABLE_IV = [[20, 12, 19, 22, 15], [6, 13, 18, 3, 11], [17, 14, 16, 4, 10], [21, 5, 2, 8, 7, 9]]


def with_demands(*demands, **options):
    coordinates = [(x, 0) for x in range(len(demands) + 1)]
    return vrpopt.Instance.from_arrays(
        coordinates=coordinates, deliveries=[0, *demands], **{"capacity": 10} | options
    )


def test_ldflrc_gives_table_iv():
    instance = vrpopt.read("E022")
    assert [[instance.ids[n] for n in route] for route in ldflrc(instance).routes] == TABLE_IV


def test_two_opt_then_gives_table_v():
    result = vrpopt.solve(
        vrpopt.read("E022"), method="multistage", parameters={"tabu_iterations": 0}
    )
    assert list(map(set, result.solution.stops)) == list(map(set, TABLE_IV))
    lengths = [route.distance for route in result.routes]
    assert lengths == pytest.approx([135.378510, 141.367599, 150.139755, 190.268723], abs=1e-4)
    assert result.objective <= 617.155


def test_tabu_search_beats_table_iii_but_not_the_optimum():
    result = vrpopt.solve(vrpopt.read("E022"), method="multistage")
    assert result.vehicles == 4
    assert 375.27 < result.objective < 388.97
    phases = dict.fromkeys(moment.phase for moment in result.history)
    assert list(phases) == ["assignment", "2-opt", "tabu search"]


def test_ldflrc_can_miss_the_fewest_vehicles():
    assert ldflrc(with_demands(5, 5, 4, 3, 3)).routes == [[1, 3], [2, 4], [5]]


def test_full_loads_go_first_and_only_what_is_left_is_assigned():
    full_loads, routes, demand = ldflrc(with_demands(23, 20, 10, 7, split="oversize"))
    assert [(tour.nodes, tour.deliveries) for tour in full_loads] == [
        *[((1,), (10,))] * 2,
        *[((2,), (10,))] * 2,
    ]
    assert (routes, demand[1]) == ([[3], [4, 1]], 3)


def test_full_loads_alone_are_a_plan():
    instance = with_demands(0.3, capacity=0.1, split="oversize")
    assert vrpopt.solve(instance, method="multistage").vehicles == 3


def test_each_tabu_move_changes_the_cost_as_it_was_priced():
    instance = vrpopt.generate("cvrp", customers=40)
    instance = instance.replace(vehicle_types=[vrpopt.VehicleType(capacity=300)])
    roads = roads_of(instance)
    roads.distances[3] *= 2  # so that direction matters
    walk = new_walk(roads.distances, roads.delivery, roads.capacity, ldflrc(instance).routes, 3)
    advance(walk, 0, 0)
    moves = set()
    for iteration in range(200):
        before = walk.ledger.cost
        advance(walk, iteration, iteration + 1)
        assert walk.ledger.cost == pytest.approx(before + walk.ledger.change)
        assert walk.loads.max() <= roads.capacity
        moves.add(walk.ledger.move)
    assert len(moves) == 3
    assert vrpopt.check(instance, best_routes(walk)).feasible
