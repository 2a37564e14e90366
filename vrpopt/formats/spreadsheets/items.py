"""The table of items: one row for each of a customer's boxes, or for several equal ones."""

import math
import re
from dataclasses import replace
from typing import Any

from vrpopt.formats.source import excerpt
from vrpopt.formats.spreadsheets import names
from vrpopt.formats.spreadsheets.grid import Grid, Row, as_text
from vrpopt.formats.spreadsheets.header import Headings
from vrpopt.formats.spreadsheets.ids import Positions, suggestion
from vrpopt.formats.spreadsheets.reading import Reading
from vrpopt.formats.spreadsheets.table import Table
from vrpopt.problem.entities import Customer
from vrpopt.problem.items import Item
from vrpopt.problem.limits import require_item_count
from vrpopt.problem.validation import as_count


def with_items(
    customers: list[Customer], grid: Grid, reading: Reading, *, weigh: bool
) -> list[Customer]:
    """With `weigh`, a customer's delivery is the weight of its items."""
    table = Table(grid, Headings(names.ITEMS, reading), "items", reading)
    for field in ("customer", "length", "width"):
        table.require(field)
    if weigh:
        table.require("weight", ", or give the customers a column of deliveries")
    else:
        table.ignore("weight")
    ids = [customer.id for customer in customers]
    owners = Positions(ids)
    items: list[list[Item]] = [[] for _ in ids]
    weights: list[list[float]] = [[] for _ in ids]
    table.settle_rows(lambda row: table.cell(row, "customer") in owners)
    boxes, total = any(table.cell(row, "height") != "" for row in table.rows), 0
    for row in table.rows:
        if (owner := owners.find(name := table.text(row, "customer"))) is None:
            raise row.error(f"there is no customer {excerpt(name)}.{suggestion(name, ids)}")
        with row.blamed():
            quantity = 1
            if table.cell(row, "quantity") != "":
                quantity = as_count(table.number(row, "quantity"), "the quantity")
            require_item_count(total := total + quantity)
            items[owner] += [_item(table, row, boxes)] * quantity
        if weigh:
            weights[owner].append(quantity * table.number(row, "weight"))
    if weigh:
        table.remark("a delivery is the sum of weight times quantity over the customer's items")
    if bare := sum(not own for own in items):
        table.remark(f"there are none for {bare} of the {len(items)} customers")
    table.close()
    customers = [replace(c, items=tuple(items[at])) for at, c in enumerate(customers)]
    if weigh:
        return [replace(c, delivery=math.fsum(weights[at])) for at, c in enumerate(customers)]
    return customers


def _item(table: Table, row: Row, box: bool) -> Item:
    sides = ("length", "width", "height") if box else ("length", "width")
    size: list[Any] = [table.number(row, side) for side in sides]
    orientations = re.findall(r"[^\s,;|/]+", as_text(table.cell(row, "orientations")).lower())
    return Item(*size, fragile=table.flag(row, "fragile"), orientations=tuple(orientations) or None)
