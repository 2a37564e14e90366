"""Krebs's instance format for 3L-CVRP and 3L-VRPTW."""

from collections.abc import Iterator
from dataclasses import replace

from vrpopt.formats.sections import (
    Header,
    Section,
    cells,
    flag,
    from_first_key,
    letters,
    split,
    whole,
)
from vrpopt.formats.source import Line, Source, excerpt, require_rows, require_unique
from vrpopt.problem.entities import Customer, Depot, VehicleType
from vrpopt.problem.instance import Instance
from vrpopt.problem.items import Hold, Item
from vrpopt.problem.limits import require_customer_count, require_item_count

_KEYS = (
    "Name",
    "Number_of_Customers",
    "Number_of_Items",
    "Number_of_ItemTypes",
    "Number_of_Vehicles",
    "TimeWindows",
)
_TITLES = ("VEHICLE", "CUSTOMERS", "ITEMS", "DEMANDS PER CUSTOMER")
_HOLD_KEYS = ("CargoSpace_Length", "CargoSpace_Width", "CargoSpace_Height")
_AXLE_KEYS = (
    "Wheelbase",
    "Max_Mass_FrontAxle",
    "Max_Mass_RearAxle",
    "Max_Mass_TrailerAxle",
    "Distance_FrontAxle_CargoSpace",
    "Distance_CargoSpace_TrailerAxle",
    "Distance_Kingpin_RearAxle",
    "Distance_Kingpin_TrailerAxle",
    "Distance_Mass_Truck_RearAxle",
    "Distance_Mass_Tractor_RearAxle",
    "Distance_Mass_Trailer_TrailerAxle",
    "Mass_Truck",
    "Mass_Tractor",
    "Mass_Trailer",
)
_TIME_COLUMNS = ("ReadyTime", "DueDate", "ServiceTime")
_NODE_COLUMNS = ("i", "x", "y", "Demand", *_TIME_COLUMNS, "DemandedMass", "DemandedVolume")
_TYPE_COLUMNS = ("Type", "Length", "Width", "Height", "Mass", "Fragility", "LoadBearingStrength")


def recognises(source: Source) -> bool:
    return any(letters(line.words[0]) == "numberofcustomers" for line in source.head)


def parse(source: Source) -> Instance:
    heading, (fleet, nodes, catalogue, orders) = split(source, _TITLES)
    header = Header(from_first_key(heading, _KEYS), _KEYS, source.lines[0])
    truck = Header(fleet.rows, ("Mass_Capacity", *_HOLD_KEYS, *_AXLE_KEYS), fleet.title)
    size = header.count("Number_of_Customers", least=1)
    with header["Number_of_Customers"].blamed():
        require_customer_count(size)
    with header["Number_of_Items"].blamed():
        require_item_count(header.count("Number_of_Items"))
    source.require_decoded([header["Name"], *catalogue.rows, *orders.rows])
    timed = flag(header["TimeWindows"], header["TimeWindows"].text, "TimeWindows")

    catalogue = catalogue.under(_TYPE_COLUMNS)
    types = _item_types(catalogue, header.count("Number_of_ItemTypes"))
    places = nodes.under(_NODE_COLUMNS).numbered(0, size)
    order_rows = orders.under(("i", "Type", "Quantity")).numbered(1, size)
    wanted = [[], *(_order(row, types) for row in order_rows)]
    header.confirm("Number_of_Items", sum(count for order in wanted for _, count in order))
    depot, *customers = map(_customer, range(size + 1), places, wanted)
    if depot.delivery or depot.service_time:
        raise places[0].error("node 0 is the depot, so its mass and service time must be 0.")

    notes = list(_notes(truck, catalogue))
    if not timed:
        if any(node.time_window != (0, 0) for node in (depot, *customers)):
            notes.append("the file's time windows are not in force, as its TimeWindows is 0")
        depot, *customers = (replace(node, time_window=None) for node in (depot, *customers))
    return Instance(
        Depot(0, depot.x, depot.y, time_window=depot.time_window),
        customers,
        [_vehicle(truck, header.count("Number_of_Vehicles", least=1))],
        name=header["Name"].text or source.stem,
        notes=notes,
    )


def _vehicle(truck: Header, count: int) -> VehicleType:
    sides = [truck.count(key, least=1) for key in _HOLD_KEYS]
    with truck[_HOLD_KEYS[sides.index(max(sides))]].blamed():
        hold = Hold(*sides)
    with truck["Mass_Capacity"].blamed():
        return VehicleType(capacity=truck.number("Mass_Capacity"), count=count, hold=hold)


def _item_types(catalogue: Section, count: int) -> dict[str, Item]:
    require_rows(catalogue.rows, count, "item types", catalogue.end)
    require_unique(((row.words[0], row) for row in catalogue.rows), "the type")
    types = {}
    for row in catalogue.rows:
        name, *size, _, fragility, _ = cells(row, _TYPE_COLUMNS)
        length, width, height = (whole(row, side, "an item's side", least=1) for side in size)
        with row.blamed():
            types[name] = Item(length, width, height, fragile=flag(row, fragility, "Fragility"))
    return types


def _order(row: Line, types: dict[str, Item]) -> list[tuple[Item, int]]:
    names, quantities = row.words[1::2], row.words[2::2]
    if len(names) != len(quantities):
        raise row.error("expected the customer, and then pairs of a type and its quantity.")
    for name in names:
        if name not in types:
            raise row.error(f"the ITEMS section has no type {excerpt(name)}.")
    return [
        (types[name], whole(row, quantity, "the quantity"))
        for name, quantity in zip(names, quantities, strict=True)
    ]


def _customer(node: int, row: Line, order: list[tuple[Item, int]]) -> Customer:
    _, x, y, demand, ready, due, service, mass, _ = row.numbers(*_NODE_COLUMNS)
    if demand != (listed := sum(count for _, count in order)):
        raise row.error(f"Demand counts {demand:g} items, but {_TITLES[-1]} lists {listed}.")
    items = tuple(item for item, count in order for _ in range(count))
    with row.blamed():
        return Customer(
            node, x, y, delivery=mass, service_time=service, time_window=(ready, due), items=items
        )


def _notes(truck: Header, catalogue: Section) -> Iterator[str]:
    given = {
        "axle weights": [truck.number(key) for key in _AXLE_KEYS if key in truck],
        "load-bearing strengths": [row.parse(row.words[-1]) for row in catalogue.rows],
    }
    if ignored := [rule for rule, values in given.items() if any(values)]:
        yield f"the file's {' and '.join(ignored)} are not modelled, so a plan may break them"
