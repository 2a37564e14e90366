import csv

import pytest

import vrpopt
from tests.formats.files import SAMPLES, sample
from vrpopt import InputError, Route, Solution

CORNER = vrpopt.read(SAMPLES / "corner.vrp")


def test_sol_files_number_customers_by_position(tmp_path):
    plan = vrpopt.read_solution(CORNER, SAMPLES / "corner.sol")
    assert plan == Solution([[2, 3], [4]], stated_cost=20)
    vrpopt.write_solution(CORNER, [[2, 3], [4]], tmp_path / "out.sol")
    assert (tmp_path / "out.sol").read_text() == sample("corner.sol")


@pytest.mark.parametrize(
    "text", ["[[2, 3], [4]]", '[{"stops": [2, 3]}, [4]]', "route 1 : 1 2\nROUTE #2:\t3\nTime 0.4"]
)
def test_other_spellings_of_a_plan(saved, text):
    assert vrpopt.read_solution(CORNER, saved(text)) == Solution([[2, 3], [4]])


def test_version_1_results_open_for_ever():
    instance = vrpopt.read(SAMPLES / "instance-v1.json")
    plan = vrpopt.read_solution(instance, SAMPLES / "result-v1.json")
    route = Route(["007", 8], "van", deliveries=[5, 1.5], pickups=[2, 0])
    assert plan == Solution([route], stated_cost=50 + 2 * 12 + 0.5 * 26)
    assert vrpopt.check(instance, plan).feasible


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("Route #1: 1 4", "line 1: there is no customer 4"),
        ("Route #1: 1\n2 3", "line 2: expected"),
        ("Route #1: 1\nRoute #1: 2", "line 2: route .* is repeated"),
        ("Route #1: 1\nCost nan", "line 2: expected a number"),
        ("Cost 20", "found no plan"),
        ("[2, 3]", "must be a list"),
        ('[\n{"stops": [2], "vehicle": 1}]', 'line 2: .*unknown key "vehicle"'),
        ('{"status": "infeasible", "routes": []}', "found no plan"),
        ('{"version": 2, "routes": [[2]]}', "version 2"),
    ],
)
def test_errors_name_file_line_and_cause(saved, text, message):
    with pytest.raises(InputError, match=rf"input\.dat.*{message}"):
        vrpopt.read_solution(CORNER, saved(text))


@pytest.mark.parametrize(
    ("name", "plan", "lost"),
    [
        ("golden.txt", [Route([1, 2], 2)], "vehicle type"),
        ("split.sd", [Route([1], deliveries=[10]), Route([1, 2], deliveries=[2, 7])], "amounts"),
    ],
)
def test_only_json_holds_types_and_amounts(tmp_path, name, plan, lost):
    instance = vrpopt.read(SAMPLES / name)
    with pytest.raises(InputError, match=lost):
        vrpopt.write_solution(instance, plan, tmp_path / "out.sol")
    vrpopt.write_solution(instance, plan, tmp_path / "out.json")
    assert vrpopt.read_solution(instance, tmp_path / "out.json") == Solution(plan)


def test_a_csv_file_is_the_route_sheet(tmp_path):
    vrpopt.write_solution(CORNER, [[2, 3], [4]], tmp_path / "out.csv")
    with open(tmp_path / "out.csv", encoding="utf-8-sig") as file:
        assert [row["id"] for row in csv.DictReader(file)] == list("1231141")


def test_the_instance_comes_first(tmp_path):
    with pytest.raises(InputError, match="expected an Instance"):
        vrpopt.read_solution(SAMPLES / "corner.sol", CORNER)
    with pytest.raises(InputError, match="expected an Instance"):
        vrpopt.write_solution([[2, 3], [4]], tmp_path / "out.sol", CORNER)
