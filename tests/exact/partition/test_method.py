"""`partition` as a whole, with parts of it switched off so that the others must do the work."""

import math
from concurrent.futures import ThreadPoolExecutor
from functools import cache

import pytest

import vrpopt
from tests.brute_force import Optimum, feasible_trips, tiny_case, tiny_loaded_case
from tests.exact.proofs import assert_proves, poor_start, seeds
from tests.tiny import tiny_instance
from vrpopt.exact.diagnosis import diagnose
from vrpopt.exact.goals import Attempt
from vrpopt.exact.kernels import joining, labelling, listing, matrix, separation
from vrpopt.exact.network import build_network
from vrpopt.exact.partition import chooser, reduction
from vrpopt.exact.partition.branching import Split
from vrpopt.exact.partition.cuts import CutFinder
from vrpopt.exact.partition.method import recombine
from vrpopt.exact.partition.orders import orders_by_cost
from vrpopt.exact.partition.pricing import Pricer
from vrpopt.exact.partition.task import Task
from vrpopt.exact.partition.workspace import TooManyLabels
from vrpopt.problem.arrays import Tour
from vrpopt.problem.run import Run


def switch_off(monkeypatch, parts):
    if "listing" in parts:
        monkeypatch.setattr(reduction.Reducer, "_labels_to_list", lambda *_: None)
    if "cuts" in parts:
        monkeypatch.setattr(CutFinder, "capacity_cuts", lambda *_: [])
        monkeypatch.setattr(CutFinder, "subset_rows", lambda *_, **__: [])
    if "integer model" in parts:
        monkeypatch.setattr("vrpopt.exact.partition.node._MOST_ROUTES_FOR_MIP", 0)


@pytest.mark.parametrize("parts", [["listing"], ["listing", "cuts"]], ids="+".join)
@pytest.mark.parametrize("start", ["none", "poor"])
@pytest.mark.parametrize("seed", seeds(16, 150))
def test_branching_alone_finds_the_optimum(seed, start, parts, monkeypatch):
    instance, optimum = tiny_case(seed, "never")
    start = poor_start(instance, seed) if start == "poor" else start
    switch_off(monkeypatch, parts)
    result = vrpopt.solve(instance, method="partition", start=start, workers=1 + seed % 2)
    assert_proves(result, instance, optimum)


@pytest.mark.parametrize("seed", seeds(6, 60))
def test_branching_alone_enforces_the_loading_rules(seed, monkeypatch):
    instance, optimum = tiny_loaded_case(seed)
    switch_off(monkeypatch, ["listing"])
    assert_proves(vrpopt.solve(instance, method="partition", start="none"), instance, optimum)


