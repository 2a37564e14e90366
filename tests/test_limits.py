"""Size limits, and what happens past them."""

import tracemalloc

import numpy as np
import pytest

import vrpopt
from tests.brute_force import brute_force
from tests.tiny import tiny_instance
from vrpopt.exact.cheap_bound import cheap_bound
from vrpopt.exact.diagnosis import diagnose
from vrpopt.exact.network import build_network, least_to_reach
from vrpopt.heuristics import compile_kernels
from vrpopt.heuristics.driver import starting_state
from vrpopt.heuristics.population import new_population
from vrpopt.heuristics.pricing import penalised
from vrpopt.heuristics.searches import advance
from vrpopt.heuristics.state import CURRENT
from vrpopt.models import build_cpsat, build_milp
from vrpopt.problem.run import Run


def on_a_line(customers, **fields):
    """Customers at 1, 2, 3, ... from the depot."""
    coordinates = [(x, 0) for x in range(customers + 1)]
    fields = {"deliveries": [0] + [1] * customers, "capacity": 10} | fields
    return vrpopt.Instance.from_arrays(coordinates=coordinates, **fields)


def at_first_plan(progress):
    if progress.objective is not None:
        raise StopIteration


@pytest.fixture(scope="module")
def large():
    return on_a_line(1010)


@pytest.mark.parametrize("method", ["milp", "cpsat", "partition", "roulette-ga", "three-phase"])
def test_too_many_customers_are_refused_before_any_work(large, method):
    seen = []
    with pytest.raises(vrpopt.InputError, match=f"{method} takes at most 1,000 .* 1,010. Use"):
        vrpopt.solve(large, method=method, on_progress=seen.append)
    assert not seen


@pytest.mark.parametrize("build", [build_milp, build_cpsat])
def test_a_model_is_refused_before_it_takes_memory(large, build):
    tracemalloc.start()
    try:
        with pytest.raises(vrpopt.InputError, match=r"at most 1,000 customers.* Use auto"):
            build(large)
        assert tracemalloc.get_traced_memory()[1] < large.distances.size  # a byte for each arc
    finally:
        tracemalloc.stop()


def test_only_arcs_that_a_plan_can_use_count_towards_the_limit():
    with pytest.raises(vrpopt.InputError, match=f"300,000 arc variables.* {549 * 548:,}"):
        vrpopt.solve(on_a_line(548), method="milp")
    assert vrpopt.solve(on_a_line(547), method="milp", time_limit=0).status == "unknown"
    assert vrpopt.solve(on_a_line(548, capacity=1), method="milp", time_limit=0).status == "unknown"


def test_auto_gives_a_large_instance_a_plan_and_a_bound(large):
    result = vrpopt.solve(large, on_progress=at_first_plan)
    assert vrpopt.check(large, result.solution).feasible
    # Each customer pays a tenth of its round trip; at best each ten in a row share a vehicle.
    assert result.lower_bound == pytest.approx(sum(range(1011)) / 5)
    assert result.objective >= 2 * sum(range(10, 1011, 10))
    assert "at most 1,000 customers" in result.message


@pytest.mark.slow
@pytest.mark.parametrize("method", ["ga", "tabu"])
def test_a_large_instance_with_items_gets_a_plan(method):
    instance = vrpopt.generate("3l-cvrp", customers=1010)
    result = vrpopt.solve(instance, method=method, on_progress=at_first_plan)
    assert result.stop_reason == "interrupted"
    assert vrpopt.check(instance, result.solution).feasible


def test_gap_bounds_a_plan_for_a_large_instance():
    instance = on_a_line(1010, capacity=2000)
    report = vrpopt.gap(instance, [range(1, 1011)], gap=0.6)
    assert (report.objective, report.best.stop_reason) == (2020, "gap")
    assert report.lower_bound == pytest.approx(1011)  # a path, and the closest customer twice


