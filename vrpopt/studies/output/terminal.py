"""Tables on the terminal. One that is too wide is cut into parts, so that no figure is."""

import textwrap
from collections.abc import Iterable, Iterator, Sequence

import rich.table
from rich import box
from rich.cells import cell_len
from rich.console import Console

from vrpopt.problem.markup import one_line
from vrpopt.studies.output.cells import Column, columns_of, rows_of
from vrpopt.studies.table import Table

_GUTTER = 2
_LONGEST_TEXT = 44
_NOTE_WIDTH = 100


def show(tables: Iterable[Table]) -> None:
    console = Console(markup=False, emoji=False, highlight=False)
    if not console.is_terminal:
        console.width = 10_000  # one row a line suits a log or a pipe
    for table in tables:
        console.print(one_line(table.title), style="bold")
        for part in _parts(columns_of(table), table.keys, console.width):
            console.print(_grid(part))
            console.print()
        for note in table.notes:
            width = min(console.width, _NOTE_WIDTH)
            console.print(textwrap.fill(one_line(note), width, subsequent_indent="  "), style="dim")
        if table.notes:
            console.print()


def _width(column: Column) -> int:
    """Titles wrap between words, and long text anywhere."""
    # A sign such as % stays on the line of the word before it.
    words = column.title.replace(" %", "_%").split()
    return min(_LONGEST_TEXT, max(map(cell_len, [" ", *words, *column.texts])))


def _parts(columns: Sequence[Column], keys: int, room: int) -> Iterator[list[Column]]:
    part = list(columns[:keys])
    for column in columns[keys:]:
        needed = sum(_width(each) + _GUTTER for each in (*part, column)) - _GUTTER
        if needed > room and len(part) > keys:
            yield part
            part = list(columns[:keys])
        part.append(column)
    yield part


def _grid(columns: Sequence[Column]) -> rich.table.Table:
    grid = rich.table.Table(
        box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False, padding=(0, 0, 0, _GUTTER - 1)
    )
    for column in columns:
        grid.add_column(
            column.title,
            justify="right" if column.numeric else "left",
            max_width=_width(column),
            overflow="fold",
        )
    for row in rows_of(columns):
        grid.add_row(*row)
    return grid
