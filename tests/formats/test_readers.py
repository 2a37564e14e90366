"""The smaller formats, and what holds for every reader."""

import math

import pytest

import vrpopt
from tests.formats.files import SAMPLES, sample
from vrpopt import Customer, InputError, VehicleType


def test_solomon():
    instance = vrpopt.read(SAMPLES / "solomon.txt")
    assert (instance.name, instance.fleet_size) == ("windows", 2)
    assert instance.distances[0, 1] == 2.2
    expected = Customer(1, 1, 2, delivery=4.5, service_time=5, time_window=(10, 20))
    assert instance.customers[0] == expected


def test_golden_and_taillard():
    instance = vrpopt.read(SAMPLES / "golden.txt")
    assert instance.distances[0, 1] == pytest.approx(math.sqrt(2))
    assert instance.customers[1] == Customer(2, 3, 4, delivery=6, service_time=2)
    expected = VehicleType(
        2, capacity=12, count=2, fixed_cost=20, distance_cost=1.5, max_duration=40
    )
    assert instance.vehicle_types[1] == expected


def test_split_delivery():
    instance = vrpopt.read(SAMPLES / "split.sd")
    assert (instance.split, instance.fleet_size, instance.distances[0, 1]) == ("any", None, 1)
    assert instance.customers == (Customer(1, 1, 1, delivery=12), Customer(2, 3, 4, delivery=7))


def test_a_liu_shen_fleet_pays_for_time(saved):
    table = saved("vehicle_id,capacity,cost_a,cost_b\n0,5,50,10\n1,20,80,16\n,,,\n")
    instance = vrpopt.read(SAMPLES / "solomon.txt", fleet=table, fleet_costs="b")
    assert vrpopt.check(instance, [[1], [2]]).cost == pytest.approx(10 + 4.4 + 5 + 16 + 10 + 5)
    with pytest.raises(InputError, match=r"line 1: .*cost_c"):
        vrpopt.read(SAMPLES / "solomon.txt", fleet=table, fleet_costs="c")


def test_version_1_instances_open_for_ever():
    limits = {"max_distance": 200, "max_duration": 400, "max_stops": 8}
    costs = {"fixed_cost": 50, "distance_cost": 2, "time_cost": 0.5}
    assert vrpopt.read(SAMPLES / "instance-v1.json") == vrpopt.Instance(
        vrpopt.Depot("D", 0, 0, time_window=(0, 480)),
        [
            Customer("007", 3, 4, delivery=5, pickup=2, service_time=10, time_window=(20, 120)),
            Customer(8, 3, 0, delivery=1.5, time_window=(0, math.inf)),
        ],
        [
            VehicleType("van", count=3, capacity=10, **costs, **limits),
            VehicleType("bike", capacity=2),
        ],
        name="Café round",
        distances=[[0, 5, 3], [6, 0, 4], [3, 4, 0]],
        durations=[[0, 7, 4], [7, 0, 5], [4, 5, 0]],
        objective="vehicles-first",
        split="oversize",
        max_vehicles=1,
        exact_fleet=True,
        min_stops=2,
    )


def test_json_needs_only_ids_capacities_and_distances(parse):
    instance = parse(
        '{"depot": {"id": "D"}, "customers": [{"id": "}{"}], "vehicle_types": [{"capacity": 1}],'
        ' "distances": [[0, 1], [2, 0]]}'
    )
    assert vrpopt.check(instance, [["}{"]]).cost == 3


