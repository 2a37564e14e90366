from itertools import pairwise, permutations
from random import Random

import numpy as np
import pytest

import vrpopt
from vrpopt import Customer, Depot, Hold, Instance, Item, Loading, VehicleType
from vrpopt.chance import new_dice
from vrpopt.heuristics.papers.boxes import boxes_of, placements_of, stowage_of
from vrpopt.heuristics.papers.three_phase.hold import lower, may_stand, new_hold
from vrpopt.heuristics.papers.three_phase.loading import load, new_loader
from vrpopt.heuristics.papers.three_phase.routing import shortest_routes
from vrpopt.problem.loading_rules import loading_violations
from vrpopt.records import as_array

RULES = {
    "gilmanova": Loading(lifo="contact", stability="gravity"),
    "gendreau": Loading(),
    "strict": Loading(lifo="strict", rotation="any"),
    "free": Loading(lifo="none", stability="none", fragility=False),
}
every_rule = pytest.mark.parametrize("rules", RULES.values(), ids=RULES)


def with_boxes(rules, customers, seed=0, hold=(12, 6, 6), each=2, **van):
    random = Random(seed)

    def box():
        sides = (random.randint(side // 5, side * 3 // 5) for side in hold)
        return Item(*sides, fragile=random.random() < 0.25)

    places = [
        Customer(
            n, random.randint(0, 50), random.randint(0, 50), items=[box() for _ in range(each)]
        )
        for n in range(1, customers + 1)
    ]
    fleet = [VehicleType(capacity=1, hold=Hold(*hold), **van)]
    return Instance(Depot(0, 25, 25), places, fleet, loading=rules)


@every_rule
def test_a_box_may_stand_just_where_the_checker_allows(rules):
    random, verdicts = Random(0), set()
    for seed in range(8):
        instance = with_boxes(rules, 30, seed, hold=(9, 5, 5), each=1)
        instance = instance.replace(vehicle_types=[VehicleType(capacity=1, hold=Hold(9, 5, 99))])
        stowage = stowage_of(instance)
        hold, nodes = new_hold(boxes_of(instance, stowage), stowage.rules), []
        hold.turn[:] = -np.arange(30) * (rules.lifo != "none")
        for item in range(30):
            piece, (length, width, height) = hold.pieces[len(nodes)], hold.boxes.shapes[item, 0]
            piece.box, piece.length, piece.width, piece.height = item, length, width, height
            piece.x, piece.y = random.randint(0, 9 - length), random.randint(0, 5 - width)
            lower(hold, len(nodes))
            route = [item + 1, *nodes]
            placements = placements_of(stowage, hold.boxes, route, as_array(hold.pieces))
            stops = [(node, stowage.items[node]) for node in route]
            allowed = not any(
                loading_violations(stops, placements, Hold(9, 5, 99), instance.loading)
            )
            assert may_stand(hold, len(nodes)) == allowed
            verdicts.add(allowed)
            nodes = route if allowed else nodes
    assert verdicts == ({True} if rules.lifo == "none" else {True, False})


@pytest.mark.parametrize(("stability", "stands"), [("gravity", True), ("area", False)])
def test_a_box_bridges_two_supports_as_in_figure_2(stability, stands):
    items = [[], [Item(1, 2, 1), Item(1, 2, 1), Item(6, 2, 1)]]
    fleet = [VehicleType(capacity=1, hold=Hold(6, 2, 2))]
    instance = Instance.from_arrays(coordinates=[(0, 0)] * 2, items=items, vehicle_types=fleet)
    hold = new_hold(boxes_of(instance, stowage_of(instance)), Loading(stability=stability))
    as_array(hold.pieces)[:] = [(0, 0, 0, 0, 1, 2, 1), (1, 5, 0, 0, 1, 2, 1), (2, 0, 0, 1, 6, 2, 1)]
    assert [may_stand(hold, at) for at in range(3)] == [True, True, stands]


def test_evolution_loads_what_the_first_chromosome_cannot(pace_for):
    loaded = {1: 0, 1000: 0}
    for seed in range(10):
        instance = with_boxes(RULES["gendreau"], 5, seed)
        loader = new_loader(new_dice(0), boxes_of(instance, stowage_of(instance)), instance.loading)
        for iterations in loaded:
            loaded[iterations] += load(pace_for(instance), loader, range(1, 6), True, iterations)
    assert loaded[1] < loaded[1000]


def test_routing_lists_the_shortest_routes(pace_for):
    instance = vrpopt.generate("cvrp", customers=6)
    distances, zone = np.array(instance.distances), range(1, 7)
    lengths = {
        route: sum(distances[leg] for leg in pairwise((0, *route, 0)))
        for route in permutations(zone)
    }
    routes = shortest_routes(pace_for(instance), new_dice(0), distances, zone, 10)
    assert [length for _, length in routes] == sorted(lengths.values())[:10]
    assert all(lengths[route] == length for route, length in routes)


def test_a_large_zone_is_routed_too(pace_for):
    instance = Instance.from_arrays(coordinates=[(7 * x % 13, 0) for x in range(13)], capacity=1)
    distances = np.array(instance.distances)
    routes = dict(shortest_routes(pace_for(instance), new_dice(0), distances, range(1, 13), 10))
    assert (len(routes), min(routes.values())) == (10, 24)


@every_rule
@pytest.mark.parametrize("hold", [(12, 6, 6), (20, 10)])
def test_every_plan_that_is_offered_passes_the_checker(rules, hold, reports):
    instance = with_boxes(rules, 12, hold=hold, max_distance=110)
    vrpopt.solve(
        instance, method="three-phase", parameters={"packing_iterations": 50}, iterations=9
    )
    assert reports
    assert [report.violations for report in reports if not report.feasible] == []


def test_one_history_shows_the_cost_before_and_after_set_partitioning():
    instance = with_boxes(RULES["gilmanova"], 20)
    alone, both = (
        vrpopt.solve(
            instance,
            method="three-phase",
            parameters={"set_partitioning": flag, "packing_iterations": 50},
            iterations=30,
        )
        for flag in (False, True)
    )
    before = [moment.objective for moment in both.history if moment.phase == "three-phase"][-1]
    assert both.objective < before == alone.objective
    assert (alone.history[-1].phase, both.history[-1].phase) == ("three-phase", "recombination")


def test_a_starts_routes_are_kept_with_their_loads():
    instance, options = with_boxes(RULES["gendreau"], 12), {"method": "three-phase"}
    start = vrpopt.solve(instance, **options, iterations=3, parameters={"packing_iterations": 99})
    result = vrpopt.solve(
        instance, **options, start=start, iterations=20, parameters={"packing_iterations": 1}
    )
    assert result.objective <= start.objective
    assert vrpopt.check(instance, result.solution).feasible
