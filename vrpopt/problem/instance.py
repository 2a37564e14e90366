"""The one description of a routing problem."""

import inspect
import math
from collections.abc import Iterable, Mapping
from typing import Any, Literal, get_args

import numpy as np
from numpy.typing import ArrayLike

from vrpopt.problem.entities import Customer, Depot, VehicleType, require_degrees
from vrpopt.problem.errors import InputError
from vrpopt.problem.items import Item, Loading, with_defaults
from vrpopt.problem.limits import require_customer_count, require_item_count
from vrpopt.problem.matrices import (
    Floats,
    Rounding,
    as_matrix,
    euclidean,
    great_circle,
    is_rounded,
)
from vrpopt.problem.tolerance import exceeds
from vrpopt.problem.validation import (
    Id,
    as_count,
    as_entity,
    as_flag,
    as_list,
    as_number,
    as_text,
    counted,
    label,
    require_choice,
    require_known_keys,
    settle,
)

Objective = Literal["cost", "vehicles-first"]
Split = Literal["never", "oversize", "any"]

_LEAST_SPEED = 0.001


class Instance:
    """An immutable, validated routing problem.

    The depot, customers and vehicle types may be given as dicts of their fields. Matrices list
    the depot first, then the customers in order. Without `distances` they are Euclidean, with
    `rounding` applied; `durations` defaults to the distances. `max_vehicles` limits the routes
    of all types together, and `exact_fleet` makes every available vehicle drive. `loading`
    has the rules for customers' items. `notes` are remarks for the summary, such as what a
    file says that the instance does not model.

    With `geographic`, x is the longitude and y the latitude, and distances are great-circle
    kilometres. `speed`, in distance units an hour, gives durations in minutes. With `clock`,
    times are minutes since midnight, and are shown as HH:MM.

    >>> shop = Instance(Depot("D", 0, 0), [Customer("A", 3, 4, delivery=5)],
    ...                 [VehicleType("van", capacity=10)])
    >>> float(shop.distances[0, 1])
    5.0
    """

    name: str
    depot: Depot
    customers: tuple[Customer, ...]
    vehicle_types: tuple[VehicleType, ...]
    distances: Floats
    durations: Floats
    rounding: Rounding
    geographic: bool
    speed: float | None
    clock: bool
    objective: Objective
    split: Split
    max_vehicles: int | None
    exact_fleet: bool
    min_stops: int
    loading: Loading | None
    """The rules in force, with their defaults filled in; None if no customer has items."""
    notes: tuple[str, ...]
    ids: tuple[Id, ...]
    """The depot's id, then each customer's: the order of the matrices."""
    _given_matrices: dict[str, Floats | None]
    _nodes: dict[str, int]

    def __init__(
        self,
        depot: Depot | Mapping[str, Any],
        customers: Iterable[Customer | Mapping[str, Any]],
        vehicle_types: Iterable[VehicleType | Mapping[str, Any]],
        *,
        name: str = "instance",
        distances: ArrayLike | None = None,
        durations: ArrayLike | None = None,
        rounding: Rounding = "none",
        geographic: bool = False,
        speed: float | None = None,
        clock: bool = False,
        objective: Objective = "cost",
        split: Split = "never",
        max_vehicles: int | None = None,
        exact_fleet: bool = False,
        min_stops: int = 1,
        loading: Loading | Mapping[str, Any] | None = None,
        notes: Iterable[str] = (),
    ) -> None:
        require_choice(rounding, "rounding", get_args(Rounding))
        require_choice(objective, "objective", get_args(Objective))
        require_choice(split, "split", get_args(Split))
        if max_vehicles is not None:
            max_vehicles = as_count(max_vehicles, "max_vehicles")
        listed = as_list(customers, "customers")
        require_customer_count(len(listed))
        vars(self).update(
            name=as_text(name, "name"),
            notes=tuple(as_text(note, "a note") for note in as_list(notes, "notes")),
            depot=as_entity(Depot, depot, "the depot"),
            customers=_entities(Customer, listed, "customers"),
            vehicle_types=_entities(VehicleType, vehicle_types, "vehicle_types"),
            rounding=rounding,
            geographic=as_flag(geographic, "geographic"),
            speed=None if speed is None else _as_speed(speed),
            clock=as_flag(clock, "clock"),
            objective=objective,
            split=split,
            max_vehicles=max_vehicles,
            exact_fleet=as_flag(exact_fleet, "exact_fleet"),
            min_stops=as_count(min_stops, "min_stops", least=1),
        )
        settle(self, "ids", (self.depot.id, *(customer.id for customer in self.customers)))
        settle(self, "_nodes", _positions(self.ids, "customers (or a customer and the depot)"))
        _positions([kind.id for kind in self.vehicle_types], "vehicle types")
        if exact_fleet and self.fleet_size is None:
            raise InputError(
                "an exact fleet needs a number of vehicles, but this fleet is unlimited. "
                "Give each vehicle type a count, or use --vehicles."
            )
        self._settle_loading(loading)
        self._settle_matrices(distances, durations)

    @classmethod
    def from_arrays(
        cls,
        *,
        coordinates: ArrayLike | None = None,
        deliveries: ArrayLike | None = None,
        pickups: ArrayLike | None = None,
        service_times: ArrayLike | None = None,
        time_windows: ArrayLike | None = None,
        items: Iterable[Iterable[Item | Mapping[str, Any]]] | None = None,
        ids: Iterable[Id] | None = None,
        capacity: float | None = None,
        vehicles: int | None = None,
        vehicle_types: Iterable[VehicleType | Mapping[str, Any]] | None = None,
        **options: Any,
    ) -> "Instance":
        """Build an instance from lists or arrays with one entry a node, the depot first.

        Ids default to 0, 1, 2, ... Give `capacity` (and `vehicles`) for one vehicle type, or
        `vehicle_types`. Other keywords, `distances` among them, go to `Instance`.

        >>> Instance.from_arrays(coordinates=[(0, 0), (3, 4)], deliveries=[0, 5], capacity=10)
        <Instance "instance": 1 customer, 1 vehicle type>
        """
        columns = {
            "ids": ids,
            "coordinates": coordinates,
            "deliveries": deliveries,
            "pickups": pickups,
            "service_times": service_times,
            "time_windows": time_windows,
            "items": items,
        }
        depot, *customers = _rows(columns, options.get("distances"))
        for field in ("delivery", "pickup", "service_time"):
            if depot.pop(field, 0) != 0:
                raise InputError(f"the first entry is the depot's, so its {field} must be 0.")
        if as_list(depot.pop("items", ()), "the depot's items"):
            raise InputError("the first entry is the depot's, so it must have no items.")
        if (capacity is None) == (vehicle_types is None):
            raise InputError("give either capacity or vehicle_types.")
        if vehicle_types is None:
            vehicle_types = [{"capacity": capacity, "count": vehicles}]
        elif vehicles is not None:
            options["max_vehicles"] = vehicles
        return cls(depot, customers, vehicle_types, **options)

    @property
    def fleet_size(self) -> int | None:
        """The most routes that a plan may have; None if there is no limit."""
        total = sum(math.inf if kind.count is None else kind.count for kind in self.vehicle_types)
        if self.max_vehicles is not None:
            total = min(total, self.max_vehicles)
        return None if total == math.inf else int(total)

    @property
    def collects_items(self) -> bool:
        """Whether the items are picked up, and so loaded in visiting order."""
        return any(customer.items and customer.pickup for customer in self.customers)

    @property
    def has_boxes(self) -> bool:
        """Whether there are items, and they have heights."""
        return any(item.height for customer in self.customers for item in customer.items)

    def node(self, identifier: Id) -> int:
        """The row of a customer or the depot in the matrices. The ids 7 and "7" are the same."""
        try:
            return self._nodes[str(identifier)]
        except KeyError:
            raise InputError(f"the instance has no customer {label(identifier)}.") from None

    def may_split(self, customer: Customer) -> bool:
        """Whether several routes may share this customer's delivery and pickup."""
        amount = max(customer.delivery, customer.pickup)
        if self.split == "oversize":
            available = (kind for kind in self.vehicle_types if kind.count != 0)
            return all(exceeds(amount, kind.capacity) for kind in available)
        return self.split == "any" and amount > 0

    def replace(self, **changes: Any) -> "Instance":
        """A copy with some of the constructor's arguments changed."""
        arguments = constructor_arguments(self)
        require_known_keys(changes, "replace()", arguments)
        return Instance(**arguments | changes)

    def __contains__(self, identifier: object) -> bool:
        return str(identifier) in self._nodes

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Instance):
            return NotImplemented
        return (
            self._identity() == other._identity()
            and np.array_equal(self.distances, other.distances)
            and np.array_equal(self.durations, other.durations)
        )

    def __hash__(self) -> int:
        return hash(self._identity())

    def __setattr__(self, name: str, value: object) -> None:
        raise AttributeError(f"an Instance is immutable: use instance.replace({name}=...).")

    def __delattr__(self, name: str) -> None:
        raise AttributeError("an Instance is immutable.")

    def __getstate__(self) -> dict[str, Any]:
        return constructor_arguments(self)

    def __setstate__(self, arguments: dict[str, Any]) -> None:
        Instance.__init__(self, **arguments)

    def __repr__(self) -> str:
        customers = counted(len(self.customers), "customer")
        kinds = counted(len(self.vehicle_types), "vehicle type")
        return f'<Instance "{self.name}": {customers}, {kinds}>'

    def _repr_html_(self) -> str:
        from vrpopt.problem.notebook import instance_html

        return instance_html(self)

    def _identity(self) -> tuple[object, ...]:
        arguments = constructor_arguments(self)
        return tuple(value for key, value in arguments.items() if key not in self._given_matrices)

    def _settle_loading(self, loading: object) -> None:
        rules = Loading() if loading is None else as_entity(Loading, loading, "loading")
        owners = [customer for customer in self.customers if customer.items]
        if not owners:
            settle(self, "loading", None)
            return
        require_item_count(sum(len(customer.items) for customer in owners))
        if self.split != "never":
            raise InputError('items cannot be combined with split delivery: set split to "never".')
        if self.collects_items and (receiver := next((c for c in owners if c.delivery), None)):
            sender = next(customer for customer in owners if customer.pickup)
            raise InputError(
                f"items cannot be both delivered and picked up: customer {label(receiver.id)} has "
                f"items and a delivery, and customer {label(sender.id)} has items and a pickup."
            )
        example = {item.height is not None: c for c in owners for item in c.items}
        if len(example) > 1:
            raise InputError(
                f"customer {label(example[True].id)} has an item with a height, and customer "
                f"{label(example[False].id)} one without. Give every item a height, or none."
            )
        for kind in self.vehicle_types:
            if kind.hold is None or (True in example and kind.hold.height is None):
                lack = "hold" if kind.hold is None else "height for its hold"
                raise InputError(
                    f"vehicle type {label(kind.id)} has no {lack}, but there are items."
                )
        settle(self, "loading", with_defaults(rules, boxes=True in example))

    def _settle_matrices(self, distances: ArrayLike | None, durations: ArrayLike | None) -> None:
        if self.speed is not None and durations is not None:
            raise InputError("give a speed or a matrix of durations, not both.")
        if self.geographic:
            require_degrees(self.depot, *self.customers)
        given = {
            name: None if values is None else as_matrix(values, name, self.ids)
            for name, values in (("distances", distances), ("durations", durations))
        }
        lengths = given["distances"]
        if lengths is None:
            measure = great_circle if self.geographic else euclidean
            lengths = measure(*self._coordinates(), self.rounding)
        elif not is_rounded(lengths, self.rounding):
            raise InputError(
                f'rounding "{self.rounding}" is for distances computed from coordinates, '
                "but this instance has a distance matrix. Round the matrix itself."
            )
        times = lengths if given["durations"] is None else given["durations"]
        if self.speed is not None:
            times = lengths * (60 / self.speed)
        lengths.flags.writeable = times.flags.writeable = False
        vars(self).update(distances=lengths, durations=times, _given_matrices=given)

    def _coordinates(self) -> tuple[Floats, Floats]:
        places: list[Depot | Customer] = [self.depot, *self.customers]
        for place in places:
            if place.x is None:
                raise InputError(
                    f"{type(place).__name__.lower()} {label(place.id)} has no coordinates. "
                    "Give x and y for every place, or a matrix of distances."
                )
        return np.array([place.x for place in places]), np.array([place.y for place in places])


