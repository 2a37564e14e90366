"""Changes that a user asks for on top of what a file says."""

from dataclasses import replace
from typing import Any

from vrpopt.problem.errors import InputError
from vrpopt.problem.instance import Instance, constructor_arguments
from vrpopt.problem.items import Loading
from vrpopt.problem.validation import as_count


def apply_options(
    instance: Instance, *, customers: int | None, vehicles: int | None, **settings: object
) -> Instance:
    """`settings` are arguments of `Instance`. None keeps what the instance has."""
    changes = {name: value for name, value in settings.items() if value is not None}
    given = constructor_arguments(instance)
    if "rounding" in changes and given["distances"] is not None and instance.depot.x is not None:
        # Even "none" would mislead here: it suggests that the coordinates are now in use.
        raise InputError("rounding is for Euclidean distances, but this file sets its own.")
    if customers is not None:
        changes |= _first_customers(given, as_count(customers, "customers", least=1))
    if vehicles is not None:
        changes |= _fleet_limit(instance, as_count(vehicles, "vehicles", least=1))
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


def _first_customers(given: dict[str, Any], count: int) -> dict[str, Any]:
    if count > (size := len(given["customers"])):
        raise InputError(f"cannot keep the first {count} customers: there are only {size}.")
    return {"customers": given["customers"][:count]} | {
        name: given[name][: count + 1, : count + 1]
        for name in ("distances", "durations")
        if given[name] is not None
    }


def _fleet_limit(instance: Instance, count: int) -> dict[str, Any]:
    if len(instance.vehicle_types) > 1:
        return {"max_vehicles": count}
    kind = replace(instance.vehicle_types[0], count=count)
    return {"vehicle_types": [kind], "max_vehicles": None}
