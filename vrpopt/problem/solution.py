"""Plans, written in the ids of the user's instance."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import KW_ONLY, dataclass
from typing import Any

from vrpopt.problem.errors import InputError
from vrpopt.problem.items import Placement
from vrpopt.problem.validation import Id, as_entity, as_id, as_list, as_number, settle


@dataclass(frozen=True)
class Route:
    """One vehicle's customers in visiting order, without the depot.

    `deliveries` and `pickups` give the amount at each stop. They, `vehicle_type` and
    `placements` may be left out: `check` then looks for the cheapest values that work.
    """

    stops: tuple[Id, ...]
    vehicle_type: Id | None = None
    _: KW_ONLY
    deliveries: tuple[float, ...] | None = None
    pickups: tuple[float, ...] | None = None
    placements: tuple[Placement, ...] | None = None

    def __post_init__(self) -> None:
        stops = as_list(self.stops, "a route's stops")
        settle(self, "stops", tuple(as_id(stop, "a stop") for stop in stops))
        if self.vehicle_type is not None:
            settle(self, "vehicle_type", as_id(self.vehicle_type, "a route's vehicle_type"))
        if self.placements is not None:
            listed = as_list(self.placements, "a route's placements")
            placements = tuple(as_entity(Placement, entry, "a placement") for entry in listed)
            settle(self, "placements", placements or None)  # one value for none, so plans compare
        for name in ("deliveries", "pickups"):
            if getattr(self, name) is None:
                continue
            what = f"a route's {name}"
            amounts = tuple(as_number(value, what) for value in as_list(getattr(self, name), what))
            if len(amounts) != len(stops):
                raise InputError(f"a route has {len(stops)} stops but {len(amounts)} {name}.")
            settle(self, name, amounts)


RouteLike = Route | Mapping[str, Any] | Iterable[Id]


@dataclass(frozen=True, init=False)
class Solution:
    """A plan: its routes, each given as a `Route`, a dict of its fields or a list of ids.

    `stated_cost` is the cost that a solution file claims; the checker compares it with its own.

    >>> Solution([["A", "B"], Route(["C"], "van")]).stops
    [['A', 'B'], ['C']]
    """

    routes: tuple[Route, ...]
    stated_cost: float | None

    def __init__(self, routes: Iterable[RouteLike], *, stated_cost: float | None = None) -> None:
        settle(self, "routes", tuple(_as_route(route) for route in as_list(routes, "a plan")))
        if stated_cost is not None:
            stated_cost = as_number(stated_cost, "the stated cost")
        settle(self, "stated_cost", stated_cost)

    @property
    def stops(self) -> list[list[Id]]:
        """The plan as plain lists of ids."""
        return [list(route.stops) for route in self.routes]

    def _repr_html_(self) -> str:
        from vrpopt.problem.notebook import solution_html

        return solution_html(self)

    def __iter__(self) -> Iterator[Route]:
        return iter(self.routes)

    def __len__(self) -> int:
        return len(self.routes)


def as_solution(plan: Iterable[RouteLike]) -> Solution:
    return plan if isinstance(plan, Solution) else Solution(plan)


def _as_route(value: Any) -> Route:
    if isinstance(value, Route | Mapping):
        return as_entity(Route, value, "a route")
    return Route(as_list(value, "each route of a plan"))  # type: ignore[arg-type]
