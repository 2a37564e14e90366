import math

import pytest

import vrpopt
from tests.formats.spreadsheets.made import INSTANCE, OPTIONS, ORDERS, bare
from vrpopt import InputError

PLAIN = "id,x,y,demand\ndepot,0,0,\nA,3,4,5\nB,6,8,2\n"
KM_A_DEGREE = 6371.0088 * math.pi / 180


def with_window(opens, closes, headings="opens,closes"):
    return f"id,x,y,demand,{headings}\ndepot,0,0,,,\nA,3,4,5,{opens},{closes}\n"


def test_a_table_of_orders_is_an_instance(tables):
    instance = tables(ORDERS, **OPTIONS)
    assert bare(instance) == INSTANCE
    assert (instance.name, instance.durations[0, 1]) == ("orders", 10)  # 5 at 30 an hour


def test_the_notes_say_what_was_used_and_ignored(tables):
    text = "Name,Phone,X,Y,Crates,Colour\nHQ,1,0,0,0,red\nA,2,3,4,5,red\n"
    assert tables(text, capacity=9).notes == (
        'customers: used the columns "Name" as id, x, y, "Crates" as delivery',
        'customers: ignored the columns "Phone", "Colour"',
        'customers: the depot is "HQ", the first row',
    )


def test_degrees_give_great_circles_at_a_stated_speed(tables):
    text = "id,Lat,Lng,kg\ndepot,0,179.5,\nA,0,-179.5,1\nB,90,12,1\n"
    instance = tables(text, capacity=9)
    assert (instance.geographic, instance.depot.x, instance.speed) == (True, 179.5, 40)
    assert instance.distances[0].tolist() == pytest.approx([0, KM_A_DEGREE, 90 * KM_A_DEGREE])
    assert instance.durations[0, 1] == pytest.approx(KM_A_DEGREE * 1.5)
    assert "40 km/h is assumed" in instance.notes[-1]
    faster = tables(text, capacity=9, speed=120)
    assert faster.durations[0, 1] == pytest.approx(KM_A_DEGREE / 2)
    assert not any("assumed" in note for note in faster.notes)


@pytest.mark.parametrize(
    ("typed", "ids"),
    [
        (("0", "7", "12"), (0, 7, 12)),
        (("depot", "7", "12"), ("depot", 7, 12)),
        (("0", "007", "7"), ("0", "007", "7")),
        (("D", "1e3", "NA"), ("D", "1e3", "NA")),
        (("D", '="007"', "1.50"), ("D", "007", "1.50")),
        (("D", "12345678901234567890", "1"), ("D", "12345678901234567890", "1")),
        (("D", '"Nord, ""Café"""', "Total"), ("D", 'Nord, "Café"', "Total")),
    ],
)
def test_ids_stay_as_typed(tables, typed, ids):
    text = "id,x,y,demand\n{},0,0,0\n{},3,4,5\n{},6,8,5\n".format(*typed)
    assert tables(text, capacity=9).ids == ids


def test_rows_without_ids_are_numbered(tables):
    assert tables("x,y,demand\n0,0,0\n3,4,5\n", capacity=9).ids == (0, 1)
    assert tables("x,y,demand\n3,4,5\n", capacity=9, depot=(0, 0)).ids == ("depot", 1)


def test_columns_can_be_named_or_left_out(tables):
    text = "Wer,Ost,Nord,Kisten,demand,service\nD,0,0,0,0,0\nA,3,4,5,1,9\n"
    columns = {"id": "wer", "x": "Ost", "y": "Nord", "delivery": "Kisten", "service_time": ""}
    instance = tables(text, capacity=9, columns=columns)
    assert instance.customers == (vrpopt.Customer("A", 3, 4, delivery=5),)
    assert 'customers: ignored the columns "demand", "service"' in instance.notes


