"""The split-delivery files of Belenguer and of Chen: `n Q`, the demands, then coordinates."""

from dataclasses import replace

from vrpopt.formats.source import NUMBER, Source, require_rows
from vrpopt.problem.entities import Customer, Depot, VehicleType
from vrpopt.problem.instance import Instance
from vrpopt.problem.validation import as_count


def recognises(source: Source) -> bool:
    words = source.lines[0].words
    return len(words) == 2 and all(map(NUMBER.fullmatch, words))


def parse(source: Source) -> Instance:
    header, *body = source.lines
    with header.blamed():
        size, capacity = header.numbers("customers", "capacity")
        size = as_count(size, "the number of customers", least=1)
        vehicle = VehicleType(capacity=capacity)

    customers: list[Customer] = []
    line, remaining = header, iter(body)
    for line in remaining:  # the demands may wrap over several lines
        with line.blamed():
            for demand in line.numbers():
                customers.append(Customer(len(customers) + 1, delivery=demand))
        if len(customers) >= size:
            break
    if len(customers) != size:
        raise line.error(f"expected {size} demands, but found {len(customers)} up to here.")

    rows = list(remaining)
    require_rows(rows, size + 1, "coordinates (the depot first)", source.lines[-1])
    places: list[Depot | Customer] = [Depot(0), *customers]
    for node, row in enumerate(rows):
        x, y = row.numbers("x", "y")
        with row.blamed():
            places[node] = replace(places[node], x=x, y=y)
    depot, *located = map(vars, places)
    return Instance(depot, located, [vehicle], name=source.stem, rounding="nearest", split="any")