def require_instance(instance: object) -> None:
    if not isinstance(instance, Instance):
        raise InputError(
            f"expected an Instance, not {instance!r}. Use vrpopt.read() to load a file or a name."
        )


def constructor_arguments(instance: Instance) -> dict[str, Any]:
    """What rebuilds the instance. A matrix that was computed, not given, is None."""
    names = list(inspect.signature(Instance).parameters)
    return {name: getattr(instance, name) for name in names} | instance._given_matrices


def _as_speed(value: object) -> float:
    speed = as_number(value, "speed")
    if speed < _LEAST_SPEED:
        raise InputError(f"speed must be at least {_LEAST_SPEED:g}, not {speed:g}.")
    return speed


def _entities(kind: Any, values: object, what: str) -> tuple[Any, ...]:
    entries = as_list(values, what)
    if not entries:
        raise InputError(f"{what} is empty: an instance needs at least one.")
    return tuple(as_entity(kind, entry, f"{what}[{at}]") for at, entry in enumerate(entries))


def _positions(ids: Iterable[Id], what: str) -> dict[str, int]:
    positions: dict[str, int] = {}
    for position, identifier in enumerate(ids):
        if positions.setdefault(str(identifier), position) != position:
            raise InputError(f"two {what} have the id {label(identifier)}.")
    return positions


def _rows(columns: Mapping[str, object], distances: object) -> list[dict[str, Any]]:
    """Turn `from_arrays`'s columns into one dict of fields a node."""
    given = {name: as_list(values, name) for name, values in columns.items() if values is not None}
    if "coordinates" not in given and distances is None:
        raise InputError("give coordinates or distances.")
    size = len(given["coordinates"] if "coordinates" in given else as_list(distances, "distances"))
    if size == 0:
        raise InputError("there are no nodes: give the depot first, then the customers.")
    require_customer_count(size - 1)
    fields = {"ids": "id", "deliveries": "delivery", "pickups": "pickup", "items": "items"}
    rows: list[dict[str, Any]] = [{"id": node} for node in range(size)]
    for name, values in given.items():
        if len(values) != size:
            raise InputError(
                f"{name} has {len(values)} entries, but there are {size} nodes. "
                "Give one entry a node, the depot first."
            )
        for row, value in zip(rows, values, strict=True):
            if name != "coordinates":
                row[fields.get(name, name.removesuffix("s"))] = value
            elif len(point := as_list(value, "each entry of coordinates")) == 2:
                row["x"], row["y"] = point
            else:
                raise InputError(f"each entry of coordinates must be (x, y), not {value!r}.")
    return rows
