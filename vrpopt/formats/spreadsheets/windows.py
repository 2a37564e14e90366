"""The time windows of a table, which are all on the clock or all plain numbers."""

import math
import re
from typing import NamedTuple

from vrpopt.formats.spreadsheets.grid import Cell, Row, shown
from vrpopt.formats.spreadsheets.numbers import is_number, readings
from vrpopt.formats.spreadsheets.table import Table
from vrpopt.formats.spreadsheets.times import ClockTime, clock_time, window_ends
from vrpopt.problem.errors import InputError
from vrpopt.problem.validation import as_number

_DAY = 24 * 60
_NO_COLON = re.compile("0[0-9]{3}")


class _End(NamedTuple):
    row: Row
    field: str
    cell: Cell
    time: ClockTime | None


class Windows:
    def __init__(self, table: Table) -> None:
        self._table = table
        if "opens" in table or "closes" in table:
            table.ignore("time_window")
        self._ends = {row: self._read(row) for row in table.rows}
        self._given = [end for ends in self._ends.values() for end in ends if end.cell != ""]
        self._example = next((end for end in self._given if end.time), None)
        self.clock = self._example is not None
        self._dates = sorted({e.time.date for e in self._given if e.time and e.time.date})
        if self._dates:
            self._require_clear_dates()
            table.remark(f"times count from midnight on {self._dates[0]}")

    def of(self, row: Row) -> tuple[float, float] | None:
        first, last = self._ends[row]
        if first.cell == last.cell == "":
            return None
        opens = 0 if first.cell == "" else self._minutes(first)
        closes = math.inf if last.cell == "" else self._minutes(last)
        if closes < opens:
            advice = " After midnight, count on: 25:30 is half past one." if self.clock else ""
            raise row.error(
                f"the window closes at {shown(last.cell)}, "
                f"before it opens at {shown(first.cell)}.{advice}"
            )
        return opens, closes

    def require_minutes(self) -> None:
        """Where travel takes minutes, refuse windows such as 8 to 12, which look like hours."""
        plain = [end for end in self._given if not end.time and not self._table.unit(end.field)]
        latest = max(plain, key=self._minutes, default=None)
        if latest and not self.clock and 0 < self._minutes(latest) <= 24:
            with self._table.blamed(latest.row, latest.field):
                raise InputError(
                    f"{shown(latest.cell)} could be minutes or a time of day. Write times such as "
                    '08:30, or end the heading with "(h)" or "(min)".'
                )

    def _read(self, row: Row) -> list[_End]:
        table = self._table
        fields, cells = ("opens", "closes"), (table.cell(row, "opens"), table.cell(row, "closes"))
        if "time_window" in table:
            with table.blamed(row, "time_window"):
                fields, cells = ("time_window",) * 2, window_ends(table.cell(row, "time_window"))
        ends = []
        for field, cell in zip(fields, cells, strict=True):
            with table.blamed(row, field):
                never = field != "opens" and cell in (math.inf, "inf")
                ends.append(_End(row, field, "" if never else cell, clock_time(cell)))
        return ends

    def _minutes(self, end: _End) -> float:
        table, cell = self._table, end.cell
        if end.time:
            days = (end.time.date - self._dates[0]).days if end.time.date else 0
            return _DAY * days + end.time.minutes
        with table.blamed(end.row, end.field):
            if not is_number(cell) or _NO_COLON.fullmatch(str(cell)):
                raise InputError(
                    f"expected a number or a time such as 08:30, but found {shown(cell)}."
                )
            if self._example and any(readings(str(cell)).values()):
                raise InputError(
                    f"{shown(cell)} is a plain number, but {self._example.row.at} has the time "
                    f"{shown(self._example.cell)}. Write every window in the same way."
                )
            value = as_number(table.parse(cell, end.field), "the value")
            return value * table.minutes_in(table.unit(end.field))

    def _require_clear_dates(self) -> None:
        times = [(end, end.time) for end in self._given if end.time]
        dated = [(end, time) for end, time in times if time.date]
        faults = {
            "is a date without a time of day. Add the time, or leave the column out with "
            "--column {}=": [] if any(time.minutes for _, time in dated) else dated,
            "is in another time zone than the first time. Use one zone": [
                (end, time) for end, time in dated if time.zone != dated[0][1].zone
            ],
            "has no date, and the other times are on several days. Add its date": [
                (end, time) for end, time in times if not time.date and len(self._dates) > 1
            ],
        }
        for fault, culprits in faults.items():
            for end, _ in culprits:
                with self._table.blamed(end.row, end.field):
                    raise InputError(f"{shown(end.cell)} {fault.format(end.field)}.")
