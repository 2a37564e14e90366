import sys

import numpy as np
import pytest

import vrpopt
from tests.adapters.plans import plain_instance, random_plans, with_kinds
from tests.brute_force import brute_force
from vrpopt import InputError, Instance, Route
from vrpopt.adapters import Scale, from_pyvrp, from_pyvrp_solution, to_pyvrp, to_pyvrp_solution

pyvrp = pytest.importorskip("pyvrp")


def cost_of(solution):
    return solution.distance_cost() + solution.duration_cost() + solution.fixed_vehicle_cost()


def line(**fields):
    options = {"coordinates": [(0, 0), (1, 0), (2, 0), (3, 0)], "capacity": 10} | fields
    return Instance.from_arrays(**options)


def their_data(client=(), vehicle=(), depot=(), second_vehicle=None, **changes):
    """Two clients on a line, built with PyVRP alone. The depot is at the last location."""
    matrix = np.abs(np.subtract.outer([10, 20, 0], [10, 20, 0]))
    vehicles = [vehicle] if second_vehicle is None else [vehicle, second_vehicle]
    arguments = {
        "locations": [pyvrp.Location(x, 0) for x in (10, 20, 0)],
        "clients": [pyvrp.Client(at, **{"delivery": [4]} | dict(client)) for at in (0, 1)],
        "depots": [pyvrp.Depot(2, **dict(depot))],
        "vehicle_types": [pyvrp.VehicleType(2, **{"capacity": [9]} | dict(v)) for v in vehicles],
        "distance_matrices": [matrix],
        "duration_matrices": [2 * matrix],
    }
    return pyvrp.ProblemData(**arguments | changes)


@pytest.mark.parametrize("seed", range(80))
def test_both_sides_judge_plans_alike(seed):
    instance = plain_instance(seed)
    data, scale = to_pyvrp(instance)
    back = from_pyvrp(data, scale=scale)
    assert back.ids == instance.ids
    assert bool(back.notes) == bool(scale.rounded)
    for plan in random_plans(instance, 12):
        ours, theirs = vrpopt.check(instance, plan), to_pyvrp_solution(instance, plan, data)
        assert set(from_pyvrp_solution(instance, theirs)) == set(plan)
        assert ours.feasible or not theirs.is_feasible()
        assert scale.rounded or ours.feasible == theirs.is_feasible()
        assert vrpopt.check(back, plan).feasible == theirs.is_feasible()
        if theirs.is_feasible():
            cost = cost_of(theirs) / scale.cost
            assert cost == pytest.approx(ours.cost, rel=1e-3 if scale.rounded else 1e-12)
            assert cost == pytest.approx(vrpopt.check(back, plan).cost, rel=1e-12)


@pytest.mark.parametrize(
    "instance",
    [
        line(deliveries=[0, 1 / 3, 1 / 3, 1 / 3 + 1e-10], capacity=1),
        line(service_times=[0, 1 / 3, 1 / 3, 0], time_windows=[(0, 9)] * 3 + [(0, 11 / 3 - 1e-9)]),
        with_kinds(line(distances=np.full((4, 4), 4 / 3)), max_distance=16 / 3 - 1e-9),
        with_kinds(line(durations=np.full((4, 4), 4 / 3)), max_duration=16 / 3 - 1e-9),
    ],
)
def test_a_limit_that_is_barely_broken_is_broken_in_pyvrp(instance):
    assert not vrpopt.check(instance, [[1, 2, 3]]).feasible
    assert not to_pyvrp_solution(instance, [[1, 2, 3]], to_pyvrp(instance)[0]).is_feasible()


def test_decimals_scale_exactly():
    instance = with_kinds(line(deliveries=[0, 0.1, 0.2, 0], capacity=0.3), time_cost=0.25)
    data, scale = to_pyvrp(instance)
    assert scale == Scale(distance=100, time=1, load=100, cost=100)
    solution = to_pyvrp_solution(instance, [[1, 2, 3]], data)
    assert (solution.is_feasible(), cost_of(solution)) == (True, 750)


@pytest.mark.parametrize("unit", [1e-7, 1, 1e9])
def test_the_scale_suits_the_unit(unit):
    instance = line(coordinates=unit * np.array([(0, 0), (1, 1), (2, 0), (3, 1)]))
    data, scale = to_pyvrp(instance)
    cost = cost_of(to_pyvrp_solution(instance, [[1, 2, 3]], data)) / scale.cost
    assert cost == pytest.approx(unit * (3 * 2**0.5 + 10**0.5), rel=1e-4)
    assert "distances" in scale.rounded


@pytest.mark.parametrize("seed", [1, 3, 8])
def test_each_warm_starts_the_other(seed):
    instance = plain_instance(seed)
    optimum, (data, _) = brute_force(instance).cost, to_pyvrp(instance)
    theirs = pyvrp.solve(data, pyvrp.stop.MaxIterations(50))
    start = from_pyvrp_solution(instance, theirs)
    ours = vrpopt.solve(instance, method="cpsat", start=start, workers=1)
    assert (ours.start.source, ours.objective) == ("given", pytest.approx(optimum))
    warm = to_pyvrp_solution(instance, ours, data)
    again = pyvrp.solve(data, pyvrp.stop.MaxIterations(0), initial_solution=warm)
    assert vrpopt.check(instance, from_pyvrp_solution(instance, again)).cost == ours.objective


