"""Krebs's solution format, which Tamke and others also write: tours, and a place for each box.

Its axes are ours. It numbers the customers by position and the items straight through, from 1.
"""

from collections.abc import Iterator
from itertools import accumulate, pairwise

from vrpopt.formats.plain_plans import require_nothing_lost, stop_at
from vrpopt.formats.sections import Header, cells, flag, from_first_key, letters, whole
from vrpopt.formats.source import Line, Source, require_rows
from vrpopt.problem.checker import judge
from vrpopt.problem.entities import Customer
from vrpopt.problem.errors import InputError
from vrpopt.problem.instance import Instance
from vrpopt.problem.items import Item, Loading, Placement, sides, with_defaults
from vrpopt.problem.route_rules import customers_on
from vrpopt.problem.solution import Route, Solution
from vrpopt.problem.validation import as_entity, as_number, figure, label

_KEYS = (
    "Name",
    "Problem",
    "Number_of_used_Vehicles",
    "Total_Travel_Distance",
    "Calculation_Time",
    "Total_Iterations",
    "ConstraintSet",
)
_TOUR_KEYS = ("Tour_Id", "No_of_Customers", "No_of_Items", "Customer_Sequence")
_READ_COLUMNS = ("CustId", "Id", "TypeId", "Rotated", "x", "y", "z", "Length", "Width", "Height")
_COLUMNS = (*_READ_COLUMNS, "mass", "Fragility", "LoadBearingStrength")
_FIELDS = ("customer", "item", "x", "y", "z", "length", "width", "height")
_NAME = "Krebs's solution format"


def recognises(source: Source) -> bool:
    return any(_begins(line, "Number_of_used_Vehicles") for line in source.head)


def parse(source: Source, instance: Instance) -> Solution:
    _require_boxes(instance)
    lines = [line for line in source.lines if letters(line.text)]
    starts = [at for at, line in enumerate(lines) if _begins(line, "Tour_Id")]
    if not starts:
        raise lines[-1].error('found no line "Tour_Id". Is the file cut short?')
    header = Header(from_first_key(lines[: starts[0]], _KEYS), _KEYS, lines[0])
    header.confirm("Number_of_used_Vehicles", len(starts))
    routes = [_route(lines[at:end], instance) for at, end in pairwise([*starts, len(lines)])]
    with header["Total_Travel_Distance"].blamed():
        distance = as_number(header.number("Total_Travel_Distance"), "the distance")
    rates = {
        (kind.fixed_cost, kind.distance_cost, kind.time_cost) for kind in instance.vehicle_types
    }
    return Solution(routes, stated_cost=distance if rates == {(0, 1, 0)} else None)


def render(solution: Solution, instance: Instance) -> str:
    _require_boxes(instance)
    typed = any(route.vehicle_type is not None for route in solution)
    require_nothing_lost(_NAME, vehicle_types=typed and len(instance.vehicle_types) > 1)
    routes = [route for route in solution if route.stops]
    tours = [line for at, route in enumerate(routes, 1) for line in _tour(at, route, instance)]
    timed = any(customer.time_window for customer in instance.customers)
    values = (
        "_".join(instance.name.split()),
        "3L-VRPTW" if timed else "3L-CVRP",
        len(routes),
        figure(sum(driven.distance for driven in judge(instance, solution).routes)),
        -1,
        -1,
        "P1" if instance.loading == with_defaults(Loading(), boxes=True) else "custom",
    )
    return "\n".join([*_header(_KEYS, values), *tours])


def require_room(instance: Instance) -> None:
    """Refuse an instance with plans that this format could not hold."""
    _require_boxes(instance)
    assert instance.loading is not None
    rotation = instance.loading.rotation
    items = (item for customer in instance.customers for item in customer.items)
    require_nothing_lost(
        _NAME,
        vehicle_types=len(instance.vehicle_types) > 1,
        tipped_items=any(set(item.shapes(rotation)) - set(_upright(item)) for item in items),
    )


def _require_boxes(instance: Instance) -> None:
    if not instance.has_boxes:
        raise InputError(f"{_NAME} (.txt) is for instances with 3D items, and this one has none.")


def _begins(line: Line, key: str) -> bool:
    return letters(line.text).startswith(letters(key))


