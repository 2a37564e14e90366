"""What the checker says about a plan."""

from dataclasses import dataclass
from typing import Any

from vrpopt.problem.solution import Route, Solution
from vrpopt.problem.validation import counted, figure


@dataclass(frozen=True, kw_only=True)
class RouteReport:
    """One route as driven. `loads` holds the load on leaving the depot and then each stop."""

    route: Route
    cost: float
    distance: float
    duration: float
    departure: float
    arrivals: tuple[float, ...]
    service_starts: tuple[float, ...]
    return_time: float
    loads: tuple[float, ...]

    def to_dict(self) -> dict[str, Any]:
        return {
            "vehicle_type": self.route.vehicle_type,
            "stops": list(self.route.stops),
            "deliveries": list(self.route.deliveries or ()),
            "pickups": list(self.route.pickups or ()),
            "cost": self.cost,
            "distance": self.distance,
            "duration": self.duration,
            "departure": self.departure,
            "arrivals": list(self.arrivals),
            "service_starts": list(self.service_starts),
            "return_time": self.return_time,
            "loads": list(self.loads),
            "placements": [placement.to_dict() for placement in self.route.placements or ()],
        }


@dataclass(frozen=True, kw_only=True)
class Report:
    """A plan's cost and each of its violations in words. It is true if the plan is feasible.

    `routes` leaves out empty routes and stops that the instance does not have. A violation's
    "route 1" is the first of them.
    """

    cost: float
    violations: tuple[str, ...]
    routes: tuple[RouteReport, ...]

    @property
    def feasible(self) -> bool:
        return not self.violations

    @property
    def vehicles(self) -> int:
        return len(self.routes)

    @property
    def solution(self) -> Solution:
        """The plan as checked, with every vehicle type and amount filled in."""
        return Solution(driven.route for driven in self.routes)

    def to_dict(self) -> dict[str, Any]:
        return {
            "format": "vrpopt-check",
            "version": 1,
            "feasible": self.feasible,
            "cost": self.cost,
            "vehicles": self.vehicles,
            "violations": list(self.violations),
            "routes": [driven.to_dict() for driven in self.routes],
        }

    def _repr_html_(self) -> str:
        from vrpopt.problem.notebook import answer_html

        return answer_html(self)

    def __bool__(self) -> bool:
        return self.feasible

    def __str__(self) -> str:
        verdict = "passes the check" if self.feasible else "fails the check"
        head = f"The plan {verdict}: cost {figure(self.cost)}, {counted(self.vehicles, 'vehicle')}."
        return "\n".join([head, *(f"  - {violation}" for violation in self.violations)])
