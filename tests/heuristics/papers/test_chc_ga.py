from itertools import permutations, product
from random import Random

import numpy as np
import pytest

import vrpopt
from vrpopt import Customer, Depot, Hold, Instance, Item, VehicleType
from vrpopt.chance import new_dice
from vrpopt.heuristics.papers.boxes import boxes_of, stowage_of
from vrpopt.heuristics.papers.chc_ga.bottom_left import (
    contiguous_remainder,
    loadable_end,
    new_floor,
    place_in_order,
)
from vrpopt.heuristics.papers.chc_ga.breeding import replace_worst
from vrpopt.heuristics.papers.chc_ga.greedy_crossover import cross, new_crossing
from vrpopt.heuristics.papers.population import Population, keep_best
from vrpopt.records import as_array

# The parents of the paper's Figure 3, here on a line with city k at x = k.
PARENTS = np.array([[1, 2, 3, 4, 5, 6], [2, 6, 5, 3, 1, 4]])
LINE = np.abs(np.subtract.outer(np.arange(7.0), np.arange(7.0)))


def child_of(own, first, end, seed=0):
    child = np.zeros(6, int)
    cross(new_crossing(new_dice(seed), LINE), PARENTS[own], PARENTS[1 - own], first, end, child)
    return child.tolist()


def test_greedy_crossover_follows_the_closer_free_successor():
    # From 2: 3 (not 6), 4 (not 1), 5 (2 is taken), 6 (3 is taken), 1.
    assert child_of(1, 1, 6) == [2, 3, 4, 5, 6, 1]


def test_the_cut_of_figure_3_repeats_no_city():
    # Both successors of 4 are taken, but only city 1 is left.
    assert child_of(1, 3, 6) == [2, 6, 5, 3, 4, 1]
    assert child_of(0, 3, 6) == [1, 2, 3, 4, 5, 6]


def test_two_cuts_keep_both_ends():
    for seed, first, end in product(range(3), range(1, 6), range(2, 7)):
        child, own = child_of(1, first, end, seed), PARENTS[1].tolist()
        assert (child[:first], child[end:]) == (own[:first], own[end:])
        assert sorted(child) == [1, 2, 3, 4, 5, 6]


def scored(fitness, unfitness, size):
    genes = np.arange(len(fitness))[:, None]
    return Population(genes, np.array(fitness, float), np.array(unfitness, float), size)


def test_chc_keeps_the_best_of_parents_and_children():
    population = scored([5, 9, 1, 7, 5, 4], [0, 0, 2, 0, 0, 0], size=3)
    keep_best(population, population.unfitness, population.fitness)
    assert population.genes[:3, 0].tolist() == [5, 0, 3]


@pytest.mark.parametrize(
    ("unfitness", "members"), [([1, 0, 0, 0], [3, 1, 2]), ([0, 0, 0, 0], [0, 3, 2])]
)
def test_even_a_worse_child_replaces_the_most_unfit_or_else_the_dearest(unfitness, members):
    population = scored([5, 9, 7, 20], unfitness, size=3)
    replace_worst(population, 3)
    assert population.genes[:3, 0].tolist() == members


def floor_with(stops, hold, sequential=False):
    customers = [Customer(n, 0, 0, items=[Item(*s) for s in own]) for n, own in enumerate(stops, 1)]
    instance = Instance(Depot(0, 0, 0), customers, [VehicleType(capacity=1, hold=Hold(*hold))])
    return new_floor(boxes_of(instance, stowage_of(instance)), sequential, orders=6)


def test_items_slide_in_and_left_and_the_remainder_is_what_the_door_sees():
    floor = floor_with([[(4, 3), (2, 5), (3, 4), (1, 6)]], (10, 10))
    for order in permutations(range(4)):
        floor.order[:] = order
        assert place_in_order(floor, 0, 4)
        outline = np.zeros(10, int)
        for _, x, y, _, length, width, _ in as_array(floor.trial).tolist():
            outline[y : y + width] = np.maximum(outline[y : y + width], x + length)
        assert contiguous_remainder(floor, 4) == 100 - outline.sum()
    floor.order[:] = range(4)
    place_in_order(floor, 0, 4)
    assert as_array(floor.trial)[["x", "y"]].tolist() == [(0, 0), (0, 3), (2, 3), (5, 0)]


def test_of_two_equally_long_packings_the_larger_remainder_wins():
    # With the wide item first the remainder is 60 - 14; with the narrow one first, 60 - 5 x 6.
    floor = floor_with([[(1, 6), (4, 2)]], (10, 6))
    assert loadable_end(floor, np.array([1]), 0, 1) == 1
    assert as_array(floor.load)[["box", "x"]].tolist() == [(0, 0), (1, 1)]


def test_only_unrestricted_loading_may_use_the_room_behind_an_earlier_item():
    stops, customers = [[(3, 1)], [(1, 3)], [(3, 2)]], np.array([1, 2, 3])
    assert loadable_end(floor_with(stops, (4, 3), sequential=True), customers, 0, 3) == 2
    assert loadable_end(floor_with(stops, (4, 3), sequential=False), customers, 0, 3) == 3


@pytest.mark.parametrize("amount", ["pickup", "delivery"])
@pytest.mark.parametrize("lifo", ["none", "standard"])
@pytest.mark.parametrize("rotation", ["none", "upright"])
@pytest.mark.parametrize(
    "parameters", [{}, {"crossover": "two-point"}, {"survival": "roulette", "population": 7}]
)
def test_every_plan_that_is_offered_passes_the_checker(amount, lifo, rotation, parameters, reports):
    random = Random(1)
    customers = [
        Customer(
            number,
            random.randint(0, 50),
            random.randint(0, 50),
            items=[Item(random.randint(2, 14), random.randint(2, 12)) for _ in range(number % 4)],
            **{amount: 1},
        )
        for number in range(1, 21)
    ]
    van = VehicleType(capacity=9, fixed_cost=99, max_distance=200, hold=Hold(30, 20))
    instance = Instance(
        Depot(0, 25, 25), customers, [van], loading={"lifo": lifo, "rotation": rotation}
    )
    vrpopt.solve(instance, method="chc-ga", parameters=parameters, iterations=8)
    assert reports
    assert [report.violations for report in reports if not report.feasible] == []


def test_a_tight_fleet_is_reached_through_unfitness():
    # Only 6 + 4 three times fits three vehicles, although like customers are neighbours.
    instance = Instance.from_arrays(
        coordinates=[(0, 0), *[(9, 0)] * 3, *[(-9, 0)] * 3],
        deliveries=[0, 6, 6, 6, 4, 4, 4],
        capacity=10,
        vehicles=3,
    )
    assert vrpopt.solve(instance, method="chc-ga", iterations=20).objective == 3 * 36
