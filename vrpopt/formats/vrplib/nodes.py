"""The depot and the customers, gathered from the sections that have one row a node."""

from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from vrpopt.formats.source import Line
from vrpopt.formats.vrplib.document import Document
from vrpopt.formats.vrplib.weights import weight_type
from vrpopt.problem.entities import Customer, Depot
from vrpopt.problem.limits import require_customer_count
from vrpopt.problem.matrices import Floats
from vrpopt.problem.validation import as_count, as_number, figure

LKH_SECTION = "PICKUP_AND_DELIVERY_SECTION"
_LKH_NO_WINDOW = (0, 10_000_000)

_COLUMNS = {
    "NODE_COORD_SECTION": ("x", "y"),
    "DISPLAY_DATA_SECTION": ("x", "y"),
    "DEMAND_SECTION": ("delivery",),
    "LINEHAUL_SECTION": ("delivery",),
    "BACKHAUL_SECTION": ("pickup",),
    "PICKUP_SECTION": ("pickup",),
    "SERVICE_TIME_SECTION": ("service_time",),
    "TIME_WINDOW_SECTION": ("earliest", "latest"),
    LKH_SECTION: ("unused", "earliest", "latest", "service_time", "pickup", "delivery"),
}

# For each column, each node's value and the line that gives it.
Columns = dict[str, dict[int, tuple[float, Line]]]


class Nodes(NamedTuple):
    """`points` and `order` (the position among the sorted ids) list the depot first."""

    depot: Depot
    customers: list[Customer]
    points: Floats | None
    order: list[int]
    columns: set[str]


def read_nodes(document: Document) -> Nodes:
    size = document.count("DIMENSION")
    if size is None or size < 2:
        raise document.error("DIMENSION", "DIMENSION must give the number of nodes, 2 or more.")
    with (document.header("DIMENSION") or document.source).blamed():
        require_customer_count(size - 1)
    columns = _read_columns(document, size)
    ids = sorted(next(iter(columns.values()))) if columns else _matrix_ids(document, size)
    if (service := document.number("SERVICE_TIME")) is not None:
        line = document.header("SERVICE_TIME")
        assert line is not None
        _merge(columns, "service_time", dict.fromkeys(ids, (service, line)))

    depot = _depot_id(document, ids)
    order = sorted(range(size), key=lambda position: ids[position] != depot)
    _require_plain_depot(columns, depot)
    first, *customers = (_customer(ids[position], columns) for position in order)
    axes = [columns[axis] for axis in "xyz" if axis in columns]
    points = np.array([[axis[ids[position]][0] for axis in axes] for position in order])
    return Nodes(
        Depot(depot, first.x, first.y, time_window=first.time_window),
        customers,
        points if document.section("NODE_COORD_SECTION") else None,
        order,
        set(columns),
    )


def _read_columns(document: Document, size: int) -> Columns:
    columns: Columns = {}
    for name, titles in _COLUMNS.items():
        section = document.section(name)
        if section is None or (name == "DISPLAY_DATA_SECTION" and "x" in columns):
            continue
        if name == "NODE_COORD_SECTION" and weight_type(document).endswith("3D"):
            titles = (*titles, "z")
        table = section.table(size, "node", *titles)
        known = next(iter(columns.values()), table)
        for node, (_, row) in table.items():
            if node not in known:
                raise row.error(f"node {node} is not among the nodes of the other sections.")
        # LKH's section has no way to leave a window out, so it writes a huge one on every row.
        if name == LKH_SECTION and all(tuple(v[1:3]) == _LKH_NO_WINDOW for v, _ in table.values()):
            titles = ("unused", "unused", "unused", *titles[3:])
        for at, title in enumerate(titles):
            if title != "unused":
                _merge(columns, title, {node: (v[at], row) for node, (v, row) in table.items()})
    return columns


def _merge(columns: Columns, title: str, column: dict[int, tuple[float, Line]]) -> None:
    for node, (value, row) in column.items():
        earlier, earlier_row = columns.setdefault(title, column)[node]
        if earlier != value:
            raise row.error(
                f"node {node} has {title} {figure(value)} here, "
                f"but {figure(earlier)} on line {earlier_row.number}."
            )


def _matrix_ids(document: Document, size: int) -> list[int]:
    if document.section("EDGE_WEIGHT_SECTION") is None:
        raise document.last_line.error(
            f"expected coordinates or a matrix for {size} nodes. Is the file cut short?"
        )
    return list(range(1, size + 1))


def _depot_id(document: Document, ids: list[int]) -> int:
    section = document.section("DEPOT_SECTION") or document.section("DEPOT")
    if section is None:
        return ids[0]
    listed = [(value, row) for row in section.rows for value in row.numbers() if value != -1]
    if not listed:
        raise section.end.error(f"{section.name} names no depot.")
    if len(listed) > 1:
        raise listed[1][1].error("several depots are not supported: list the id of one node.")
    number, row = listed[0]
    with row.blamed():
        depot = as_count(number, "the depot's id")
    if depot not in ids:
        raise row.error(f"the depot {depot} is not among the nodes ({ids[0]} to {ids[-1]}).")
    return depot


def _require_plain_depot(columns: Columns, depot: int) -> None:
    for title in ("delivery", "pickup", "service_time"):
        if title not in columns:
            continue
        value, row = columns[title][depot]
        # One service time on every row is the customers' own, repeated on the depot's row.
        uniform = title == "service_time" and all(v == value for v, _ in columns[title].values())
        if value and not uniform:
            raise row.error(f"node {depot} is the depot, so its {title} must be 0.")


def _customer(node: int, columns: Columns) -> Customer:
    """Add the fields line by line, so that a bad value is blamed on its own line."""
    by_line: dict[Line, dict[str, Any]] = {}
    for title, column in columns.items():
        value, row = column[node]
        by_line.setdefault(row, {})[title] = value
    customer = Customer(node)
    for row, values in by_line.items():
        if "earliest" in values:
            values["time_window"] = values.pop("earliest"), values.pop("latest")
        with row.blamed():
            as_number(values.pop("z", 0), f"node {node}: z", signed=True)
            customer = replace(customer, **values)
    return customer
