"""What users of routing solvers trip over. Every expected value is arithmetic."""

import os
import signal
import time

import numpy as np
import pytest

import vrpopt
from vrpopt import Customer, Depot, Instance, VehicleType
from vrpopt.exact.methods import EXACT_METHODS

every_method = pytest.mark.parametrize("method", ["auto", *EXACT_METHODS, "ga", "tabu"])
splitting_methods = pytest.mark.parametrize("method", ["auto", "milp", "cpsat", "ga", "tabu"])
exact_methods = pytest.mark.parametrize("method", ["auto", *EXACT_METHODS])
each_start = pytest.mark.parametrize("start", ["ga", "none"])


def on_a_line(*positions, capacity=10, **fields):
    return Instance.from_arrays(
        coordinates=[(x, 0) for x in (0, *positions)], capacity=capacity, **fields
    )


def best(instance, method):
    """Exact methods run cold, so that the heuristic cannot cover for them."""
    result = vrpopt.solve(instance, method=method, start="none")
    assert result.status == ("feasible" if method in ("ga", "tabu") else "optimal")
    return result


@every_method
def test_a_fractional_distance_is_not_rounded(method):
    assert best(on_a_line(1.9), method).objective == pytest.approx(3.8)


@every_method
def test_nearest_rounds_halves_up(method):
    assert best(on_a_line(2.5, rounding="nearest"), method).objective == 6


@every_method
def test_fractional_demands_are_not_rounded(method):
    assert best(on_a_line(1, 2, deliveries=[0, 0.6, 0.6], capacity=1), method).vehicles == 2


@exact_methods
@each_start
@pytest.mark.parametrize("factor", [1 / 3, 1e6, 1e-6])
def test_scaling_the_costs_changes_nothing(method, start, factor):
    rng = np.random.default_rng(4)
    distances, deliveries = rng.uniform(1, 50, (8, 8)), [0, *rng.integers(1, 6, 7)]
    plain, scaled = (
        vrpopt.solve(
            Instance.from_arrays(distances=f * distances, deliveries=deliveries, capacity=10),
            method=method,
            start=start,
        )
        for f in (1, factor)
    )
    assert scaled.status == "optimal"
    assert sorted(scaled.solution.stops) == sorted(plain.solution.stops)
    assert scaled.objective == pytest.approx(factor * plain.objective)


@every_method
def test_float_noise_is_not_lateness(method):
    instance = Instance.from_arrays(
        distances=[[0, 0.1, 9], [9, 0, 0.2], [1, 9, 0]],
        time_windows=[(0, 99), (0, 99), (0, 0.3)],
        capacity=1,
    )
    assert best(instance, method).solution.stops == [[1, 2]]


@every_method
@pytest.mark.parametrize(
    ("fields", "words"),
    [
        ({"delivery": 23}, ['"Café"', "23", "15"]),
        ({"time_window": (0, 4)}, ['"Café"', "4", "5"]),
    ],
)
def test_an_impossible_customer_is_named(method, fields, words):
    customers = [Customer("ok", 1, 1), Customer("Café", 3, 4, **fields)]
    instance = Instance(Depot("D", 0, 0), customers, [VehicleType(capacity=15)])
    result = vrpopt.solve(instance, method=method)
    assert result.status == "infeasible"
    assert all(word in result.message for word in words)


@every_method
def test_a_fleet_that_is_too_small_is_named(method):
    result = vrpopt.solve(on_a_line(1, 2, 3, deliveries=[0, 6, 6, 6], vehicles=2), method=method)
    assert result.status == "infeasible"
    assert "needs at least 3 vehicles" in result.message
    assert "fleet has 2" in result.message


@exact_methods
@pytest.mark.parametrize("start", [[[1], [2, 3]], [[3, 2], [1]]])
def test_an_optimal_start_comes_back_as_it_is(method, start):
    result = vrpopt.solve(on_a_line(1, 2, 3, deliveries=[0, 5, 5, 5]), method=method, start=start)
    assert (result.solution.stops, result.status, result.gap) == (start, "optimal", 0)
    assert result.start.outcome == "kept"


@every_method
def test_a_short_limit_never_loses_the_start(method):
    instance = vrpopt.generate("cvrp", customers=40, seed=0)
    good = vrpopt.solve(instance, method="ga", iterations=200)
    result = vrpopt.solve(instance, method=method, start=good.solution, time_limit=0.001)
    assert result.objective <= good.objective


