"""Numbers, lists of names and an instance's rules, in words for people."""

from collections.abc import Iterable, Iterator, Sequence

from vrpopt.problem.entities import VehicleType
from vrpopt.problem.instance import Instance, constructor_arguments
from vrpopt.problem.validation import counted, figure, label

UNKNOWN = "-"
_MOST_NAMES = 8

_ROUNDINGS = {
    "none": "unrounded distances",
    "nearest": "distances rounded to the nearest whole number",
    "floor": "distances rounded down",
    "tenth": "distances truncated to one decimal",
}
_OBJECTIVES = {"cost": "least cost", "vehicles-first": "fewest vehicles, then least cost"}
_SPLITS = {
    "never": "one visit a customer",
    "oversize": "only oversize demands are split",
    "any": "any demand may be split",
}
_ROTATIONS = {"none": "no rotation", "upright": "upright rotation", "any": "any rotation"}
_STABILITIES = {
    "none": "no stability rule",
    "area": "area stability with {}% support",
    "gravity": "gravity stability",
}


def amount(value: float | None) -> str:
    """Two decimals at most, but four digits of a value too small for that."""
    if value is None:
        return UNKNOWN
    return f"{value:.4g}" if abs(value) < 10 else f"{value:.2f}".rstrip("0").removesuffix(".")


def percent(share: float | None) -> str:
    if share is None:
        return UNKNOWN
    return "below 0.01%" if 0 < share < 0.00005 else f"{share:.2%}"


def joined(words: Iterable[str], conjunction: str = "and") -> str:
    *others, last = words
    return f"{', '.join(others)} {conjunction} {last}" if others else last


def customers_named(instance: Instance, nodes: Sequence[int]) -> str:
    names = [label(instance.ids[node]) for node in nodes[:_MOST_NAMES]]
    if len(nodes) > _MOST_NAMES:
        names.append(f"{len(nodes) - _MOST_NAMES} others")
    return f"{'customer' if len(nodes) == 1 else 'customers'} {joined(names)}"


def types_named(instance: Instance, kinds: Sequence[int]) -> str:
    return f"type {joined((label(instance.vehicle_types[kind].id) for kind in kinds), 'or')}"


def rules(instance: Instance) -> Iterator[str]:
    given, customers = constructor_arguments(instance), instance.customers
    yield _OBJECTIVES[instance.objective]
    if given["distances"] is not None:
        yield "a distance matrix"
    elif instance.geographic:
        yield _ROUNDINGS[instance.rounding].replace("distances", "great-circle distances in km")
    else:
        yield _ROUNDINGS[instance.rounding]
    if instance.speed is not None:
        unit = "km/h" if instance.geographic and given["distances"] is None else "an hour"
        yield f"speed {figure(instance.speed)} {unit}, with times in minutes"
    yield _SPLITS[instance.split]
    optional = {
        "a duration matrix": given["durations"] is not None,
        "time windows": has_windows(instance),
        "service times": any(customer.service_time for customer in customers),
        "pickups": any(customer.pickup for customer in customers),
        f"at least {instance.min_stops} stops a route": instance.min_stops > 1,
    }
    yield from (rule for rule, in_force in optional.items() if in_force)


def loading(instance: Instance) -> Iterator[str]:
    """The loading rules, in the words of their options. Rectangles are never stacked."""
    given = instance.loading
    assert given is not None
    if instance.collects_items:
        yield "items are picked up"
    yield "no LIFO" if given.lifo == "none" else f"{given.lifo} LIFO"
    own = sum(bool(item.orientations) for c in instance.customers for item in c.items)
    exception = f", but {counted(own, 'item')} with listed orientations" if own else ""
    yield _ROTATIONS[given.rotation or "none"] + exception
    if instance.has_boxes:
        yield _STABILITIES[given.stability or "none"].format(figure(100 * given.support))
        yield "fragility" if given.fragility else "no fragility"


def has_windows(instance: Instance) -> bool:
    return bool(instance.depot.time_window) or any(c.time_window for c in instance.customers)


def fleet(instance: Instance) -> Iterator[str]:
    size = instance.fleet_size
    limit = "exactly" if instance.exact_fleet else "at most"
    total = "any number of vehicles" if size is None else f"{limit} {counted(size, 'vehicle')}"
    if len(instance.vehicle_types) == 1:
        yield f"{total}, {_vehicle(instance.vehicle_types[0])}"
        return
    yield total
    for kind in instance.vehicle_types:
        count = "unlimited" if kind.count is None else f"{kind.count} available"
        yield f"type {kind.id}: {count}, {_vehicle(kind)}"


def _vehicle(kind: VehicleType) -> str:
    phrases = {
        "fixed_cost": "fixed cost {}",
        "distance_cost": "distance cost {}",
        "time_cost": "time cost {}",
        "max_distance": "distance up to {}",
        "max_duration": "duration up to {}",
        "max_stops": "up to {} stops",
    }
    unusual = (
        phrase.format(amount(getattr(kind, name)))
        for name, phrase in phrases.items()
        if getattr(kind, name) != getattr(VehicleType, name)
    )
    hold = [] if kind.hold is None else [f"hold {kind.hold}"]
    return ", ".join([f"capacity {amount(kind.capacity)}", *hold, *unusual])
