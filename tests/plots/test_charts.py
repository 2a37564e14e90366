"""The map, the schedule, the load and the history show the plan's own figures."""

import math

import numpy as np
import pytest
from matplotlib.figure import Figure

import vrpopt
from tests.plots.made import ROUND, SHOP, drawn, key, named, points, result_of
from vrpopt import InputError, Instance, Route, plots
from vrpopt.plots.positions import laid_out


def apart(places):
    places = np.array(places)
    return np.linalg.norm(places[:, None] - places, axis=2)


@pytest.mark.parametrize(
    "plan",
    [ROUND, vrpopt.Solution(ROUND), vrpopt.check(SHOP, ROUND), result_of(SHOP, ROUND)],
    ids=lambda plan: type(plan).__name__,
)
def test_a_route_runs_through_its_stops_on_the_given_axes(plan):
    ax = Figure().add_subplot()
    assert plots.plot_routes(SHOP, plan, ax=ax) is ax
    assert points(ax, "Route 1") == [[0, 0], [30, 0], [30, 40], [0, 40], [0, 0]]
    assert {text.get_text() for text in ax.texts} == {"A", "B", "C", "Route 1"}


@pytest.mark.parametrize(
    ("plan", "title"),
    [
        (None, "shop: 3 customers"),
        (ROUND, "shop: cost 140, 1 vehicle"),
        ([["A"]], "shop: fails the check, cost 60, 1 vehicle"),
        (result_of(SHOP, ROUND), "shop: cost 140, gap 10.00%, 1 vehicle"),
        (result_of(SHOP, ROUND, status="optimal"), "shop: optimal, cost 140, 1 vehicle"),
        (result_of(SHOP, None), "shop: infeasible"),
        (result_of(SHOP, None, status="unknown"), "shop: no plan was found"),
    ],
)
def test_the_title_gives_the_verdict(plan, title):
    assert plots.plot_routes(SHOP, plan).get_title("left") == title


def test_a_result_does_not_lend_its_verdict_to_another_instance():
    dearer = SHOP.replace(vehicle_types=[{"id": "van", "capacity": 10, "fixed_cost": 1}])
    with pytest.raises(InputError, match="it costs 141, not 140"):
        plots.plot_routes(dearer, result_of(SHOP, ROUND, status="optimal"))


def test_faults_are_marked_on_the_map():
    ax = plots.plot_routes(SHOP, [["B", "A"], ["B", "nobody"]])
    assert points(ax, "Late") == [[30, 0]]
    assert points(ax, "Not visited") == [[0, 40]]
    assert points(ax, "Visited again")[0] == [30, 40]


def test_a_split_delivery_is_marked_and_each_route_carries_its_share():
    shop = Instance.from_arrays(
        coordinates=[(0, 0), (3, 4)], deliveries=[0, 15], capacity=10, split="any"
    )
    plan = [Route([1], deliveries=[10]), Route([1], deliveries=[5])]
    assert key(plots.plot_routes(shop, plan)) == ["Depot", "Split between routes"]
    assert plots.plot_load(shop, plan, route=2).get_title("left") == "Route 2: peak load 5 of 10"


def test_routes_that_must_share_a_colour_lie_apart():
    line = Instance.from_arrays(coordinates=[(x, 0) for x in range(12)], capacity=1)
    ax = plots.plot_routes(line, [[stop] for stop in (*range(2, 12), 1)])
    first, tenth, last = (drawn(ax, f"Route {n}")[0].get_color() for n in (1, 10, 11))
    assert first != last == tenth


def test_one_route_is_drawn_alone():
    ax = plots.plot_routes(SHOP, [["A"], ["B", "C"]], route=2, labels=False)
    assert (len(drawn(ax, "Route 1")), len(drawn(ax, "Route 2")), len(ax.texts)) == (0, 1, 0)


def test_without_coordinates_the_distances_give_the_picture_and_it_says_so():
    shop = Instance.from_arrays(distances=SHOP.distances, capacity=1)
    ax = plots.plot_routes(shop, [[1, 2, 3]])
    assert apart(points(ax, "Route 1")[:-1]) == pytest.approx(SHOP.distances)
    assert "laid out from their distances" in ax.get_xlabel()


@pytest.mark.parametrize(("size", "dimensions"), [(2, 1), (5, 1), (9, 2), (300, 2)])
def test_distances_in_a_plane_are_laid_out_exactly(size, dimensions):
    distances = apart(np.random.default_rng(size).random((size, dimensions)))
    assert apart(laid_out(distances)) == pytest.approx(distances, abs=1e-6)


