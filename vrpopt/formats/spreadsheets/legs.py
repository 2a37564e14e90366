"""A matrix with one row for each leg: from, to, and a distance, a duration or both."""

import math

from vrpopt.formats.spreadsheets import names
from vrpopt.formats.spreadsheets.grid import Grid, as_text
from vrpopt.formats.spreadsheets.header import Headings, columns_noted, require_column
from vrpopt.formats.spreadsheets.matrix import Matrix
from vrpopt.formats.spreadsheets.reading import Reading
from vrpopt.formats.spreadsheets.table import rows_under
from vrpopt.problem.matrices import Floats


def leg_columns(grid: Grid, reading: Reading) -> dict[str, int]:
    """The column of each field; none unless the grid is a list of legs."""
    headings = Headings(names.LEGS, reading)
    header = headings.find(grid)
    columns = headings.columns(header) if headings.count(header) > 1 else {}
    return columns if "from" in columns and "to" in columns else {}


def read_legs(matrix: Matrix, columns: dict[str, int]) -> Floats:
    header = Headings(names.LEGS, matrix.reading).find(matrix.grid)
    matrix.reading.fields_sought.update(names.LEGS)
    require_column(header, columns, matrix.measure)
    start, end, amount = (columns[field] for field in ("from", "to", matrix.measure))
    matrix.learn_decimal_mark(row.cell(amount) for row in rows_under(header, matrix.grid))
    for row in rows_under(header, matrix.grid):
        matrix.require_width(row, len(header.cells))
        i, j = matrix.node(row.cell(start)), matrix.node(row.cell(end))
        if i is not None and j is not None and i != j:
            value, earlier = matrix.number(row, amount, i, j), matrix.values[i, j]
            if not math.isnan(earlier) and earlier != value:
                raise row.error(f"{matrix.leg(i, j)} was given before, with another value.")
            matrix.values[i, j] = value
    used = {field: columns[field] for field in ("from", "to", matrix.measure)}
    for text in columns_noted(header, used, set(header.filled) - set(columns.values())):
        matrix.note(text)
    return matrix.finished(as_text(header.cells[amount]))
