import numpy as np
import pytest
import vrplib

import vrpopt
from tests.formats.files import sample
from vrpopt import InputError, VehicleType


def corner(*swaps, header="", section=""):
    additions = [("EDGE_WEIGHT_TYPE", f"{header}\nEDGE_WEIGHT_TYPE")] if header else []
    additions += [("DEPOT_SECTION", f"{section}\nDEPOT_SECTION")] if section else []
    return sample("corner.vrp", *swaps, *additions)


def test_depot_3_shuffled_rows_an_extra_header_and_a_one_line_matrix(parse):
    instance = parse(
        "NAME : moved\nAUTHOR : A. Planner\nTYPE : CVRP\nDIMENSION : 4\nCAPACITY : 10\n"
        "EDGE_WEIGHT_TYPE : EXPLICIT\nEDGE_WEIGHT_FORMAT : FULL_MATRIX\nEDGE_WEIGHT_SECTION\n"
        "0 4 3 5 4 0 5 3 3 5 0 4 5 3 4 0\n"
        "DEMAND_SECTION\n4 6\n1 4\n3 0\n2 5\nDEPOT_SECTION\n3\n-1\nEOF\n"
    )
    assert instance.ids == (3, 1, 2, 4)
    assert [customer.delivery for customer in instance.customers] == [4, 5, 6]
    assert np.array_equal(instance.distances, parse(corner()).distances)
    report = vrpopt.check(instance, [[1, 2], [4]])
    assert (report.feasible, report.cost) == (True, 3 + 4 + 5 + 2 * 4)


def test_the_fleet_is_free_without_a_vehicles_line(parse):
    assert parse(corner(("corner", "A-n4-k2"))).fleet_size is None
    assert parse(corner(header="VEHICLES : 2")).fleet_size == 2


@pytest.mark.parametrize(
    ("kind", "point", "expected"),
    [
        ("EUC_2D", "2.5 0", 3),
        ("EXACT_2D", "1.9 0", 1.9),
        ("CEIL_2D", "1 1", 2),
        ("CEIL_2D", "3 4", 5),
        ("FLOOR_2D", "2 2", 2),
        ("FLOOR_2D\nSCALE : 10", "2 2", 2.8),
        ("EUC_2D\nSCALE : 100", "2 2", 2.83),
        ("MAN_2D", "3 -4.5", 8),
        ("MAX_2D", "3 -4.4", 4),
        ("EUC_3D", "2 3 6", 7),
        ("MAN_3D", "2 3 6", 11),
        ("MAX_3D", "2 3 6", 6),
        ("ATT", "10 0", 4),  # the square root of 10, rounded up
        ("GEO", "0 1.30", 167),  # 1.5 degrees of the equator: 166.99 km
        ("GEO", "-1.30 0", 167),
    ],
)
def test_weight_types(parse, kind, point, expected):
    origin = " 0" * len(point.split())
    instance = parse(
        f"TYPE : TSP\nDIMENSION : 2\nEDGE_WEIGHT_TYPE : {kind}\n"
        f"NODE_COORD_SECTION\n1{origin}\n2 {point}\n"
    )
    assert instance.distances.tolist() == [[0, expected], [expected, 0]]
    assert instance.fleet_size == 1


def explicit(layout, numbers, size=4):
    return (
        f"TYPE: ATSP\nDIMENSION: {size}\nEDGE_WEIGHT_TYPE: EXPLICIT\nEDGE_WEIGHT_FORMAT: {layout}\n"
        f"EDGE_WEIGHT_SECTION\n{numbers}\nEOF"
    )


@pytest.mark.parametrize(
    ("layout", "numbers"),
    [
        ("FULL_MATRIX", "0 1 2 3 1 0\n4 5 2 4 0 6 3 5 6 0"),
        ("UPPER_ROW", "1 2 3\n4 5\n6"),
        ("LOWER_ROW", "1\n2 4\n3 5 6"),
        ("UPPER_DIAG_ROW", "0 1 2 3\n0 4 5\n0 6\n0"),
        ("LOWER_DIAG_ROW", "0\n1 0\n2 4 0\n3 5 6 0"),
        ("UPPER_COL", "1\n2 4\n3 5 6"),
        ("LOWER_COL", "1 2 3\n4 5\n6"),
        ("UPPER_DIAG_COL", "0\n1 0\n2 4 0\n3 5 6 0"),
        ("LOWER_DIAG_COL", "0 1 2 3\n0 4 5\n0 6\n0"),
    ],
)
def test_matrix_layouts(parse, layout, numbers):
    expected = [[0, 1, 2, 3], [1, 0, 4, 5], [2, 4, 0, 6], [3, 5, 6, 0]]
    assert parse(explicit(layout, numbers)).distances.tolist() == expected


def test_an_asymmetric_matrix_keeps_its_direction_and_ignores_its_diagonal(parse):
    instance = parse(explicit("FULL_MATRIX", "9999 1\n7 -1", size=2))
    assert instance.distances.tolist() == [[0, 1], [7, 0]]


def test_windows_service_and_pickups(parse):
    sections = "TIME_WINDOW_SECTION\n1 0 99\n2 5 9\n3 0 50\n4 0 50\n"
    sections += "BACKHAUL_SECTION\n1 0\n2 7\n3 0\n4 0"
    instance = parse(corner(header="SERVICE_TIME : 2", section=sections))
    assert instance.depot.time_window == (0, 99)
    assert instance.customers[0] == vrpopt.Customer(
        2, 3, 0, delivery=4, pickup=7, service_time=2, time_window=(5, 9)
    )