@every_method
@pytest.mark.parametrize(
    ("start", "words"),
    [
        ([[1, 2], [3, 2]], "customer 2 is repeated"),
        ([[1, 2]], "customer 3 is missing"),
        ([[1, 2], [3, 9]], "unknown customer 9"),
        ([[1, 2, 3]], "route 1 is overloaded: it carries 15"),
    ],
)
def test_a_faulty_start_is_an_error_that_says_why(method, start, words):
    with pytest.raises(vrpopt.InputError, match=words):
        vrpopt.solve(on_a_line(1, 2, 3, deliveries=[0, 5, 5, 5]), method=method, start=start)


@every_method
def test_a_gap_target_stops_early_without_claiming_a_proof(method):
    result = vrpopt.solve(vrpopt.generate("cvrp", customers=45, seed=0), method=method, gap=0.05)
    assert (result.stop_reason, result.status) == ("gap", "feasible")
    assert 0 < result.gap <= 0.05


@every_method
def test_a_delivery_makes_room_for_a_pickup(method):
    customers = [Customer("A", 1, 0, pickup=8), Customer("B", 2, 0, delivery=8)]
    instance = Instance(Depot("D", 0, 0), customers, [VehicleType(capacity=10, count=1)])
    (route,) = best(instance, method).routes
    assert (route.route.stops, route.loads) == (("B", "A"), (8, 0, 8))


@every_method
def test_weightless_customers_are_joined_to_the_depot(method):
    assert best(on_a_line(100, 100, 100), method).objective == 200


@every_method
def test_a_detour_can_be_the_only_way_to_be_on_time(method):
    instance = Instance.from_arrays(
        distances=[[0, 1, 100], [1, 0, 1], [100, 1, 0]],
        time_windows=[(0, 999), (0, 999), (0, 5)],
        capacity=1,
    )
    assert best(instance, method).solution.stops == [[1, 2]]


@exact_methods
def test_the_exact_method_runs_when_the_heuristic_finds_nothing(method, monkeypatch):
    monkeypatch.setattr("vrpopt.heuristics.run_ga", lambda run, budget: None)
    windows = [(0, 99), (5, 5), (2, 2), (9, 9), (6, 6)]
    instance = on_a_line(-1, 2, 1, -2, time_windows=windows, vehicles=1)
    result = vrpopt.solve(instance, method=method)
    assert (result.status, result.solution.stops) == ("optimal", [[2, 1, 4, 3]])
    assert result.start.outcome == "none"


@splitting_methods
def test_an_oversize_demand_is_split(method):
    result = best(on_a_line(1, deliveries=[0, 23], capacity=15, split="oversize"), method)
    assert result.vehicles == 2
    assert sum(route.deliveries[0] for route in result.solution) == 23


@splitting_methods
def test_splitting_makes_a_tight_fleet_enough(method):
    instance = on_a_line(1, 2, 3, deliveries=[0, 2, 2, 2], capacity=3, vehicles=2, split="any")
    assert best(instance, method).objective == 4 + 6


@pytest.mark.slow
@every_method
def test_the_limit_covers_building_the_model(method):
    result = vrpopt.solve(vrpopt.generate("vrpsdp", customers=100), method=method, time_limit=2)
    assert result.status == "feasible"
    # Wide enough for a loaded machine; a solver left to itself would run for hours.
    assert result.seconds < 8


@every_method
def test_ctrl_c_keeps_the_best_plan_and_a_later_one_still_raises(method):
    phase = "partition" if method == "auto" else method
    sent = []

    def interrupt_in_the_main_phase(progress):
        if progress.phase == phase and progress.objective and not sent:
            sent.append(True)
            os.kill(os.getpid(), signal.SIGINT)

    instance = vrpopt.generate("cvrp", customers=50, seed=2)
    result = vrpopt.solve(
        instance, method=method, time_limit=60, on_progress=interrupt_in_the_main_phase
    )
    assert (result.stop_reason, result.status) == ("interrupted", "feasible")
    assert vrpopt.check(instance, result.solution).cost == result.objective
    assert method in ("ga", "tabu") or 0 < result.lower_bound < result.objective

    def press_ctrl_c():
        os.kill(os.getpid(), signal.SIGINT)
        time.sleep(5)

    with pytest.raises(KeyboardInterrupt):
        press_ctrl_c()