@pytest.mark.parametrize(
    ("name", "old", "new", "message"),
    [
        ("solomon.txt", "10       20", "30       20", "line 11: customer 1: time_window closes"),
        ("solomon.txt", "    2      3", "    1      3", "line 12: customer 1 is repeated"),
        ("solomon.txt", "50         5", "50", "line 12: expected 7 numbers"),
        ("solomon.txt", "    0      0", "    x      0", "line 10: expected a number"),
        ("golden.txt", "3 4 6\n", "", "line 6: .*cut short"),
        ("golden.txt", "3 4 6", "3 4 -6", "line 7: customer 2: delivery must not be negative"),
        ("split.sd", "12 7", "12", "line 3: expected 2 demands"),
        ("split.sd", "3 4", "3 4\n3 4", "line 6: expected 3 rows"),
        ("split.sd", "2 10", "orders", "line 1: no known instance format"),
        ("instance-v1.json", '"version": 1', '"version": 2', "version 2.*Upgrade"),
        ("instance-v1.json", "-instance", "-result", 'found "vrpopt-result"'),
        ("instance-v1.json", '"split"', '"splitt"', 'Did you mean "split"'),
        ("instance-v1.json", '"pickup"', '"pick_up"', 'line 4: .*unknown key "pick_up"'),
        ("instance-v1.json", '"pickup"', '"delivery"', 'line 4: the key "delivery" appears twice'),
        ("instance-v1.json", "1.5", "NaN", "line 6: customer 8: delivery must be finite"),
        ("instance-v1.json", "1.5", "9" * 400, "line 6: customer 8: delivery must be finite"),
        ("instance-v1.json", "1.5", "9" * 5000, "line 6: a number has far too many digits"),
        ("instance-v1.json", "1.5", "1,5", "line 6: invalid JSON"),
        ("instance-v1.json", '"id": 8', '"id": "007"', 'line 6: .*"007" is repeated from line 4'),
        ("instance-v1.json", ', "capacity": 2', "", 'line 10: .*has no "capacity"'),
    ],
    ids=lambda value: value[:30],
)
def test_errors_name_file_line_and_cause(parse, name, old, new, message):
    with pytest.raises(InputError, match=rf"input\.dat.*{message}"):
        parse(sample(name, (old, new)))


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b" \n", "is empty"),
        (b"\x1f\x8b\x08\x00\x00", "not a text file"),
        (b"// a comment\n;;;\n", "nothing but comments and empty rows"),
    ],
    ids=["empty", "compressed", "no rows"],
)
def test_unreadable_content(parse, content, message):
    with pytest.raises(InputError, match=message):
        parse(content)


def test_options_change_the_instance():
    rules = {"exact_fleet": True, "min_stops": 2, "objective": "cost", "split": "any"}
    instance = vrpopt.read("e022", customers=3, vehicles=2, rounding="floor", **rules)
    assert instance.ids == (1, 2, 3, 4)
    assert (instance.vehicle_types[0].count, instance.max_vehicles) == (2, None)
    assert instance.distances[0, 1] == 49  # from (145, 215) to (151, 264)
    assert {name: getattr(instance, name) for name in rules} == rules


def test_options_on_a_mixed_fleet_with_matrices():
    instance = vrpopt.read(SAMPLES / "instance-v1.json", customers=1, vehicles=2, exact_fleet=False)
    assert [kind.count for kind in instance.vehicle_types] == [3, None]
    assert (instance.max_vehicles, instance.exact_fleet) == (2, False)
    assert instance.distances.tolist() == [[0, 5], [6, 0]]
    assert instance.durations.tolist() == [[0, 7], [7, 0]]


@pytest.mark.parametrize(
    ("name", "options", "message"),
    [
        ("E022", {"customers": 22}, "only 21"),
        ("E022", {"vehicles": 0}, "vehicles must be"),
        ("E022", {"exact_fleet": True}, "needs a number of vehicles"),
        (SAMPLES / "instance-v1.json", {"rounding": "none"}, "sets its own"),
        ("E022", {"fleet_costs": "b"}, "give --fleet too"),
        ("E023", {}, "shipped instances are .*E022"),
        ("absent.vrp", {}, "no such file"),
        (SAMPLES, {}, "cannot read"),
    ],
)
def test_bad_requests(name, options, message):
    with pytest.raises(InputError, match=message):
        vrpopt.read(name, **options)


def test_a_file_comes_before_a_shipped_name(tmp_path, monkeypatch):
    (tmp_path / "E022").write_text(sample("corner.vrp"))
    monkeypatch.chdir(tmp_path)
    assert vrpopt.read("E022").name == "corner"


def test_prose_with_a_stray_quotation_mark_is_no_known_format(saved):
    with pytest.raises(InputError, match="no known instance format"):
        vrpopt.read(saved('About these files, "in short\nThey are, as a rule, "small" ones.\n'))
