"""Pictures, pages and route sheets as files."""

import base64
import csv
import json
import subprocess
import sys
import warnings
from xml.etree import ElementTree

import matplotlib
import pytest

import vrpopt
from tests.plots.made import ODD_IDS, ROUND, SHOP, Markup, loaded, named, result_of
from tests.tiny import tiny_instance
from vrpopt import InputError, plots
from vrpopt.plots import lettering, page


@pytest.fixture(autouse=True)
def in_a_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture
def page_of(tmp_path, monkeypatch):
    """A plan's page. Drawing is slow, so the pictures are left blank unless they are asked for."""

    def read(instance, plan, pictures=False):
        if not pictures:
            monkeypatch.setattr(page, "figure_for", lambda *_, **__: None)
            monkeypatch.setattr(page, "image", lambda *_: b"")
        plots.write(instance, plan, "plan.html")
        return Markup((tmp_path / "plan.html").read_text(encoding="utf-8"))

    return read


def sheet_of(instance, plan):
    plots.write(instance, plan, "sheet.csv")
    with open("sheet.csv", encoding="utf-8-sig", newline="") as file:
        return list(csv.DictReader(file))


@pytest.mark.parametrize(
    ("name", "kind", "start"),
    [("a.PNG", "routes", b"\x89PNG"), ("a.svg", "load", b"<?xml"), ("a.pdf", "schedule", b"%PDF")],
)
def test_odd_names_are_drawn_in_each_format_without_a_warning(tmp_path, caplog, name, kind, start):
    settings = repr(matplotlib.rcParams)
    with warnings.catch_warnings(action="error"):
        plots.write(named(ODD_IDS, name=ODD_IDS[1]), [ODD_IDS], name, kind=kind)
    assert (tmp_path / name).read_bytes().startswith(start)
    assert [path.name for path in tmp_path.iterdir()] == [name]
    assert not caplog.records
    assert repr(matplotlib.rcParams) == settings


def test_names_in_pictures_stay_as_typed_or_else_stay_distinct():
    texts = [text.get_text() for text in plots.plot_routes(named(ODD_IDS)).texts]
    assert texts[1:5] == ODD_IDS[1:5]
    assert max(map(len, texts)) == 18
    assert lettering.short("\U0010fffd") == "[10FFFD]"
    assert lettering.short("Warehouse of the north 1") != lettering.short(
        "Warehouse of the north 2"
    )


@pytest.mark.slow
def test_pyplot_is_never_loaded_and_no_figure_outlives_its_file():
    code = """if True:
        import gc, sys, vrpopt, matplotlib.figure
        shop = vrpopt.Instance.from_arrays(coordinates=[(0, 0), (3, 4)], capacity=1)
        vrpopt.plots.write(shop, [[1]], "plan.html")
        assert vrpopt.plots.plot_routes(shop)._repr_png_().startswith(b"\\x89PNG")
        gc.collect()
        figures = [each for each in gc.get_objects() if type(each) is matplotlib.figure.Figure]
        print(len(figures), "matplotlib.pyplot" in sys.modules)
    """
    run = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True)
    assert run.stdout.split() == ["0", "False"]


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(8))
def test_any_plan_of_any_instance_makes_a_page_without_a_warning(page_of, seed):
    instance = tiny_instance(seed)
    first, *others = instance.ids[1:]
    with warnings.catch_warnings(action="error"):
        found = page_of(instance, [[first], others], pictures=True)
    assert len(found.all("section")) == 2


@pytest.mark.parametrize(
    ("name", "options", "message"),
    [
        ("a.gif", {}, "must end in"),
        ("absent/a.png", {}, "its folder does not exist"),
        ("a.png", {"kind": "pie"}, "must be one of routes"),
        ("a.png", {"kind": "history"}, "only with the result of a solve"),
        ("a.png", {"kind": "load", "route": 2}, "no route 2"),
        ("a.html", {"route": 1}, "holds the whole plan"),
    ],
)
def test_a_refusal_leaves_the_old_file(tmp_path, name, options, message):
    (tmp_path / "a.png").write_text("old")
    with pytest.raises(InputError, match=message):
        plots.write(SHOP, ROUND, name, **options)
    assert [path.read_text() for path in tmp_path.iterdir()] == ["old"]


