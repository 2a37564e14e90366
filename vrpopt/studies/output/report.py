"""One HTML page with the tables and charts, which needs no other file and runs no script."""

import base64
import html
from collections.abc import Iterable, Iterator, Sequence

from vrpopt.problem.markup import one_line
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


def render(title: str, tables: Sequence[Table], comparison: Comparison | None) -> str:
    lines = [
        '<!DOCTYPE html>\n<html lang="en">\n<head>\n<meta charset="utf-8">',
        '<meta name="viewport" content="width=device-width, initial-scale=1">',
        _tag("title", title),
        f"<style>{_STYLE}</style>\n</head>\n<body>",
        _tag("h1", title),
        *(line for table in tables for line in _table(table)),
        *(() if comparison is None else _charts(comparison)),
        "</body>\n</html>\n",
    ]
    return "\n".join(lines)


def _tag(name: str, text: str, style: str = "") -> str:
    opening = f'{name} class="{style}"' if style else name
    return f"<{opening}>{html.escape(one_line(text))}</{name}>"


def _table(table: Table) -> Iterator[str]:
    columns = columns_of(table)
    rows = rows_of(columns)
    yield _tag("h2", table.title)
    yield '<div class="scroll"><table>'
    yield f"<thead>{_row('th', columns, [column.title for column in columns])}</thead><tbody>"
    for at, row in enumerate(rows):
        if at and row[0] != rows[at - 1][0]:
            yield "</tbody><tbody>"
        yield _row("td", columns, row)
    yield "</tbody></table></div>"
    yield f"<ul>{''.join(_tag('li', note) for note in table.notes)}</ul>"


def _row(tag: str, columns: Sequence[Column], texts: Sequence[str]) -> str:
    cells = []
    for column, text in zip(columns, texts, strict=True):
        styles = ["number"] * column.numeric + ["short"] * (tag == "td" and len(text) < _SHORT_TEXT)
        cells.append(_tag(tag, text, " ".join(styles)))
    return f"<tr>{''.join(cells)}</tr>"


def _charts(comparison: Comparison) -> Iterator[str]:
    from vrpopt.studies.output import charts

    solved = {name: known for name, known in comparison.yardsticks.items() if known.plans}
    if not solved:
        return
    entries = (
        f'<span><span style="color: {look.colour}">{look.symbol}</span> {_tag("span", name)}</span>'
        for name, look in charts.looks_of(comparison.methods).items()
    )
    legend = f'<p class="legend">{"".join(entries)}</p>'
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
    title: str, remark: str, legend: str, figures: Iterable[tuple[str, bytes]]
) -> Iterator[str]:
    yield from (_tag("h2", title), _tag("p", remark), legend, '<div class="charts">')
    for caption, svg in figures:
        source = f"data:image/svg+xml;base64,{base64.b64encode(svg).decode()}"
        image = f'<img alt="A chart: {html.escape(one_line(caption))}" src="{source}">'
        yield f"<figure>{_tag('figcaption', caption)}{image}</figure>"
    yield "</div>"
