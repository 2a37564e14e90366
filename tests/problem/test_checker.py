"""Each rule of the checker, on a line where distances can be added by eye."""

from concurrent.futures import ThreadPoolExecutor

import highspy
import pytest

import vrpopt
from tests.plots.made import ROUND, SHOP, result_of
from vrpopt import Customer, Depot, Instance, Route, Solution, VehicleType, check


def line(a=None, b=None, *, depot=None, fleet=None, vehicle=None, **rules):
    """The depot at 0, customer A at 3 and customer B at 7."""
    return Instance(
        Depot("D", 0, 0, time_window=depot),
        [Customer("A", 3, 0, **a or {}), Customer("B", 7, 0, **b or {})],
        fleet or [VehicleType(**{"capacity": 10} | (vehicle or {}))],
        **rules,
    )


TOGETHER, APART = [["A", "B"]], [["A"], ["B"]]


def test_the_published_plan_for_e022_is_overloaded():
    plan = [[10, 8, 6, 3, 2, 7, 11], [17, 20, 22, 15], [14, 12, 5, 4, 9], [18, 21, 19, 16, 13]]
    report = check(vrpopt.read("E022"), plan)
    assert report.cost == pytest.approx(373.37, abs=0.01)
    (violation,) = report.violations
    assert violation.startswith("route 1 is overloaded: it carries 6200")


def test_cost_adds_fixed_distance_and_time_costs():
    costs = {"fixed_cost": 100, "distance_cost": 2, "time_cost": 0.5}
    report = check(line({"service_time": 6}, vehicle=costs), [*TOGETHER, []])
    assert (report.cost, report.vehicles) == (100 + 2 * 14 + 0.5 * 20, 1)


def test_departure_is_as_late_as_shortens_the_route():
    instance = line({"time_window": (0, 10)}, {"time_window": (30, 40)})
    (route,) = check(instance, TOGETHER).routes
    assert (route.departure, route.arrivals, route.service_starts) == (7, (10, 14), (10, 30))
    assert (route.return_time, route.duration) == (37, 30)


@pytest.mark.parametrize(
    ("build", "plan", "met", "broken", "message"),
    [
        (lambda v: line({"delivery": 6}, {"delivery": v}), TOGETHER, 4, 4.001, "carries 10.001"),
        (lambda v: line({"pickup": 6}, {"delivery": v}), TOGETHER, 4, 5, '11 after customer "A"'),
        (lambda v: line(b={"time_window": (0, v)}), TOGETHER, 7, 6.9, 'customer "B" at 7'),
        (lambda v: line({"service_time": v}, {"time_window": (0, 9)}), TOGETHER, 2, 3, "at 10"),
        (lambda v: line(depot=(0, v)), TOGETHER, 14, 13, "returns at 14"),
        (lambda v: line({"time_window": (0, 5)}, depot=(v, 99)), TOGETHER, 2, 3, '"A" at 6'),
        (lambda v: line(vehicle={"max_distance": v}), TOGETHER, 14, 13, "distance of 14"),
        (
            lambda v: line({"service_time": 2}, vehicle={"max_duration": v}),
            *(TOGETHER, 16, 15, "duration of 16"),
        ),
        (lambda v: line(vehicle={"max_stops": v}), TOGETHER, 2, 1, "has 2 stops"),
        (lambda v: line(min_stops=v), TOGETHER, 2, 3, "needs at least 3"),
        (lambda v: line(vehicle={"count": v}), APART, 2, 1, "the fleet has 1"),
        (lambda v: line(max_vehicles=v), APART, 2, 1, "at most 1 may drive"),
        (lambda v: line(max_vehicles=v, exact_fleet=True), APART, 2, 3, "all 3 must drive"),
    ],
)
def test_each_limit_is_met_exactly_and_then_broken(build, plan, met, broken, message):
    assert check(build(met), plan).feasible
    (violation,) = check(build(broken), plan).violations
    assert message in violation


