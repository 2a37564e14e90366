"""Labelling against trying every route."""

import math
from dataclasses import replace
from itertools import pairwise

import numpy as np
import pytest

from tests.brute_force import Trip, feasible_trips, shortest_duration
from tests.exact.partition.duals import Duals, coefficient, strict_space, task_for
from tests.exact.proofs import seeds
from tests.tiny import tiny_instance
from vrpopt import Instance, VehicleType
from vrpopt.exact.partition.columns import columns_of
from vrpopt.exact.partition.enumeration import Enumerator
from vrpopt.exact.partition.pricing import EXACT, STAGES, Pricer
from vrpopt.exact.partition.rows import ArcRow, SubsetRow
from vrpopt.exact.partition.workspace import Workspace
from vrpopt.problem.arrays import Tour

# 70 subset rows take more than one word of bits.
with_and_without_cuts = pytest.mark.parametrize("cuts", [0, 4, 70])


def servable(seed, *, waiting):
    """The first tiny instance from this seed on in which every customer has a route."""
    for attempt in range(100):
        instance = tiny_instance(1000 * seed + attempt, split="never", customers=5)
        trips, task = list(feasible_trips(instance, set())), task_for(instance)
        served = {node for trip in trips for node in trip.order}
        if len(served) == 5 and (waiting or not task.network.waiting_matters):
            return task, trips
    raise AssertionError


def tours(columns):
    return [columns.tour(at) for at in range(columns.size)]


def assert_prices_exactly(task, space, duals, trips):
    reduced = {(trip.kind, trip.order): duals.reduced(*trip) for trip in trips}
    workspace = Workspace(2e7)
    for stage in STAGES:
        workspace.halfway = dict.fromkeys(range(3), 0.2 + 0.6 * (len(trips) % 5) / 4)
        found = Pricer(task, space, workspace).price(duals.prices, stage)
        values = [reduced[tour.kind, tour.nodes] for tour in tours(found.columns)]
        assert duals.prices.reduced_costs(found.columns) == pytest.approx(values)
        assert all(value <= 1e-9 for value in values)
        if stage == EXACT:
            assert found.least == pytest.approx(min(0, *reduced.values()))
            assert found.least == pytest.approx(min(values, default=0))
        else:
            assert found.least == -math.inf


@with_and_without_cuts
@pytest.mark.parametrize("seed", seeds(15, 150))
def test_it_finds_the_cheapest_elementary_route_under_any_mix_of_limits(seed, cuts):
    task, trips = servable(seed, waiting=False)
    space = strict_space(task)
    remembering = replace(space, neighbours=np.ones_like(space.neighbours))
    assert_prices_exactly(task, remembering, Duals(task, seed, cuts), trips)


def ng_trips(instance, neighbours):
    """Every route that returns only to customers that it has forgotten."""
    customers, capacity = [None, *instance.customers], instance.vehicle_types[0].capacity

    def extend(order, remembered):
        stops = [customers[node] for node in order]
        loads = (
            sum(c.pickup for c in stops[:done]) + sum(c.delivery for c in stops[done:])
            for done in range(len(stops) + 1)
        )
        if order and (max(loads) > capacity or shortest_duration(instance, order) is None):
            return
        if order:
            yield Trip(sum(instance.distances[leg] for leg in pairwise((0, *order, 0))), 0, order)
        for node in set(range(1, len(customers))) - remembered:
            kept = {other for other in remembered if neighbours[node, other]}
            yield from extend((*order, node), kept | {node})

    return list(extend((), set()))


