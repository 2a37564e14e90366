"""Both searches, on instances with items."""

import numpy as np
import pytest

import vrpopt
from tests.brute_force import tiny_loaded_case
from tests.heuristics.strict import StrictRun
from tests.tiny import tiny_loaded_instance
from vrpopt import Customer, Depot, Instance, Route, VehicleType, check
from vrpopt.heuristics import compile_kernels, run_ga, run_tabu
from vrpopt.heuristics.loaded import setup as loaded_setup
from vrpopt.heuristics.loaded.cover import cover
from vrpopt.heuristics.loaded.search import advance_loaded, walk_loaded
from vrpopt.packing.packer import packer_of
from vrpopt.problem.arrays import driving_cost
from vrpopt.problem.items import Hold, Item, Loading, Placement
from vrpopt.problem.run import Budget, Run


def depot_round(count, boxes, *, collects=False, **options):
    """Windows, two sizes of hold, a limit on stops, and some customers without items."""
    rng, most = np.random.default_rng(count), (7, 5, 5) if boxes else (7, 5)
    customers = [
        Customer(
            number,
            *rng.uniform(0, 100, 2),
            time_window=(opens := rng.uniform(0, 200), opens + 250),
            items=[Item(*rng.integers(2, np.add(most, 1)).tolist()) for _ in range(number % 4)],
            **{"pickup" if collects else "delivery": 1 + number % 3},
        )
        for number in range(1, count + 1)
    ]
    height = 7 if boxes else None
    fleet = [
        VehicleType("van", capacity=12, fixed_cost=20, hold=Hold(14, 8, height)),
        VehicleType("lorry", capacity=20, count=2, max_stops=7, hold=Hold(18, 10, height)),
    ]
    return Instance(Depot(0, 50, 50), customers, fleet, **options)


def test_never_beats_brute_force_and_nearly_always_matches_it(search):
    cases, matched = [tiny_loaded_case(seed) for seed in range(80)], 0
    for instance, optimum in cases:
        best = search(instance).best
        if best is None or optimum is None:
            assert best is None, instance.name
            matched += optimum is None
        elif instance.objective == "vehicles-first" and best.vehicles != optimum.vehicles:
            assert best.vehicles > optimum.vehicles, instance.name
        else:
            assert best.cost >= optimum.cost - 1e-6, instance.name
            matched += best.cost <= optimum.cost + 1e-6
    assert matched >= 0.97 * len(cases)


@pytest.mark.parametrize("boxes", [False, True])
@pytest.mark.parametrize("collects", [False, True])
def test_pooled_routes_are_loaded_and_keep_every_rule(search, boxes, collects):
    instance = depot_round(14, boxes, collects=collects)
    run = search(instance, Budget(iterations=2))
    assert run.best is not None
    assert len(run.pool) > 2 * run.best.vehicles
    packer = packer_of(run)
    for tour, cost in run.pool:
        assert packer.load(tour.kind, tour.nodes, 0).status == "fits"
        assert driving_cost(instance, tour) == pytest.approx(cost)


@pytest.mark.parametrize("objective", ["cost", "vehicles-first"])
def test_seed_and_iterations_fix_the_plan_however_the_work_is_sliced(
    search, objective, monkeypatch
):
    instance = depot_round(18, False, objective=objective)

    def plan():
        return search(instance, Budget(iterations=8), seed=3).best.solution

    first = plan()
    # The kernels return whenever the memory is about to run out of room.
    monkeypatch.setattr(loaded_setup, "room_for_a_step", lambda haul: (1 << 15, 1 << 18))
    assert plan() == first


@pytest.mark.parametrize("options", [{}, {"objective": "vehicles-first"}])
def test_prospected_routes_are_loaded_and_keep_every_rule(options):
    instance = depot_round(16, True, **options)
    run = StrictRun(instance)
    run_ga(run, Budget(iterations=6))
    packer = packer_of(run)
    for tour, cost in run.pool:
        assert packer.load(tour.kind, tour.nodes, 0).status == "fits"
        assert driving_cost(instance, tour) == pytest.approx(cost)


def test_builds_on_a_start_whose_load_the_packer_would_not_find(search):
    # The plank needs both ends carried, and no extreme point leaves the gap between the blocks.
    blocks, plank = [Item(1, 1, 1)] * 2, [Item(7, 1, 1, fragile=True)]
    customers = [Customer(1, 0, 5, items=plank + blocks), Customer(2, 0, 4), Customer(3, 0, 3)]
    rules = Loading(stability="gravity", rotation="none")
    instance = Instance(
        Depot(0, 0, 0), customers, [VehicleType(capacity=1, hold=Hold(7, 1, 2))], loading=rules
    )
    placements = [
        Placement(customer=1, item=item, x=x, y=0, z=z, length=length, width=1, height=1)
        for item, (x, z, length) in enumerate([(0, 1, 7), (1, 0, 1), (5, 0, 1)])
    ]
    start = [Route([1], placements=placements), *(Route([k], placements=()) for k in (2, 3))]
    run = search(instance, start=start)
    assert run.best.cost == 10
    assert set(run.best.solution.routes[0].placements) == set(placements)


def test_finds_a_route_that_loads_only_with_another_customers_support(search):
    # By themselves, the first customer's items have no place: the lid needs two halves below.
    lid, half = Item(4, 2, 1, fragile=True), Item(2, 2, 1)
    customers = [Customer(1, 0, 1, items=[lid, half]), Customer(2, 0, 3, items=[half])]
    vehicle = VehicleType(capacity=1, count=1, hold=Hold(4, 2, 2))
    instance = Instance(Depot(0, 0, 0), customers, [vehicle], loading=Loading(support=1))
    assert search(instance).best.cost == 6


def test_finds_nothing_where_the_items_cannot_fit(search):
    customers = [Customer(number, 0, number, items=[Item(6, 6)]) for number in (1, 2)]
    vehicle = VehicleType(capacity=1, count=1, hold=Hold(10, 10))
    assert search(Instance(Depot(0, 0, 0), customers, [vehicle])).best is None


def test_no_instance_needs_another_compilation():
    compile_kernels(lambda: None, items=True)
    for seed in range(20):
        for method in (run_ga, run_tabu):
            method(Run(tiny_loaded_instance(seed), seed=-seed), Budget(iterations=2))
    run_ga(Run(depot_round(14, False)), Budget(iterations=3))
    assert (
        len(advance_loaded.signatures) == len(walk_loaded.signatures) == len(cover.signatures) == 1
    )


@pytest.mark.slow
@pytest.mark.parametrize(
    ("path", "published"),
    [("2l/2l_cvrp0102.txt", 290.84), ("3l/gendreau/3l_cvrp02.txt", 334.96)],
)
def test_comes_close_to_published_values(search, benchmarks, path, published):
    assert search(vrpopt.read(benchmarks / path)).best.cost <= 1.01 * published


@pytest.mark.slow
@pytest.mark.parametrize(
    "path",
    [f"2l/2l_cvrp{size}0{kind}.txt" for size in (25, 26, 27) for kind in (2, 3, 4, 5)]
    + [f"3l/gendreau/3l_cvrp{size}.txt" for size in (25, 26, 27)],
)
def test_ga_fits_a_hundred_customers_into_the_files_fleet(benchmarks, path):
    instance = vrpopt.read(benchmarks / path)
    run = StrictRun(instance)
    run_ga(run, Budget(iterations=3))
    assert check(instance, run.best.solution).feasible
