"""Write an instance as VRPLIB, if the format can express all of its rules."""

import math
import re
from collections.abc import Iterable, Iterator
from typing import Any

import numpy as np

from vrpopt.formats.vrplib.fleet import VEHICLE_KEYWORDS
from vrpopt.formats.vrplib.weights import ROUNDINGS
from vrpopt.problem.arrays import fleet_arrays, node_arrays
from vrpopt.problem.entities import Customer, Depot, VehicleType
from vrpopt.problem.errors import InputError
from vrpopt.problem.instance import Instance, constructor_arguments

# A matrix for more customers takes over 70 MB.
_MOST_FOR_MATRIX = 2_000
_MOST_VEHICLE_ROWS = 10_000


def render(instance: Instance) -> str:
    """Other programs count nodes from 1 and take the first for the depot, so the file does too."""
    if lost := _inexpressible(instance):
        raise InputError(f"VRPLIB cannot hold {'; '.join(lost)}. Write .json instead.")
    weights = _weight_type(instance)
    fleet_headers, fleet_sections = _fleet(instance)

    # vrplib looks for these two words anywhere on a line.
    name = re.sub("EOF|_SECTION", lambda word: word[0].lower(), " ".join(instance.name.split()))
    lines = [f"NAME : {name}"]
    if remarks := "; ".join(_remarks(instance, weights)):
        lines.append(f"COMMENT : {remarks}")
    lines += [f"TYPE : {_problem_type(instance)}", f"DIMENSION : {len(instance.ids)}"]
    lines += [*fleet_headers, f"EDGE_WEIGHT_TYPE : {weights}"]
    if weights == "EXPLICIT":
        lines += ["EDGE_WEIGHT_FORMAT : FULL_MATRIX", "EDGE_WEIGHT_SECTION"]
        lines += (_row(row.tolist()) for row in instance.distances)
    for section, table in _node_tables(instance):
        lines += [section, *(_row([number, *row]) for number, row in enumerate(table, start=1))]
    return "\n".join([*lines, *fleet_sections, "DEPOT_SECTION", "1", "-1", "EOF", ""])


def _remarks(instance: Instance, weights: str) -> Iterator[str]:
    depot = int(instance.depot.id)
    if depot == 0:
        yield "each node's number is its original id plus 1"
    elif depot != 1 or 0 in instance:
        yield f"node 1 is the depot, originally {depot}, and the customers follow in order"
    if weights == "EXACT_2D":
        yield "distances are unrounded, and not multiplied by 1000"
    if any(kind.distance_cost % 1 for kind in instance.vehicle_types):
        yield "a unit distance cost has decimals, which PyVRP's reader cuts off"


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
        f"a mixed fleet of more than {_MOST_VEHICLE_ROWS:,} vehicles": (
            mixed and sum(count or 0 for count in counts) > _MOST_VEHICLE_ROWS
        ),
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
    """A matrix, unless vrplib and PyVRP compute the same distances from the coordinates."""
    name = {rounding: name for name, rounding in ROUNDINGS.items()}.get(instance.rounding)
    given = constructor_arguments(instance)["distances"] is not None
    if name is None or given or instance.geographic:
        return "EXPLICIT"
    large = len(instance.customers) > _MOST_FOR_MATRIX
    return name if large or _others_compute_alike(instance) else "EXPLICIT"


def _others_compute_alike(instance: Instance) -> bool:
    if instance.rounding == "none":  # vrplib multiplies EXACT_2D by 1000, and nothing else
        return False
    if instance.rounding == "nearest":  # PyVRP rounds EUC_2D only along with every other number
        numbers = np.concatenate([*node_arrays(instance), *fleet_arrays(instance)])
        if not np.array_equal(numbers, np.round(numbers)):
            return False
    # vrplib subtracts squares, which is exact only for whole numbers, and halves go to even.
    points = np.array([(place.x, place.y) for place in _places(instance)])
    reach = np.abs(points).max()
    whole = reach < 1e7 and np.array_equal(points, np.round(points))
    squares = ((points[:, None] - points) ** 2).sum(axis=2)
    blur = (0 if whole else 1e-14 * reach**2) * (1 - np.eye(len(points)))
    theirs: Any = np.round if instance.rounding == "nearest" else np.floor
    return bool((squares >= blur).all()) and all(
        np.array_equal(theirs(np.sqrt(squares + error)), instance.distances)
        for error in (-blur, blur)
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
