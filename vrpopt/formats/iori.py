"""The 2L-CVRP files of Iori and others, and the 3L-CVRP files of Gendreau and others."""

from dataclasses import replace
from typing import Any, NamedTuple

from vrpopt.formats.margins import is_title, open_end_notes
from vrpopt.formats.sections import flag, letters, split, whole
from vrpopt.formats.source import NUMBER, Line, Source, excerpt, require_rows, require_unique
from vrpopt.problem.entities import Customer, Depot, VehicleType
from vrpopt.problem.instance import Instance
from vrpopt.problem.items import Hold, Item
from vrpopt.problem.limits import require_customer_count, require_item_count


class _Layout(NamedTuple):
    vehicle_title: str
    items_title: str
    sides: tuple[str, ...]
    marks: tuple[str, ...]


# What a 2L file calls the height is the length of the floor.
_RECTANGLES = _Layout(
    "Capacity - height - width of vehicles",
    "Node - number of items - h - w for each item",
    ("length", "width"),
    (),
)
_BOXES = _Layout(
    "Capacity - height - width - length of vehicles",
    "Node - number of items - h - w - l - fragility for each item",
    ("height", "width", "length"),
    ("fragility",),
)
_NODES_TITLE = "Node - x - y - demand"
_LIMITS = {"customers": require_customer_count, "items": require_item_count}
_COUNTED = ("customers", "vehicles", "items")
IDLE_ITEMS = "the file's items are unit squares that always fit, so they are left out"


def recognises(source: Source) -> bool:
    return any(_counted_noun(line) == "customers" for line in source.head)


def parse(source: Source) -> Instance:
    boxes = any(letters(line.text) == letters(_BOXES.vehicle_title) for line in source.lines)
    layout = _BOXES if boxes else _RECTANGLES
    titles = layout.vehicle_title, _NODES_TITLE, layout.items_title
    heading, (fleet, nodes, cargo) = split(source, titles)
    (size, _), (count, _), (total, total_line) = _counts(heading, fleet.title)

    require_rows(fleet.rows, 1, "capacity and size", fleet.end)
    capacity, *room = fleet.end.numbers("capacity", *layout.sides)
    with fleet.end.blamed():
        hold = Hold(**_named(layout, room))
        vehicle = VehicleType(capacity=capacity, count=count, hold=hold)

    rows = list(zip(nodes.numbered(0, size), cargo.numbered(0, size), strict=True))
    if _item_count(rows[0][1], layout):
        raise rows[0][1].error("node 0 is the depot, so it must have no items.")
    if (listed := sum(_item_count(row, layout) for _, row in rows)) != total:
        raise total_line.error(f"the number of items is {total}, but the file lists {listed}.")
    depot, *customers = (_customer(node, *pair, layout) for node, pair in enumerate(rows))
    if depot.delivery:
        raise rows[0][0].error("node 0 is the depot, so it must have no demand.")
    items = [item for customer in customers for item in customer.items]

    # A 3L file ends in a flag of one digit, which cannot be cut.
    notes = [] if boxes else open_end_notes(source)
    # Unit squares fill the floor row by row, in any order: the packer would only cost time.
    if set(items) == {Item(1, 1)} and len(items) <= hold.length * hold.width:
        customers = [replace(customer, items=()) for customer in customers]
        vehicle, notes = replace(vehicle, hold=None), [IDLE_ITEMS, *notes]
    return Instance(Depot(0, depot.x, depot.y), customers, [vehicle], name=source.stem, notes=notes)


def _counted_noun(line: Line) -> str | None:
    """What a line such as "15 --- number of customers" counts."""
    first, *rest = line.words
    remark = letters("".join(rest)) if first[0] in "+-0123456789" else ""
    return next((noun for noun in _COUNTED if remark.startswith(f"numberof{noun}")), None)


def _counts(heading: list[Line], end: Line) -> list[tuple[int, Line]]:
    found = []
    for line in heading:
        if noun := _counted_noun(line):
            found.append((noun, line))
        elif NUMBER.fullmatch(line.words[0]) and (found or not _is_plain_title(line)):
            raise line.error(f"expected no other numbers here, but found {excerpt(line.text)}.")
    require_unique(found, "the number of")
    lines, counts = dict(found), []
    for noun in _COUNTED:
        if (row := lines.get(noun)) is None:
            raise end.error(f'expected a line like "5 --- number of {noun}" above this one.')
        least = int(noun != "items")
        counts.append((whole(row, row.words[0], f"the number of {noun}", least=least), row))
        if noun in _LIMITS:
            with row.blamed():
                _LIMITS[noun](counts[-1][0])
    return counts


def _is_plain_title(line: Line) -> bool:
    """Such as "2025 orders", but not "200 --- route length"."""
    return is_title(line) and "--" not in line.text


def _customer(node: int, place: Line, cargo: Line, layout: _Layout) -> Customer:
    _, x, y, demand = place.numbers("node", "x", "y", "demand")
    items = _items(cargo, layout)
    with place.blamed():
        return Customer(node, x, y, delivery=demand, items=items)


def _item_count(row: Line, layout: _Layout) -> int:
    columns, words = (*layout.sides, *layout.marks), row.words
    count = whole(row, words[1], "the number of items") if len(words) > 1 else 0
    if len(words) != 2 + count * len(columns):
        raise row.error(
            f"expected the node, its number of items and then {', '.join(columns)} for each: "
            f"{2 + count * len(columns)} numbers, but found {len(words)}."
        )
    return count


def _items(row: Line, layout: _Layout) -> tuple[Item, ...]:
    columns, words = (*layout.sides, *layout.marks), row.words
    items = []
    for start in range(2, len(words), len(columns)):
        middle, end = start + len(layout.sides), start + len(columns)
        size = _named(layout, [row.parse(word) for word in words[start:middle]])
        fragile = any(flag(row, word, "fragility") for word in words[middle:end])
        with row.blamed():
            items.append(Item(**size, fragile=fragile))
    return tuple(items)


def _named(layout: _Layout, size: list[float]) -> dict[str, Any]:
    return dict(zip(layout.sides, size, strict=True))