@pytest.mark.parametrize(
    ("text", "options"),
    [
        ("id,x,y,demand\nA,3,4,5\nW,1,2,\n", {"depot": "W"}),
        ("id,x,y,demand,type\nA,3,4,5,shop\nW,1,2,0,Depot\n", {}),
        ("id,x,y,demand,is_depot\nA,3,4,5,FALSE\nW,1,2,0,TRUE\n", {}),
        ("id,x,y,demand,depot\nW,1,2,0,North\nA,3,4,5,North\n", {}),
        ("id,x,y,demand\nA,3,4,5\nWarehouse,1,2,\n", {}),
        ("id,x,y,demand\nA,3,4,5\n", {"depot": "1, 2"}),
        ("id,lat,lon,demand\nA,4,3,5\n", {"depot": (2, 1)}),
    ],
)
def test_ways_to_give_the_depot(tables, text, options):
    instance = tables(text, capacity=9, **options)
    assert (instance.depot.x, instance.depot.y, instance.ids[1:]) == (1, 2, ("A",))


@pytest.mark.parametrize(
    ("opens", "closes", "window"),
    [
        ("8:05", "13:30:30", (485, 810.5)),
        ("12 am", "12:30 PM", (0, 750)),
        ("8.30 a.m.", "5pm", (510, 1020)),
        ("8h30", "24:00", (510, 1440)),
        ("22:00", "25:30", (1320, 1530)),
        ("", "9:00", (0, 540)),
        ("9:00", "", (540, math.inf)),
        ("0", "9:00", (0, 540)),
        ("2026-03-02 22:00", "2026-03-03T01:30:00", (1320, 1530)),
    ],
)
def test_clock_times(tables, opens, closes, window):
    instance = tables(with_window(opens, closes), **OPTIONS)
    assert (instance.customers[0].time_window, instance.clock) == (window, True)


@pytest.mark.parametrize(
    "cell", ["08:00-12:00", "8am to 12pm", "8:00 \N{EN DASH} 12:00", "480-720"]
)
def test_a_window_in_one_cell(tables, cell):
    instance = tables(f"id,x,y,demand,Time window\nD,0,0,,\nA,3,4,5,{cell}\n", **OPTIONS)
    assert instance.customers[0].time_window == (480, 720)


def test_plain_windows_need_no_speed(tables):
    instance = tables(with_window(8, 12), capacity=9)
    assert (instance.customers[0].time_window, instance.clock) == ((8, 12), False)
    assert instance.durations[0, 1] == 5


@pytest.mark.parametrize(
    ("heading", "cell"),
    [
        ("service", "1:30"),
        ("service (h)", "1.5"),
        ("ServiceSeconds", "5400"),
        ("service", "90 min"),
    ],
)
def test_service_times_become_minutes(tables, heading, cell):
    instance = tables(f"id,x,y,demand,{heading}\nD,0,0,,\nA,3,4,5,{cell}\n", **OPTIONS)
    assert instance.customers[0].service_time == 90


def test_pickups_and_empty_amounts(tables):
    instance = tables("id,x,y,delivery,pickup\nD,0,0,,\nA,3,4,5,\nB,1,1,,2\n", capacity=9)
    assert [(c.delivery, c.pickup) for c in instance.customers] == [(5, 0), (0, 2)]


def test_an_order_too_large_names_its_line(tables):
    text = PLAIN + "Café Nord,1,1,23\n"
    with pytest.raises(InputError) as error:
        tables(text, capacity=15)
    assert str(error.value) == (
        'orders.csv line 5: customer "Café Nord" needs 23 but the largest vehicle carries 15.\n'
        "Add a larger vehicle type, or allow splitting with --split oversize."
    )
    assert tables(text, capacity=15, split="oversize").customers[2].delivery == 23


