"""Text tables as people save them, and damaged ones."""

import random

import pytest

from tests.formats.spreadsheets.made import (
    DISTANCES,
    FLEET,
    INSTANCE,
    ITEMS,
    MATRIX,
    OPTIONS,
    ORDERS,
    bare,
    cells,
)
from vrpopt import InputError

ALL = {"orders": ORDERS, "fleet": FLEET, "items": ITEMS, "distances": DISTANCES}


def joined(rows, delimiter=","):
    return "".join(delimiter.join(row) + "\n" for row in rows)


FORMS = {
    "a byte-order mark": lambda text: text.encode("utf-8-sig"),
    "UTF-16 with tabs": lambda text: text.replace(",", "\t").encode("utf-16"),
    "UTF-16 without a mark": lambda text: text.encode("utf-16-le"),
    "Windows line ends": lambda text: text.replace("\n", "\r\n"),
    "old Mac line ends": lambda text: text.replace("\n", "\r"),
    "no last line end": str.rstrip,
    "decimal commas": lambda text: text.replace(",", ";").replace(".", ","),
    "a declared delimiter": lambda text: "sep=|\n" + text.replace(",", "|"),
    "empty rows": lambda text: text.replace("\n", "\n\n,,,\n \n"),
    "a title": lambda text: "3 customers, Monday; by weight\nPrinted at 08:00\n\n" + text,
    "spaces": lambda text: text.replace(",", " , "),
    "quotes": lambda text: joined([[f' "{cell}" ' for cell in row] for row in cells(text)]),
    "an empty first and last column": lambda text: joined([["", *r, ""] for r in cells(text)]),
    "a repeated header": lambda text: text + text.partition("\n")[0] + "\n",
    "totals": lambda text: text + "Total,,14.5\n",
}


@pytest.mark.parametrize("form", FORMS.values(), ids=FORMS)
def test_each_form_of_each_table_reads_the_same(tables, form):
    assert bare(tables(form(ORDERS), **OPTIONS)) == INSTANCE
    instance = tables(**{name: form(text) for name, text in ALL.items()}, speed=30)
    assert bare(instance) == bare(tables(**ALL, speed=30))
    assert instance.distances.tolist() == MATRIX


def test_headings_in_any_case_and_order(tables):
    header, *rows = (row[::-1] for row in cells(ORDERS))
    text = joined([[name.upper().replace(" ", "_") for name in header], *rows])
    assert bare(tables(text, **OPTIONS)) == INSTANCE


def test_units_under_the_header_and_beside_the_numbers(tables):
    text = "id,x,y,load,service\n,,,kg,h\nD,0,0,,\nA,3,4,5 kg,0.5\nB,\N{FULLWIDTH DIGIT SIX},8,2,\n"
    first, second = tables(text, **OPTIONS).customers
    assert (first.delivery, first.service_time, second.x) == (5, 30, 6)


def test_a_table_is_recognised_whatever_its_file_is_called(parse):
    assert bare(parse(ORDERS, **OPTIONS)) == INSTANCE


def test_a_code_page_is_not_guessed(tables):
    with pytest.raises(InputError, match=r"line 4: .* --encoding cp1252"):
        tables(ORDERS.encode("cp1252"), **OPTIONS)
    assert bare(tables(ORDERS.encode("cp1252"), encoding="cp1252", **OPTIONS)) == INSTANCE
    remark = "id,x,y,demand,remark\nD,0,0,0,\nA,3,4,5,café\n".encode("cp1252")
    assert tables(remark, capacity=9).ids == ("D", "A")


@pytest.mark.parametrize("row", ["Total,,,14.5,,,15", "Sum:,-3,0.5,14.5,,,", ",,,14.5,,,"])
def test_totals_are_skipped_with_a_note(tables, row):
    instance = tables(f"{ORDERS}{row}\n", **OPTIONS)
    assert bare(instance) == INSTANCE
    assert "customers: skipped line 6 as totals" in instance.notes


def test_a_customer_called_total_is_served(tables):
    assert tables(f"{ORDERS}Total,1,1,14.5,,,\n", **OPTIONS).ids[-1] == "Total"
    matrix = ",D,Total\nD,0,1\nTotal,1,0\n"
    assert tables("id,demand\nD,0\nTotal,4\n", distances=matrix, **OPTIONS).ids[-1] == "Total"


def amounts(delimiter, first, second, x="1"):
    rows = [
        ["id", "x", "y", "kg"],
        ["D", "0", "0", ""],
        ["A", x, "1", first],
        ["B", "2", "2", second],
    ]
    return joined([[f'"{cell}"' for cell in row] for row in rows], delimiter)


