"""Vehicles, items and matrices."""

import pytest

import vrpopt
from tests.formats.spreadsheets.made import DISTANCES, FLEET, ITEMS, MATRIX, OPTIONS, ORDERS
from vrpopt import Hold, InputError, Item, VehicleType

UNPLACED = "id,demand\nA,1\ndepot,\nB,1\n"
ROADS = [[0, 5, 7], [6, 0, 2], [8, 3, 0]]  # the depot, A and B


def test_a_fleet_and_items(tables):
    instance = tables(ORDERS, fleet=FLEET, items=ITEMS, speed=30, vehicles=2, lifo="none")
    assert instance.vehicle_types == (
        VehicleType("van", count=2, capacity=10, fixed_cost=40.5, hold=Hold(20, 10, 8)),
        VehicleType("truck", count=1, capacity=25, fixed_cost=70, hold=Hold(40, 20, 10)),
    )
    assert [customer.items for customer in instance.customers] == [
        (Item(4, 3, 2), Item(4, 3, 2)),
        (Item(2, 2, 2),),
        (Item(5, 5, 1, fragile=True),),
    ]
    assert (instance.max_vehicles, instance.loading.lifo) == (2, "none")


def test_costs_and_limits_by_the_hour_become_minutes(tables):
    fleet = "vehicle,payload,count,cost per hour,cost/km,max hours,max stops\nvan,9,,30,0.5,8,4\n"
    (van,) = tables(ORDERS, fleet=fleet, speed=30).vehicle_types
    assert van == VehicleType(
        "van", capacity=9, time_cost=0.5, distance_cost=0.5, max_duration=480, max_stops=4
    )


def test_without_counts_a_row_is_one_vehicle_unless_it_is_called_a_type(tables):
    rows = ",capacity\nV1,9\nV2,20\nV3,9\n"
    for heading, counts in [
        ("vehicle", {"V1": 2, "V2": 1}),
        ("vehicle type", {"V1": None, "V2": None, "V3": None}),
    ]:
        instance = tables(ORDERS, fleet=heading + rows, speed=30)
        assert {kind.id: kind.count for kind in instance.vehicle_types} == counts
        assert any("recognised as count" in note for note in instance.notes)


def test_a_fleet_table_serves_any_instance(tmp_path):
    (tmp_path / "vans.csv").write_text("name;capacity;count\nvan;7000,5;4\n")
    instance = vrpopt.read("E022", fleet=tmp_path / "vans.csv")
    assert instance.vehicle_types == (VehicleType("van", capacity=7000.5, count=4),)


def test_items_give_the_deliveries_that_customers_lack(tables):
    items = "customer,l,w,qty,weight,orientations\nA,2,3,2,1.5,lw wl\nA,1,1,,4,\n"
    (customer,) = tables("id,x,y\nD,0,0\nA,3,4\n", fleet=FLEET, items=items).customers
    assert customer.delivery == 7
    assert customer.items == (*[Item(2, 3, orientations=("lw", "wl"))] * 2, Item(1, 1))


@pytest.mark.parametrize(
    "text",
    [
        ",depot,A,B\ndepot,0,5,7\nA,6,0,2\nB,8,3,0\n",
        "Roads\n\nfrom/to;B;depot;A;Z\nA;2;6;-;1\nZ;1;1;1;0\nB;;8,0;3;1\ndepot;7;0;5;1\n",
        '"depot","A","B"\n"depot",0,5,7\n"A",6,0,2\n"B",8,3,0\n',
        ",,,,\n,,depot,A,B\n,depot,0,5,7\n,A,6,0,2\n,B,8,3,0\n",
        ",DEPOT,a,b\nDepot,0,5,7\nA,6,0,2\nB,8,3,0\n",
        "B,depot,A\n0,8,3\n7,0,5\n2,6,0\n",
        "0,6,2\n5,0,7\n3,8,0\n",
        "Roads\n999\t6\t2\n5\t999\t7\n3\t8\t999\n",
        "from,to,km\ndepot,A,5\ndepot,B,7\nA,depot,6\nA,B,2\nB,depot,8\nB,A,3\nB,B,0\n",
    ],
)
def test_layouts_of_a_matrix(tables, text):
    assert tables(UNPLACED, distances=text, capacity=9).distances.tolist() == ROADS


@pytest.mark.parametrize(
    "text",
    [
        ",depot,A,B\ndepot,0,5,7\nA,,0,2\nB,,,0\n",
        "0\n5,0\n2,7,0\n",
        "origin,destination,distance\ndepot,A,5\nB,depot,7\nA,B,2\n",
    ],
)
def test_half_a_matrix_is_mirrored_with_a_note(tables, text):
    instance = tables(UNPLACED, distances=text, capacity=9)
    assert instance.distances.tolist() == [[0, 5, 7], [5, 0, 2], [7, 2, 0]]
    assert any("the same in both" in note for note in instance.notes)


