"""Fill in the vehicle types and split amounts that a plan leaves open.

The checker judges the outcome, so a poor choice here can reject a plan but never pass a bad one.
"""

import math
from collections import Counter, defaultdict
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any

from vrpopt.background import run_watched
from vrpopt.problem.entities import VehicleType
from vrpopt.problem.instance import Instance
from vrpopt.problem.items import Placement
from vrpopt.problem.route_rules import cargo_violations, drive, route_violations
from vrpopt.problem.solution import Route
from vrpopt.problem.validation import Id

# The route's field for each customer's field.
_AMOUNTS = {"deliveries": "delivery", "pickups": "pickup"}

# An open amount: the route's position in the plan, its field, and the stop's position.
Slot = tuple[int, str, int]


# Finds placements for a route on a vehicle, or says why there are none.
Loader = Callable[[Route, VehicleType], tuple[Placement, ...] | str]


def complete(instance: Instance, routes: list[Route], loader: Loader | None) -> list[Route]:
    """Return the routes with a vehicle type, deliveries and pickups each, and placements."""
    filled, shared = _fill_forced_amounts(instance, routes)
    options = [_vehicle_options(instance, route, loader) for route in filled]
    chosen = [min(costs, key=costs.__getitem__) for costs in options]
    counts_hold = all(
        kind.count is None or used <= kind.count for kind, used in Counter(chosen).items()
    )
    if shared or (not counts_hold and any(len(costs) > 1 for costs in options)):
        # HiGHS ties a pool of workers to the calling thread, so it gets a thread of its own.
        choose = partial(_choose_together, instance, filled, options, shared)
        chosen, amounts = run_watched(choose, bool, bool)
        filled = _with_amounts(filled, amounts)
    return [_on(route, kind, loader) for route, kind in zip(filled, chosen, strict=True)]


def _on(route: Route, kind: VehicleType, loader: Loader | None) -> Route:
    if loader is not None and not route.placements:
        placements = loader(route, kind)
        route = replace(route, placements=None if isinstance(placements, str) else placements)
    return replace(route, vehicle_type=kind.id)


def _fill_forced_amounts(
    instance: Instance, routes: list[Route]
) -> tuple[list[Route], list[tuple[float, list[Slot]]]]:
    """Fill each amount that has one possible value; list the rest with what they must share."""
    given: dict[tuple[Id, str], list[float]] = defaultdict(list)
    open_slots: dict[tuple[Id, str], list[Slot]] = defaultdict(list)
    for number, route in enumerate(routes):
        for field in _AMOUNTS:
            for at, stop in enumerate(route.stops):
                if (amounts := getattr(route, field)) is None:
                    open_slots[stop, field].append((number, field, at))
                else:
                    given[stop, field].append(amounts[at])
    forced: dict[Slot, float] = {}
    shared = []
    for (stop, field), slots in open_slots.items():
        customer = instance.customers[instance.node(stop) - 1]
        left = getattr(customer, _AMOUNTS[field])
        if instance.may_split(customer):
            left = max(0.0, left - math.fsum(given[stop, field]))
            if left > 0 and len(slots) > 1:
                shared.append((left, slots))
                left = 0.0
        forced.update(dict.fromkeys(slots, left))
    return _with_amounts(routes, forced), shared


def _with_amounts(routes: list[Route], amounts: dict[Slot, float]) -> list[Route]:
    columns: list[dict[str, Any]] = [
        {field: list(getattr(route, field) or [0.0] * len(route.stops)) for field in _AMOUNTS}
        for route in routes
    ]
    for (number, field, at), amount in amounts.items():
        columns[number][field][at] = amount
    return [replace(route, **column) for route, column in zip(routes, columns, strict=True)]


def _vehicle_options(
    instance: Instance, route: Route, loader: Loader | None
) -> dict[VehicleType, float]:
    """The route's cost on each type that can drive it; failing that, on the nearest miss."""
    kinds = [kind for kind in instance.vehicle_types if route.vehicle_type in (None, kind.id)]
    kinds = [kind for kind in kinds if kind.count != 0] or kinds
    if len(kinds) == 1:
        return {kinds[0]: 0.0}
    driven = {kind: drive(instance, route, kind) for kind in kinds}
    faults = {kind: len(list(route_violations(instance, driven[kind], kind))) for kind in kinds}
    for kind in kinds:
        if not faults[kind]:  # packing is slow, so it is tried only where all else holds
            faults[kind] = any(cargo_violations(instance, _on(route, kind, loader), kind))
    able = [kind for kind in kinds if not faults[kind]]
    nearest = min(kinds, key=lambda kind: (faults[kind], -kind.capacity))
    return {kind: driven[kind].cost for kind in able or [nearest]}


def _choose_together(
    instance: Instance,
    routes: list[Route],
    options: list[dict[VehicleType, float]],
    shared: list[tuple[float, list[Slot]]],
) -> tuple[list[VehicleType], dict[Slot, float]]:
    """Solve for types and amounts at once: the least violation first, then the least cost."""
    import highspy

    highs: Any = highspy.Highs()  # type: ignore[no-untyped-call]
    highs.silent()
    for name, value in (("threads", 1), ("mip_rel_gap", 0.0), ("mip_abs_gap", 0.0)):
        highs.setOptionValue(name, value)
    for name in ("mip_feasibility_tolerance", "primal_feasibility_tolerance"):
        highs.setOptionValue(name, 1e-10)
    # A power of two scales the loads without changing a digit of them.
    unit = 2.0 ** math.frexp(max(kind.capacity for kind in instance.vehicle_types))[1] / 1024

    picks = [{kind: highs.addBinary() for kind in costs} for costs in options]
    amounts = {slot: highs.addVariable() for _, slots in shared for slot in slots}
    for left, slots in shared:
        highs.addConstr(highs.qsum(amounts[slot] for slot in slots) == left / unit)
    excesses = []
    for number, (route, pick) in enumerate(zip(routes, picks, strict=True)):
        highs.addConstr(highs.qsum(pick.values()) == 1)
        excesses.append(highs.addVariable())
        room = excesses[-1] + highs.qsum(kind.capacity / unit * pick[kind] for kind in pick)
        for done, load in enumerate(drive(instance, route, next(iter(pick))).loads):
            aboard = [(number, "pickups", at) for at in range(done)]
            aboard += [(number, "deliveries", at) for at in range(done, len(route.stops))]
            open_load = highs.qsum(amounts[slot] for slot in aboard if slot in amounts)
            highs.addConstr(open_load + load / unit <= room)
    for kind in instance.vehicle_types:
        if kind.count is not None:
            excesses.append(highs.addVariable())
            used = highs.qsum(pick[kind] for pick in picks if kind in pick)
            highs.addConstr(used - excesses[-1] <= kind.count)

    highs.minimize(highs.qsum(excesses))
    if any(len(pick) > 1 for pick in picks):
        for excess, least in zip(excesses, highs.vals(excesses), strict=True):
            highs.changeColBounds(excess.index, 0.0, max(0.0, least))
        dearest = max(max(costs.values()) for costs in options) or 1.0
        highs.minimize(
            highs.qsum(
                1e4 * costs[kind] / dearest * pick[kind]
                for costs, pick in zip(options, picks, strict=True)
                for kind in pick
            )
        )
    values = highs.getSolution().col_value
    chosen = [max(pick, key=lambda kind: values[pick[kind].index]) for pick in picks]
    return chosen, {slot: tidy(values[amount.index] * unit) for slot, amount in amounts.items()}


def tidy(amount: float) -> float:
    """An amount from a linear program, without the float noise in its last digits."""
    return max(0.0, float(f"{amount:.14g}"))
