import math

import numpy as np
import pytest

import vrpopt
from tests.brute_force import feasible_trips, tiny_case
from tests.exact.proofs import assert_proves, seeds
from tests.tiny import tiny_instance
from vrpopt.exact.diagnosis import diagnose
from vrpopt.exact.partition import chooser
from vrpopt.exact.partition.enumeration import enumerate_routes
from vrpopt.exact.partition.master import Master
from vrpopt.exact.partition.method import recombine
from vrpopt.exact.partition.orders import orders_by_cost
from vrpopt.problem.arrays import Tour
from vrpopt.problem.run import Run


@pytest.mark.parametrize("seed", range(80))
def test_enumeration_finds_every_set_and_the_orders_come_cheapest_first(seed):
    instance = tiny_instance(seed, split="never")
    costs = {}
    for trip in sorted(feasible_trips(instance, set())):
        costs.setdefault((trip.kind, frozenset(trip.order)), []).append(trip.cost)
    run = Run(instance)
    network = diagnose(run)
    if run.infeasible:
        assert tiny_case(seed, "never")[1] is None
        return
    columns = enumerate_routes(run, network, np.zeros(network.usable.shape), math.inf, 100)
    tours = [columns.tour(at) for at in range(len(columns.costs))]
    listed = {(t.kind, frozenset(t.nodes)): c for t, c in zip(tours, columns.costs, strict=True)}
    assert listed == pytest.approx({key: orders[0] for key, orders in costs.items()})
    for tour in tours[-2:]:
        orders = orders_by_cost(network, tour, lambda _: False, lambda: None)
        expected = costs[tour.kind, frozenset(tour.nodes)]
        assert [cost for _, cost in orders] == pytest.approx(expected)


@pytest.mark.parametrize("backend", ["highs", "cpsat"])
@pytest.mark.parametrize("seed", seeds(40, 200))
def test_the_integer_model_proves_it_from_a_few_columns_at_a_time(seed, backend, monkeypatch):
    instance, optimum = tiny_case(seed, "never")
    monkeypatch.setattr(chooser, "_FIRST_SELECTION", 2)
    monkeypatch.setattr(Master, "add_cuts", lambda *_: False)
    result = vrpopt.solve(instance, method="partition", backend=backend, start="none", workers=1)
    assert_proves(result, instance, optimum)


@pytest.mark.parametrize("backend", ["highs", "cpsat"])
@pytest.mark.parametrize("variant", ["cvrp", "vrptw", "vrpsdp"])
@pytest.mark.parametrize("seed", seeds(2, 8))
def test_it_agrees_with_the_circuit_model_where_the_lp_is_fractional(seed, variant, backend):
    instance = vrpopt.generate(variant, customers=11, seed=seed)
    ours = vrpopt.solve(instance, method="partition", backend=backend, start="none")
    other = vrpopt.solve(instance, method="cpsat")
    assert (ours.status, other.status) == ("optimal", "optimal")
    assert ours.objective == pytest.approx(other.objective)


def test_past_its_memory_it_says_so_and_keeps_a_valid_bound():
    instance = vrpopt.generate("vrpsdp", customers=30, seed=0)
    result = vrpopt.solve(instance, method="partition", start="none", memory_mb=0.1)
    assert result.status == "unknown"
    assert "too many routes to list within 0.1 MB" in result.message
    assert 0 < result.lower_bound <= vrpopt.solve(instance, method="ga", iterations=20).objective


def test_split_delivery_is_refused_by_name():
    with pytest.raises(vrpopt.InputError, match="partition does not cover split delivery"):
        vrpopt.solve(vrpopt.read("sdvrp-small"), method="partition")


def test_recombining_a_pool_improves_the_plan_and_proves_nothing():
    instance = vrpopt.Instance.from_arrays(
        coordinates=[(x, 0) for x in range(5)], deliveries=[0, 5, 5, 5, 5], capacity=10
    )
    run = Run(instance)
    run.offer(vrpopt.Solution([[1, 2], [3], [4]]))
    run.pool.add(Tour(0, (3, 4)), 8)
    recombine(run, diagnose(run), math.inf)
    assert (sorted(run.best.solution.stops), run.bound) == ([[1, 2], [3, 4]], None)
