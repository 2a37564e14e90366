import datetime
import io
import random
import zipfile

import numpy as np
import openpyxl
import pytest

import vrpopt
from tests.formats.spreadsheets.made import (
    DISTANCES,
    FLEET,
    INSTANCE,
    ITEMS,
    MATRIX,
    OPTIONS,
    ORDERS,
    bare,
    book_bytes,
    workbook,
)
from vrpopt import InputError
from vrpopt.formats.spreadsheets import workbook as workbooks

SHEET = "xl/worksheets/sheet1.xml"
HEADER = ["id", "x", "y", "demand", "opens", "closes", "service time"]
DEPOT = ["depot", 0, 0]


def edited(data, *swaps):
    """A workbook with each (old, new) swapped in its XML, as another program would write it."""
    with zipfile.ZipFile(io.BytesIO(data)) as source:
        parts = {name: source.read(name) for name in source.namelist()}
    for old, new in swaps:
        assert any(old in part for part in parts.values())
        parts = {name: part.replace(old, new) for name, part in parts.items()}
    with zipfile.ZipFile(copy := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as target:
        for name, part in parts.items():
            target.writestr(name, part)
    return copy.getvalue()


def test_one_workbook_holds_all_tables(tables):
    book = workbook(Notes="Hello", Vehicles=FLEET, Monday=ORDERS, Items=ITEMS, Distances=DISTANCES)
    instance = tables(book, speed=30)
    separate = tables(ORDERS, fleet=FLEET, items=ITEMS, distances=DISTANCES, speed=30)
    assert bare(instance) == bare(separate)
    assert instance.distances.tolist() == MATRIX
    assert 'sheets: ignored "Notes"' in instance.notes
    assert tables(ORDERS, fleet=book, speed=30).vehicle_types[1].id == "truck"


def test_one_of_several_days_must_be_chosen(tables):
    book = workbook(Monday=ORDERS.replace("007", "008"), Tuesday=ORDERS)
    with pytest.raises(InputError, match=r'"Monday", "Tuesday" could hold .* --sheet'):
        tables(book, **OPTIONS)
    with pytest.raises(InputError, match='no sheet "Friday"'):
        tables(book, sheet="Friday", **OPTIONS)
    assert bare(tables(book, sheet="tuesday", **OPTIONS)) == INSTANCE


def test_time_cells_and_ids_padded_by_their_format(tables):
    time, minutes = datetime.time, lambda count: datetime.timedelta(minutes=count)
    book = openpyxl.Workbook()
    for row in (
        ["Orders"],
        [],
        HEADER,
        [*DEPOT, None, time(8), time(17)],
        [7, 3, 4, 5, time(8, 30), "10:00", minutes(10)],
        ["Café Nord", -6, 8.5, "2.5", minutes(540), time(12, 15), time(0, 5)],
        ["C", 0, -12, 7, time(13), time(16), 0],
        ["Total", None, None, "=SUM(D4:D7)"],
    ):
        book.active.append(row)
    book.active["A5"].number_format = "000"
    assert bare(tables(book_bytes(book), **OPTIONS)) == INSTANCE
    book.active["F7"], book.active["F7"].number_format = 1.0625, "hh:mm"
    assert tables(book_bytes(book), **OPTIONS).customers[2].time_window == (780, 1530)


def test_a_formula_needs_its_stored_value(tables):
    book = workbook(Orders=[HEADER, DEPOT, ["A", 3, 4, "=2+3"]])
    empty = b"<v />" if b"<v />" in zipfile.ZipFile(io.BytesIO(book)).read(SHEET) else b"<v></v>"
    for unsaved in (book, edited(book, (empty, b"<v>0</v>"))):
        with pytest.raises(InputError, match=r'xlsx sheet "Orders" row 3: .* without a stored'):
            tables(unsaved, **OPTIONS)
    assert tables(edited(book, (empty, b"<v>5</v>")), **OPTIONS).customers[0].delivery == 5


def test_an_error_cell_is_no_id(tables):
    with pytest.raises(InputError, match=r"row 3: .* the error #N/A"):
        tables(workbook(Orders=[HEADER, DEPOT, ["#N/A", 3, 4, 5]]), **OPTIONS)


def test_a_wrong_stated_size_hides_no_rows(tables):
    book = edited(workbook(Orders=ORDERS), (b'ref="A1:G5"', b'ref="A1:B2"'))
    assert bare(tables(book, **OPTIONS)) == INSTANCE


def test_limits_on_a_workbook(tables, monkeypatch):
    monkeypatch.setattr(workbooks, "MOST_UNPACKED_BYTES", 1_000_000)
    monkeypatch.setattr(workbooks, "MOST_CELLS", 1000)
    book = workbook(Orders=ORDERS)
    with pytest.raises(InputError, match="unpacks to 2 MB"):
        tables(edited(book, (b"<sheetData>", b"<sheetData>" + b" " * 2_000_000)), **OPTIONS)
    with pytest.raises(InputError, match="more than 1,000 cells"):
        tables(edited(book, (b'<row r="5"', b'<row r="2000000000"')), **OPTIONS)


def test_what_is_no_workbook(tables):
    with pytest.raises(InputError, match=r"old \.xls workbook"):
        tables(b"\xd0\xcf\x11\xe0" + bytes(100))
    with zipfile.ZipFile(data := io.BytesIO(), "w") as archive:
        archive.writestr("orders.csv", ORDERS)
    with pytest.raises(InputError, match="Unpack it first"):
        tables(data.getvalue())


def test_a_damaged_workbook_is_refused_or_reads_the_same(tables):
    rng, book, refused = random.Random(0), workbook(Orders=ORDERS), 0
    for _ in range(60):
        at = rng.randrange(4, len(book))
        damaged = book[:at] + rng.choice([b"", bytes([book[at] ^ 0xFF]) + book[at + 1 :]])
        try:
            assert bare(tables(damaged, **OPTIONS)) == INSTANCE
        except InputError:
            refused += 1
    assert refused > 20


@pytest.fixture
def pandas():
    return pytest.importorskip("pandas")


@pytest.mark.parametrize("options", [{}, {"dtype": str}, {"index_col": "id"}])
def test_frames_read_as_their_files_do(pandas, tables, options):
    orders = pandas.read_csv(io.StringIO(ORDERS), **options)
    assert bare(vrpopt.read_tables(orders, **OPTIONS)) == INSTANCE
    others = {"fleet": FLEET, "items": ITEMS, "distances": DISTANCES}
    frames = {name: pandas.read_csv(io.StringIO(text)) for name, text in others.items()}
    instance = vrpopt.read_tables(orders.convert_dtypes(), speed=30, **frames)
    assert bare(instance) == bare(tables(ORDERS, speed=30, **others))


def test_a_matrix_in_memory_follows_its_labels_or_the_table(pandas):
    orders = pandas.DataFrame({"id": ["A", "depot"], "demand": [1, np.nan]})
    square = [[0, 6], [5, 0]]
    labelled = pandas.DataFrame([[5, 0], [0, 6]], index=["depot", "A"], columns=["A", "depot"])
    for matrix in (square, np.array(square), pandas.DataFrame(square), labelled):
        instance = vrpopt.read_tables(orders, distances=matrix, capacity=1, name="two")
        assert (instance.distances.tolist(), instance.name) == ([[0, 5], [6, 0]], "two")


def test_a_frames_index_and_timestamps(pandas):
    morning = pandas.to_datetime(["2026-03-02 08:00", None, "2026-03-02 09:30"])
    orders = pandas.DataFrame({"x": [0, 1, 2], "y": 0, "demand": [0, 1, 1], "opens": morning})
    instance = vrpopt.read_tables(orders.iloc[[0, 2]], **OPTIONS)
    assert (instance.ids, instance.customers[0].time_window[0]) == ((0, 2), 570)
    assert vrpopt.read_tables(orders, **OPTIONS).customers[0].time_window is None


def test_a_frames_windows_may_be_pairs(pandas):
    windows = [(0, None), (30, 50.5)]
    orders = pandas.DataFrame({"x": [0, 1], "y": 0, "demand": [0, 1], "time_window": windows})
    instance = vrpopt.read_tables(orders, capacity=1)
    assert (instance.depot.time_window, instance.customers[0].time_window) == (
        (0, np.inf),
        (30, 50.5),
    )


def test_faults_in_frames_and_arguments(pandas):
    orders = pandas.DataFrame({"id": ["D", "A"], "x": [0, np.nan], "y": 0, "demand": [0, 1]})
    with pytest.raises(InputError, match='the customers frame row 1: in column "x"'):
        vrpopt.read_tables(orders, capacity=1)
    with pytest.raises(InputError, match='Did you mean "objective"'):
        vrpopt.read_tables(orders, objectiv="cost")
    with pytest.raises(InputError, match="a file's path or a pandas frame, not a dict"):
        vrpopt.read_tables({"x": [0]})
    with pytest.raises(InputError, match="read_tables"):
        vrpopt.read(orders)
