"""What the commands print: the rules in force, the verdict and the routes."""

import json
import re
from collections.abc import Iterable

from rich.console import Console
from rich.table import Table
from rich.text import Text

from vrpopt.problem.facts import (
    Answer,
    Fact,
    answer_facts,
    instance_facts,
    route_columns,
    routes_of,
)
from vrpopt.problem.instance import Instance


def show(instance: Instance, answer: Answer, *, as_json: bool) -> None:
    if as_json:
        print(json.dumps(answer.to_dict(), indent=2))
        return
    # Names and ids are the user's text, never markup.
    console = Console(markup=False, emoji=False, highlight=False)
    if not console.is_terminal:
        console.width = 10_000  # one fact a line suits a log or a pipe
    routes = _routes(route_columns(instance, routes_of(answer)))
    for block in (_grid(instance_facts(instance)), _grid(answer_facts(answer)), routes):
        if block.row_count:
            for line in console.render_lines(block, pad=False):
                text = Text.assemble(*((_visible(part.text), part.style or "") for part in line))
                text.rstrip()
                console.print(text)
            console.print()


def _visible(text: str) -> str:
    """A control character in a name must not steer the terminal."""
    return re.sub(r"[\x00-\x1f\x7f-\x9f]", "\N{REPLACEMENT CHARACTER}", text)


def _grid(facts: Iterable[Fact]) -> Table:
    grid = Table.grid(padding=(0, 2))
    grid.add_column(style="bold", min_width=11, no_wrap=True)
    grid.add_column(overflow="fold")
    for name, text, tone in facts:
        grid.add_row(name, Text(text, style=f"bold {tone}" if tone else ""))
    return grid


def _routes(columns: dict[str, list[str]]) -> Table:
    table = Table(box=None, pad_edge=False)
    for title in columns:
        table.add_column(title, justify="left" if title == "Stops" else "right", overflow="fold")
    for cells in zip(*columns.values(), strict=True):
        table.add_row(*cells)
    return table
