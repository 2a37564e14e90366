"""Solomon's time-window files, and Gehring and Homberger's in the same layout."""

import re
from collections.abc import Iterator
from itertools import pairwise

from vrpopt.formats.margins import below_titles, open_end_notes
from vrpopt.formats.source import Line, Source, require_unique
from vrpopt.problem.entities import Customer, Depot, VehicleType
from vrpopt.problem.instance import Instance
from vrpopt.problem.limits import require_customer_count
from vrpopt.problem.validation import as_count, counted

_FLEET_TITLE = re.compile(r"NUMBER\s+CAPACITY", re.IGNORECASE)
_COLUMNS = ("id", "x", "y", "demand", "ready time", "due date", "service time")
_PUBLISHED_SIZES = (25, 50, 100, 200, 400, 600, 800, 1000)


def recognises(source: Source) -> bool:
    return any(_FLEET_TITLE.fullmatch(line.text) for line in source.head)


def parse(source: Source) -> Instance:
    at = next(at for at, line in enumerate(source.lines) if _FLEET_TITLE.fullmatch(line.text))
    heading, body = source.lines[:at], source.lines[at + 1 :]
    rows = below_titles(body[1:])
    if len(rows) < 2:
        raise source.lines[-1].error("expected the depot and customers. Is the file cut short?")
    require_customer_count(len(rows) - 1)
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
    names = [line for line in heading if line.text.upper() != "VEHICLE"][-1:]
    source.require_decoded(names)
    return Instance(
        Depot(first.id, first.x, first.y, time_window=first.time_window),
        [customer for customer, _ in others],
        [vehicle],
        name=names[0].text if names else source.stem,
        rounding="tenth",
        notes=[*_size_notes(sorted(int(node.id) for node, _ in nodes)), *open_end_notes(source)],
    )


def _size_notes(ids: list[int]) -> Iterator[str]:
    """The format states no size, so a lost row can only be suspected."""
    skipped = next((low + 1 for low, high in pairwise(ids) if high > low + 1), None)
    if skipped is not None:
        yield f"the file has no customer {skipped}, so check that no row is lost"
    elif (size := len(ids) - 1) not in _PUBLISHED_SIZES:
        yield (
            f"Solomon's format states no size, and no published file has "
            f"{counted(size, 'customer')}, so check that the last rows are not lost"
        )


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
