"""Instances with items: the 2L and 3L files, Krebs's format, JSON and the loading options."""

from dataclasses import replace

import pytest

import vrpopt
from tests.formats.files import ITEM_SAMPLES, SAMPLES, sample
from vrpopt import Customer, Hold, InputError, Item, Loading, VehicleType

GENDREAU = Loading(lifo="standard", rotation="upright", stability="area", fragility=True)
UNIT_SQUARES = ("4    3", "1 1"), ("5    4    3    1", "1 1 1 1"), ("6    2", "1 1")


def test_a_2l_file_gives_the_length_first_and_is_sequential_without_rotation():
    instance = vrpopt.read(SAMPLES / "2l.txt")
    assert instance.customers[1] == Customer(2, 3, 4, delivery=5, items=[Item(5, 4), Item(3, 1)])
    assert instance.vehicle_types == (VehicleType(capacity=10, count=2, hold=Hold(12, 5)),)
    assert (instance.loading.lifo, instance.loading.rotation) == ("standard", "none")
    assert (instance.name, instance.distances[0, 3], instance.exact_fleet) == ("2l", 4.5, False)


def test_a_3l_file_gives_the_height_first_and_has_gendreaus_rules():
    instance = vrpopt.read(SAMPLES / "3l.txt")
    assert instance.customers[0].items == (Item(4, 3, 2, fragile=True),)
    assert (instance.vehicle_types[0].hold, instance.loading) == (Hold(12, 5, 4), GENDREAU)


def test_rows_may_come_in_any_order(parse):
    row = "    1   1    4    3\n"
    assert parse(sample("2l.txt", (row, "")) + row) == parse(sample("2l.txt"))


def test_unit_squares_that_always_fit_leave_a_plain_cvrp(parse):
    text = sample("2l.txt", *UNIT_SQUARES)
    instance = parse(text)
    assert (instance.loading, instance.vehicle_types[0].hold) == (None, None)
    assert "unit squares" in instance.notes[0]
    assert parse(text, lifo="none", rotation="upright") == instance
    with pytest.raises(InputError, match="lifo must be one of"):
        parse(text, lifo="sequential")


def test_unit_squares_that_could_fill_the_floor_are_kept(parse):
    assert parse(sample("2l.txt", *UNIT_SQUARES, ("12     5", "3 1"))).loading is not None


def test_krebs_has_windows_and_says_what_is_not_modelled():
    instance, plain = vrpopt.read(SAMPLES / "krebs.txt"), vrpopt.read(SAMPLES / "3l.txt")
    assert instance.customers == tuple(
        replace(customer, service_time=2, time_window=window)
        for customer, window in zip(plain.customers, [(5, 20), (0, 30), (0, 40)], strict=True)
    )
    assert (instance.vehicle_types, instance.loading) == (plain.vehicle_types, GENDREAU)
    assert (instance.name, instance.depot.time_window) == ("corner", (0, 90))
    assert "axle weights and load-bearing strengths are not modelled" in instance.notes[0]


def test_krebs_windows_that_are_switched_off_are_noted(parse):
    instance = parse(sample("krebs.txt", ("TimeWindows          1", "TimeWindows 0")))
    assert {place.time_window for place in (instance.depot, *instance.customers)} == {None}
    assert "time windows are not in force" in instance.notes[1]


def test_version_1_instances_with_items_open_for_ever():
    lying = Item(2, 3, 6, orientations=["hwl", "whl"])
    assert vrpopt.read(SAMPLES / "items-v1.json") == vrpopt.Instance(
        vrpopt.Depot("D", 0, 0),
        [
            Customer("A", 3, 0, delivery=5, items=[Item(4, 3, 2, fragile=True)]),
            Customer("B", 3, 4, delivery=1, items=[lying]),
            Customer("C", 0, 4, pickup=2),
        ],
        [VehicleType("van", capacity=10, hold=Hold(10, 5, 4))],
        name="shop",
        loading=Loading(lifo="contact", rotation="none", fragility=False, support=0.5),
        notes=["a sample"],
    )