@pytest.mark.parametrize(
    ("text", "decimal", "value"),
    [
        (amounts(",", "1.234", "2"), None, 1.234),
        (amounts(",", "1,234", "2.5"), None, 1234),
        (amounts(",", "1,234.5", "2"), None, 1234.5),
        (amounts(";", "1.234,5", "2"), None, 1234.5),
        (amounts(";", "1\N{NO-BREAK SPACE}234,5", "2"), None, 1234.5),
        (amounts(";", "1'234.5", "2"), None, 1234.5),
        (amounts(";", "1,234", "2,5"), None, 1.234),
        (amounts(";", "1,234", "2", x="0,5"), None, 1.234),
        (amounts(";", "1.234", "2,5"), None, 1234),
        (amounts(";", "0,234", "2"), None, 0.234),
        (amounts(";", "1.234", "2"), "point", 1.234),
        (amounts(";", "1.234", "2"), "comma", 1234),
    ],
)
def test_numbers_that_the_table_or_the_user_settles(tables, text, decimal, value):
    assert tables(text, capacity=2000, decimal=decimal).customers[0].delivery == value


@pytest.mark.parametrize(
    "text",
    [
        amounts(",", "1,234", "2"),
        amounts(";", "1,234", "2"),
        amounts(";", "1.234", "2"),
        amounts(";", "1.234", "2", x="0.5"),
        amounts("\t", "1.234", "2"),
    ],
)
def test_an_ambiguous_number_is_refused(tables, text):
    with pytest.raises(InputError, match=r"line 3: .* could be 1\.234 or 1234\. .*--decimal"):
        tables(text, capacity=2000)


def test_degrees_are_never_thousands(tables):
    instance = tables("id;lat;lon;kg\nD;52,104;5,062;0\nA;52,139;5,098;1\n", capacity=9)
    assert (instance.depot.y, instance.depot.x) == (52.104, 5.062)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (ORDERS.replace("8.5", "8,5"), "line 4: the header has 7 cells, but this line has 8"),
        (ORDERS.replace("007", '"007'), "line 3: a cell opens with a quotation mark"),
        (ORDERS.replace("007", '"007').replace("Nord", 'Nord"'), "line 3: a cell opens"),
        (ORDERS[:-10], "line 5: .* cut short"),
    ],
)
def test_cells_out_of_step_are_refused(tables, text, message):
    with pytest.raises(InputError, match=message):
        tables(text, **OPTIONS)


@pytest.mark.parametrize("name", ALL)
def test_junk_in_a_number_is_always_refused_with_its_line(tables, name):
    rng = random.Random(0)
    for _ in range(40):
        rows = cells(ALL[name])
        line = rng.randrange(1, len(rows))
        # Coordinates may be negative, and a matrix's diagonal is not read.
        columns = range(3 if name == "orders" else 1, len(rows[0]))
        column = rng.choice([at for at in columns if (name, at) != ("distances", line)])
        rows[line][column] = rng.choice(["nan", "-1", "1e999", "#REF!", "1..2", "1 2", "=A1", "?"])
        with pytest.raises(InputError, match=f"{name}.csv line {line + 1}: "):
            tables(**ALL | {name: joined(rows)}, speed=30)


@pytest.mark.parametrize("name", ["orders", "distances"])
def test_a_row_dropped_or_repeated_never_passes_without_a_word(tables, name):
    lines = ALL[name].splitlines(keepends=True)
    for at in range(1, len(lines)):
        with pytest.raises(InputError, match="repeated"):
            tables(**ALL | {name: "".join([*lines, lines[at]])}, speed=30)
        with pytest.raises(InputError):  # the other tables show what is missing
            tables(**ALL | {name: "".join(lines[:at] + lines[at + 1 :])}, speed=30)


def test_a_file_cut_anywhere_is_refused_or_reads_as_its_first_customers(tables):
    read = 0
    for size in range(len(ORDERS)):
        try:
            customers = tables(ORDERS[:size], **OPTIONS).customers
        except InputError:
            continue
        read += 1
        *whole, last = customers
        assert tuple(whole) == INSTANCE.customers[: len(whole)]
        # Nothing can show that a line's very last cell has lost digits.
        expected = INSTANCE.customers[len(whole)]
        assert vars(last) | {"service_time": 0} == vars(expected) | {"service_time": 0}
    assert read >= 3


@pytest.mark.slow
@pytest.mark.parametrize("name", ALL)
def test_random_damage_gives_an_instance_or_an_error_that_names_a_file(tables, name):
    rng, refused = random.Random(1), []
    for _ in range(300):
        text = list(ALL[name])
        for _ in range(rng.randint(1, 4)):
            at = rng.randrange(len(text))
            text[at : at + rng.choice([0, 1, 1, 9])] = rng.choice([*',;\t\n".:- 0x\0', ""])
        try:
            tables(**ALL | {name: "".join(text)}, speed=30)
        except InputError as error:
            refused.append(str(error).split(".csv")[0])
    assert len(refused) > 100
    assert set(refused) <= set(ALL)
