"""Numbers as people type them, with either decimal mark and with marks between thousands."""

import re
from collections.abc import Callable, Iterable
from functools import cache

from vrpopt.formats.source import NUMBER
from vrpopt.formats.spreadsheets.grid import Cell, Grid, shown
from vrpopt.formats.spreadsheets.reading import Reading
from vrpopt.problem.errors import InputError

_MARKS = {"point": ".", "comma": ","}
_NAMES = {mark: name for name, mark in _MARKS.items()}
_OTHER = {".": ",", ",": "."}
_SPACES = (
    " '\N{RIGHT SINGLE QUOTATION MARK}\N{NO-BREAK SPACE}\N{NARROW NO-BREAK SPACE}\N{THIN SPACE}"
)
_GROUPED = {
    mark: re.compile(
        rf"[+-]?[1-9][0-9]{{0,2}}([{other}{_SPACES}])[0-9]{{3}}(\1[0-9]{{3}})*([{mark}][0-9]*)?"
    )
    for mark, other in _OTHER.items()
}
# East Asian keyboards type full-width forms of the ASCII characters.
_IN_ASCII = {0xFEE0 + code: code for code in range(0x21, 0x7F)} | {ord("\N{MINUS SIGN}"): ord("-")}
_AROUND = "€$£° \N{NO-BREAK SPACE}"


class Numbers:
    """Reads a grid's numbers. Where one could be read in two ways, the others decide.

    `peers` gives the cells of one column of numbers, or for None those of all such columns.
    """

    def __init__(
        self, grid: Grid, reading: Reading, peers: Callable[[int | None], Iterable[Cell]]
    ) -> None:
        self._grid, self._reading, self._noted = grid, reading, False
        self._marks = cache(lambda column: _telling_marks(peers(column)))

    def parse(self, cell: Cell, column: int | None = None, *, small: bool = False) -> float:
        """`small` says that the number cannot be in the thousands."""
        if not isinstance(cell, str):
            return float(cell)
        values = readings(cell)
        if not values:
            raise InputError(f"expected a number, but found {shown(cell)}.")
        if (chosen := self._reading.decimal) is not None:
            if _MARKS[chosen] not in values:
                raise InputError(f"{shown(cell)} is no number with a decimal {chosen}.")
            return values[_MARKS[chosen]]
        if small or len(set(values.values())) == 1:
            return min(values.values(), key=abs)
        mark = self._mark(cell, column, values)
        if mark not in cell and not self._noted:
            self._noted = True
            self._reading.note(
                f"{shown(cell)} was read as {values[mark]:.0f}, "
                f"since other numbers have a decimal {_NAMES[mark]}"
            )
        return values[mark]

    def sure_mark(self) -> str | None:
        """The decimal mark of all the grid's numbers, if there is no doubt about it."""
        if self._reading.decimal is not None:
            return _MARKS[self._reading.decimal]
        marks = self._marks(None) or ({"."} if self._grid.decimal_point else set())
        return next(iter(marks)) if len(marks) == 1 else None

    def _mark(self, cell: str, column: int | None, values: dict[str, float]) -> str:
        marks = self._marks(column)
        if not marks:
            marks = self._marks(None)
            # Coordinates pasted from a map keep their points in a file made for decimal commas.
            if marks == {"."} and self._grid.delimiter == ";":
                marks = set()
            elif not marks and self._grid.decimal_point and "." in cell:
                marks = {"."}
        if len(marks) != 1:
            small, large = sorted(values.values(), key=abs)
            raise InputError(
                f"{shown(cell)} could be {small:.3f} or {large:.0f}. "
                "Say which mark the decimals have: --decimal point or --decimal comma."
            )
        return next(iter(marks))


def readings(text: str) -> dict[str, float]:
    """The text's value under each decimal mark that makes it a number."""
    text = text.translate(_IN_ASCII).strip(_AROUND)
    values = {}
    for mark, other in _OTHER.items():
        grouped = _GROUPED[mark].fullmatch(text)
        digits = text.replace(grouped[1], "") if grouped else text
        if other not in digits and NUMBER.fullmatch(digits := digits.replace(mark, ".")):
            values[mark] = float(digits)
    return values


def is_number(cell: Cell) -> bool:
    return not isinstance(cell, str) or bool(readings(cell))


def _telling_marks(cells: Iterable[Cell]) -> set[str]:
    """The decimal marks of the cells that can be read in one way only."""
    marked = (cell for cell in cells if isinstance(cell, str) and ("." in cell or "," in cell))
    return {next(iter(values)) for values in map(readings, marked) if len(values) == 1}