def test_an_impossible_customer_of_a_large_instance_is_named():
    kinds = [{"id": "van", "capacity": 10}, {"id": "sold", "capacity": 99, "count": 0}]
    deliveries = [0] + [1] * 1009 + [11]
    instance = on_a_line(1010, deliveries=deliveries, capacity=None, vehicle_types=kinds)
    result = vrpopt.solve(instance)
    assert result.status == "infeasible"
    assert "1010 needs 11" in result.message


@pytest.mark.parametrize("as_large", [False, True])
@pytest.mark.parametrize("seeds", [range(60), pytest.param(range(60, 600), marks=pytest.mark.slow)])
def test_the_cheap_bound_never_exceeds_the_optimum(seeds, as_large, monkeypatch):
    if as_large:
        monkeypatch.setattr("vrpopt.problem.limits.LARGE", 0)
    shares = []
    for seed in seeds:
        instance = tiny_instance(seed).replace(objective="cost")
        if (best := brute_force(instance)) is not None and best.cost:
            run = Run(instance)
            shares.append(cheap_bound(diagnose(run)) / best.cost)
            assert not run.infeasible
    assert max(shares) <= 1
    assert np.median(shares) > 0.4


def test_the_types_of_a_large_instance_share_every_arc_that_one_can_use(monkeypatch):
    for seed in range(60):
        own = build_network(tiny_instance(seed)).usable
        with monkeypatch.context() as patch:
            patch.setattr("vrpopt.problem.limits.LARGE", 0)
            assert (build_network(tiny_instance(seed)).usable >= own).all()


def test_shortest_paths_agree_with_trying_every_detour():
    use = np.random.default_rng(0).uniform(0, 1, (30, 30)) ** 3
    np.fill_diagonal(use, 0)
    shortest = use.copy()
    for via in range(30):
        shortest = np.minimum(shortest, shortest[:, [via]] + shortest[via])
    assert least_to_reach(use) == pytest.approx(shortest[0])


@pytest.mark.slow
@pytest.mark.parametrize(("variant", "method"), [("cvrp", "auto"), ("vrptw", "tabu")])
def test_the_largest_instance_needs_less_than_two_more_matrices(variant, method):
    vrpopt.solve(vrpopt.generate(variant), method=method, time_limit=0.01)  # compile untraced
    instance = vrpopt.generate(variant, customers=5000)
    tracemalloc.start()
    try:
        result = vrpopt.solve(instance, method=method, time_limit=600, on_progress=at_first_plan)
        assert tracemalloc.get_traced_memory()[1] < 2 * instance.distances.nbytes
    finally:
        tracemalloc.stop()
    assert result.status == "feasible"


def test_a_halted_descent_leaves_a_whole_plan_that_is_less_improved():
    compile_kernels(items=False)
    instance, costs = vrpopt.generate("cvrp", customers=60), []
    for halted in (False, True):
        state = starting_state(Run(instance))
        state.control.halted = halted
        advance(state, new_population(state, 0), 1)
        assert state.scores[CURRENT].length == 60
        costs.append(penalised(state, state.scores[CURRENT]))
    assert costs[0] < costs[1]


def test_packing_a_start_keeps_to_the_time_limit(monkeypatch):
    items = [[], [vrpopt.Item(5, 5)], [vrpopt.Item(5, 5)]]
    kinds = [{"capacity": 10, "hold": vrpopt.Hold(10, 5)}]
    instance = on_a_line(2, items=items, capacity=None, vehicle_types=kinds)
    monkeypatch.setattr("vrpopt.problem.run._OVERTIME_SECONDS", 0)
    assert vrpopt.gap(instance, [[1, 2]], method="milp", time_limit=0).objective == 4
    monkeypatch.setattr("vrpopt.packing.fast.FastPacker.pack", lambda *_: None)
    with pytest.raises(vrpopt.InputError, match="none were found within the time limit"):
        vrpopt.gap(instance, [[1, 2]], method="milp", time_limit=0)
