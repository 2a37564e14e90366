"""Both searches, as the solver runs them."""

import math
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

import vrpopt
from tests.brute_force import tiny_case
from tests.tiny import tiny_instance
from vrpopt import Instance, Route, check
from vrpopt.heuristics import run_ga
from vrpopt.problem.arrays import to_solution
from vrpopt.problem.run import Budget, Run


def scattered(customers, *, scale=1.0, **options):
    rng = np.random.default_rng(customers)
    opens = rng.uniform(0, 300, customers)
    return Instance.from_arrays(
        coordinates=scale * rng.uniform(0, 100, (customers + 1, 2)),
        deliveries=scale * np.append(0, rng.uniform(1, 10, customers)),
        time_windows=[None, *(scale * np.column_stack([opens, opens + 150])).tolist()],
        capacity=scale * 30,
        **options,
    )


def test_never_beats_brute_force_and_nearly_always_matches_it(search):
    cases = [tiny_case(seed) for seed in range(150)]
    matched = 0
    for instance, optimum in cases:
        best = search(instance).best
        if best is None or optimum is None:
            assert best is None, instance.name
            matched += optimum is None
            continue
        if instance.objective == "vehicles-first" and best.vehicles != optimum.vehicles:
            assert best.vehicles > optimum.vehicles, instance.name
            continue
        assert best.cost >= optimum.cost - 1e-6, instance.name
        matched += best.cost <= optimum.cost + 1e-6
    assert matched >= 0.98 * len(cases)


@pytest.mark.parametrize("split", ["never", "oversize", "any"])
def test_pooled_routes_keep_every_route_rule_at_their_stated_cost(search, split):
    pooled = 0
    for seed in range(25):
        instance = tiny_instance(seed, split=split, customers=9)
        for tour, cost in search(instance, Budget(iterations=40)).pool:
            report = check(instance, to_solution(instance, [tour]))
            assert not [v for v in report.violations if v.startswith("route") or "repeated" in v]
            assert report.cost == pytest.approx(cost, abs=1e-8)
            pooled += 1
    assert pooled > 200


@pytest.mark.parametrize("objective", ["cost", "vehicles-first"])
def test_seed_and_iterations_fix_the_plan_even_across_threads(search, objective):
    instance = scattered(60, objective=objective)

    def plan(seed):
        return search(instance, Budget(iterations=150), seed=seed).best.solution

    with ThreadPoolExecutor(3) as threads:
        first, again, other = threads.map(plan, [1, 1, 2])
    assert first == again == plan(1)
    assert other != first


def test_goes_on_from_the_start(search):
    instance = scattered(60)
    good = search(instance, Budget(iterations=400)).best
    warm = search(instance, Budget(iterations=1), start=good.solution, seed=5)
    assert warm.best.cost <= good.cost
    known = {frozenset(stops) for stops in good.solution.stops}
    assert sum(frozenset(tour.nodes) in known for tour, _ in warm.pool) > len(known) / 2


def test_takes_a_start_that_splits_more_finely_than_the_search_would(search):
    instance = Instance.from_arrays(
        coordinates=[(0, 0), (3, 4)], deliveries=[0, 20], capacity=20, split="any"
    )
    run = search(instance, Budget(iterations=1), start=[Route([1], deliveries=[1])] * 20)
    assert run.best.cost == 10


def test_does_nothing_once_the_run_or_the_budget_is_over(search):
    instance = scattered(10)
    assert search(instance, Budget(), time_limit=0).best is None
    assert search(instance, Budget(seconds=0)).best is None
    assert search(instance, Budget(iterations=0)).best is None


@pytest.mark.parametrize("interrupt", [True, False])
def test_an_endless_search_ends_when_interrupted_or_on_target(interrupt):
    run = Run(scattered(10), gap_target=0 if interrupt else 1)
    run.raise_bound(1)
    offer = run.offer

    def offer_and_interrupt(solution):
        run.interrupted = interrupt
        return offer(solution)

    run.offer = offer_and_interrupt
    run_ga(run, Budget())
    assert run.best.feasible


