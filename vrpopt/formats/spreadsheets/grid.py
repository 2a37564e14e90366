"""Rows of cells, whatever they came from, each able to name its place in an error."""

import datetime
import numbers
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from itertools import islice

from vrpopt.formats.source import UNDECODABLE, FileError, Place, excerpt

Cell = str | float
"""Text without the space around it, or a number. An empty cell is the empty text."""

# A header is looked for among so many rows that are not empty.
HEAD_ROWS = 30
NOT_UTF_8 = "(the file is not in UTF-8: save it so, or name its code page, as in --encoding cp1252)"


class Faulty(str):
    """A cell without a value. Its text says what it holds instead."""


@dataclass(frozen=True)
class Row(Place):
    """A row that is not empty. `at` names it: a line of a file, or a row of a sheet or frame."""

    at: str = ""
    cells: Sequence[Cell] = field(default=(), compare=False)

    def error(self, cause: str) -> FileError:
        return FileError(f"{self.file} {self.at}: {cause}")

    def cell(self, column: int) -> Cell:
        return self.cells[column] if column < len(self.cells) else ""

    @property
    def filled(self) -> list[int]:
        return [column for column, cell in enumerate(self.cells) if cell != ""]


@dataclass(frozen=True)
class Grid:
    """`rows` starts afresh at each call, so that a large matrix is never held as text."""

    place: Place
    rows: Callable[[], Iterator[Row]]
    delimiter: str | None = None
    """Of a text file, where a stray delimiter shifts the cells that follow it."""
    decimal_point: bool = False
    """Whether 1.234 has decimals unless other cells say that it has not."""
    cut_short: bool = False
    """Whether the last line has no line end."""

    def head(self) -> list[Row]:
        return list(islice(self.rows(), HEAD_ROWS))


def as_cell(value: object) -> Cell:
    """Times and flags become the text that a CSV file would hold."""
    if isinstance(value, float):
        return "" if value != value else value
    if isinstance(value, str):
        return value.strip()
    if value is None:
        return ""
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, datetime.timedelta):
        minutes, seconds = divmod(round(value.total_seconds()), 60)
        return f"{minutes // 60:02}:{minutes % 60:02}:{seconds:02}"
    # A long order number stays whole, and stays text: as a float it would lose digits.
    if isinstance(value, numbers.Real) and -1e15 < value < 1e15:  # type: ignore[operator]
        return float(value)
    return str(value).strip()


def as_text(cell: Cell) -> str:
    return cell if isinstance(cell, str) else repr(float(cell)).removesuffix(".0")


def shown(cell: Cell) -> str:
    """A cell as an error quotes it."""
    if isinstance(cell, Faulty):
        return str(cell)
    if UNDECODABLE in (text := as_text(cell)):
        return f"{excerpt(text)} {NOT_UTF_8}"
    return excerpt(text) if text else "an empty cell"


def listed(names: Sequence[str], most: int = 8) -> str:
    more = f" and {len(names) - most:,} more" if len(names) > most else ""
    return ", ".join(names[:most]) + more