def test_the_page_has_the_verdict_and_each_stop_with_its_times_and_loads(page_of):
    found = page_of(SHOP, result_of(SHOP, ROUND))
    assert "Status feasible Cost 140 Lower bound 126 Gap 10.00%" in found.words
    window = "{}\N{EN DASH}{}".format
    assert found.rows[-4:-1] == [
        ["1", "A", "08:30", "", "08:40", window("08:00", "08:30"), "5", "1", "4", "30"],
        ["2", "B", "09:20", "40 min", "10:05", window("10:00", "11:00"), "3", "", "1", "40"],
        ["3", "C", "10:35", "", "10:35", "", "", "4", "5", "30"],
    ]


def test_the_page_lists_the_deepest_box_first(page_of):
    boxes = [((0, 0, 2), (4, 3, 1)), ((5, 0, 0), (2, 2, 2)), ((0, 0, 0), (4, 4, 2))]
    assert page_of(*loaded(boxes, fragile=[1])).rows[-3:] == [
        ["3", "3", "3", "0", "4 x 4 x 2", "0, 0, 0", ""],
        ["2", "2", "2", "0", "2 x 2 x 2", "5, 0, 0", ""],
        ["1", "1", "1", "0", "4 x 3 x 1", "0, 0, 2", "yes"],
    ]


def test_the_page_says_why_there_is_no_plan_or_why_it_fails(page_of):
    assert "Status infeasible" in page_of(SHOP, result_of(SHOP, None)).words
    found = page_of(SHOP, [["B", "A"]])
    assert 'customer "C" is missing' in found.words
    assert ["2", "A", "late"] in [row[:3] for row in found.rows]


def test_the_page_needs_nothing_else_and_names_stay_text(page_of):
    odd = named(ODD_IDS, name=ODD_IDS[0], vehicle_types=[{"id": ODD_IDS[0], "capacity": 99}])
    found = page_of(odd, [ODD_IDS], pictures=True)
    assert (found.all("script"), len(found.all("style"))) == ([], 1)
    assert set(ODD_IDS[:6]) <= {row[1] for row in found.rows}
    links = [own[name] for _, own in found.elements for name in ("src", "href") if name in own]
    assert all(link.startswith(("#", "data:image/svg+xml;base64,")) for link in links)
    for picture in found.all("img"):
        svg = ElementTree.fromstring(base64.b64decode(picture["src"].partition(",")[2]))
        assert not [node for node in svg.iter() if "script" in node.tag]


def test_a_saved_status_is_quoted_only_for_its_own_instance_and_a_plan_that_passes(page_of):
    vrpopt.write_solution(SHOP, result_of(SHOP, ROUND, status="optimal"), "plan.json")
    words = page_of(SHOP, "plan.json").words
    assert "Status optimal" in words
    assert "quoted from plan.json" in words
    for other in (SHOP.replace(name="other"), SHOP.replace(min_stops=4)):
        found = page_of(other, "plan.json")
        assert "optimal" not in found.words
        assert not [picture for picture in found.all("img") if "bound" in picture["alt"]]


def test_a_saved_result_without_a_plan_makes_a_page(page_of):
    vrpopt.write_solution(SHOP, result_of(SHOP, None), "plan.json")
    assert "Status infeasible Reason too few vehicles" in page_of(SHOP, "plan.json").words


@pytest.mark.parametrize(
    "damage", [{"status": "fine"}, {"lower_bound": "x"}, {"history": [1]}, {"history": [{}]}]
)
def test_a_damaged_result_is_refused_by_name(tmp_path, damage):
    (tmp_path / "plan.json").write_text(json.dumps(result_of(SHOP, ROUND).to_dict() | damage))
    with pytest.raises(InputError, match=r"^plan\.json"):
        plots.plot_history("plan.json")


def test_the_route_sheet_has_a_row_for_each_stop_and_both_ends():
    names = ("stop", "id", "distance", "arrival", "service_start", "departure", "load")
    assert [[row[name] for name in names] for row in sheet_of(SHOP, ROUND)] == [
        ["0", "D", "0", "", "", "08:00", "8"],
        ["1", "A", "30", "08:30", "08:30", "08:40", "4"],
        ["2", "B", "40", "09:20", "10:00", "10:05", "1"],
        ["3", "C", "30", "10:35", "10:35", "10:35", "5"],
        ["4", "D", "40", "11:15", "", "", ""],
    ]


def test_the_route_sheet_runs_no_formula_and_keeps_leading_zeros(tmp_path):
    ids = ["=cmd|' /C calc'!A0", "\t@x", "+1", "007", 'a"b;c', "東京"]
    found = [row["id"] for row in sheet_of(named(ids), [ids])][1:-1]
    assert found == ["'=cmd|' /C calc'!A0", "' @x", "'+1", *ids[3:]]
    assert ',"007",' in (tmp_path / "sheet.csv").read_text(encoding="utf-8")
