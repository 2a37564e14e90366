"""The parts of an instance: the depot, the customers and the vehicle types."""

import math
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import KW_ONLY, dataclass

from vrpopt.problem.errors import InputError
from vrpopt.problem.items import Hold, Item
from vrpopt.problem.limits import require_item_count
from vrpopt.problem.validation import (
    Id,
    as_count,
    as_entity,
    as_id,
    as_limit,
    as_list,
    as_number,
    figure,
    label,
    settle,
)


@dataclass(frozen=True)
class Depot:
    """Where every route starts and ends. Its window limits departure and return."""

    id: Id = 0
    x: float | None = None
    y: float | None = None
    _: KW_ONLY
    time_window: tuple[float, float] | None = None

    def __post_init__(self) -> None:
        _settle_place(self, "depot")


@dataclass(frozen=True)
class Customer:
    """A place that receives `delivery` and hands over `pickup` at the same visit.

    `time_window` limits the start of service; a vehicle that comes early waits. `items` are
    placed in the vehicle's hold; their weight is the delivery, or the pickup.
    """

    id: Id
    x: float | None = None
    y: float | None = None
    _: KW_ONLY
    delivery: float = 0
    pickup: float = 0
    service_time: float = 0
    time_window: tuple[float, float] | None = None
    items: Sequence[Item] = ()

    def __post_init__(self) -> None:
        owner = _settle_place(self, "customer")
        items, listed = [], as_list(self.items, f"{owner}: items")
        require_item_count(len(listed))
        for number, item in enumerate(listed):
            with _owned_by(f"{owner}, item {number}"):
                items.append(as_entity(Item, item, "the item"))
        settle(self, "items", tuple(items))
        for name in ("delivery", "pickup", "service_time"):
            settle(self, name, as_number(getattr(self, name), f"{owner}: {name}"))


@dataclass(frozen=True)
class VehicleType:
    """Up to `count` equal vehicles (any number if None), each driving one route.

    A route costs `fixed_cost + distance_cost * distance + time_cost * duration`. Its duration
    is return minus departure, with the departure as late as shortens the route.
    """

    id: Id = "vehicle"
    _: KW_ONLY
    capacity: float
    count: int | None = None
    fixed_cost: float = 0
    distance_cost: float = 1
    time_cost: float = 0
    max_distance: float | None = None
    max_duration: float | None = None
    max_stops: int | None = None
    hold: Hold | None = None

    def __post_init__(self) -> None:
        settle(self, "id", as_id(self.id, "a vehicle type's id"))
        owner = f"vehicle type {label(self.id)}"
        for name in ("capacity", "fixed_cost", "distance_cost", "time_cost"):
            settle(self, name, as_number(getattr(self, name), f"{owner}: {name}"))
        if self.capacity == 0:
            raise InputError(f"{owner}: capacity must be above zero.")
        for name in ("max_distance", "max_duration"):
            settle(self, name, as_limit(getattr(self, name), f"{owner}: {name}"))
        for name, least in (("count", 0), ("max_stops", 1)):
            if (value := getattr(self, name)) is not None:
                settle(self, name, as_count(value, f"{owner}: {name}", least=least))
        if self.hold is not None:
            with _owned_by(owner):
                settle(self, "hold", as_entity(Hold, self.hold, "hold"))


def require_degrees(*places: Depot | Customer) -> None:
    """Refuse coordinates that are not a longitude and a latitude."""
    for place in places:
        for name, value, most in (("longitude", place.x, 180), ("latitude", place.y, 90)):
            if value is not None and abs(value) > most:
                raise InputError(
                    f"{type(place).__name__.lower()} {label(place.id)} has the {name} "
                    f"{figure(value)}, but a {name} lies between -{most} and {most} degrees."
                )


@contextmanager
def _owned_by(owner: str) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        raise InputError(f"{owner}: {error}") from None


def _settle_place(place: Depot | Customer, kind: str) -> str:
    settle(place, "id", as_id(place.id, f"a {kind}'s id"))
    owner = f"{kind} {label(place.id)}"
    if (place.x is None) != (place.y is None):
        raise InputError(f"{owner} has only one of x and y.")
    if place.x is not None:
        for axis in "xy":
            settle(place, axis, as_number(getattr(place, axis), f"{owner}: {axis}", signed=True))
    if place.time_window is not None:
        settle(place, "time_window", _as_window(place.time_window, f"{owner}: time_window"))
    return owner


def _as_window(value: object, what: str) -> tuple[float, float]:
    ends = as_list(value, what)
    if len(ends) != 2:
        raise InputError(f"{what} must be [opens, closes], not {value!r}.")
    opens, closes = as_number(ends[0], what), as_limit(ends[1], what)
    if closes is not None and closes < opens:
        raise InputError(f"{what} closes at {figure(closes)}, before it opens at {figure(opens)}.")
    return opens, math.inf if closes is None else closes
