"""HTML: one page with the tables and charts, or the tables alone for a notebook."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import groupby

from vrpopt.problem.markup import Html, document, element, fragment, svg_image
from vrpopt.problem.notebook import cell_output
from vrpopt.problem.validation import counted
from vrpopt.studies.comparison import Comparison
from vrpopt.studies.output.cells import Column, columns_of, rows_of
from vrpopt.studies.table import Table

_STYLE = """
body { font: 15px/1.45 system-ui, sans-serif; color: #1c1c1c; background: #fff;
       max-width: 84rem; margin: 2rem auto; padding: 0 1.5rem; }
h1, h2, figcaption, li { overflow-wrap: anywhere; }
h2 { font-size: 1.15rem; margin: 2.2rem 0 .6rem; }
.scroll { overflow-x: auto; }
table { border-collapse: collapse; font-size: 14px; font-variant-numeric: tabular-nums; }
th, td { padding: .25rem .55rem; text-align: left; }
th { vertical-align: bottom; border-bottom: 2px solid #1c1c1c; }
tbody { border-bottom: 1px solid #ccc; }
tbody tr:hover { background: #f1f5f9; }
.number { text-align: right; }
.short { white-space: nowrap; }
ul, p { color: #555; font-size: 13px; max-width: 60rem; }
ul { padding-left: 1.1rem; }
.legend { color: inherit; font-size: 14px; max-width: none; }
.legend > span { display: inline-block; margin-right: 1.2rem; }
.charts { display: flex; flex-wrap: wrap; gap: 1rem; }
figure { margin: 0; max-width: 100%; }
figcaption { font-weight: 600; font-size: 14px; max-width: 26rem; }
img { max-width: 100%; }
"""
_SHORT_TEXT = 30
_NOTEBOOK_ROWS = 60


def render(title: str, tables: Sequence[Table], comparison: Comparison | None) -> str:
    body = [
        element("h1", title),
        *(part for table in tables for part in _table(table)),
        *(() if comparison is None else _charts(comparison)),
    ]
    return document(title, _STYLE, body)


def for_notebook(tables: Iterable[Table]) -> str:
    return cell_output(*(part for table in tables for part in _table(_first_rows(table), "h4")))


def _first_rows(table: Table) -> Table:
    if (left_out := len(table.rows) - _NOTEBOOK_ROWS) <= 0:
        return table
    note = f"Not shown: {counted(left_out, 'more row')}. write() and to_frame() have all."
    return replace(table, rows=table.rows[:_NOTEBOOK_ROWS], notes=(note, *table.notes))


def _table(table: Table, heading: str = "h2") -> Iterator[Html]:
    columns = columns_of(table)
    titles = element("thead", _row("th", columns, [column.title for column in columns]))
    groups = (
        element("tbody", fragment((_row("td", columns, row) for row in rows), "\n"))
        for _, rows in groupby(rows_of(columns), key=lambda row: row[0])
    )
    yield element(heading, table.title)
    yield element("div", element("table", titles, *groups), class_="scroll")
    yield element("ul", *(element("li", note) for note in table.notes))


def _row(tag: str, columns: Sequence[Column], texts: Sequence[str]) -> Html:
    cells = []
    for column, text in zip(columns, texts, strict=True):
        styles = ["number"] * column.numeric + ["short"] * (tag == "td" and len(text) < _SHORT_TEXT)
        cells.append(element(tag, text, class_=" ".join(styles)))
    return element("tr", *cells)


def _charts(comparison: Comparison) -> Iterator[Html]:
    from vrpopt.studies.output import charts

    solved = {name: known for name, known in comparison.yardsticks.items() if known.plans}
    if not solved:
        return
    entries = (
        element("span", element("span", look.symbol, style=f"color: {look.colour}"), f" {name}")
        for name, look in charts.looks_of(comparison.methods).items()
    )
    legend = element("p", *entries, class_="legend")
    by_size = [("Time against size", charts.time_against_size(comparison))]
    if any(row.cost_delta is not None for row in comparison.rows.values()):
        by_size.insert(0, ("Gap against size", charts.gap_against_size(comparison)))
    yield from _section(
        "Size",
        "A mark is a method's mean on one instance. It is filled where the optimum is proved, and "
        "hollow where the gap is only against a bound.",
        legend,
        by_size,
    )
    yield from _section(
        "Convergence",
        "Each method's best run. The dashed line is the lower bound, or the proved optimum.",
        legend,
        (
            (f"{name} ({known.against or 'no bound'})", charts.convergence(comparison, known))
            for name, known in solved.items()
        ),
    )


def _section(
    title: str, remark: str, legend: Html, pictures: Iterable[tuple[str, bytes]]
) -> Iterator[Html]:
    figures = (
        element("figure", element("figcaption", caption), svg_image(svg, f"A chart: {caption}"))
        for caption, svg in pictures
    )
    yield from (element("h2", title), element("p", remark), legend)
    yield element("div", *figures, class_="charts")
