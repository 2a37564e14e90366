import json
import math
import time

import pytest

import vrpopt
from vrpopt.exact.partition.node import Explorer
from vrpopt.problem.run import Run


@pytest.fixture
def line():
    return vrpopt.Instance.from_arrays(
        coordinates=[(x, 0) for x in range(4)], deliveries=[0, 5, 5, 5], capacity=10
    )


def test_the_result_tells_the_whole_story(line):
    seen = []
    result = vrpopt.solve(line, start=[[1], [2], [3]], seed=7, on_progress=seen.append)
    record = json.loads(json.dumps(result.to_dict(), allow_nan=False))
    assert record["start"] == {"source": "given", "objective": 12, "outcome": "improved"}
    assert (record["status"], record["stop_reason"], record["seed"]) == ("optimal", "proved", 7)
    assert (record["objective"], record["lower_bound"], record["gap"]) == (8, 8, 0)
    assert [record["history"][at]["objective"] for at in (0, -1)] == [12, 8]
    assert seen[0].objective == 12


def test_a_heuristic_claims_no_bound(line):
    result = vrpopt.solve(line, method="tabu", iterations=50)
    assert (result.status, result.lower_bound, result.gap) == ("feasible", None, None)
    assert result.stop_reason == "iterations"


def test_a_result_starts_another_solve(line):
    tabu = vrpopt.solve(line, method="tabu")
    assert vrpopt.solve(line, method="milp", start=tabu).start.objective == tabu.objective
    assert vrpopt.solve(line, method="cpsat", start="tabu").start.source == "tabu"


def test_no_time_and_no_start_is_unknown(line):
    result = vrpopt.solve(line, time_limit=0)
    assert (result.status, result.stop_reason, result.objective) == ("unknown", "time", None)


@pytest.mark.parametrize("method", ["auto", "milp", "cpsat", "partition"])
def test_an_exact_method_that_ends_during_its_start_has_a_bound(line, method):
    def stop_at_the_first_plan(progress):
        if progress.objective is not None:
            raise StopIteration

    result = vrpopt.solve(line, method=method, on_progress=stop_at_the_first_plan)
    assert result.history[-1].phase == "ga"
    # Each customer fills half a vehicle, and their round trips are 2, 4 and 6. The optimum is 8.
    assert 5.999 <= result.lower_bound <= 8


def test_with_items_auto_tries_the_proof_between_ever_longer_starts(monkeypatch):
    turns = []
    for owner in ("solver", "supervision"):
        monkeypatch.setattr(f"vrpopt.{owner}.search_for_start", lambda *a: turns.append(a[-1]))
    monkeypatch.setattr("vrpopt.solver.load_auto", lambda *_: lambda *_: turns.append("proof"))
    monkeypatch.setattr("vrpopt.solver.load_heuristic", lambda *_, **__: lambda *_: None)
    vrpopt.solve(vrpopt.generate("2l-cvrp", customers=20), time_limit=600)
    assert turns == pytest.approx([0.3, "proof", 3.2, "proof", math.inf, "proof"])


def test_no_limit(line):
    assert vrpopt.solve(line, time_limit=math.inf).status == "optimal"
    assert vrpopt.solve(line, method="ga", time_limit=math.inf).objective == 8


@pytest.mark.parametrize("method", ["auto", "milp", "cpsat"])
def test_fewest_vehicles_come_before_cost(method):
    # Pairing near with near takes three vehicles; two need a crossing each.
    instance = vrpopt.Instance.from_arrays(
        coordinates=[(0, 0), (9, 0), (9, 0), (-9, 0), (-9, 0)],
        deliveries=[0, 6, 6, 4, 4],
        capacity=10,
    )
    by_cost = vrpopt.solve(instance, method=method)
    assert (by_cost.vehicles, by_cost.objective) == (3, 54)
    fewest = instance.replace(objective="vehicles-first")
    result = vrpopt.solve(fewest, method=method, start=by_cost)
    assert (result.status, result.vehicles, result.objective) == ("optimal", 2, 72)
    report = vrpopt.gap(fewest, by_cost, method=method)
    assert (report.status, report.gap, report.best.vehicles) == ("feasible", None, 2)


def test_gap_measures_the_given_plan(line):
    report = vrpopt.gap(line, [[1, 2], [3]])
    assert (report.status, report.objective, report.lower_bound) == ("feasible", 10, 8)
    assert report.gap == report.proven_gap == pytest.approx(0.2)
    assert vrpopt.gap(line, [[1], [2, 3]]).status == "optimal"
    assert vrpopt.gap(line, [[1, 2], [3]], method="tabu").lower_bound <= 8


def test_gap_refuses_an_infeasible_plan(line):
    with pytest.raises(vrpopt.InputError, match="the plan is not feasible: route 1 is overloaded"):
        vrpopt.gap(line, [[1, 2, 3]])


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"method": "simplex"}, "method must be one of"),
        ({"time_limit": -1}, "time_limit must not be negative"),
        ({"time_limit": math.nan}, "time_limit must be finite"),
        ({"gap": 5}, "write 0.05 for 5%"),
        ({"workers": 0}, "workers must be a whole number"),
        ({"seed": 1.5}, "seed must be a whole number"),
        ({"start": "greedy"}, "must be one of ga, tabu"),
        ({"iterations": 5}, "iterations limits"),
        ({"parameters": {}}, "parameters is an option of chc-ga, .* not of auto"),
        ({"method": "ga", "parameters": {}}, "not of ga"),
    ],
)
def test_a_bad_option_is_named(line, options, words):
    with pytest.raises(vrpopt.InputError, match=words):
        vrpopt.solve(line, **options)


def test_a_file_name_is_not_an_instance():
    with pytest.raises(vrpopt.InputError, match=r"vrpopt\.read"):
        vrpopt.solve("E022")


def test_a_bound_above_a_checked_plan_is_never_reported(line):
    run = Run(line)
    run.offer(vrpopt.Solution([[1], [2, 3]]))
    with pytest.raises(vrpopt.SolverError, match="contradicts"):
        run.raise_bound(8.1)


@pytest.mark.parametrize(("capacity", "first"), [(100, "partition"), (10_000, "cpsat")])
def test_auto_prices_short_routes_and_gives_long_ones_to_a_compact_model(capacity, first):
    instance = vrpopt.generate("cvrp", customers=30, seed=3)
    instance = instance.replace(vehicle_types=[vrpopt.VehicleType(capacity=capacity)])
    phases = []
    result = vrpopt.solve(instance, on_progress=lambda progress: phases.append(progress.phase))
    assert result.status == "optimal"
    assert {"partition", "cpsat"} & set(phases) <= {first}
    assert first in phases or phases[-1] == "relaxation"


def test_beside_the_tree_auto_improves_a_poor_start_on_its_idle_thread(monkeypatch):
    def wait_for_the_other_thread(explorer):
        while explorer._task.ceiling >= poor:
            explorer._task.checkpoint()
            time.sleep(0.01)
        return explore(explorer)

    instance = vrpopt.generate("cvrp", customers=12)
    alone = [[customer.id] for customer in instance.customers]
    poor, explore = vrpopt.check(instance, alone).cost, Explorer.explore
    monkeypatch.setattr(Explorer, "explore", wait_for_the_other_thread)
    monkeypatch.setattr("vrpopt.solver.search_for_start", lambda *_: None)
    assert vrpopt.solve(instance, start=alone, workers=2).status == "optimal"
