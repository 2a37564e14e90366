"""A header and the rows under it, read field by field."""

import re
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from itertools import dropwhile, islice, zip_longest

from vrpopt.formats.source import FileError, excerpt
from vrpopt.formats.spreadsheets import names
from vrpopt.formats.spreadsheets.grid import Cell, Grid, Row, as_text, listed, shown
from vrpopt.formats.spreadsheets.header import Headings, columns_noted, heading, require_column
from vrpopt.formats.spreadsheets.ids import id_key, id_text
from vrpopt.formats.spreadsheets.numbers import Numbers
from vrpopt.formats.spreadsheets.reading import Reading
from vrpopt.formats.spreadsheets.times import clock_time
from vrpopt.problem.errors import InputError
from vrpopt.problem.limits import MOST_ITEMS
from vrpopt.problem.validation import as_number

# No table has more rows than there may be items, apart from a few of totals.
_MOST_ROWS = MOST_ITEMS + 1000
_IDS = ("id", "vehicle_type", "customer")
_DIGIT_OR_FAULT = re.compile(r"(?<!m)[0-9]|#|formula|\b(nan|inf)\b", re.IGNORECASE)
_NOT_NUMBERS = {*_IDS, "depot", "fragile", "orientations"}
_TOTAL = re.compile(r"(grand|sub)?totals?|sum|summe|gesamt|totaal|totale", re.IGNORECASE)
_WITH_UNIT = re.compile(r"([0-9.,]+)\s*([A-Za-z]+3?)\.?")
_FLAGS = dict.fromkeys(["1", "true", "yes", "y", "x"], True)
_FLAGS |= dict.fromkeys(["", "0", "false", "no", "n"], False)


