"""What the five published algorithms promise alike."""

import signal
from dataclasses import FrozenInstanceError

import pytest

import vrpopt
from tests.brute_force import brute_force
from vrpopt import Hold, Instance, Item, VehicleType
from vrpopt.papers import ChcGa, CubicGa, Multistage, RouletteGa, ThreePhase

OWN_VARIANT = {
    "chc-ga": "vrpsdp",
    "cubic-ga": "vrptw",
    "roulette-ga": "vrpsdp",
    "multistage": "lcvrp",
    "three-phase": "cvrp",
}
every_method = pytest.mark.parametrize("method", OWN_VARIANT)


def line(vehicle=None, **options):
    fleet = [VehicleType(capacity=10, **vehicle or {})]
    options = {"deliveries": [0, 5, 5, 5], "vehicle_types": fleet} | options
    return Instance.from_arrays(coordinates=[(x, 0) for x in range(4)], **options)


@every_method
def test_a_seed_and_an_iteration_limit_fix_the_plan(method):
    instance = vrpopt.generate(OWN_VARIANT[method], customers=25)
    first, again = (vrpopt.solve(instance, method=method, seed=3, iterations=15) for _ in "12")
    assert first.solution == again.solution
    assert (first.status, first.stop_reason, first.lower_bound) == ("feasible", "iterations", None)
    assert vrpopt.check(instance, first.solution).cost == first.objective
    costs = [moment.objective for moment in first.history]
    assert costs[0] > costs[-1] == first.objective


@pytest.mark.parametrize("method", ["chc-ga", "roulette-ga", "multistage", "three-phase"])
def test_a_tiny_instance_is_solved(method):
    instance = vrpopt.generate("cvrp", customers=5, seed=2)
    result = vrpopt.solve(instance, method=method, iterations=100)
    assert result.objective == pytest.approx(brute_force(instance).cost)


@every_method
def test_one_customer_that_costs_nothing(method):
    instance = Instance.from_arrays(coordinates=[(0, 0), (0, 0)], capacity=1)
    assert vrpopt.solve(instance, method=method, iterations=2).objective == 0


@every_method
def test_float_error_does_not_overload_a_vehicle(method):
    fleet = [VehicleType(capacity=0.3, count=1)]
    instance = line(deliveries=[0, 0.1, 0.2, 0], vehicle_types=fleet)
    assert vrpopt.solve(instance, method=method, iterations=20).objective == 6


@every_method
def test_one_way_streets_are_driven_the_cheap_way(method):
    ring = [[0 if a == b else 1 if (a - b) % 5 == 1 else 9 for b in range(5)] for a in range(5)]
    instance = Instance.from_arrays(distances=ring, capacity=1)
    assert vrpopt.solve(instance, method=method, iterations=20).solution.stops == [[4, 3, 2, 1]]


@every_method
@pytest.mark.parametrize("limit", [{"iterations": 2}, {"time_limit": 0}])
def test_the_answer_is_no_worse_than_the_start(method, limit):
    instance = vrpopt.generate(OWN_VARIANT[method], customers=15)
    start = vrpopt.solve(instance, method=method, iterations=30)
    result = vrpopt.solve(instance, method=method, start=start, seed=1, **limit)
    assert result.objective <= start.objective == result.start.objective


@pytest.mark.parametrize("method", ["chc-ga", "cubic-ga", "roulette-ga"])
def test_a_start_is_a_member_of_the_first_population(method, reports):
    instance = vrpopt.generate("cvrp", customers=20)
    start = vrpopt.solve(instance, method=method, iterations=40)
    reports.clear()
    vrpopt.solve(instance, method=method, start=start, seed=1, parameters={"generations": 0})
    (fittest,) = reports
    assert fittest.cost <= start.objective


@every_method
def test_it_seeds_an_exact_method(method):
    few = {"generations": 5} if method.endswith("-ga") else None
    result = vrpopt.solve(line(), method="cpsat", start=method, parameters=few)
    assert (result.status, result.objective, result.start.source) == ("optimal", 8, method)
    assert result.start.objective >= 8


