"""The ways to ease one limit of an instance, and how far a given plan needs each to go."""

import math
from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from typing import Any, NamedTuple, Protocol

from vrpopt.problem.arrays import node_arrays
from vrpopt.problem.entities import VehicleType
from vrpopt.problem.instance import Instance
from vrpopt.problem.items import LARGEST_SIDE
from vrpopt.problem.report import Report, RouteReport
from vrpopt.problem.tolerance import exceeds
from vrpopt.problem.validation import LARGEST_VALUE, counted, figure, label
from vrpopt.problem.wording import customers_named, joined, types_named


class Change(NamedTuple):
    """An instance with one limit eased by up to `amount`. `words` follow "there is a plan"."""

    instance: Instance
    amount: float
    words: str


class Easing(Protocol):
    @property
    def name(self) -> str | None:
        """The limit that `eased(inf)` is wholly without, if any."""

    @property
    def whole(self) -> bool:
        """Whether amounts are whole numbers."""

    def eased(self, instance: Instance, amount: float) -> Instance: ...

    def fitted(self, instance: Instance, plan: Report) -> Change:
        """The instance, eased only as far as a plan for an eased one needs."""


def easings(instance: Instance) -> Iterator[Easing]:
    """Those that apply, the likeliest first."""
    kinds = instance.vehicle_types
    if instance.max_vehicles is not None or any(kind.count is not None for kind in kinds):
        yield _Fleet()
    if (node_arrays(instance).closes < math.inf).any():
        yield _Windows()
    for field in ("max_duration", "max_distance", "max_stops"):
        if any(getattr(kind, field) is not None for kind in kinds):
            yield _RouteLimit(field, whole=field == "max_stops")
    if instance.min_stops > 1:
        yield _MinStops()
    if _total_load(instance) > min(kind.capacity for kind in kinds):
        yield _RouteLimit("capacity")
    if (rules := instance.loading) is not None:
        if rules.lifo != "none":
            yield _Rule("lifo", "none")
        if rules.rotation == "none":
            yield _Rule("rotation", "upright")
        if instance.has_boxes:
            loosest: dict[str, Any] = {"rotation": "any", "stability": "none", "fragility": False}
            yield from (
                _Rule(k, value) for k, value in loosest.items() if getattr(rules, k) != value
            )
        yield _HoldLength()


class _Fleet:
    """More vehicles, of which some may stay at home."""

    name, whole = "the limits on the fleet", True

    def eased(self, instance: Instance, amount: float) -> Instance:
        kinds = [replace(k, count=_raised(k.count, amount)) for k in instance.vehicle_types]
        most = _raised(instance.max_vehicles, amount)
        return instance.replace(vehicle_types=kinds, max_vehicles=most, exact_fleet=False)

    def fitted(self, instance: Instance, plan: Report) -> Change:
        used = Counter(driven.route.vehicle_type for driven in plan.routes)
        kinds, most = list(instance.vehicle_types), instance.max_vehicles
        extra, words = [0], []
        for at, kind in enumerate(kinds):
            if kind.count is not None and used[kind.id] > kind.count:
                kinds[at] = replace(kind, count=used[kind.id])
                extra.append(used[kind.id] - kind.count)
                words.append(
                    f"{counted(used[kind.id], 'vehicle')} of {types_named(instance, [at])}"
                )
        if most is not None and plan.vehicles > most:
            extra.append(plan.vehicles - most)
            words.append(f"{counted(plan.vehicles, 'vehicle')} in all")
            most = plan.vehicles
        if len(kinds) == 1 and words:
            words = [counted(plan.vehicles, "vehicle")]
        fitted = instance.replace(vehicle_types=kinds, max_vehicles=most)
        if instance.exact_fleet and plan.vehicles != fitted.fleet_size:
            fitted = fitted.replace(exact_fleet=False)
            words.append(f"only {counted(plan.vehicles, 'vehicle')} driving")
        return Change(fitted, max(extra), f"with {joined(words)}")


class _Windows:
    name, whole = "the closing times", False

    def eased(self, instance: Instance, amount: float) -> Instance:
        return _closing_later(instance, range(len(instance.ids)), amount)

    def fitted(self, instance: Instance, plan: Report) -> Change:
        closes = node_arrays(instance).closes
        late: dict[int, float] = {}
        for driven in plan.routes:
            nodes = [*map(instance.node, driven.route.stops), 0]
            for node, time in zip(nodes, [*driven.service_starts, driven.return_time], strict=True):
                if exceeds(time, closes[node]):
                    late[node] = max(late.get(node, 0.0), float(time - closes[node]))
        delay = _round_figure(max(late.values()), 0.0)
        customers = sorted(late.keys() - {0})
        owners = ["the depot"] * (0 in late)
        owners += [customers_named(instance, customers)] if customers else []
        unit = " minutes" if instance.clock else ""
        words = f"with {joined(owners)} closing {figure(delay)}{unit} later"
        return Change(_closing_later(instance, sorted(late), delay), delay, words)


