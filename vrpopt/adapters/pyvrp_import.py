"""Instances and plans from PyVRP."""

import math
from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from vrpopt.adapters.exchange import load_pyvrp, refuse, require_type
from vrpopt.adapters.integers import Scale
from vrpopt.adapters.pyvrp_export import pyvrp_kinds
from vrpopt.problem.arrays import Tour, to_solution
from vrpopt.problem.entities import Customer, Depot, VehicleType
from vrpopt.problem.errors import InputError
from vrpopt.problem.instance import Instance, require_instance
from vrpopt.problem.solution import Solution
from vrpopt.problem.validation import LARGEST_VALUE, Id, as_count

if TYPE_CHECKING:
    import pyvrp

_ADVICE = "A bound without that would be one for another problem."


def from_pyvrp(data: "pyvrp.ProblemData", *, scale: int | Scale = 1) -> Instance:
    """The instance with the same plans as PyVRP's data, and their costs divided by `scale`.

    `scale` is what the data was multiplied by: 10 after `pyvrp.read(..., "dimacs")`, or what
    `to_pyvrp` returned. Names become ids if all are given and differ; otherwise the customers
    count from 1. A rule that vrpopt lacks is an error that names it.

    >>> from vrpopt.adapters import to_pyvrp
    >>> shop = Instance.from_arrays(coordinates=[(0, 0), (1.5, 2)], capacity=10)
    >>> data, scale = to_pyvrp(shop)
    >>> float(from_pyvrp(data, scale=scale).distances[0, 1])
    2.5
    """
    require_type(data, load_pyvrp().ProblemData, "PyVRP's ProblemData, such as model.data()")
    if not isinstance(scale, Scale):
        factor = as_count(scale, "scale", least=1)
        scale = Scale(distance=factor, time=factor, load=factor, cost=factor)
    refuse("vrpopt", _beyond_vrpopt(data), _ADVICE)

    depot, clients, kinds = data.depot(0), data.clients(), data.vehicle_types()
    rows = [depot.location, *(client.location for client in clients)]
    points: list[Any] = [(spot.x, spot.y) for spot in map(data.location, rows)]
    if not np.any(points):
        points = [()] * len(rows)
    ids = _ids([depot.name or "0", *(client.name for client in clients)], first=0)
    customers = [
        Customer(
            identifier,
            *point,
            delivery=sum(client.delivery[:1]) / scale.load,
            pickup=sum(client.pickup[:1]) / scale.load,
            service_time=client.service_duration / scale.time,
            time_window=_window(client.tw_early, client.tw_late, scale),
        )
        for identifier, point, client in zip(ids[1:], points[1:], clients, strict=True)
    ]
    ample = max(1.0, math.fsum(customer.delivery + customer.pickup for customer in customers))
    # `pyvrp.read` names a type by the list of its vehicles.
    names = ["" if "," in kind.name else kind.name for kind in kinds]
    fleet = [
        VehicleType(
            identifier,
            capacity=_limit(kind.capacity[0] if kind.capacity else math.inf, scale.load, ample),
            count=kind.num_available,
            fixed_cost=kind.fixed_cost / scale.cost,
            distance_cost=kind.unit_distance_cost * scale.distance / scale.cost,
            time_cost=kind.unit_duration_cost * scale.time / scale.cost,
            max_distance=_limit(kind.max_distance, scale.distance),
            max_duration=_limit(kind.max_duration, scale.time),
            max_stops=kind.capacity[1] // clients[0].delivery[1] if kind.capacity[1:] else None,
        )
        for identifier, kind in zip(_ids(names, first=1), kinds, strict=True)
    ]
    block, profile = np.ix_(rows, rows), kinds[0].profile
    distances = data.distance_matrix(profile)[block] / scale.distance
    durations = data.duration_matrix(profile)[block] / scale.time
    caveat = f"The {', '.join(scale.rounded)} were rounded: a bound holds for the rounded numbers."
    return Instance(
        Depot(ids[0], *points[0], time_window=_window(*_shift(depot, kinds[0]), scale)),
        customers,
        fleet,
        distances=distances,
        durations=None if np.array_equal(distances, durations) else durations,
        notes=[caveat] if scale.rounded else [],
    )