def test_lkh_rows_give_the_pickup_before_the_delivery(parse):
    rows = "".join(f"{node} 0 0 10000000 2 {node - 1} {2 * node - 2}\n" for node in range(1, 5))
    demands = ("DEMAND_SECTION\n1 0\n2 4\n3 5\n4 6\n", f"PICKUP_AND_DELIVERY_SECTION\n{rows}")
    instance = parse(corner(("CVRP", "VRPSPD"), demands, header="DISTANCE : 30"))
    assert instance.customers[0] == vrpopt.Customer(2, 3, 0, delivery=2, pickup=1, service_time=2)
    assert instance.vehicle_types[0].max_duration == 30
    with pytest.raises(InputError, match="paired pickup and delivery"):
        parse(corner(demands))


def test_a_fleet_by_vehicle_and_by_kind(parse):
    expected = (
        VehicleType(1, capacity=5, count=2, fixed_cost=1, max_distance=30),
        VehicleType(2, capacity=9, count=1, fixed_cost=4, max_distance=30),
    )
    by_vehicle = corner(
        ("CAPACITY : 10", "VEHICLES : 3\nVEHICLES_MAX_DISTANCE : 30"),
        section="CAPACITY_SECTION\n3 5\n1 5\n2 9\nVEHICLES_FIXED_COST_SECTION\n1 1\n2 4\n3 1",
    )
    by_kind = corner(
        ("CAPACITY : 10", "VEHICLE_KINDS : 2\nDISTANCE : 30"),
        section="CAPACITIES\n5 9\nFIXED_COSTS\n1 4\nNUMBER_OF_VEHICLES\n2 1",
    )
    assert parse(by_vehicle).vehicle_types == parse(by_kind).vehicle_types == expected


@pytest.mark.parametrize(
    "header", ["BEST_KNOWN_COST : 20", "COMMENT : again", "Created by: me", "SEED : 4"]
)
def test_harmless_headers(parse, header):
    assert parse(corner(header=header)) == parse(corner())


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (corner(("1\n-1", "1\n2\n-1")), "line 19: several depots"),
        (corner(("1\n-1", "9\n-1")), "line 18: the depot 9 is not among"),
        (corner(("1\n-1", "2\n-1")), "line 14: node 2 is the depot, so its delivery must be 0"),
        (corner(section="PRIZE_SECTION\n1 0"), "line 17: PRIZE_SECTION is not supported"),
        (corner(section="RELEASE_TIME_SECTION\n1 0"), "RELEASE_TIME_SECTION is not supported"),
        (corner(header="VEHICLES_MAX_RELOADS : 2"), "line 6: VEHICLES_MAX_RELOADS is not"),
        (corner(section="SKILL_SECTION\ncold 2"), "SKILL_SECTION is not supported"),
        (corner(header="DISTANCE_BOUND : 9"), "DISTANCE_BOUND is not supported"),
        (corner(header="VEHICELS : 2"), "Did you mean VEHICLES?"),
        (corner(header="CAPACITY : 12"), "line 6: CAPACITY appears twice"),
        (corner(("CVRP", "OVRP")), "line 3: TYPE OVRP is not supported"),
        (corner(("CVRP", "VRPB")), "line 3: TYPE VRPB is not supported"),
        (corner(("CVRP", "VRPTW")), "needs a TIME_WINDOW_SECTION"),
        (corner(("EUC_2D", "XRAY1")), "line 6: EDGE_WEIGHT_TYPE XRAY1 is not supported"),
        (corner(("CAPACITY : 10\n", "")), "CAPACITY is missing"),
        (corner((": 10", ": 0")), "line 5: .*capacity must be above zero"),
        (corner(("3 5", "2 5")), "line 15: node 2 is repeated from line 14"),
        (corner(("3 5", "7 5")), "line 15: node 7 is not among"),
        (corner(("3 5\n", "")), "line 15: expected 4 rows of DEMAND_SECTION, but found 3"),
        (corner(("3 5", "3 -5")), "line 15: customer 3: delivery must not be negative"),
        (corner(("3 5", "3 NaN")), 'line 15: expected a number, but found "NaN"'),
        (corner(("3 5", "3 5,500")), 'line 15: "5,500" could be 5.500 or 5500'),
        (corner(("3 5", "3 1,005.5")), "line 15: .*no thousands marks"),
        (corner(("3 5", "3 5 1")), "line 15: expected 2 numbers"),
        (corner(("3 3 4", "3 1e999 4")), "line 10: customer 3: x must be finite"),
        (corner(("DEPOT_SECTION\n1\n-1\nEOF\n", "")), "line 16: .*cut short"),
        (corner() + corner(), "line 21: the file goes on after EOF"),
        (explicit("UPPER_ROW", "1 2 3\n4 5\n6 7"), "line 8: .* has 6 numbers, but .* has 7"),
        (explicit("UPPER_ROW", "1 2 3\nNaN 5\n6"), 'line 7: expected a number, but found "NaN"'),
        (explicit("UPPER_ROW", "1 2 3\n4 1e999\n6"), "line 7: a distance must lie between"),
        (explicit("UPPER_ROW", "1 2 3\n-4 5\n6"), "line 7: a distance must lie between"),
    ],
    ids=lambda value: value[:40],
)
def test_errors_name_file_line_and_cause(parse, text, message):
    with pytest.raises(InputError, match=rf"input\.dat.*{message}"):
        parse(text)


def test_written_files_open_in_the_vrplib_package(tmp_path):
    instance, path = vrpopt.generate("vrpsdp", 5), tmp_path / "out.vrp"
    vrpopt.write(instance, path)
    theirs = vrplib.read_instance(path)
    assert list(theirs["depot"]) == [0]
    assert list(theirs["demand"][1:]) == [customer.delivery for customer in instance.customers]
    assert list(theirs["backhaul"][1:]) == [customer.pickup for customer in instance.customers]
    assert np.array_equal(np.round(theirs["edge_weight"]), instance.distances)
