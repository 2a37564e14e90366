"""Rows as CSV in which a spreadsheet finds no formula."""

import csv
import io
from collections.abc import Iterable

from vrpopt.problem.markup import one_line

Cell = str | float | None

_FORMULA_STARTS = ("=", "+", "-", "@")


def render_csv(rows: Iterable[Iterable[Cell]]) -> str:
    text = io.StringIO()
    # Quoted text stays in one cell in a spreadsheet that also splits at semicolons.
    writer = csv.writer(text, lineterminator="\n", quoting=csv.QUOTE_NONNUMERIC)
    writer.writerows(map(_inert, row) for row in rows)
    return text.getvalue()


def _inert(cell: Cell) -> Cell:
    """An apostrophe keeps a spreadsheet from running a name as a formula."""
    if not isinstance(cell, str):
        return cell
    text = one_line(cell)
    return f"'{text}" if text.lstrip().startswith(_FORMULA_STARTS) else text