@pytest.mark.parametrize("seed", seeds(4, 40))
def test_branching_on_pairs_agrees_with_the_integer_model(seed, monkeypatch):
    instance = vrpopt.generate("3l-cvrp" if seed % 2 else "2l-cvrp", 8, seed)
    switch_off(monkeypatch, ["cuts"])
    monkeypatch.setattr(chooser, "_MOST_UPSETS", math.inf)
    expected = vrpopt.solve(instance, method="partition", start="none", workers=1)
    monkeypatch.setattr(chooser, "_MOST_UPSETS", 0)
    result = vrpopt.solve(instance, method="partition", start="none", workers=1 + seed // 2 % 2)
    assert expected.status == "optimal"
    assert_proves(result, instance, Optimum(expected.vehicles, expected.objective))


@cache
def larger_case(seed):
    """Too large for brute force, and often fractional. The circuit model gives the optimum."""
    instance = tiny_instance(seed, split="never", customers=10)
    kinds = [vars(kind) | {"count": None, "time_cost": 0} for kind in instance.vehicle_types]
    instance = instance.replace(vehicle_types=kinds, max_vehicles=None, exact_fleet=False)
    result = vrpopt.solve(instance, method="cpsat", workers=1)
    assert result.status in ("optimal", "infeasible")
    return instance, result.solution and Optimum(result.vehicles, result.objective)


@pytest.mark.parametrize(
    "parts", [[], ["listing"], ["listing", "cuts"], ["cuts", "integer model"]], ids="+".join
)
@pytest.mark.parametrize("seed", seeds(2, 30))
def test_it_agrees_with_the_circuit_model_under_any_mix_of_features(seed, parts, monkeypatch):
    instance, optimum = larger_case(seed)
    switch_off(monkeypatch, parts)
    result = vrpopt.solve(instance, method="partition", start="none", workers=1 + seed % 2)
    assert_proves(result, instance, optimum)


def test_three_half_routes_take_a_branching(monkeypatch):
    instance = vrpopt.Instance.from_arrays(
        coordinates=[(0, 0), (9, 0), (9, 0), (9, 0)], deliveries=[0, 1, 1, 1], capacity=2
    )
    two_types = instance.replace(
        vehicle_types=[{"id": "a", "capacity": 2}, {"id": "b", "capacity": 3, "fixed_cost": 30}]
    )
    switch_off(monkeypatch, ["listing", "cuts"])
    splits, rows = [], Split.rows
    monkeypatch.setattr(
        Split, "rows", lambda split, task: splits.append(split) or rows(split, task)
    )
    result = vrpopt.solve(two_types, method="partition", start="none", workers=1)
    assert (result.status, result.objective) == ("optimal", 2 * 18)
    assert splits


@pytest.mark.parametrize("seed", seeds(1, 6))
def test_subset_rows_that_make_pricing_too_hard_are_taken_back(seed, monkeypatch):
    instance = vrpopt.generate("cvrp", customers=14, seed=seed)
    expected = vrpopt.solve(instance, method="cpsat")
    price = Pricer.price

    def frail(pricer, prices, stage):
        if prices.penalties.any():
            raise TooManyLabels
        return price(pricer, prices, stage)

    monkeypatch.setattr(Pricer, "price", frail)
    switch_off(monkeypatch, ["listing"])
    result = vrpopt.solve(instance, method="partition", start="none")
    assert (result.status, result.objective) == ("optimal", pytest.approx(expected.objective))


@pytest.mark.parametrize("seed", range(40))
def test_the_orders_of_a_set_come_cheapest_first(seed):
    instance, costs = tiny_instance(seed, split="never"), {}
    for trip in sorted(feasible_trips(instance, set())):
        costs.setdefault((trip.kind, frozenset(trip.order)), []).append(trip.cost)
    largest = sorted(costs, key=lambda key: len(key[1]))[-2:]
    for kind, nodes in largest:
        tour = Tour(kind, tuple(nodes))
        orders = orders_by_cost(build_network(instance), tour, lambda *_: False, lambda: None)
        assert [cost for _, cost in orders] == pytest.approx(costs[kind, nodes])


@pytest.mark.parametrize("backend", ["highs", "cpsat"])
@pytest.mark.parametrize("seed", seeds(12, 100))
def test_the_integer_model_proves_it_from_a_few_columns_at_a_time(seed, backend, monkeypatch):
    instance, optimum = tiny_case(seed, "never")
    monkeypatch.setattr(chooser, "_FIRST_SELECTION", 2)
    switch_off(monkeypatch, ["cuts"])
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
    result = vrpopt.solve(instance, method="partition", start="none", memory_mb=0.01)
    assert result.status == "unknown"
    assert "needs more than 0.01 MB" in result.message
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


def test_nothing_is_compiled_while_the_clock_runs():
    for variant in ("cvrp", "vrptw", "vrpsdp"):
        vrpopt.solve(vrpopt.generate(variant, customers=20), method="partition", start="none")
    modules = joining, labelling, listing, matrix, separation
    entries = [
        value for module in modules for value in vars(module).values() if hasattr(value, "load")
    ]
    assert [len(entry.overloads) for entry in entries if hasattr(entry, "overloads")] == [1] * 11


def test_a_fleet_that_just_suffices_is_not_called_too_small():
    """The demands total 373, and HiGHS's bound on the vehicles comes out a hair above 4."""
    xs = [70, 15, 61, 83, 1, 45, 56, 21, 89, 68, 9, 39, 46, 47]
    ys = [33, 79, 25, 92, 57, 54, 66, 1, 17, 23, 24, 18, 2, 61]
    instance = vrpopt.Instance.from_arrays(
        coordinates=list(zip(xs, ys, strict=True)),
        deliveries=[0, 37, 21, 35, 35, 15, 34, 33, 30, 15, 27, 43, 26, 19],
        capacity=100,
        vehicles=4,
        objective="vehicles-first",
    )
    result = vrpopt.solve(instance, method="partition", start="none")
    assert (result.status, result.vehicles) == ("optimal", 4)
    task = Task(Run(instance), diagnose(Run(instance)), Attempt("vehicles", math.inf, 0))
    assert (task.rounded(4 + 1e-9), task.rounded(4.1)) == (4, math.inf)


def test_an_interrupt_while_a_node_changes_hands_proves_nothing(monkeypatch):
    def interrupted(*_):
        raise KeyboardInterrupt

    monkeypatch.setattr(ThreadPoolExecutor, "submit", interrupted)
    instance = vrpopt.generate("cvrp", customers=12)
    alone = [[customer.id] for customer in instance.customers]
    for start, status in (("none", "unknown"), (alone, "feasible")):
        result = vrpopt.solve(instance, method="partition", start=start)
        assert (result.status, result.stop_reason) == (status, "interrupted")


def test_a_memory_limit_above_the_machines_does_no_harm():
    assert vrpopt.solve(vrpopt.read("E022"), memory_mb=1e12).status == "optimal"


@pytest.mark.slow
@pytest.mark.parametrize(
    ("path", "customers", "optimum"),
    [
        ("cvrp/A/A-n60-k9.vrp", None, 1354),
        ("solomon/R202.txt", 50, 698.5),
        ("solomon/RC101.txt", 100, 1619.8),
        ("hfvrp/golden_taillard/HVRP14.txt", None, 607.53),
        ("hfvrp/golden_taillard/vfmpf16.txt", None, 2720.43),
    ],
)
def test_it_finds_the_optimum_when_the_gap_leaves_barely_room_for_it(
    benchmarks, path, customers, optimum, monkeypatch
):
    """A heuristic start is usually optimal already, and would hide a route that is lost."""
    ceiling = Task.ceiling.fget
    just_above = property(lambda task: min(ceiling(task), 1.0005 * optimum + task.step))
    monkeypatch.setattr(Task, "ceiling", just_above)
    instance = vrpopt.read(benchmarks / path, customers=customers)
    result = vrpopt.solve(instance, method="partition", start="none", time_limit=300)
    assert (result.status, result.objective) == ("optimal", pytest.approx(optimum, abs=0.005))
