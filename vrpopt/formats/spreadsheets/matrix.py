"""A matrix of distances or durations while it is filled from a table."""

import re
from collections.abc import Iterable, Sequence
from contextlib import suppress
from itertools import islice
from typing import Any, Literal

import numpy as np

from vrpopt.formats.source import FileError
from vrpopt.formats.spreadsheets import names
from vrpopt.formats.spreadsheets.grid import Cell, Grid, Row, as_text, listed, shown
from vrpopt.formats.spreadsheets.ids import Positions, suggestion
from vrpopt.formats.spreadsheets.numbers import Numbers
from vrpopt.formats.spreadsheets.reading import Reading
from vrpopt.problem.errors import InputError
from vrpopt.problem.matrices import Floats
from vrpopt.problem.validation import LARGEST_VALUE, Id, as_number, label

Measure = Literal["distances", "durations"]

_CELLS_THAT_TELL_THE_MARK = 20_000
_DIGITS_AND_MARKS = re.compile(r"[0-9., ]*")


class Matrix:
    """`order` has the node of each row of the customers' table. A missing leg is NaN."""

    def __init__(
        self, grid: Grid, measure: Measure, ids: Sequence[Id], order: list[int], reading: Reading
    ) -> None:
        self.grid, self.measure, self.reading = grid, measure, reading
        self.ids, self.order = ids, order
        self.nodes = Positions(ids)
        self.values = np.full((len(ids), len(ids)), np.nan)
        self._strangers: dict[str, None] = {}
        self._short: FileError | None = None
        self._peers: list[Cell] = []
        self._numbers = Numbers(grid, reading, lambda _: self._peers)

    def note(self, text: str) -> None:
        self.reading.note(f"{self.measure}: {text}")

    def node(self, cell: Cell) -> int | None:
        """None for a place that the instance does not have, which a matrix may well hold."""
        if (node := self.nodes.find(cell)) is None:
            self._strangers[as_text(cell)] = None
        return node

    def hint(self, node: int) -> str:
        return suggestion(str(self.ids[node]), self._strangers)

    def leg(self, i: int, j: int) -> str:
        return f"the leg from {label(self.ids[i])} to {label(self.ids[j])}"

    def learn_decimal_mark(self, cells: Iterable[Cell]) -> None:
        self._peers += islice(cells, _CELLS_THAT_TELL_THE_MARK)

    def require_width(self, row: Row, width: int) -> None:
        """In a text file, a delimiter too many or too few moves numbers to other columns."""
        if self.grid.delimiter is None:
            return
        error = row.error(f"expected {width} cells, but found {len(row.cells)}.")
        if row.filled[-1] >= width:
            raise error
        if len(row.cells) < width and self._short is None:
            self._short = error  # unless the matrix turns out to be a triangle

    def number(self, row: Row, column: int, i: int, j: int) -> float:
        if (cell := row.cell(column)) == "":
            return np.nan
        try:
            return as_number(self._numbers.parse(cell), "the value")
        except InputError as error:
            raise row.error(f"for {self.leg(i, j)}, {error}") from None

    def fill(self, row: Row, i: int, columns: Sequence[int]) -> None:
        """Read the legs that leave node `i`. `columns` has the column of each node."""
        padded = [*row.cells, *[""] * (max(columns) + 1 - len(row.cells))]
        cells = [padded[at] for at in columns]
        cells[i] = "0" if self.grid.delimiter else 0.0  # the diagonal may hold anything
        if (values := self._at_once(cells)) is not None:
            self.values[i] = values
            return
        for j, column in enumerate(columns):
            if j != i:
                self.values[i, j] = self.number(row, column, i, j)

    def finished(self, title: str) -> Floats:
        """`title` is the text that may state the unit."""
        self._complete()
        if self._strangers:
            others = listed([shown(name) for name in self._strangers])
            self.note(f"ignored {others}, which the customers' table does not have")
        unit = names.unit(title, self.measure)
        if unit and self.measure == "distances":
            self.reading.require_one_unit("distance", unit, "the matrix", self.grid.place)
            self.note(f"they are in {unit}")
        elif unit and unit != "minutes":
            self.values *= names.MINUTES_IN[unit]
            self.note(f"{unit} were converted to minutes")
        self.values.flags.writeable = False
        return self.values

    def _at_once(self, cells: list[Any]) -> Floats | None:
        """Millions of cells take too long one by one. None if any of these needs care."""
        if self.grid.delimiter:
            text = " ".join(cells)
            doubtful = (mark in text for mark in ".," if mark != self._numbers.sure_mark())
            if not _DIGITS_AND_MARKS.fullmatch(text) or any(doubtful):
                return None
            if len(words := text.replace(",", ".").split(" ")) != len(cells):
                return None
            cells = words
        elif any(isinstance(cell, str) for cell in cells):
            return None
        with suppress(ValueError):
            values = np.array(cells, dtype=np.float64)
            return values if 0 <= values.min() <= values.max() <= LARGEST_VALUE else None
        return None

    def _complete(self) -> None:
        np.fill_diagonal(self.values, 0)
        missing = np.isnan(self.values)
        one_way = (missing != missing.T).sum() == missing.size - len(missing)
        if one_way:
            np.copyto(self.values, self.values.T.copy(), where=missing)
            self.note("each leg is given in one direction, and is taken to be the same in both")
            return
        if self._short is not None:
            raise self._short
        if missing.any():
            i, j = divmod(int(missing.argmax()), len(missing))
            raise self.grid.place.error(
                f"there is no value for {self.leg(i, j)}.{self.hint(j) or self.hint(i)} "
                "Give every leg, with a large number where there is no way."
            )