class Table:
    def __init__(self, grid: Grid, headings: Headings, role: str, reading: Reading) -> None:
        self.grid, self.role, self.reading = grid, role, reading
        self.header = headings.find(grid)
        self.columns = headings.columns(self.header)
        reading.fields_sought.update(headings.fields)
        self.rows = list(islice(rows_under(self.header, grid), _MOST_ROWS + 1))
        if len(self.rows) > _MOST_ROWS:
            raise grid.place.error(
                f"there are over {MOST_ITEMS:,} rows, more than vrpopt takes. "
                "Divide them by region or by day."
            )
        self._remarks: list[str] = []
        if self.rows and self._holds_units(self.rows[0]):
            self.remark(f"{self.rows[0].at} was read as part of the header")
            pairs = zip_longest(self.header.cells, self.rows.pop(0).cells, fillvalue="")
            titles = [f"{title} ({unit})" if unit else title for title, unit in pairs]
            self.header = replace(self.header, cells=titles)
        self._numbers = Numbers(grid, reading, self._number_cells)

    def __contains__(self, field: str) -> bool:
        return field in self.columns

    def require(self, field: str, advice: str = "") -> None:
        require_column(self.header, self.columns, field, advice)

    def ignore(self, *fields: str) -> None:
        for field in fields:
            self.columns.pop(field, None)

    def remark(self, text: str) -> None:
        """Something for the summary, which follows the list of columns."""
        if text not in self._remarks:
            self._remarks.append(text)

    def settle_rows(self, is_real: Callable[[Row], bool] = lambda row: False) -> None:
        """Leave out totals, unless `is_real` knows better, and see that the rest are whole."""
        totals = [row for row in self.rows if _says_total(row) and not is_real(row)]
        self.skip(totals, "totals")
        self.skip([row for row in self.rows if _is_comment(row)], "a comment")
        if not self.rows:
            raise self.header.error("there are no rows under the header.")
        if self.grid.delimiter is not None:
            self._require_aligned()

    def skip(self, rows: Sequence[Row], kind: str) -> None:
        if rows:
            self.remark(f"skipped {listed([row.at for row in rows])} as {kind}")
            skipped = set(rows)
            self.rows = [row for row in self.rows if row not in skipped]

    def cell(self, row: Row, field: str) -> Cell:
        return row.cell(self.columns[field]) if field in self else ""

    def text(self, row: Row, field: str) -> str:
        """A cell that must not be empty, as it was typed."""
        with self.blamed(row, field):
            return id_text(self.cell(row, field))

    def number(self, row: Row, field: str, *, signed: bool = False) -> float:
        with self.blamed(row, field):
            cell, unit = _without_unit(self.cell(row, field), field)
            if unit and (dimension := names.DIMENSIONS[field]) != "time":
                self.reading.require_one_unit(dimension, unit, shown(self.cell(row, field)), row)
            elif unit:
                cell = self.cell(row, field)  # a cost per hour is no number of hours
            return as_number(self.parse(cell, field), "the value", signed=signed)

    def parse(self, cell: Cell, field: str) -> float:
        small = field in ("latitude", "longitude")
        return self._numbers.parse(cell, self.columns[field], small=small)

    def minutes(self, row: Row, field: str) -> float:
        """A length of time: 0:15, 15 min, or a number in the unit of its heading."""
        cell, own_unit = _without_unit(self.cell(row, field), field)
        with self.blamed(row, field):
            if (time := clock_time(cell)) and time.date is None:
                self.reading.in_minutes = True
                return time.minutes
            value = as_number(self.parse(cell, field), "the value")
            return value * self.minutes_in(own_unit or self.unit(field))

    def minutes_in(self, unit: str | None) -> float:
        if unit not in (None, "minutes"):
            self.reading.in_minutes = True
            self.remark(f"{unit} were converted to minutes")
        return names.MINUTES_IN[unit or "minutes"]

    def flag(self, row: Row, field: str) -> bool:
        with self.blamed(row, field):
            if (flag := as_flag(self.cell(row, field))) is None:
                raise InputError(f"expected yes or no, but found {shown(self.cell(row, field))}.")
            return flag

    def title(self, field: str) -> str:
        return as_text(self.header.cell(self.columns[field]))

    def unit(self, field: str) -> str | None:
        return names.unit(self.title(field), field)

    @contextmanager
    def blamed(self, row: Row, field: str) -> Iterator[None]:
        try:
            yield
        except FileError:
            raise
        except InputError as error:
            raise row.error(
                f"in column {heading(self.header, self.columns[field])}, {error}"
            ) from None

    def require_unique(self, rows: Sequence[Row], field: str, advice: str) -> None:
        first: dict[str, Row] = {}
        for row in rows:
            text = self.text(row, field)
            if (earlier := first.setdefault(id_key(text), row)) is not row:
                with self.blamed(row, field):
                    raise InputError(f"{excerpt(text)} is repeated from {earlier.at}. {advice}")

    def close(self) -> None:
        """Compare the units with those of the other tables, and say what was used."""
        for field, column in self.columns.items():
            dimension = names.DIMENSIONS.get(field)
            if dimension and dimension != "time" and (unit := self.unit(field)):
                name = f"column {heading(self.header, column)} of the {self.role}"
                self.reading.require_one_unit(dimension, unit, name, self.header)
        present = {column for row in (self.header, *self.rows) for column in row.filled}
        for remark in (*columns_noted(self.header, self.columns, present), *self._remarks):
            self.reading.note(f"{self.role}: {remark}")

    def _holds_units(self, row: Row) -> bool:
        """Whether the row is a second line of the header, with no id and no number in it."""
        has_id = any(self.cell(row, field) != "" for field in _IDS)
        texts = (as_text(row.cells[at]) for at in row.filled)
        return not has_id and not any(map(_DIGIT_OR_FAULT.search, texts))

    def _number_cells(self, column: int | None) -> Iterator[Cell]:
        columns = [at for field, at in self.columns.items() if field not in _NOT_NUMBERS]
        return (row.cell(at) for row in self.rows for at in columns if column in (None, at))

    def _require_aligned(self) -> None:
        """In a text file, a delimiter too many or too few moves cells to other columns."""
        width, named = len(self.header.cells), self.header.filled[-1] + 1
        usual = Counter(len(row.cells) for row in self.rows).most_common(1)[0][0]
        for row in self.rows:
            if row.filled[-1] >= width or len(row.cells) > max(width, usual):
                raise row.error(
                    f"the header has {width} cells, but this line has {len(row.cells)}. Put "
                    f'quotation marks around a cell that holds a "{self.grid.delimiter}".'
                )
        short = [row for row in self.rows if len(row.cells) < named]
        if self.grid.cut_short and short and short[-1] is self.rows[-1]:
            raise short[-1].error(
                f"the header has {named} cells, but this line has {len(short[-1].cells)}. "
                "Is the file cut short?"
            )
        if short:
            lines = listed([row.at for row in short])
            self.remark(f"the cells missing at the end of {lines} were taken as empty")


def _without_unit(cell: Cell, field: str) -> tuple[Cell, str | None]:
    """Part a cell such as "15 kg" into its number and its unit."""
    found = _WITH_UNIT.fullmatch(as_text(cell))
    unit = names.unit(found[2], field) if found else None
    return (found[1], unit) if found and unit else (cell, None)


def _says_total(row: Row) -> bool:
    return bool(_TOTAL.fullmatch(names.key(as_text(row.cells[row.filled[0]]))))


def _is_comment(row: Row) -> bool:
    return row.filled == [0] and as_text(row.cells[0]).startswith("#")


def as_flag(cell: Cell) -> bool | None:
    return _FLAGS.get(as_text(cell).lower())


def rows_under(header: Row, grid: Grid) -> Iterator[Row]:
    """Without the copies of the header that joining files or printing pages leaves."""
    rows = dropwhile(lambda row: row != header, grid.rows())
    return (row for row in rows if row.cells != header.cells)
