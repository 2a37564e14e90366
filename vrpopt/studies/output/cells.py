"""Cells as people read them."""

import math
import re
from collections.abc import Sequence
from typing import NamedTuple

from vrpopt.studies.table import Cell, Table

UNKNOWN = "-"

_DECIMALS = 2
_NOISE = 1e-9
# Line breaks, terminal escapes, marks that reverse the text, and halves of characters.
_CONTROLS = re.compile("[\x00-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069\ud800-\udfff]+")


class Column(NamedTuple):
    title: str
    texts: list[str]
    numeric: bool


def one_line(text: str) -> str:
    return _CONTROLS.sub(" ", text)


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