@pytest.mark.parametrize("scale", [1e-3, 1 / 3, 1e6])
def test_the_scale_of_the_numbers_does_not_matter(search, scale):
    plain, scaled = search(scattered(9)).best, search(scattered(9, scale=scale)).best
    assert scaled.cost == pytest.approx(scale * plain.cost, rel=1e-9)


def test_float_error_is_no_violation(search):
    instance = Instance.from_arrays(
        distances=[[0, 0.1, 9], [9, 0, 0.2], [0.1, 9, 0]],
        deliveries=[0, 0.1, 0.2],
        time_windows=[None, None, (0, 0.3)],
        capacity=0.3,
    )
    assert search(instance).best.solution.stops == [[1, 2]]


def test_the_slightest_true_overload_is_one(search):
    instance = Instance.from_arrays(
        coordinates=[(0, 0), (9, 0), (9, 0)], deliveries=[0, 0.5, 0.5 + 1e-11], capacity=1
    )
    assert search(instance).best.vehicles == 2


def test_delivers_before_it_picks_up(search):
    instance = Instance.from_arrays(
        distances=[[0, 1, 5], [5, 0, 1], [1, 5, 0]],
        deliveries=[0, 0, 8],
        pickups=[0, 8, 0],
        capacity=10,
        vehicles=1,
    )
    assert search(instance).best.solution.stops == [[2, 1]]


def test_huge_entries_forbid_arcs(search):
    size = 12
    distances = np.full((size, size), 1e15)
    distances[np.arange(size), (np.arange(size) + 1) % size] = 0.1
    instance = Instance.from_arrays(distances=distances, capacity=1)
    assert search(instance).best.cost == pytest.approx(0.1 * size)


def test_three_demands_of_two_share_two_vehicles_of_three(search):
    instance = Instance.from_arrays(
        coordinates=[(0, 0), (1, 0), (0, 1), (1, 1)],
        deliveries=[0, 2, 2, 2],
        capacity=3,
        vehicles=2,
        split="any",
    )
    assert search(instance).best.vehicles == 2


@pytest.mark.parametrize("amount", [23, 30, 1000.1])
def test_an_oversize_amount_takes_full_loads(search, amount):
    instance = Instance.from_arrays(
        coordinates=[(0, 0), (3, 4)],
        deliveries=[0, amount / 2],
        pickups=[0, amount],
        capacity=15,
        split="oversize",
    )
    assert search(instance).best.cost == 10 * math.ceil(amount / 15)


def test_vehicles_first_accepts_a_longer_plan(search):
    options = {"distances": [[0, 1, 1], [1, 0, 50], [1, 50, 0]], "capacity": 1}
    assert search(Instance.from_arrays(**options)).best.cost == 4
    assert search(Instance.from_arrays(**options, objective="vehicles-first")).best.cost == 52


@pytest.mark.parametrize(
    "fleet", [{"vehicles": 0}, {"vehicles": 2}, {"vehicles": 4, "exact_fleet": True}]
)
def test_finds_nothing_for_an_impossible_fleet(search, fleet):
    instance = Instance.from_arrays(
        coordinates=[(0, 0), (1, 0), (0, 1), (1, 1)], deliveries=[0, 6, 6, 6], capacity=10, **fleet
    )
    assert search(instance).best is None


@pytest.mark.parametrize(
    ("path", "options", "published"),
    [
        ("cvrp/A/A-n37-k6.vrp", {}, 949),
        ("cvrp/P/P-n22-k8.vrp", {}, 590),
        ("cvrp/P/P-n22-k8.vrp", {"vehicles": 8, "exact_fleet": True}, 603),
        ("solomon/R101.txt", {"customers": 25}, 617.1),
        ("hfvrp/golden_taillard/vfmpf03.txt", {}, 961.03),
        ("hfvrp/golden_taillard/vfmpf05.txt", {}, 1007.05),
        ("vrpsdp/rieck_R4/RC101_20_08.vrpspd", {}, 458),
        ("sdvrp/SD1.txt", {}, 22828),
    ],
)
def test_reaches_published_values(search, benchmarks, path, options, published):
    instance = vrpopt.read(benchmarks / path, **options)
    assert search(instance).best.cost == pytest.approx(published, abs=0.01)