@with_and_without_cuts
@pytest.mark.parametrize("variant", ["symmetric", "windows", "pickups"])
@pytest.mark.parametrize("seed", seeds(2, 15))
def test_it_finds_the_cheapest_ng_route(seed, variant, cuts):
    rng = np.random.default_rng(seed)
    opens = rng.uniform(0, 40, 5)
    extras = {
        "symmetric": {},
        "windows": {"time_windows": [(0, 90), *zip(opens, opens + 35, strict=True)]},
        "pickups": {"pickups": [0, *rng.integers(1, 6, 5)]},
    }
    instance = Instance.from_arrays(
        coordinates=rng.uniform(0, 20, (6, 2)),
        deliveries=[0, *rng.integers(3, 6, 5)],
        capacity=14,
        **extras[variant],
    )
    task = task_for(instance)
    neighbours = (rng.random((6, 6)) < 0.3) | np.eye(6, dtype=bool)
    trips = ng_trips(instance, neighbours)
    assert any(len(set(trip.order)) < len(trip.order) for trip in trips)
    space = replace(strict_space(task), neighbours=neighbours)
    assert_prices_exactly(task, space, Duals(task, seed, cuts), trips)


def test_customers_past_the_first_word_of_bits_are_remembered():
    """Only the last three have a prize, and forgetting them takes a trip that costs more."""
    instance = Instance.from_arrays(
        coordinates=[(0, 0), *[(-5000, x) for x in range(62)], *((x, 0) for x in range(1, 9))],
        deliveries=[0] + [1] * 70,
        capacity=9,
    )
    task = task_for(instance)
    prices = Duals(task, 0, 0).rows.prices(np.array([0.0] * 67 + [100.0] * 3))
    found = Pricer(task, strict_space(task), Workspace(2e7)).price(prices, EXACT)
    assert found.least == pytest.approx(2 * 8 - 3 * 100)


def test_customers_without_demand_or_distance_do_not_circle_for_ever():
    instance = Instance.from_arrays(
        coordinates=[(0, 0), *[(5, 0)] * 12, (0, 1), (0, 1)],
        deliveries=[0] * 13 + [3, 3],
        vehicle_types=[VehicleType(capacity=3)],
    )
    task = task_for(instance)
    prices = Duals(task, 0, 0).rows.prices(np.array([1.0] * 12 + [0.0] * 2))
    found = Pricer(task, strict_space(task), Workspace(1e8)).price(prices, EXACT)
    assert found.least <= 10 - 12


@with_and_without_cuts
@pytest.mark.parametrize("seed", seeds(15, 150))
def test_fixing_arcs_and_listing_keep_every_set_within_the_gap(seed, cuts):
    task, trips = servable(seed, waiting=True)
    duals, workspace = Duals(task, seed, cuts), Workspace(2e7)
    # Listing counts every pair of a subset row, and tells orders apart by the rows over arcs.
    duals.priced = [
        (replace(row, memory=None) if isinstance(row, SubsetRow) else row, dual)
        for row, dual in duals.priced
    ]
    arc_rows = [row for row, _ in duals.priced if isinstance(row, ArcRow)]

    def name(kind, order):
        counts = (coefficient(row, kind, order, duals.nodes) for row in arc_rows)
        return kind, frozenset(order), *counts

    gap = float(np.quantile([duals.reduced(*trip) for trip in trips], 0.3)) + 1e-6
    enumerator = Enumerator(task, duals.prices, gap, arc_rows, workspace.listing)
    listed = {}
    pricer = Pricer(task, strict_space(task), workspace)
    for space, kind, backward in pricer.narrowed(duals.prices, gap, math.inf):
        routes = enumerator.routes(space, kind, backward, 10_000)
        for tour, cost in zip(tours(routes), routes.costs, strict=True):
            key = name(kind, tour.nodes)
            listed[key] = min(cost, listed.get(key, math.inf))

    cheapest = {}
    for trip in sorted(trips):
        cheapest.setdefault(name(trip.kind, trip.order), trip)
    wanted = {key: trip for key, trip in cheapest.items() if duals.reduced(*trip) <= gap}
    assert wanted
    assert {key: listed.get(key) for key in wanted} == pytest.approx(
        {key: trip.cost for key, trip in wanted.items()}
    )
    assert listed.keys() <= cheapest.keys()
    within = [(Tour(t.kind, t.order), t.cost) for t in trips if duals.reduced(*t) <= gap]
    assert space.admits(columns_of(within)).all()
    if not task.network.waiting_matters:
        least = min(0, *(duals.reduced(*trip) for trip in trips))
        again = Pricer(task, space, workspace).price(duals.prices, EXACT)
        assert again.least <= least + 1e-6