def test_parameters_go_to_the_start_of_an_exact_method():
    no_tabu, instance = {"tabu_iterations": 0}, vrpopt.read("E022")
    result = vrpopt.solve(instance, method="cpsat", start="multistage", parameters=no_tabu, gap=0.5)
    assert round(result.start.objective, 3) == 617.155


@every_method
def test_ctrl_c_keeps_the_best_plan(method):
    pressed = []

    def press_once(progress):
        if progress.objective is not None and not pressed:
            pressed.append(progress.objective)
            signal.raise_signal(signal.SIGINT)

    instance = vrpopt.generate(OWN_VARIANT[method], customers=20)
    result = vrpopt.solve(instance, method=method, on_progress=press_once)
    assert (result.status, result.stop_reason) == ("feasible", "interrupted")
    assert result.objective <= pressed[0]


def test_a_method_ends_with_its_own_generations():
    result = vrpopt.solve(line(), method="chc-ga", parameters={"generations": 3}, iterations=9)
    assert result.stop_reason == "finished"


@pytest.mark.parametrize(
    ("method", "instance", "words"),
    [
        ("chc-ga", vrpopt.generate("vrptw"), "time windows or several vehicle types"),
        ("chc-ga", line({"hold": Hold(2, 2, 2)}, items=[[], [Item(1, 1, 1)], [], []]), "3D items"),
        ("chc-ga", line({"count": 2}, exact_fleet=True), "an exact fleet"),
        ("chc-ga", line(min_stops=2), "a least number of stops"),
        ("cubic-ga", vrpopt.generate("vrpsdp"), "pickups"),
        ("cubic-ga", line({"max_duration": 9}), "a limit on a route's duration"),
        ("roulette-ga", line({"hold": Hold(2, 2)}, items=[[], [Item(1, 1)], [], []]), "2D items"),
        ("roulette-ga", line({"time_cost": 1}), "a cost of time"),
        ("multistage", vrpopt.generate("sdvrp"), "split delivery of any demand"),
        ("multistage", line({"max_distance": 9}), "a limit on a route's distance"),
        ("three-phase", vrpopt.generate("lcvrp"), "split delivery .* or the objective"),
        ("three-phase", line({"max_stops": 2}), "a limit on a route's stops"),
    ],
)
def test_a_feature_that_is_not_covered_is_refused_by_name(method, instance, words):
    for options in ({"method": method}, {"method": "milp", "start": method}):
        with pytest.raises(vrpopt.InputError, match=f"{method} does not cover {words}"):
            vrpopt.solve(instance, **options)


@pytest.mark.parametrize(
    ("method", "parameters", "words"),
    [
        ("chc-ga", {"crossover": "uniform"}, "crossover must be one of one-point, two-point"),
        ("chc-ga", {"survival": "all"}, "survival must be one of"),
        ("chc-ga", {"populaton": 5}, 'Did you mean "population"'),
        ("cubic-ga", {"crossover_rate": 85}, "crossover_rate is a probability"),
        ("cubic-ga", {"lateness_penalty": -1}, "lateness_penalty must not be negative"),
        ("roulette-ga", {"population": 1}, "population must be a whole number, 2 or more"),
        ("roulette-ga", ChcGa(), "parameters must be a RouletteGa or a dict"),
        ("multistage", {"tabu_length": 1.5}, "tabu_length must be a whole number"),
        ("three-phase", {"set_partitioning": "no"}, "set_partitioning must be true or false"),
    ],
)
def test_a_bad_parameter_is_named(method, parameters, words):
    with pytest.raises(vrpopt.InputError, match=words):
        vrpopt.solve(line(), method=method, parameters=parameters)


def test_the_defaults_are_the_papers():
    assert CubicGa() == CubicGa(
        population=50, generations=2000, lateness_penalty=50, vehicle_penalty=50
    )
    assert RouletteGa() == RouletteGa(
        population=500, generations=300, crossover_rate=0.85, mutation_rate=0.01
    )
    assert ThreePhase() == ThreePhase(routes_per_zone=10, packing_iterations=1000)
    with pytest.raises(FrozenInstanceError):
        Multistage().tabu_length = 3
