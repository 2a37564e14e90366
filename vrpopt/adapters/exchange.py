"""What the exchanges with other solvers share: refusals, and plans as visits by position."""

from collections import Counter
from collections.abc import Mapping
from typing import Any

from vrpopt.checking import check
from vrpopt.problem.arrays import Tour, kind_named, to_tours
from vrpopt.problem.errors import InputError
from vrpopt.problem.extras import import_extra, missing_extra
from vrpopt.problem.instance import Instance, require_instance
from vrpopt.problem.result import Plan, solution_of
from vrpopt.problem.validation import label


def load_pyvrp() -> Any:
    pyvrp = import_extra("pyvrp", "pyvrp")
    if not hasattr(pyvrp, "Shipment"):
        raise missing_extra("pyvrp 0.14", "pyvrp")
    return pyvrp


def require_type(value: object, kind: type, what: str) -> None:
    if not isinstance(value, kind):
        raise InputError(f"expected {what}, not a {type(value).__name__}.")


def refuse(side: str, features: Mapping[str, object], advice: str) -> None:
    """Name every feature that is present."""
    if lost := [feature for feature, present in features.items() if present]:
        raise InputError(f"{side} cannot express {'; '.join(lost)}. {advice}")


def plain_tours(instance: Instance, plan: Plan, side: str) -> list[Tour]:
    """Each route's type and nodes. The plan may break limits, or leave customers out."""
    require_instance(instance)
    solution = solution_of(plan)
    visits = Counter(instance.node(stop) for route in solution for stop in route.stops)
    if 0 in visits:
        raise InputError(f"the plan lists the depot {label(instance.ids[0])}; list customers only.")
    for route in solution:
        if route.vehicle_type is not None:
            kind_named(instance, route.vehicle_type)  # refuses an unknown one
    for node, count in visits.items():
        if count > 1:
            name = label(instance.ids[node])
            raise InputError(
                f"{side} visits a customer once, but the plan visits {name} {count} times."
            )
    placed = any(route.placements for route in solution)
    refuse(side, {"the placements of items": placed}, "Pass the plan's stops alone.")
    return to_tours(instance, check(instance, solution).solution)
