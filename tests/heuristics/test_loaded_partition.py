"""Prices and set partitioning over a catalogue of routes, against brute force."""

import math
from itertools import combinations

import numpy as np
import pytest

from vrpopt import Customer, Depot, Instance, VehicleType
from vrpopt.heuristics.loaded.catalogue import Catalogue
from vrpopt.heuristics.loaded.partition import Partitioner
from vrpopt.problem.arrays import Tour
from vrpopt.problem.run import Run

AMPLE_WORK = 10**9


def catalogued(customers, counts, costs, exact_fleet=False):
    fleet = [VehicleType(f"type {at}", capacity=1, count=n) for at, n in enumerate(counts)]
    sites = [Customer(number, number, 0) for number in range(1, customers + 1)]
    instance = Instance(Depot(0, 0, 0), sites, fleet, exact_fleet=exact_fleet)
    catalogue = Catalogue(Run(instance))
    for tour, cost in costs.items():
        catalogue.add(tour, cost)
    return catalogue, Partitioner(instance, catalogue, np.random.default_rng(0))


def cheapest_cover(unserved, free, costs, exact_fleet):
    if not unserved:
        return math.inf if exact_fleet and any(free) else 0.0
    least = math.inf
    for tour, cost in costs.items():
        if tour.nodes[0] == min(unserved) and unserved.issuperset(tour.nodes) and free[tour.kind]:
            left = [count - (kind == tour.kind) for kind, count in enumerate(free)]
            rest = cheapest_cover(unserved - set(tour.nodes), left, costs, exact_fleet)
            least = min(least, cost + rest)
    return least


@pytest.mark.parametrize("exact_fleet", [False, True])
@pytest.mark.parametrize("seed", range(10))
def test_partitioning_finds_the_cheapest_plan_and_the_prices_bound_it(seed, exact_fleet):
    rng, everyone, counts = np.random.default_rng(seed), range(1, 9), (1, 3)
    sets = [nodes for size in (1, 2, 3, 4) for nodes in combinations(everyone, size)]
    costs = {
        Tour(kind, nodes): rng.uniform(1, 3) * (1 + kind + len(nodes))
        for nodes in sets
        for kind in (0, 1)
        if rng.random() < 0.4
    }
    start = [Tour(0, (1, 2)), Tour(1, (3, 4)), Tour(1, (5, 6)), Tour(1, (7, 8))]
    costs |= dict.fromkeys(start, 20.0)
    catalogue, partitioner = catalogued(8, counts, costs, exact_fleet)
    optimum = cheapest_cover(set(everyone), counts, costs, exact_fleet)

    prices = catalogue.prices(4, 80.0)
    plan = partitioner.improve(catalogue.rows_of(start), prices, 4, AMPLE_WORK)
    assert prices.bound <= optimum + 1e-6
    assert sum(costs[catalogue.tour(row)] for row in plan) == pytest.approx(optimum)
    assert sorted(node for row in plan for node in catalogue.tour(row).nodes) == list(everyone)


def test_a_plan_of_more_customers_than_a_mask_holds_improves_region_by_region():
    singles = [Tour(0, (node,)) for node in range(1, 101)]
    pairs = [Tour(0, (node, node + 1)) for node in range(1, 101, 2)]
    catalogue, partitioner = catalogued(100, (100,), dict.fromkeys(singles + pairs, 1.0))
    plan, prices = catalogue.rows_of(singles), catalogue.prices(100, 100.0)
    for _ in range(40):
        plan = partitioner.improve(plan, prices, 100, AMPLE_WORK)
    assert sorted(plan) == catalogue.rows_of(pairs)


def test_a_cheaper_order_replaces_a_dearer_one_in_the_prices():
    catalogue, _ = catalogued(2, (1,), {Tour(0, (1, 2)): 5.0})
    assert catalogue.prices(1, 5.0).bound == pytest.approx(5)
    catalogue.add(Tour(0, (2, 1)), 4.0)
    catalogue.add(Tour(0, (1, 2)), 5.0)
    assert catalogue.prices(1, 5.0).bound == pytest.approx(4)
    assert catalogue.tour(0).nodes == (2, 1)
