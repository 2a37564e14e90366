"""Plans with placements: JSON, and Krebs's format."""

from dataclasses import replace

import pytest

import vrpopt
from tests.formats.files import SAMPLES, sample
from vrpopt import InputError, Placement, Route, Solution
from vrpopt.formats.solution_files import require_room_for_result

BOXES, SHOP = vrpopt.read(SAMPLES / "3l.txt"), vrpopt.read(SAMPLES / "items-v1.json")
TEXT = sample("krebs-plan.txt")


def placed(customer, item, *numbers):
    names = "x", "y", "z", "length", "width", "height"
    return Placement(customer=customer, item=item, **dict(zip(names, numbers, strict=False)))


STACKED = [
    placed(2, 1, 0, 0, 0, 4, 5, 2),
    placed(2, 0, 0, 0, 2, 4, 5, 2),
    placed(1, 0, 4, 1, 0, 4, 3, 2),
]
PLAN = Solution(
    [Route([1, 2], placements=STACKED), Route([3], placements=[placed(3, 0, 0, 0, 0, 6, 2, 3)])],
    stated_cost=20,
)


@pytest.mark.parametrize("name", ["3l.txt", "krebs.txt"])
def test_krebs_numbers_items_straight_through_and_gives_sizes_unrotated(name):
    instance = vrpopt.read(SAMPLES / name)
    assert vrpopt.read_solution(instance, SAMPLES / "krebs-plan.txt") == PLAN
    assert vrpopt.check(instance, PLAN).violations == ()


def test_items_that_are_numbered_otherwise_are_known_by_their_size(saved):
    text = sample(
        "krebs-plan.txt", ("2      3", "2 8"), ("2      2", "2 1"), ("\n1      1", "\n1 3")
    )
    assert vrpopt.check(BOXES, vrpopt.read_solution(BOXES, saved(text))).violations == ()


def test_a_direct_trip_may_come_without_its_items(saved):
    plan = vrpopt.read_solution(BOXES, saved(TEXT[: TEXT.rindex("CustId")]))
    assert plan.routes == (PLAN.routes[0], Route([3]))


def test_the_stated_distance_is_no_cost_where_vehicles_cost_money():
    hired = BOXES.replace(vehicle_types=[replace(BOXES.vehicle_types[0], fixed_cost=7)])
    report = vrpopt.check(hired, vrpopt.read_solution(hired, SAMPLES / "krebs-plan.txt"))
    assert (report.cost, report.violations) == (34, ())


@pytest.mark.parametrize("name", ["out.txt", "out.json"])
def test_a_written_plan_reads_back_the_same(tmp_path, name):
    vrpopt.write_solution(BOXES, PLAN, tmp_path / name)
    assert vrpopt.read_solution(BOXES, tmp_path / name).routes == PLAN.routes


def test_rectangles_and_routes_without_items_read_back_the_same(tmp_path):
    plan = Solution(
        [Route([1], placements=[placed(1, 0, 0, 0, 0, 4, 3)]), Route([2], placements=[])]
    )
    vrpopt.write_solution(BOXES, plan, tmp_path / "out.json")
    assert vrpopt.read_solution(BOXES, tmp_path / "out.json") == plan


def test_version_1_results_with_placements_open_for_ever():
    plan = vrpopt.read_solution(SHOP, SAMPLES / "items-result-v1.json")
    expected = placed("B", 0, 0, 0, 0, 6, 3, 2), placed("A", 0, 4, 0, 2, 4, 3, 2)
    assert plan.routes[0].placements == expected
    assert vrpopt.check(SHOP, plan).violations == ()


@pytest.mark.parametrize(
    ("plan", "name", "message"),
    [
        (PLAN, "out.sol", "cannot hold the placements"),
        ([[1, 2]], "out.txt", "route 1 has no placements"),
        ([Route([3], placements=[placed(3, 0, 0, 0, 0, 6, 3, 2)])], "out.txt", "on its side"),
        ([Route([3], placements=[placed(3, 1, 0, 0, 0, 6, 2, 3)])], "out.txt", "has no item 1"),
    ],
)
def test_a_format_refuses_what_it_would_lose(tmp_path, plan, name, message):
    with pytest.raises(InputError, match=message):
        vrpopt.write_solution(BOXES, plan, tmp_path / name)
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize(
    ("instance", "name", "message"),
    [
        (BOXES, "out.sol", "placements"),
        (SHOP, "out.txt", "on its side"),
        (vrpopt.read(SAMPLES / "2l.txt"), "out.txt", "3D items"),
    ],
)
def test_the_refusal_can_come_before_a_solve(tmp_path, instance, name, message):
    with pytest.raises(InputError, match=message):
        require_room_for_result(instance, tmp_path / name)


@pytest.mark.parametrize(
    ("name", "old", "new", "message"),
    [
        ("krebs-plan.txt", "Vehicles:  2", "Vehicles:  3", "line 3: .*is 3, but the file lists 2"),
        ("krebs-plan.txt", "1 2\n", "1\n", "line 11: No_of_Customers is 2"),
        ("krebs-plan.txt", "1 2\n", "1 4\n", "line 13: there is no customer 4"),
        ("krebs-plan.txt", "Items:        3", "Items:        4", "line 18: expected 4 rows"),
        ("krebs-plan.txt", "x y z", "z y x", "line 15: expected the columns"),
        ("krebs-plan.txt", "1       0 0 0", "2       0 0 0", "line 16: Rotated must be 0 or 1"),
        ("krebs-plan.txt", "4 1 0 4", "4.5 1 0 4", "line 18: .*x must be whole"),
        ("krebs-plan.txt", "4 1 0 4", "4 1 0 3", "line 18: .*no fragile item of 3 x 3 x 2"),
        ("krebs-plan.txt", "4 1 0 4", "4 1 4", "line 18: expected 13 columns"),
        ("items-result-v1.json", '"x": 4', '"x": 4.5', "line 7: .*x must be whole"),
        ("items-result-v1.json", '"item": 0, ', "", 'line 6: a placement has no "item"'),
    ],
    ids=lambda value: value[:30],
)
def test_errors_name_file_line_and_cause(saved, name, old, new, message):
    with pytest.raises(InputError, match=rf"input\.dat {message}"):
        vrpopt.read_solution(BOXES, saved(sample(name, (old, new))))