@pytest.mark.parametrize("text", ["0,1,2\n1,0,1\n2,1,0\n", "0,0,1,2\n0,0,1,2\n1,1,0,1\n2,2,1,0\n"])
def test_distances_that_equal_the_ids_are_not_taken_for_them(tables, text):
    instance = tables("id,demand\n0,0\n1,1\n2,1\n", distances=text, capacity=9)
    assert instance.distances.tolist() == [[0, 1, 2], [1, 0, 1], [2, 1, 0]]


def test_durations(tables):
    seconds = DISTANCES.replace(",depot", "seconds,depot", 1)
    instance = tables(ORDERS, distances=DISTANCES, durations=seconds, capacity=9)
    assert instance.distances.tolist() == MATRIX
    assert instance.durations[0].tolist() == pytest.approx([0, 5 / 60, 10.5 / 60, 12 / 60])
    assert tables(ORDERS, distances=DISTANCES, **OPTIONS).durations[1, 0] == 12
    legs = "from,to,km,minutes\ndepot,A,5,50\ndepot,B,7,70\nA,B,2,20\n"
    assert tables(UNPLACED, distances=legs, capacity=9).durations[0].tolist() == [0, 50, 70]
    assert tables(UNPLACED, durations=legs, capacity=9).distances[0].tolist() == [0, 50, 70]


@pytest.mark.parametrize(
    ("name", "text", "message"),
    [
        ("fleet", FLEET.replace("capacity", "Last"), "fleet.csv line 1: .* as capacity"),
        ("fleet", FLEET.replace("van,2", "van,1.5"), "fleet.csv line 2: .* whole number"),
        ("fleet", FLEET.replace("truck", "van"), 'line 3: .*"van" is repeated from line 2'),
        ("fleet", "type,capacity\nvan,9\n", 'vehicle type "van" has no hold'),
        ("fleet", FLEET.replace("width", "width (m)").replace("length", "length (cm)"), "is in m,"),
        ("items", ITEMS.replace("007", "7"), 'items.csv line 2: .* "7". Is "007" meant'),
        ("items", ITEMS.replace("4,3", "4.5,3"), "line 2: .* whole number .* not 4.5"),
        ("items", ITEMS.replace("5,5,1", "5,5,"), 'line 3: in column "height"'),
        ("items", ITEMS.replace("yes", "maybe"), 'line 3: .* yes or no, but found "maybe"'),
        ("items", ITEMS.replace("2,no", "1e12,no"), "line 2: there are 1,000,000,000,000 items"),
        ("distances", DISTANCES.replace(",007,", ",7,"), 'no column for "007". Is "7" meant'),
        ("distances", DISTANCES.replace("C,13,17,22,0\n", ""), 'no row for "C"'),
        (
            "distances",
            DISTANCES.replace(",16", ",-16"),
            'line 3: .* from "007" to "C", .* negative',
        ),
        ("distances", DISTANCES.replace(",16", ","), 'no value for the leg from "007" to "C"'),
        ("distances", DISTANCES.replace("17,", ""), "line 5: expected 5 cells, but found 4"),
        ("distances", DISTANCES.replace("10.5", "10,5"), "line 2: expected 5 cells, but found 6"),
        ("distances", DISTANCES + "C,1,1,1,0\n", 'line 6: "C" is repeated from line 5'),
        ("distances", "depot,007,Café Nord,C\n" + "0,1,1,1\n" * 4, "line 3: the diagonal has"),
        ("distances", "0,1,2\n1,0,1\n2,1,0\n", "found only 3 rows"),
        ("distances", "from,to,km\nC,007,1\nC,007,2\n", "line 3: .* was given before"),
        ("durations", DISTANCES, "a speed or a matrix of durations, not both"),
    ],
)
def test_faults_are_named(tables, name, text, message):
    with pytest.raises(InputError, match=message):
        tables(ORDERS, **{"fleet": FLEET, "items": ITEMS, "speed": 30, name: text})


def test_units_must_agree_between_tables(tables):
    with pytest.raises(InputError, match=r"is in tonnes, but .* is in kg"):
        tables(ORDERS.replace("demand", "Weight (kg)"), fleet="capacity (t)\n3\n", speed=30)
    with pytest.raises(InputError, match=r'line 2: "3 t" is in tonnes, but "5kg" is in kg'):
        tables(ORDERS.replace(",5,", ",5kg,"), fleet="capacity\n3 t\n", speed=30)
    with pytest.raises(InputError, match=r"is in km, but .* is in miles"):
        tables(ORDERS.replace("x,y", "lon,lat"), fleet="capacity,cost per mile\n9,2\n")


def test_one_capacity_cannot_serve_a_mixed_fleet(tables):
    with pytest.raises(InputError, match="capacity is for one vehicle type"):
        tables(ORDERS, fleet=FLEET, **OPTIONS)
