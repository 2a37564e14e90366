"""Cells as people read them."""

import math
from collections.abc import Sequence
from typing import NamedTuple

from vrpopt.problem.markup import one_line
from vrpopt.problem.wording import UNKNOWN
from vrpopt.studies.table import Cell, Table

_DECIMALS = 2
_NOISE = 1e-9


class Column(NamedTuple):
    title: str
    texts: list[str]
    numeric: bool


def columns_of(table: Table) -> list[Column]:
    columns = []
    for at, title in enumerate(table.columns):
        cells = [row[at] for row in table.rows]
        decimals = _decimals(cells)
        numeric = {type(cell) for cell in cells} - {type(None)} != {str}
        columns.append(Column(one_line(title), [_text(cell, decimals) for cell in cells], numeric))
    return columns


def rows_of(columns: Sequence[Column]) -> list[tuple[str, ...]]:
    return list(zip(*(column.texts for column in columns), strict=True))


def _decimals(cells: Sequence[Cell]) -> int:
    """Two, or as many as show two digits of the column's largest figure."""
    largest = max((abs(cell) for cell in cells if isinstance(cell, float)), default=0.0)
    return _DECIMALS if largest < _NOISE else max(_DECIMALS, 1 - math.floor(math.log10(largest)))


def _text(cell: Cell, decimals: int) -> str:
    if cell is None:
        return UNKNOWN
    return f"{cell:z.{decimals}f}" if isinstance(cell, float) else one_line(str(cell))