def test_a_forbidden_leg_does_not_shape_the_layout():
    distances = apart([(0,), (1,), (2,)])
    distances[0, 2] = distances[2, 0] = 1e9
    assert apart(laid_out(distances))[0] == pytest.approx([0, 1, 2])


def test_degrees_keep_their_shape_across_the_date_line():
    places = [(179.9, 59.9), (-179.9, 60.1)]
    ax = plots.plot_routes(
        Instance.from_arrays(coordinates=places, capacity=1, geographic=True), [[1]]
    )
    assert ax.get_aspect() == pytest.approx(1 / math.cos(math.radians(60)))
    assert points(ax, "Route 1")[1] == pytest.approx([180.1, 60.1])


def test_the_schedule_sets_each_service_against_its_window():
    ax = plots.plot_schedule(SHOP, ROUND)
    windows, services = (
        [tuple(bar.get_extents().intervalx) for bar in drawn(ax, name)[0].get_paths()]
        for name in ("Window", "Service")
    )
    assert windows[1:3] == [(480, 510), (600, 660)]
    assert services == [(510, 520), (600, 605)]
    assert [text.get_text() for text in ax.get_yticklabels()][1:4] == ["A", "B", "C"]
    assert "09:00" in [text.get_text() for text in ax.get_xticklabels()]
    assert key(ax) == ["Window", "Driving", "Waiting", "Service"]


def test_the_schedule_marks_a_late_stop():
    # B is served from 10:00 to 10:05, and A is 40 minutes from it.
    assert points(plots.plot_schedule(SHOP, [["B", "A", "C"]]), "Late") == [[645, 2]]


def test_the_load_tells_deliveries_from_pickups_and_shows_an_excess():
    small = SHOP.replace(vehicle_types=[{"capacity": 6}])
    ax = plots.plot_load(small, ROUND)
    tops = {name: drawn(ax, name)[0].get_data() for name in key(ax)[:-1]}
    assert tops["To deliver"].values.tolist() == [8, 3, 0, 0]
    assert tops["Picked up"].values.tolist() == [8, 4, 1, 5]
    assert tops["Over capacity"].baseline.tolist() == [6, 4, 1, 5]


def test_the_history_runs_to_the_end_of_the_solve_from_a_result_or_its_file(tmp_path):
    result = result_of(SHOP, ROUND)
    vrpopt.write_solution(SHOP, result, tmp_path / "plan.json")
    for source in (result, tmp_path / "plan.json"):
        ax = plots.plot_history(source)
        assert points(ax, "Best plan") == [[0.5, 150], [1, 140], [2, 140]]
        assert points(ax, "Lower bound")[1:] == [[1, 112], [2, 126]]


def test_the_history_of_a_gap_report_shows_the_given_plan():
    report = vrpopt.GapReport(objective=200, vehicles=2, best=result_of(SHOP, ROUND))
    assert key(plots.plot_history(report))[-1] == "Your plan 200"


def test_the_history_of_an_infeasible_instance_says_so():
    assert "infeasible" in plots.plot_history(result_of(SHOP, None)).get_title("left")


@pytest.mark.slow
def test_ids_give_way_when_there_are_too_many():
    ids = [f"c{at}" for at in range(1000)]
    plan = [ids[first::60] for first in range(60)]
    assert len(plots.plot_routes(named(ids), plan).texts) == 60
    rows = plots.plot_schedule(named(ids), plan).get_yticklabels()
    assert [text.get_text() for text in rows] == [f"Route {n}" for n in range(1, 61)]


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: plots.plot_routes(SHOP, ROUND, route=2), "no route 2: the plan has 1 route"),
        (lambda: plots.plot_routes(SHOP, ROUND, route=0), "1 or more"),
        (lambda: plots.plot_routes(SHOP, ROUND, ax=Figure()), "2D matplotlib Axes"),
        (lambda: plots.plot_routes(ROUND, SHOP), "expected an Instance"),
        (lambda: plots.plot_schedule(SHOP, result_of(SHOP, None)), "there is no plan"),
        (lambda: plots.plot_floor(SHOP, ROUND), "has no items"),
        (lambda: plots.plot_boxes(vrpopt.read("2l-cvrp-small"), None), "no heights"),
        (lambda: plots.plot_history(ROUND), "only with the result of a solve"),
    ],
)
def test_what_cannot_be_drawn_is_refused(call, message):
    with pytest.raises(InputError, match=message):
        call()