def from_pyvrp_solution(instance: Instance, solution: "pyvrp.Solution | pyvrp.Result") -> Solution:
    """PyVRP's solution, or its result's best, as a plan to `check` or to start from.

    >>> from vrpopt.adapters import to_pyvrp, to_pyvrp_solution
    >>> shop = Instance.from_arrays(coordinates=[(0, 0), (3, 4)], ids=["D", "A"], capacity=10)
    >>> from_pyvrp_solution(shop, to_pyvrp_solution(shop, [["A"]], to_pyvrp(shop)[0])).stops
    [['A']]
    """
    require_instance(instance)
    library = load_pyvrp()
    best: Any = solution.best if isinstance(solution, library.Result) else solution
    require_type(best, library.Solution, "PyVRP's Solution or Result")
    routes, kinds = best.routes(), pyvrp_kinds(instance)
    features = {
        "reloading": any(route.num_trips() > 1 for route in routes),
        "shipments": best.num_shipments(),
    }
    refuse("vrpopt", features, "A route here is one trip from the depot and back.")
    tours = []
    for route in routes:
        nodes = tuple(stop.idx + 1 for stop in route if stop.is_client())
        if max(nodes, default=0) > len(instance.customers) or route.vehicle_type() >= len(kinds):
            raise InputError(f"the solution has clients or vehicle types that {instance} lacks.")
        tours.append(Tour(kinds[route.vehicle_type()], nodes))
    return to_solution(instance, tours)


def _beyond_vrpopt(data: Any) -> dict[str, object]:
    depot, clients, kinds = data.depot(0), data.clients(), data.vehicle_types()
    shifts = {_shift(depot, kind) for kind in kinds}
    opens = min(shifts)[0]
    second_loads = {(*client.delivery[1:], *client.pickup[1:]) for client in clients}
    counts_stops = data.num_load_dimensions == 2 and len(second_loads) == 1
    counts_stops = counts_stops and min(second_loads)[0] > 0 == min(second_loads)[1]
    profiles = {kind.profile for kind in kinds}
    return {
        "several depots": data.num_depots > 1,
        "service time at the depot": depot.service_duration,
        "shipments": data.num_shipments,
        "client groups": data.num_groups,
        "optional clients": not all(client.required for client in clients),
        "release times": any(client.release_time > opens for client in clients),
        "several load dimensions": data.num_load_dimensions > 1 and not counts_stops,
        "routing profiles that differ": any(
            not np.array_equal(matrix(profile), matrix(kinds[0].profile))
            for profile in profiles - {kinds[0].profile}
            for matrix in (data.distance_matrix, data.duration_matrix)
        ),
        "shifts that differ between vehicle types": len(shifts) > 1,
        "a latest start": any(kind.start_late < _shift(depot, kind)[1] for kind in kinds),
        "an initial load": any(any(kind.initial_load) for kind in kinds),
        "reloading": any(kind.reload_depots and kind.max_reloads for kind in kinds),
        "a cost for overtime": any(kind.max_overtime and kind.unit_overtime_cost for kind in kinds),
    }


def _shift(depot: Any, kind: Any) -> tuple[int, int]:
    return max(depot.tw_early, kind.tw_early), min(depot.tw_late, kind.tw_late)


def _limit(value: float, factor: int, absent: float | None = None) -> Any:
    """PyVRP writes the largest integer for a limit that is absent."""
    return absent if value > 1e3 * LARGEST_VALUE else value / factor


def _window(opens: int, closes: int, scale: Scale) -> tuple[float, float] | None:
    window = opens / scale.time, _limit(closes, scale.time, math.inf)
    return None if window == (0, math.inf) else window


def _ids(names: Sequence[str], first: int) -> list[Id]:
    if len(set(names)) < len(names) or not all(map(str.strip, names)):
        return list(range(first, first + len(names)))
    return [int(name) if name.isdecimal() and str(int(name)) == name else name for name in names]
