import csv
import re
from html.parser import HTMLParser

import pytest
from markdown_it import MarkdownIt

from tests.studies.made import CORNER, result_of, run_of
from vrpopt import InputError
from vrpopt.studies import Method, Study, Table

PLACE = "<b>R&D</b> | [x](y) *50%* _a_ \\ $1$ `c`"
METHOD = "=SUM(A1);[bold]x[/bold]\x1b[2J\nCafé"
SHOWN = "=SUM(A1);[bold]x[/bold] [2J Café"


@pytest.fixture(scope="module")
def result():
    methods = [Method("ga", name=METHOD), Method("tabu", name="broken")]
    study = Study([CORNER.replace(name=PLACE)], methods, name=PLACE)
    runs = {
        METHOD: run_of(15.0),
        "broken": run_of(None, status="failed", message=PLACE),
        "auto": run_of(14.0, bound=12.0),
    }
    return result_of(study, lambda _, method, seed: runs[method])


def written(result, path):
    result.write(path)
    return path.read_text(encoding="utf-8")


class Page(HTMLParser):
    def __init__(self, text):
        super().__init__()
        self.tags, self.texts, self.sources = set(), [], []
        self.feed(text)

    def handle_starttag(self, tag, attrs):
        self.tags.add(tag)
        self.sources += [value for name, value in attrs if name in ("src", "href")]

    def handle_data(self, data):
        self.texts.append(data)


def test_the_report_is_one_file_with_three_kinds_of_chart(result, tmp_path):
    page = Page(written(result, tmp_path / "report.html"))
    assert {PLACE, SHOWN, "25.00", "Gap against size", "Time against size"} <= set(page.texts)
    assert f"{PLACE} (bound)" in page.texts
    assert not page.tags & {"b", "script", "link"}
    assert [source[:18] for source in page.sources] == ["data:image/svg+xml"] * 3


def test_a_notebook_shows_the_tables_and_says_what_it_leaves_out(result):
    for shown in result, result.summary:
        page = Page(shown._repr_html_())
        assert {PLACE, SHOWN, "25.00"} <= set(page.texts)
        assert not page.tags & {"b", "style"}
    long = Page(Table("long", ("n",), tuple((n,) for n in range(100)))._repr_html_()).texts
    assert "59" in long
    assert "60" not in long
    assert "40 more rows" in long[-1]


def test_markdown_renders_names_as_text(result, tmp_path):
    text = written(result, tmp_path / "tables.md")
    page = Page(MarkdownIt("commonmark").enable("table").render(text))
    assert {PLACE, SHOWN, "25.00"} <= set(page.texts)
    assert not page.tags & {"b", "a", "em", "code"}


def test_csv_has_unrounded_figures_and_no_formula(result, tmp_path):
    first, _, exact = csv.DictReader(written(result, tmp_path / "rows.csv").splitlines())
    assert (first["Instance"], first["Method"], first["Spread"]) == (PLACE, f"'{SHOWN}", "")
    assert (float(exact["Cost Δ%"]), exact["Against"]) == (pytest.approx(100 / 6), "bound")


def test_latex_escapes_names(result, tmp_path):
    text = written(result, tmp_path / "tables.tex")
    row = next(line for line in text.splitlines() if "25.00" in line)
    assert len(re.findall(r"(?<!\\)&", row)) == len(result.summary.columns) - 1
    assert r"{[}x{]}(y) {*}50\%{*} \_a\_ \textbackslash{} \$1\$" in row
    assert r"Cost $\Delta$\%" in text
    assert "says ``bound'', the" in text


def test_the_frame_keeps_names_and_numbers(result):
    frame = result.to_frame()
    assert list(frame["Method"]) == [METHOD, "broken", "auto"]
    assert frame["Mean"].sum() == 29


def test_a_pipe_gets_one_row_a_line(result, capsys):
    result.show()
    out = capsys.readouterr().out
    assert any(PLACE in line and SHOWN in line and "25.00" in line for line in out.splitlines())
    assert "\x1b" not in out


def test_a_narrow_terminal_loses_no_figure(capsys, monkeypatch):
    for name, value in {"TTY_COMPATIBLE": "1", "COLUMNS": "50", "TERM": "xterm"}.items():
        monkeypatch.setenv(name, value)
    exact = run_of(1234567.0, bound=1000000.0, seconds=42.0)
    result_of(Study([CORNER], ["auto"]), lambda *_: exact).show()
    lines = re.sub(r"\x1b\[[0-9;]*m", "", capsys.readouterr().out).splitlines()
    assert max(map(len, lines)) <= 50
    assert {"1234567.00", "1000000.00", "23.46", "19.00", "42.00"} <= set(" ".join(lines).split())


def test_small_figures_keep_their_digits(tmp_path):
    table = Table("Costs", ("Name", "Cost"), (("a", 0.00123), ("b", None)))
    assert "| a | 0.0012 |\n| b | - |" in written(table, tmp_path / "one.md")


def test_an_interrupted_study_says_so_in_every_form(tmp_path):
    result = result_of(Study([CORNER], ["ga"]), lambda *_: None)
    assert not result.complete
    for suffix in ("md", "tex", "html"):
        assert "lacks 2 of its 2 runs" in written(result, tmp_path / f"out.{suffix}")


def test_an_unknown_form_is_refused(result, tmp_path):
    with pytest.raises(InputError, match=r"must end in \.csv or"):
        result.write(tmp_path / "out.pdf")
