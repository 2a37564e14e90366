"""Times as people type them: 8:30, 8.30 pm, 8h30, 2026-03-02 08:30, and 10 min."""

import datetime
import re
from typing import NamedTuple

from vrpopt.formats.spreadsheets.grid import Cell, shown
from vrpopt.problem.errors import InputError

_CLOCK = re.compile(
    r"""(?:(?P<date>[0-9]{4}[-/][0-9]{2}[-/][0-9]{2})[T\s]+)?
    (?P<hours>[0-9]{1,3})
    (?:(?P<mark>[:.h])(?P<minutes>[0-9]{2})(?::(?P<seconds>[0-9]{2}(?:\.[0-9]+)?))?)?
    \s*(?:(?P<half>[ap])\.?m\.?)?
    (?P<zone>(?(date)(?:Z|[+-][0-9]{2}:?[0-9]{2})?))""",
    re.VERBOSE | re.IGNORECASE,
)
_DASHES = "\N{EN DASH}\N{EM DASH}"
_BETWEEN = re.compile(rf"\s+(?:to|-)\s+|[{_DASHES}]")


class ClockTime(NamedTuple):
    minutes: float
    date: datetime.date | None
    zone: str


def clock_time(cell: Cell) -> ClockTime | None:
    """None if the cell does not look like a time on the clock. 8.30 alone is a number."""
    found = _CLOCK.fullmatch(cell) if isinstance(cell, str) else None
    if found is None or not (found["half"] or found["mark"] in (":", "h", "H")):
        return None
    hours, minutes, seconds = (float(found[part] or 0) for part in ("hours", "minutes", "seconds"))
    if minutes >= 60 or seconds >= 60 or (found["half"] and not 1 <= hours <= 12):
        raise InputError(f"{shown(cell)} is not a time on the clock.")
    if found["half"]:
        hours = hours % 12 + (12 if found["half"].lower() == "p" else 0)
    try:
        date = (
            datetime.date.fromisoformat(found["date"].replace("/", "-")) if found["date"] else None
        )
    except ValueError:
        raise InputError(f"{shown(cell)} has a date that does not exist.") from None
    return ClockTime(60 * hours + minutes + seconds / 60, date, found["zone"])


def window_ends(cell: Cell) -> tuple[Cell, Cell]:
    """The two ends of a window in one cell, such as 08:00-12:00. Either may be empty."""
    if cell == "":
        return "", ""
    for ends in (_BETWEEN.split(str(cell)), str(cell).split("-")):
        if len(ends) == 2 and isinstance(cell, str):
            return ends[0].strip(), ends[1].strip()
    raise InputError(f"expected a window such as 08:00-12:00, but found {shown(cell)}.")
