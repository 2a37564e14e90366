"""The table of customers, one of whose rows is usually the depot."""

import math
from collections.abc import Sequence
from typing import Any, NamedTuple

from vrpopt.formats.source import excerpt
from vrpopt.formats.spreadsheets.depot import DepotChoice, depot_row, outside_depot
from vrpopt.formats.spreadsheets.grid import Grid, Row, as_text
from vrpopt.formats.spreadsheets.header import overview
from vrpopt.formats.spreadsheets.ids import as_ids
from vrpopt.formats.spreadsheets.numbers import readings
from vrpopt.formats.spreadsheets.table import Table
from vrpopt.formats.spreadsheets.windows import Windows
from vrpopt.problem.entities import Customer, Depot, require_degrees
from vrpopt.problem.limits import require_customer_count
from vrpopt.problem.validation import Id, figure, label

_PLANE, _GLOBE = ("x", "y"), ("longitude", "latitude")
_AMOUNTS = ("delivery", "pickup")


class Places(NamedTuple):
    depot: Depot
    customers: list[Customer]
    rows: list[Row]
    """The row of each customer."""
    order: list[int]
    """The node of each row, in the table's order. A depot without a row comes first."""
    geographic: bool
    windows: Windows


def read_places(
    table: Table, choice: DepotChoice | None, *, matrix: Grid | None, has_items: bool
) -> Places:
    has_matrix = matrix is not None
    axes = _axes(table, has_matrix)
    if not has_items and "pickup" not in table:
        table.require("delivery")
    _settle_rows(table, axes, matrix)
    with table.grid.place.blamed():
        require_customer_count(len(table.rows) - 1)
    if "id" in table:
        advice = "Give each row its own id, or name another column with --column id=NAME."
        table.require_unique(table.rows, "id", advice)
    home = depot_row(table, choice)
    rows = [row for row in table.rows if row is not home]
    if not rows:
        raise table.grid.place.error("there is a depot, but no customer.")
    ids, windows = _ids(table, home, rows), Windows(table)

    def place(row: Row) -> dict[str, Any]:
        fields: dict[str, Any] = {"id": ids[row], "time_window": windows.of(row)}
        if not has_matrix or any(table.cell(row, axis) != "" for axis in axes):
            fields["x"], fields["y"] = (table.number(row, axis, signed=True) for axis in axes)
        return fields

    customers = []
    for row in rows:
        with row.blamed():
            customers.append(Customer(**place(row), **_work(table, row)))
    if home is None:
        depot = outside_depot(table, choice, geographic=axes == _GLOBE)
    else:
        with home.blamed():
            depot = Depot(**place(home))
        _require_idle(table, home, depot)
    if axes == _GLOBE:
        located: list[Depot | Customer] = [depot, *customers]
        for origin, site in zip([home or table.grid.place, *rows], located, strict=True):
            with origin.blamed():
                require_degrees(site)
    if windows.clock and depot.time_window is None:
        table.remark("the depot has no window, so a route may start at 00:00")
    order = list(range(1, len(rows) + 1))
    order.insert(next((at for at, row in enumerate(table.rows) if row is home), 0), 0)
    return Places(depot, customers, rows, order, axes == _GLOBE, windows)


def _axes(table: Table, has_matrix: bool) -> tuple[str, ...]:
    """The fields for x and y: those that the user named, or else degrees if there are any."""
    named = any(table.reading.columns.get(axis) for axis in _PLANE)
    axes = _GLOBE if not named and any(axis in table for axis in _GLOBE) else _PLANE
    table.ignore(*(_PLANE if axes == _GLOBE else _GLOBE))
    if any(axis in table for axis in axes):
        for axis in axes:
            table.require(axis)
        return axes
    if not has_matrix:
        raise table.header.error(
            f"no columns are recognised as latitude and longitude, or as x and y. "
            f"{overview(table.header)}\nName them with --column latitude=NAME --column "
            "longitude=NAME, or give a matrix with --distances. Addresses are not looked up."
        )
    return ()


def _settle_rows(table: Table, axes: Sequence[str], matrix: Grid | None) -> None:
    """A customer may well be called Total. It then has a place, and no sums."""

    def is_located(row: Row) -> bool:
        if axes:
            return all(table.cell(row, axis) != "" for axis in axes)
        name = table.cell(row, "id")
        return name != "" and matrix is not None and any(name in leg.cells for leg in matrix.head())

    def adds_up(total: Row) -> bool:
        others = [row for row in table.rows if row is not total]
        fields = [field for field in (*axes, *_AMOUNTS) if table.cell(total, field) != ""]
        return bool(fields) and all(
            math.isclose(
                _roughly(table, total, field),
                sum(_roughly(table, row, field) for row in others),
                rel_tol=1e-3,
            )
            for field in fields
        )

    last = table.rows[-1:]
    for row in last if len(table.rows) > 2 else ():
        if table.cell(row, "id") == "" and (axes or "id" in table) and not is_located(row):
            table.skip(last if adds_up(row) else [], "totals")
    table.settle_rows(lambda row: is_located(row) and (len(table.rows) < 4 or not adds_up(row)))
    # pandas writes its index as a first column without a heading.
    has_index = table.header.cell(0) == "" and all(row.cell(0) != "" for row in table.rows)
    if has_index and "id" not in table and "id" not in table.reading.columns:
        table.columns["id"] = 0


def _roughly(table: Table, row: Row, field: str) -> float:
    return min(readings(as_text(table.cell(row, field))).values(), key=abs, default=0)


def _ids(table: Table, home: Row | None, rows: list[Row]) -> dict[Row, Id]:
    if "id" not in table:
        first = 0 if home else 1
        table.remark(f"no column is recognised as id, so the rows are numbered from {first}")
        return {row: number for number, row in enumerate(table.rows, start=first)}
    ids = dict(zip(rows, as_ids([table.text(row, "id") for row in rows]), strict=True))
    if home is not None:
        text = table.text(home, "id")
        ids[home] = text if isinstance(ids[rows[0]], str) else as_ids([text])[0]
    return ids


def _work(table: Table, row: Row) -> dict[str, Any]:
    amounts = [field for field in _AMOUNTS if field in table]
    given = [field for field in amounts if table.cell(row, field) != ""]
    if amounts and not given:
        raise row.error(
            f"column {excerpt(table.title(amounts[0]))} is empty. Write the amount, or 0 for none."
        )
    work = {field: table.number(row, field) for field in given}
    if table.cell(row, "service_time") != "":
        work["service_time"] = table.minutes(row, "service_time")
    return work


def _require_idle(table: Table, home: Row, depot: Depot) -> None:
    name = f"the depot {label(depot.id)}"
    for field in _AMOUNTS:
        if table.cell(home, field) != "" and (amount := table.number(home, field)):
            raise home.error(
                f"{name} has a {field} of {figure(amount)}. "
                "Leave that cell empty, or name the right depot with --depot ID."
            )
    if table.cell(home, "service_time") != "" and table.minutes(home, "service_time"):
        raise home.error(
            f"{name} has a service time, which is not modelled. "
            "Leave that cell empty, and open the depot's window that much later."
        )