def test_data_built_with_pyvrp():
    data = their_data(
        client={"tw_late": 90, "service_duration": 5, "prize": 7},
        vehicle={"fixed_cost": 30, "tw_early": 10, "shift_duration": 50, "max_overtime": 40},
        depot={"tw_late": 200},
    )
    instance = from_pyvrp(data, scale=10)
    assert (instance.ids, instance.depot.time_window) == ((0, 1, 2), (1, 20))
    assert instance.vehicle_types[0].max_duration == 9
    report = vrpopt.check(instance, from_pyvrp_solution(instance, pyvrp.Solution(data, [[0, 1]])))
    assert (report.feasible, report.cost, report.routes[0].duration) == (True, 3 + 4, 8 + 1)


def test_data_without_loads():
    instance = from_pyvrp(their_data(client={"delivery": []}, vehicle={"capacity": []}))
    assert vrpopt.check(instance, [[1, 2]]).feasible


@pytest.mark.parametrize(
    ("build", "words"),
    [
        (lambda: {"depots": [pyvrp.Depot(2), pyvrp.Depot(0)]}, "several depots"),
        (lambda: {"depot": {"service_duration": 1}}, "service time at the depot"),
        (lambda: {"shipments": [pyvrp.Shipment(0, 1, amount=[1])]}, "shipments"),
        (lambda: {"client": {"required": False}}, "optional clients"),
        (
            lambda: {
                "client": {"required": False, "group": 0},
                "groups": [pyvrp.ClientGroup([0, 1])],
            },
            "client groups",
        ),
        (lambda: {"client": {"release_time": 3}}, "release times"),
        (
            lambda: {
                "client": {"delivery": [1, 2], "pickup": [0, 1]},
                "vehicle": {"capacity": [9, 9]},
            },
            "several load dimensions",
        ),
        (
            lambda: {
                "second_vehicle": {"profile": 1},
                "distance_matrices": [1 - np.eye(3, dtype=int)] * 2,
                "duration_matrices": [k * (1 - np.eye(3, dtype=int)) for k in (1, 2)],
            },
            "routing profiles",
        ),
        (lambda: {"second_vehicle": {"tw_late": 500}}, "shifts that differ"),
        (lambda: {"vehicle": {"start_late": 5}}, "a latest start"),
        (lambda: {"vehicle": {"initial_load": [1]}}, "an initial load"),
        (lambda: {"vehicle": {"reload_depots": [0]}}, "reloading"),
        (
            lambda: {"vehicle": {"shift_duration": 9, "max_overtime": 5, "unit_overtime_cost": 1}},
            "overtime",
        ),
    ],
)
def test_what_vrpopt_lacks_is_refused_by_name(build, words):
    with pytest.raises(InputError, match=f"vrpopt cannot express .*{words}"):
        from_pyvrp(their_data(**build()))


MIXED = [{"id": "van", "capacity": 5, "count": 1}, {"id": "truck", "capacity": 9}]


@pytest.mark.parametrize(
    ("instance", "words"),
    [
        (vrpopt.read("2l-cvrp-small"), "items"),
        (line(deliveries=[0, 11, 1, 1], split="oversize"), "split delivery"),
        (line(objective="vehicles-first", min_stops=2), "vehicles-first; min_stops"),
        (line(vehicles=2, exact_fleet=True), "an exact fleet"),
        (line(capacity=None, vehicle_types=MIXED, vehicles=2), "max_vehicles on a mixed fleet"),
        (line(vehicles=0), "without vehicles"),
        (line(time_windows=[(0, 9)] * 3 + [(10 / 3, 10 / 3)]), "window of 3 .* Widen"),
        (line(distances=np.full((4, 4), 1e15)), "too large"),
    ],
)
def test_what_pyvrp_lacks_is_refused_by_name(instance, words):
    with pytest.raises(InputError, match=words):
        to_pyvrp(instance)


@pytest.mark.parametrize(
    ("plan", "words"),
    [
        ([[1, 9]], "no customer 9"),
        ([[0, 1]], "lists the depot"),
        ([[1, 2], [1]], "visits 1 2 times"),
        ([Route([1], "bike")], 'no vehicle type "bike"'),
        ([Route([1], "van"), Route([2], "van")], '2 vehicles of type "van", but the data has 1'),
    ],
)
def test_a_plan_never_loses_a_part(plan, words):
    instance = line(capacity=None, vehicle_types=MIXED)
    with pytest.raises(InputError, match=words):
        to_pyvrp_solution(instance, plan, to_pyvrp(instance)[0])


def test_objects_of_another_kind_or_instance_are_refused():
    small, data = from_pyvrp(their_data()), to_pyvrp(line())[0]
    with pytest.raises(InputError, match="3 clients"):
        to_pyvrp_solution(small, [[1, 2]], data)
    with pytest.raises(InputError, match="lacks"):
        from_pyvrp_solution(small, pyvrp.Solution(data, [[0, 1, 2]]))
    with pytest.raises(InputError, match=r"model\.data\(\), not a Model"):
        from_pyvrp(pyvrp.Model())
    reloading = their_data(vehicle={"reload_depots": [0]})
    route = pyvrp.Route(reloading, [pyvrp.Activity(name) for name in ("C0", "D0", "C1")], 0)
    with pytest.raises(InputError, match="reloading"):
        from_pyvrp_solution(small, pyvrp.Solution(reloading, [route]))


def test_a_missing_pyvrp_says_how_to_get_it(monkeypatch):
    monkeypatch.setitem(sys.modules, "pyvrp", None)
    with pytest.raises(InputError, match=r"its extra \[pyvrp\]"):
        to_pyvrp(line())
