"""The split-delivery files of Belenguer and of Chen: `n Q`, the demands, then coordinates."""

from dataclasses import replace
from itertools import accumulate

from vrpopt.formats.margins import below_titles, open_end_notes
from vrpopt.formats.source import NUMBER, Source, require_rows
from vrpopt.problem.entities import Customer, Depot, VehicleType
from vrpopt.problem.instance import Instance
from vrpopt.problem.limits import require_customer_count
from vrpopt.problem.validation import as_count


def recognises(source: Source) -> bool:
    rows = [line.words for line in below_titles(source.head)]
    if not rows or len(rows[0]) != 2 or not all(map(NUMBER.fullmatch, rows[0])):
        return False
    return len(rows) == len(source.head) or _fits(float(rows[0][0]), list(map(len, rows[1:])))


def _fits(size: float, lengths: list[int]) -> bool:
    """Whether rows of these lengths are demands and coordinates, not a table under its names."""
    ends = list(accumulate(lengths))
    if size not in ends or set(lengths[ends.index(int(size)) + 1 :]) != {2}:
        return False
    return set(lengths) != {2} or len(lengths) == size / 2 + size + 1


def parse(source: Source) -> Instance:
    header, *body = below_titles(source.lines)
    with header.blamed():
        size, capacity = header.numbers("customers", "capacity")
        size = as_count(size, "the number of customers", least=1)
        require_customer_count(size)
        vehicle = VehicleType(capacity=capacity)

    customers: list[Customer] = []
    line, remaining, found = header, iter(body), 0
    for line in remaining:  # the demands may wrap over several lines
        if (found := found + len(line.words)) <= size:
            with line.blamed():
                for demand in line.numbers():
                    customers.append(Customer(len(customers) + 1, delivery=demand))
        if found >= size:
            break
    if found != size:
        raise line.error(f"expected {size} demands, but found {found} up to here.")

    rows = list(remaining)
    require_rows(rows, size + 1, "coordinates (the depot first)", source.lines[-1])
    places: list[Depot | Customer] = [Depot(0), *customers]
    for node, row in enumerate(rows):
        x, y = row.numbers("x", "y")
        with row.blamed():
            places[node] = replace(places[node], x=x, y=y)
    depot, *located = map(vars, places)
    return Instance(
        depot,
        located,
        [vehicle],
        name=source.stem,
        rounding="nearest",
        split="any",
        notes=open_end_notes(source),
    )
