"""A table as CSV, with unrounded figures."""

import csv
import io

from vrpopt.studies.output.cells import one_line
from vrpopt.studies.table import Cell, Table

_FORMULA_STARTS = ("=", "+", "-", "@")


def render(table: Table) -> str:
    text = io.StringIO()
    # Quoted text stays in one cell in a spreadsheet that also splits at semicolons.
    writer = csv.writer(text, lineterminator="\n", quoting=csv.QUOTE_NONNUMERIC)
    writer.writerows(map(_inert, row) for row in (table.columns, *table.rows))
    return text.getvalue()


def _inert(cell: Cell) -> Cell:
    """An apostrophe keeps a spreadsheet from running a name as a formula."""
    if not isinstance(cell, str):
        return cell
    text = one_line(cell)
    return f"'{text}" if text.lstrip().startswith(_FORMULA_STARTS) else text