@pytest.mark.parametrize("name", ITEM_SAMPLES)
def test_json_keeps_the_items_and_vrplib_refuses_them(tmp_path, name):
    instance = vrpopt.read(SAMPLES / name)
    vrpopt.write(instance, tmp_path / "out.json")
    assert vrpopt.read(tmp_path / "out.json") == instance
    with pytest.raises(InputError, match=r"cannot hold .*items"):
        vrpopt.write(instance, tmp_path / "out.vrp")


@pytest.mark.parametrize(
    "option",
    [
        {"lifo": "strict"},
        {"rotation": "any"},
        {"stability": "gravity"},
        {"fragility": False},
        {"support": 1},
    ],
    ids=str,
)
def test_a_loading_option_changes_one_rule_and_needs_items(option):
    assert vrpopt.read(SAMPLES / "3l.txt", **option).loading == replace(GENDREAU, **option)
    with pytest.raises(InputError, match=rf"corner\.vrp: {next(iter(option))} is a rule for items"):
        vrpopt.read(SAMPLES / "corner.vrp", **option)


def test_support_needs_the_area_rule():
    with pytest.raises(InputError, match='"area", not "gravity"'):
        vrpopt.read(SAMPLES / "3l.txt", stability="gravity", support=0.5)


@pytest.mark.parametrize(
    ("name", "old", "new", "message"),
    [
        ("2l.txt", "4 --- number", "5 --- number", "line 5: .*is 5, but the file lists 4"),
        ("2l.txt", "3 --- number", "4 --- number", "line 12: expected 5 rows"),
        ("2l.txt", "number of vehicles", "route length", "line 4: expected no other numbers"),
        ("2l.txt", "    2 --- number of vehicles\n", "", "line 5: .*number of vehicles"),
        ("2l.txt", "height - width", "width - height", 'line 6: expected the title "Capacity - h'),
        ("krebs.txt", "DEMANDS PER CUSTOMER", "", 'line 35: found no line "DEMANDS PER'),
        ("2l.txt", "3    1\n", "3\n", "line 16: .*6 numbers, but found 5"),
        ("2l.txt", "6    2", "6.5  2", "line 17: an item's length must be a whole number"),
        ("2l.txt", "    3   1", "    2   1", "line 17: node 2 is repeated from line 16"),
        ("2l.txt", "    3   1", "    7   1", "line 17: expected a node from 0 to 3"),
        ("2l.txt", "    0   0\n", "0 1 2 2\n", "node 0 is the depot"),
        ("3l.txt", "4  1", "4  2", "line 15: fragility must be 0 or 1"),
        ("3l.txt", "5    12", "5", "line 7: expected 4 numbers"),
        ("krebs.txt", "Wheelbase", "Max_Route_Length", 'line 13: .*found "Max_Route_Length"'),
        ("krebs.txt", "Wheelbase", "Mass_Capacity", "line 13: .*repeated from line 9"),
        ("krebs.txt", "CargoSpace_Width     5\n", "", 'line 8: .*"CargoSpace_Width"'),
        ("krebs.txt", "x  y", "y  x", "line 19: expected the columns i, x, y"),
        ("krebs.txt", "3  4  2 ", "3  4  5 ", "line 22: Demand counts 5 items, .* lists 2"),
        ("krebs.txt", "5          20", "25         20", "line 21: .*closes at 20"),
        ("krebs.txt", "Bt3   6", "Bt1   6", 'line 29: the type "Bt1" is repeated'),
        ("krebs.txt", "Bt3 1", "Bt4 1", 'line 35: .*no type "Bt4"'),
        ("krebs.txt", "Bt3 1", "Bt3", "line 35: .*pairs of a type and its quantity"),
        ("krebs.txt", "Bt3 1", "Bt3 1e12", "line 3: Number_of_Items is 4"),
        ("items-v1.json", '"fragile"', '"fragil"', 'line 4: customer "A", item 0: .*"fragile"'),
        ("items-v1.json", '"hwl"', '"up"', 'line 6: customer "B", item 0: .*one of lwh'),
        ("items-v1.json", '"length": 10, ', "", 'line 10: .*hold has no "length"'),
        ("items-v1.json", '"contact"', '"fifo"', "line 11: lifo must be one of"),
    ],
    ids=lambda value: value[:30],
)
def test_errors_name_file_line_and_cause(parse, name, old, new, message):
    with pytest.raises(InputError, match=rf"input\.dat.*{message}"):
        parse(sample(name, (old, new)))
