"""Solomon's time-window files, and Gehring and Homberger's in the same layout."""

import re
from itertools import dropwhile

from vrpopt.formats.source import NUMBER, Line, Source, require_unique
from vrpopt.problem.entities import Customer, Depot, VehicleType
from vrpopt.problem.instance import Instance
from vrpopt.problem.validation import as_count

_FLEET_TITLE = re.compile(r"NUMBER\s+CAPACITY", re.IGNORECASE)
_COLUMNS = ("id", "x", "y", "demand", "ready time", "due date", "service time")


def recognises(source: Source) -> bool:
    return any(_FLEET_TITLE.fullmatch(line.text) for line in source.lines[:10])


def parse(source: Source) -> Instance:
    title, *body = dropwhile(lambda line: not _FLEET_TITLE.fullmatch(line.text), source.lines)
    rows = list(dropwhile(_is_title, body[1:]))
    if len(rows) < 2:
        raise source.lines[-1].error("expected the depot and customers. Is the file cut short?")
    with body[0].blamed():
        count, capacity = body[0].numbers("vehicles", "capacity")
        vehicle = VehicleType(capacity=capacity, count=as_count(count, "the number of vehicles"))

    nodes = [(_customer(row), row) for row in rows]
    require_unique(((node.id, row) for node, row in nodes), "customer")
    (first, first_row), *others = sorted(nodes, key=lambda pair: pair[0].id)
    if first.delivery or first.service_time:
        raise first_row.error(
            "the lowest id is the depot's, so its demand and service time must be 0."
        )
    heading = source.lines[0]
    return Instance(
        Depot(first.id, first.x, first.y, time_window=first.time_window),
        [customer for customer, _ in others],
        [vehicle],
        name=source.stem if heading is title or heading.text.upper() == "VEHICLE" else heading.text,
        rounding="tenth",
    )


def _is_title(line: Line) -> bool:
    return 2 * sum(bool(NUMBER.fullmatch(word)) for word in line.words) < len(line.words)


def _customer(row: Line) -> Customer:
    number, x, y, demand, ready, due, service = row.numbers(*_COLUMNS)
    with row.blamed():
        return Customer(
            as_count(number, "the id"),
            x,
            y,
            delivery=demand,
            service_time=service,
            time_window=(ready, due),
        )
