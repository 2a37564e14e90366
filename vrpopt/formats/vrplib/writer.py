"""Write an instance as VRPLIB, if the format can express all of its rules."""

import math
from collections.abc import Iterable, Iterator

import numpy as np

from vrpopt.formats.vrplib.fleet import VEHICLE_KEYWORDS
from vrpopt.formats.vrplib.weights import ROUNDINGS
from vrpopt.problem.arrays import node_arrays
from vrpopt.problem.entities import Customer, Depot, VehicleType
from vrpopt.problem.errors import InputError
from vrpopt.problem.instance import Instance, constructor_arguments


def render(instance: Instance) -> str:
    if lost := _inexpressible(instance):
        raise InputError(f"VRPLIB cannot hold {'; '.join(lost)}. Write .json instead.")
    # The format counts nodes from 1, and other programs rely on that.
    shift = 1 if 0 in instance else 0
    ids = [int(identifier) + shift for identifier in instance.ids]
    order = sorted(range(len(ids)), key=ids.__getitem__)
    weights = _weight_type(instance)
    fleet_headers, fleet_sections = _fleet(instance)

    lines = [f"NAME : {' '.join(instance.name.split())}"]
    if shift:
        lines.append("COMMENT : each node's number is its original id plus 1")
    lines += [f"TYPE : {_problem_type(instance)}", f"DIMENSION : {len(ids)}", *fleet_headers]
    lines.append(f"EDGE_WEIGHT_TYPE : {weights}")
    if weights == "EXPLICIT":
        lines += ["EDGE_WEIGHT_FORMAT : FULL_MATRIX", "EDGE_WEIGHT_SECTION"]
        lines += map(_row, instance.distances[np.ix_(order, order)].tolist())
    for name, table in _node_tables(instance):
        lines += [name, *(_row([ids[node], *table[node]]) for node in order)]
    return "\n".join([*lines, *fleet_sections, "DEPOT_SECTION", str(ids[0]), "-1", "EOF", ""])


def _inexpressible(instance: Instance) -> list[str]:
    kinds, places, nodes = instance.vehicle_types, _places(instance), node_arrays(instance)
    numbers = [identifier for identifier in instance.ids if isinstance(identifier, int)]
    size, lowest = len(instance.ids), min(numbers, default=None)
    consecutive = lowest in (0, 1) and sorted(numbers) == list(range(lowest, lowest + size))
    mixed = len(kinds) > 1
    counts = [kind.count for kind in kinds]
    features = {
        "ids other than consecutive whole numbers from 0 or 1, with the customers in order": (
            not consecutive or numbers[1:] != sorted(numbers[1:])
        ),
        "items and holds": any(kind.hold is not None for kind in kinds),
        "the objective vehicles-first": instance.objective != "cost",
        "splitting only oversize demands": instance.split == "oversize",
        "an exact fleet": instance.exact_fleet,
        "min_stops": instance.min_stops > 1,
        "max_stops": any(kind.max_stops is not None for kind in kinds),
        "a time cost": any(kind.time_cost for kind in kinds),
        "durations that differ from the distances": not np.array_equal(
            instance.durations, instance.distances
        ),
        "coordinates for only some places": len({place.x is None for place in places}) > 1,
        "a time window that never closes, or windows for only some places": (
            any(place.time_window for place in places) and math.inf in nodes.closes
        ),
        "a vehicle type without vehicles": 0 in counts or instance.max_vehicles == 0,
        "an unlimited type in a mixed fleet": mixed and None in counts,
        "max_vehicles on a mixed fleet": mixed and instance.max_vehicles is not None,
        "a route limit on only some vehicle types": any(
            len({getattr(kind, name) is None for kind in kinds}) > 1
            for name in VEHICLE_KEYWORDS.values()
        ),
    }
    return [feature for feature, present in features.items() if present]


def _problem_type(instance: Instance) -> str:
    if instance.split == "any":
        return "SDVRP"
    if any(customer.pickup for customer in instance.customers):
        return "VRPSPDTW" if instance.depot.time_window else "VRPSPD"
    if instance.depot.time_window:
        return "VRPTW"
    return "HFVRP" if len(instance.vehicle_types) > 1 else "CVRP"


def _weight_type(instance: Instance) -> str:
    if constructor_arguments(instance)["distances"] is not None:
        return "EXPLICIT"
    return {rounding: name for name, rounding in ROUNDINGS.items()}.get(
        instance.rounding, "EXPLICIT"
    )


def _fleet(instance: Instance) -> tuple[list[str], list[str]]:
    """The lines of the fleet's headers, and of its sections."""
    headers = [] if instance.fleet_size is None else [f"VEHICLES : {instance.fleet_size}"]
    sections = []
    for keyword, name in VEHICLE_KEYWORDS.items():
        values = {getattr(kind, name) for kind in instance.vehicle_types}
        if len(values) > 1:
            vehicles = (kind for kind in instance.vehicle_types for _ in range(kind.count or 0))
            sections.append(f"{keyword}_SECTION")
            sections += (_row([at, getattr(kind, name)]) for at, kind in enumerate(vehicles, 1))
        elif name == "capacity" or values != {getattr(VehicleType, name)}:
            headers.append(f"{keyword} : {_row(values)}")
    return headers, sections


def _node_tables(instance: Instance) -> Iterator[tuple[str, list[list[float]]]]:
    nodes = node_arrays(instance)
    if instance.depot.x is not None:
        points = np.array([(place.x, place.y) for place in _places(instance)])
        yield "NODE_COORD_SECTION", points.tolist()
    yield "DEMAND_SECTION", nodes.delivery[:, None].tolist()
    for name, column in (("BACKHAUL", nodes.pickup), ("SERVICE_TIME", nodes.service)):
        if column.any():
            yield f"{name}_SECTION", column[:, None].tolist()
    if instance.depot.time_window:
        yield "TIME_WINDOW_SECTION", np.column_stack([nodes.opens, nodes.closes]).tolist()


def _places(instance: Instance) -> list[Depot | Customer]:
    return [instance.depot, *instance.customers]


def _row(values: Iterable[float]) -> str:
    return " ".join(repr(value).removesuffix(".0") for value in values)