@pytest.mark.parametrize(
    ("text", "options", "message"),
    [
        (PLAIN.replace("5", "five"), {}, 'line 3: in column "demand", .* found "five"'),
        (PLAIN.replace("5", "-5"), {}, "line 3: .* must not be negative, but is -5"),
        (PLAIN.replace("5", "nan"), {}, 'line 3: .* found "nan"'),
        (PLAIN.replace("5", "1e999"), {}, "line 3: .* must be finite"),
        (PLAIN.replace("5", ""), {}, 'line 3: column "demand" is empty'),
        (PLAIN.replace("3", ""), {}, 'line 3: in column "x", .* an empty cell'),
        (PLAIN.replace("A", ""), {}, "line 3: .* expected an id"),
        (PLAIN.replace("B", "A"), {}, 'line 4: .*"A" is repeated from line 3'),
        (PLAIN.replace("0,0,", "0,0,1"), {}, 'line 2: the depot "depot" has a delivery of 1'),
        (PLAIN.replace("depot,0,0,", "Z,0,0,1"), {}, "--depot ID"),
        (PLAIN + "Depot,1,1,\n", {}, "line 5: this is a depot, and so is line 2"),
        (PLAIN, {"depot": "a"}, 'Is "A" meant'),
        (PLAIN, {"depot": (1, 1)}, "line 2: this row is a depot too"),
        (PLAIN.replace("demand", "Kisten"), {}, 'line 1: .*"Kisten".\n.*--column delivery=NAME'),
        (PLAIN.replace("x,y", "street,town"), {}, "Addresses are not looked up"),
        (PLAIN.replace("x,y", "lat,y"), {}, "recognised as longitude"),
        (PLAIN.replace("id", "kg").replace("demand", "qty"), {}, "could both be delivery"),
        (PLAIN.replace("x,y", "lat,lon").replace("6", "96"), {}, "line 4: .* the latitude 96"),
        (PLAIN, {"columns": {"delivery": "Kisten"}}, 'no column "Kisten" for delivery'),
        (PLAIN, {"columns": {"delivry": "x"}}, 'Did you mean "delivery"'),
        (PLAIN, {"columns": {"capacity": "x"}}, "no table that has it"),
        (PLAIN, {"capacity": None}, "--capacity AMOUNT"),
        (PLAIN, {"sheet": "Orders"}, "not in a workbook"),
        (PLAIN, {"speed": 0}, "speed must be at least"),
        ("id,x,y,demand\n", {}, "no rows under the header"),
        ("id,x,y,demand\ndepot,0,0,\n", {}, "no customer"),
        (with_window("8:00", "9:00"), {"speed": None}, "Give --speed"),
        (with_window("8:00", "540"), {}, '"540" is a plain number, but line 3 has the time'),
        (with_window("8.30", "12"), {}, '"12" could be minutes or a time of day'),
        (with_window("0800", "1200"), {}, 'such as 08:30, but found "0800"'),
        (with_window("8:61", "9:00"), {}, '"8:61" is not a time'),
        (with_window("22:00", "6:00"), {}, "before it opens .* After midnight"),
        (with_window("", "2026-03-02 00:00"), {}, "a date without a time"),
        (with_window("2026-03-02 08:00Z", "2026-03-02 09:00+01:00"), {}, "another time zone"),
    ],
)
def test_faults_are_named(tables, text, options, message):
    with pytest.raises(InputError, match=message):
        tables(text, **OPTIONS | options)


def test_too_many_customers_are_refused(tables):
    text = "x,y,demand\n0,0,0\n" + "1,1,1\n" * 5001
    with pytest.raises(InputError, match=r"orders\.csv: there are 5,001 customers"):
        tables(text, capacity=9)


def test_options_for_tables_are_refused_elsewhere():
    for options in ({"depot": 3}, {"distances": "legs.csv"}, {"decimal": "comma"}):
        with pytest.raises(InputError, match="this is not one"):
            vrpopt.read("E022", **options)


def test_capacity_and_speed_change_any_instance():
    instance = vrpopt.read("E022", capacity=9000, speed=30)
    assert instance.vehicle_types[0].capacity == 9000
    assert instance.durations[0, 1] == pytest.approx(2 * math.hypot(6, 49))
