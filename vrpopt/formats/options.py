"""Changes that a user asks for on top of what a file says."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from vrpopt.problem.entities import VehicleType
from vrpopt.problem.errors import InputError
from vrpopt.problem.instance import Instance, constructor_arguments
from vrpopt.problem.items import Loading
from vrpopt.problem.validation import as_count

# Over the straight line, which roads exceed: a van in and around towns.
ASSUMED_SPEED = 40
SPEED_NOTE = f"no speed was given, so {ASSUMED_SPEED} km/h is assumed: set it with --speed"


def apply_options(
    instance: Instance,
    *,
    customers: int | None,
    capacity: float | None = None,
    vehicles: int | None = None,
    **settings: object,
) -> Instance:
    """`settings` are arguments of `Instance`. None keeps what the instance has."""
    changes = {name: value for name, value in settings.items() if value is not None}
    given = constructor_arguments(instance)
    if "rounding" in changes and given["distances"] is not None and instance.depot.x is not None:
        # Even "none" would mislead here: it suggests that the coordinates are now in use.
        raise InputError("rounding is for Euclidean distances, but this file sets its own.")
    if customers is not None:
        changes |= _first_customers(given, as_count(customers, "customers", least=1))
    if capacity is not None or vehicles is not None:
        changes |= fleet_changes(instance.vehicle_types, capacity=capacity, vehicles=vehicles)
    if "speed" in changes:
        changes["notes"] = [note for note in instance.notes if note != SPEED_NOTE]
    return instance.replace(**changes) if changes else instance


def apply_loading(instance: Instance, *, items_left_out: bool, **settings: Any) -> Instance:
    """`settings` are fields of `Loading`. One that could have no effect is an error.

    Items that were left out because they always fit meet any rule, so that one command line
    serves a whole benchmark set.
    """
    changes = {name: value for name, value in settings.items() if value is not None}
    if not changes:
        return instance
    rules = replace(instance.loading or Loading(), **changes)
    if items_left_out:
        return instance
    if instance.loading is None:
        raise InputError(f"{next(iter(changes))} is a rule for items, but no customer has any.")
    if "support" in changes and rules.stability != "area":
        raise InputError(f'support is for the stability rule "area", not "{rules.stability}".')
    return instance.replace(loading=rules)


def fleet_changes(
    kinds: Sequence[VehicleType], *, capacity: float | None, vehicles: int | None
) -> dict[str, Any]:
    """The arguments of `Instance` for these vehicle types, with a new capacity or number."""
    if capacity is not None:
        if len(kinds) > 1:
            raise InputError(f"capacity is for one vehicle type, but the fleet has {len(kinds)}.")
        kinds = [replace(kinds[0], capacity=capacity)]
    if vehicles is None:
        return {"vehicle_types": kinds}
    count = as_count(vehicles, "vehicles", least=1)
    if len(kinds) > 1:
        return {"vehicle_types": kinds, "max_vehicles": count}
    return {"vehicle_types": [replace(kinds[0], count=count)], "max_vehicles": None}


def _first_customers(given: dict[str, Any], count: int) -> dict[str, Any]:
    if count > (size := len(given["customers"])):
        raise InputError(f"cannot keep the first {count} customers: there are only {size}.")
    return {"customers": given["customers"][:count]} | {
        name: given[name][: count + 1, : count + 1]
        for name in ("distances", "durations")
        if given[name] is not None
    }