@pytest.mark.parametrize(
    ("plan", "message"),
    [
        ([["A"]], '"B" is missing'),
        ([["A", "B"], ["A"]], '"A" is repeated'),
        ([["A", "B", "C"]], 'unknown customer "C"'),
        ([["D", "A", "B"]], "lists the depot"),
        ([Route(["A", "B"], "ship")], 'unknown vehicle type "ship"'),
        ([Route(["A", "B"], deliveries=[3, 0])], "delivery of 4, but the plan moves 3"),
        (Solution(TOGETHER, stated_cost=13), "states a cost of 13, but measures 14"),
    ],
)
def test_faulty_plans(plan, message):
    (violation,) = check(line({"delivery": 4}), plan).violations
    assert message in violation


def test_violations_number_the_routes_as_the_report_lists_them():
    report = check(line({"delivery": 11}), [[], ["C"], ["B"], [], ["A", "B"]])
    assert report.solution.stops == [["B"], ["A", "B"]]
    unknown, overloaded, repeated = report.violations
    assert unknown == 'a route visits the unknown customer "C"'
    assert overloaded.startswith("route 2 is overloaded")
    assert repeated.endswith("by route 1 and route 2")


def test_lateness_is_told_in_clock_times():
    instance = line(b={"time_window": (480, 486.5)}, depot=(480, 490), clock=True)
    assert check(instance, TOGETHER).violations == (
        'route 1 is late: it reaches customer "B" at 08:07, but the window closes at 08:06:30',
        "route 1 is late: it returns at 08:14, but the depot closes at 08:10",
    )


def test_a_result_is_checked_by_its_plan():
    assert check(SHOP, result_of(SHOP, ROUND)).solution.stops == ROUND
    with pytest.raises(vrpopt.InputError, match="the result has no plan"):
        check(SHOP, result_of(SHOP, None))


def test_a_stated_cost_may_be_rounded():
    instance = line(vehicle={"fixed_cost": 0.126})
    assert check(instance, Solution(TOGETHER, stated_cost=14.13))
    assert not check(instance, Solution(TOGETHER, stated_cost=14.12))


def test_a_pickup_needs_the_room_of_an_earlier_delivery():
    instance = line({"pickup": 8}, {"delivery": 8})
    assert check(instance, [["B", "A"]]).routes[0].loads == (8, 0, 8)
    assert not check(instance, TOGETHER)


def test_float_noise_is_not_lateness_and_matrices_have_a_direction():
    distances = [[0, 1, 20], [300, 0, 4000], [50000, 600000, 0]]
    durations = [[0, 0.1, 9], [9, 0, 0.2], [9, 9, 0]]
    report = check(
        line(b={"time_window": (0, 0.3)}, distances=distances, durations=durations), TOGETHER
    )
    assert (report.feasible, report.cost) == (True, 54001)


@pytest.mark.parametrize(
    ("split", "demand", "feasible"),
    [("never", 8, False), ("oversize", 8, False), ("oversize", 14, True), ("any", 8, True)],
)
def test_who_may_be_split(split, demand, feasible):
    instance = line({"delivery": demand}, {"delivery": 6}, split=split)
    assert check(instance, [["A"], ["A", "B"]]).feasible == feasible


def test_open_amounts_are_shared_to_fit():
    plan = [["A"], ["A", "B"]]
    report = check(line({"delivery": 14}, {"delivery": 6}, split="any"), plan)
    assert [route.deliveries for route in report.solution] == [(10,), (4, 6)]
    assert not check(line({"delivery": 15}, {"delivery": 6}, split="any"), plan)


def test_sharing_amounts_leaves_the_callers_highs_free_to_choose_its_threads():
    def check_and_then_solve(threads):
        assert check(line({"delivery": 14}, split="any"), [["A"], ["A", "B"]])
        highs = highspy.Highs()
        highs.silent()
        highs.setOptionValue("threads", threads)
        return highs.minimize(highs.addBinary())

    for threads in (2, 3):
        with ThreadPoolExecutor(1) as fresh:
            assert fresh.submit(check_and_then_solve, threads).result() == highspy.HighsStatus.kOk


def test_open_vehicle_types_are_the_cheapest_within_the_counts():
    fleet = [
        VehicleType("cheap", capacity=9, count=1),
        VehicleType("dear", capacity=9, distance_cost=2),
    ]
    report = check(line(fleet=fleet), APART)
    assert [route.vehicle_type for route in report.solution] == ["dear", "cheap"]
    assert (report.feasible, report.cost) == (True, 2 * 6 + 14)
