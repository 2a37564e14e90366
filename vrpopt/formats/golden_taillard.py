"""The mixed-fleet files of Golden and others, and of Taillard."""

from vrpopt.formats.margins import below_titles, open_end_notes
from vrpopt.formats.source import NUMBER, Source, require_rows
from vrpopt.problem.entities import Customer, Depot, VehicleType
from vrpopt.problem.instance import Instance
from vrpopt.problem.limits import require_customer_count
from vrpopt.problem.validation import as_count, as_number

_HEADER = ("customers", "vehicle types", "range", "service time", "lower bound", "best known")
_NO_RANGE_LIMIT = 999999


def recognises(source: Source) -> bool:
    rows = [line.words for line in below_titles(source.head)]
    if not rows or len(rows[0]) != len(_HEADER) or not all(map(NUMBER.fullmatch, rows[0][:2])):
        return False
    # Under a title, which could be a table's column names, the rows that follow must fit too.
    lengths = [len(row) for row in rows[1:]]
    return len(rows) == len(source.head) or (lengths[:1] == [4] and 2 in lengths)


def parse(source: Source) -> Instance:
    header, *rows = below_titles(source.lines)
    size, kinds, reach, service, _, _ = header.numbers(*_HEADER)
    with header.blamed():
        size = as_count(size, "the number of customers", least=1)
        require_customer_count(size)
        kinds = as_count(kinds, "the number of vehicle types", least=1)
        reach, service = as_number(reach, "the range"), as_number(service, "the service time")
    what = "vehicle types, depot and customers"
    require_rows(rows, kinds + 1 + size, what, source.lines[-1])

    fleet = []
    for number, row in enumerate(rows[:kinds], start=1):
        count, capacity, fixed, variable = row.numbers("count", "capacity", "fixed cost", "rate")
        with row.blamed():
            fleet.append(
                VehicleType(
                    number,
                    capacity=capacity,
                    count=as_count(count, "the number of vehicles"),
                    fixed_cost=fixed,
                    distance_cost=variable,
                    max_duration=None if reach == _NO_RANGE_LIMIT else reach,
                )
            )
    with rows[kinds].blamed():
        depot = Depot(0, *rows[kinds].numbers("the depot's x", "y"))
    customers = []
    for number, row in enumerate(rows[kinds + 1 :], start=1):
        x, y, demand = row.numbers("x", "y", "demand")
        with row.blamed():
            customers.append(Customer(number, x, y, delivery=demand, service_time=service))
    return Instance(depot, customers, fleet, name=source.stem, notes=open_end_notes(source))