class _RouteLimit(NamedTuple):
    """A field of the vehicle types."""

    name: str
    whole: bool = False

    def eased(self, instance: Instance, amount: float) -> Instance:
        def limit(kind: VehicleType) -> object:
            if self.name == "capacity":
                return max(kind.capacity, min(kind.capacity + amount, _total_load(instance)))
            return _raised(getattr(kind, self.name), amount)

        kinds = [_with(kind, self.name, limit(kind)) for kind in instance.vehicle_types]
        return instance.replace(vehicle_types=kinds)

    def fitted(self, instance: Instance, plan: Report) -> Change:
        kinds, extra, words = list(instance.vehicle_types), [], []
        for at, kind in enumerate(kinds):
            limit, used = getattr(kind, self.name), max(map(self._used, _on(plan, kind)), default=0)
            if limit is not None and exceeds(used, limit):
                enough = used if self.whole else _round_figure(used, limit)
                kinds[at] = _with(kind, self.name, enough)
                extra.append(enough - limit)
                words.append(f"{figure(enough)}{_for_type(instance, at)}")
        words_for_all = f"with a {self.name} of {joined(words)}"
        return Change(instance.replace(vehicle_types=kinds), max(extra), words_for_all)

    def _used(self, driven: RouteReport) -> float:
        return {
            "capacity": max(driven.loads),
            "max_distance": driven.distance,
            "max_duration": driven.duration,
            "max_stops": len(driven.route.stops),
        }[self.name]


class _MinStops:
    name, whole = "min_stops", True

    def eased(self, instance: Instance, amount: float) -> Instance:
        return instance.replace(min_stops=max(1, instance.min_stops - amount))

    def fitted(self, instance: Instance, plan: Report) -> Change:
        fewest = min(len(driven.route.stops) for driven in plan.routes)
        words = f"with a min_stops of {fewest}"
        return Change(instance.replace(min_stops=fewest), instance.min_stops - fewest, words)


class _Rule(NamedTuple):
    """A field of `Loading`, and its looser value."""

    field: str
    value: str | bool
    name: None = None
    whole: bool = True

    def eased(self, instance: Instance, amount: float) -> Instance:
        return instance.replace(loading=_with(instance.loading, self.field, self.value))

    def fitted(self, instance: Instance, plan: Report) -> Change:
        words = f"with {self.field} {label(self.value)}" if self.value else f"without {self.field}"
        return Change(self.eased(instance, 1), 1, words)


class _HoldLength:
    """Up to twice the length: packing takes longer in a larger hold."""

    name, whole = None, True

    def eased(self, instance: Instance, amount: float) -> Instance:
        def longer(kind: Any) -> VehicleType:
            length = kind.hold.length
            return _with_length(kind, min(length + amount, 2 * length, LARGEST_SIDE))

        return instance.replace(vehicle_types=map(longer, instance.vehicle_types))

    def fitted(self, instance: Instance, plan: Report) -> Change:
        kinds, extra, words = list(instance.vehicle_types), [], []
        for at, kind in enumerate(kinds):
            placed = (p for driven in _on(plan, kind) for p in driven.route.placements or ())
            reach = max((placement.x + placement.length for placement in placed), default=0)
            if kind.hold is not None and reach > kind.hold.length:
                kinds[at] = _with_length(kind, reach)
                extra.append(reach - kind.hold.length)
                words.append(f"{kinds[at].hold}{_for_type(instance, at)}")
        fitted = instance.replace(vehicle_types=kinds)
        return Change(fitted, max(extra), f"with a hold of {joined(words)}")


def _raised(limit: float | None, amount: float) -> Any:
    return None if limit is None or limit + amount > LARGEST_VALUE else limit + amount


def _round_figure(needed: float, limit: float) -> float:
    """A number that is no less than `needed`, and gives the excess over `limit` to two digits."""
    digits = 1 - math.floor(math.log10(max(needed - limit, 1e-6 * needed)))
    return min(
        float(round(math.ceil(needed * 10**digits * (1 - 1e-13)) / 10**digits, digits)),
        LARGEST_VALUE,
    )


def _closing_later(instance: Instance, nodes: range | list[int], delay: float) -> Instance:
    places: list[Any] = [instance.depot, *instance.customers]
    for node in nodes:
        if (window := places[node].time_window) is not None:
            places[node] = replace(places[node], time_window=(window[0], _raised(window[1], delay)))
    return instance.replace(depot=places[0], customers=places[1:])


def _total_load(instance: Instance) -> float:
    return min(math.fsum(c.delivery + c.pickup for c in instance.customers), LARGEST_VALUE)


def _on(plan: Report, kind: VehicleType) -> list[RouteReport]:
    return [driven for driven in plan.routes if driven.route.vehicle_type == kind.id]


def _for_type(instance: Instance, kind: int) -> str:
    return f" for {types_named(instance, [kind])}" if len(instance.vehicle_types) > 1 else ""


def _with(entity: Any, field: str, value: object) -> Any:
    return replace(entity, **{field: value})


def _with_length(kind: VehicleType, length: float) -> VehicleType:
    return replace(kind, hold=_with(kind.hold, "length", length))