def _upright(item: Item) -> tuple[tuple[int, ...], ...]:
    """The item's size as placed, for Rotated 0 and 1."""
    return sides(item), (item.width, item.length, *sides(item)[2:])


def _first_ids(instance: Instance) -> list[int]:
    """The Id of each customer's first item."""
    return list(accumulate((len(customer.items) for customer in instance.customers), initial=1))


def _route(lines: list[Line], instance: Instance) -> Route:
    table = next((at for at, line in enumerate(lines) if _begins(line, "CustId")), len(lines))
    header = Header(lines[:table], _TOUR_KEYS, lines[0])
    sequence = header["Customer_Sequence"]
    stops = tuple(stop_at(sequence, word, instance) for word in sequence.words)
    header.confirm("No_of_Customers", len(stops))
    if table == len(lines) and len(stops) == 1:  # Krebs lists no items for a direct trip
        return Route(stops)
    # The columns after the size go by several names.
    if table < len(lines) and not _begins(lines[table], "".join(_READ_COLUMNS)):
        raise lines[table].error(f"expected the columns {', '.join(_COLUMNS)}.")
    rows = lines[table + 1 :]
    require_rows(rows, header.count("No_of_Items"), "items", lines[-1])
    return Route(stops, placements=tuple(_placements(rows, instance)))


def _placements(rows: list[Line], instance: Instance) -> Iterator[Placement]:
    first_ids, taken = _first_ids(instance), set()
    for row in rows:
        owner, number, _, rotated, *numbers, _, fragility, _ = cells(row, _COLUMNS)
        node = instance.node(stop_at(row, owner, instance))
        if node == 0:
            raise row.error("CustId 0 is the depot, which has no items.")
        customer = instance.customers[node - 1]
        # Programs number a customer's items in different ways, so the size decides, and the Id
        # only chooses between equal items.
        named = whole(row, number, "Id") - first_ids[node - 1]
        equal = _matching(row, customer, numbers[3:], flag(row, fragility, "Fragility"))
        _, _, at = min(((node, at) in taken, at != named, at) for at in equal)
        taken.add((node, at))
        size = _upright(customer.items[at])[flag(row, rotated, "Rotated")]
        values = customer.id, at, *map(row.parse, numbers[:3]), *size
        with row.blamed():
            placement = as_entity(Placement, dict(zip(_FIELDS, values, strict=True)), "the row")
        yield placement


def _matching(row: Line, customer: Customer, size: list[str], fragile: bool) -> list[int]:
    wanted = tuple(map(row.parse, size)), fragile
    found = [at for at, item in enumerate(customer.items) if (sides(item), item.fragile) == wanted]
    if not found:
        raise row.error(
            f"customer {label(customer.id)} has no {'' if fragile else 'non-'}fragile item of "
            f"{' x '.join(size)}. Is this a plan for another instance?"
        )
    return found


def _header(keys: tuple[str, ...], values: tuple[object, ...]) -> list[str]:
    return [*(f"{key + ':':<28}{value}" for key, value in zip(keys, values, strict=True)), ""]


def _tour(number: int, route: Route, instance: Instance) -> list[str]:
    sequence = " ".join(str(instance.node(stop)) for stop in route.stops)
    if not route.placements and any(c.items for c in customers_on(instance, route)):
        raise InputError(f"route {number} has no placements. Write check(...).solution instead.")
    first_ids = _first_ids(instance)
    rows = [_row(placement, instance, first_ids) for placement in route.placements or ()]
    header = _header(_TOUR_KEYS, (number, len(route.stops), len(rows), sequence))
    return ["-" * 100, *header, "\t".join(_COLUMNS), *rows, "", ""]


def _row(placement: Placement, instance: Instance, first_ids: list[int]) -> str:
    node = instance.node(placement.customer)
    customer = instance.customers[node - 1]
    if node == 0 or placement.item >= len(customer.items):
        raise InputError(f"customer {label(placement.customer)} has no item {placement.item}.")
    item, number = customer.items[placement.item], first_ids[node - 1] + placement.item
    require_nothing_lost(_NAME, tipped_items=sides(placement) not in _upright(item))
    rotated = _upright(item).index(sides(placement))
    mass = figure((customer.delivery or customer.pickup) / len(customer.items))
    corner = placement.x, placement.y, placement.z
    values = node, number, number, rotated, *corner, *sides(item), mass, int(item.fragile), 0
    return "\t".join(map(str, values))
