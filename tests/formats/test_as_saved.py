"""Files as editors and spreadsheets save them read as the tidy file does, or say why not."""

import csv
import io
import re

import pytest

import vrpopt
from tests.formats.files import INSTANCE_SAMPLES, PLAN_SAMPLES, sample
from vrpopt import InputError
from vrpopt.formats.source import load

ALL = [*INSTANCE_SAMPLES, *PLAN_SAMPLES]
PLAIN = [name for name in ALL if not name.endswith(".json")]
JSON = [name for name in ALL if name.endswith(".json")]


def with_decimal_commas(text):
    return re.sub(r"(?<=[0-9])\.(?=[0-9])", ",", text)


def through_a_spreadsheet(text, delimiter, quoting=csv.QUOTE_MINIMAL):
    """One word a cell, with short rows padded and an empty row after each."""
    rows = [line.split() for line in text.splitlines()]
    width, out = max(map(len, rows)), io.StringIO()
    writer = csv.writer(out, delimiter=delimiter, quoting=quoting)
    for row in rows:
        writer.writerows([row + [""] * (width - len(row)), [""] * width])
    return out.getvalue()


@pytest.mark.parametrize("name", ALL)
def test_encodings_and_line_ends(reader, name):
    read, text = reader(name), sample(name)
    codes = "utf-8-sig", "utf-16", "utf-16-be", "utf-16-le", "utf-32", "utf-32-be"
    forms = [text.encode(code) for code in codes]
    forms += [text.replace("\n", end) for end in ("\r\n", "\r\r\n", "\r", " \t\n\n")]
    for form in (*forms, text + "\x1a"):
        assert read(form) == read(text)


@pytest.mark.parametrize("name", PLAIN)
@pytest.mark.parametrize("delimiter", "\t;,")
def test_cells_and_decimal_commas(reader, name, delimiter):
    read, text = reader(name), sample(name)
    for numbers in (text, with_decimal_commas(text)):
        assert read(numbers) == read(text)
        for quoting in (csv.QUOTE_MINIMAL, csv.QUOTE_ALL):
            assert read(through_a_spreadsheet(numbers, delimiter, quoting)) == read(text)


@pytest.mark.parametrize("name", ALL)
@pytest.mark.parametrize(
    "title",
    [
        "Orders",
        "Week 12",
        "2025 orders, north",
        "Vehicle routing for depot 3\n=======\n",
        "Route plan and cost report",
        "\u8ba2\u5355",
        "# exported 2025-03-01",
    ],
    ids=ascii,
)
def test_a_title_above_the_header(reader, name, title):
    read, text = reader(name), sample(name)
    assert read(f"{title}\n{text}") == read(text)


@pytest.mark.parametrize(
    ("name", "line"),
    [
        ("corner.vrp", "MAX_RELOADS 2"),
        ("corner.vrp", "Speed: 40"),
        ("krebs.txt", "Max_Route_Length 50"),
        ("2l.txt", "50 --- route length"),
        ("corner.sol", "Route: 2"),
        ("corner.sol", "3 1"),
    ],
)
def test_a_rule_or_a_route_does_not_pass_for_a_title(reader, name, line):
    with pytest.raises(InputError, match="line 1: "):
        reader(name)(f"{line}\n{sample(name)}")


@pytest.mark.parametrize("name", PLAIN)
@pytest.mark.parametrize("case", [str.lower, str.upper])
def test_letter_case(reader, name, case):
    read, text = reader(name), sample(name)
    kept = re.sub("(?i)corner|windows|hills", lambda word: word[0].lower(), case(text))
    assert read(kept) == read(text)


@pytest.mark.parametrize("name", JSON)
def test_letter_case_of_json_keys_and_choices(reader, name):
    read, text = reader(name), sample(name)
    words = r'"\w+":|"(vrpopt-\w+|none|vehicles-first|oversize|contact|area)"'
    assert read(re.sub(words, lambda word: word[0].title(), text)) == read(text)


@pytest.mark.parametrize(
    ("separator", "first", "second", "expected"),
    [
        (" ", "1.250", "5", 1.25),
        (",", "1.250", "5", 1.25),
        (";", "1.250", "5.5", 1.25),
        (";", "1,250", "5,5", 1.25),
        (" ", "0,250", "5", 0.25),
        (";", "1.250", "5", None),
        (";", "1.250", "5,5", None),
        (";", "1,250", "5", None),
        (" ", "1,250", "5.5", None),
        (",", '"1,250"', "5", None),
    ],
)
def test_other_rows_decide_between_a_fraction_and_thousands(
    parse, separator, first, second, expected
):
    text = sample("corner.vrp", ("2 4\n3 5", f"2 {first}\n3 {second}")).replace(" ", separator)
    if expected is None:
        with pytest.raises(InputError, match=r"line 14: .* could be 1\.250 or 1250"):
            parse(text)
    else:
        assert parse(text).customers[0].delivery == expected


def test_commas_and_semicolons_in_a_name_stay(parse):
    assert parse(sample("corner.vrp", ("corner", "1,5; north"))).name == "1,5; north"


@pytest.mark.parametrize("name", PLAIN)
def test_a_code_page_in_a_title_or_comment_is_harmless(reader, name):
    read, text = reader(name), sample(name)
    assert read(f"Tourn\xe9es\n{text}# \xe9t\xe9\n".encode("cp1252")) == read(text)


@pytest.mark.parametrize(
    ("name", "old"),
    [
        ("corner.vrp", "corner"),
        ("solomon.txt", "windows"),
        ("krebs.txt", "corner"),
        ("items-v1.json", "shop"),
    ],
)
def test_a_code_page_in_a_name_must_be_stated(saved, name, old):
    path = saved(sample(name, (old, "\u0141\xf3d\u017a")).encode("cp1250"))
    with pytest.raises(InputError, match=r"line 1: this text is not in UTF-8.*--encoding"):
        vrpopt.read(path)
    assert vrpopt.read(path, encoding="cp1250").name == "\u0141\xf3d\u017a"


def test_a_plan_has_no_encoding_option(reader):
    with pytest.raises(InputError, match=r"line 1: .*Save the file as UTF-8\.$"):
        reader("result-v1.json")(sample("result-v1.json").encode("cp1252"))


def test_a_stated_encoding_must_exist_and_fit_and_yields_to_a_mark(saved):
    with pytest.raises(InputError, match='no encoding "ansi-ish"'):
        load(saved("a"), "ansi-ish")
    with pytest.raises(InputError, match="line 2: this text is not in cp1252"):
        load(saved(b"a\r\n\x81"), "cp1252")
    assert load(saved("\xe9".encode("utf-8-sig")), "cp1252").text == "\xe9"


@pytest.mark.parametrize(
    ("old", "new", "advice"),
    [
        ("1.5", "1,5", "decimals with a point"),
        ("true", "True", "small letters"),
        ('"bike"', "\u201cbike\u201d", "straight quotation marks"),
        (": 1.5", ":\xa01.5", "no-break space"),
        ('"min_stops": 2', '"min_stops": 2,', "comma after the last entry"),
    ],
)
def test_slips_in_json_are_named(parse, old, new, advice):
    with pytest.raises(InputError, match=f"invalid JSON.*{advice}"):
        parse(sample("instance-v1.json", (old, new)))


def test_titles_comments_and_line_ends_do_not_shift_line_numbers(parse):
    text = "Orders\n# note\n;;\n" + sample("matrix.vrp", ("3 11", "3 ?"))
    with pytest.raises(InputError, match="line 20:"):
        parse(text.replace("\n", "\r\r\n"))
