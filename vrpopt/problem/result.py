"""The answer to a solve: a checked plan, a valid bound, and the gap between them."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Any, Literal, NamedTuple

from vrpopt.problem.errors import InputError
from vrpopt.problem.report import RouteReport
from vrpopt.problem.solution import RouteLike, Solution, as_solution

Status = Literal["optimal", "feasible", "infeasible", "unknown"]
StopReason = Literal["proved", "gap", "time", "iterations", "finished", "interrupted"]
StartOutcome = Literal["none", "kept", "improved", "rejected"]


def relative_gap(objective: float | None, lower_bound: float | None) -> float | None:
    if objective is None or lower_bound is None:
        return None
    return max(0.0, objective - lower_bound) / objective if objective > 0 else 0.0


class Progress(NamedTuple):
    """The best plan and bound at one moment, and the phase that was running."""

    seconds: float
    phase: str
    objective: float | None
    lower_bound: float | None
    vehicles: int | None

    @property
    def gap(self) -> float | None:
        return relative_gap(self.objective, self.lower_bound)


@dataclass(frozen=True, kw_only=True)
class Start:
    """What became of the start. `source` is "given", "none" or a heuristic's name.

    `outcome` is "kept" (it is the answer), "improved", "rejected" (it breaks a constraint that
    was added to the model) or "none" (there was no start).
    """

    source: str
    objective: float | None
    outcome: StartOutcome


@dataclass(frozen=True, kw_only=True)
class Result:
    """What `solve` found and proved. What is not known is None.

    Under "vehicles-first", `lower_bound` holds for plans with no more vehicles than this one,
    and "optimal" also means that `vehicles` equals `vehicles_lower_bound`. `message` says why
    an instance is infeasible, or what kept a method from going on.
    """

    instance: str
    method: str
    status: Status
    objective: float | None
    lower_bound: float | None
    vehicles_lower_bound: int | None
    seconds: float
    stop_reason: StopReason
    message: str | None
    seed: int
    start: Start
    routes: tuple[RouteReport, ...] = field(repr=False)
    history: tuple[Progress, ...] = field(repr=False)

    @property
    def solution(self) -> Solution | None:
        return Solution(driven.route for driven in self.routes) if self.routes else None

    @property
    def vehicles(self) -> int | None:
        return len(self.routes) or None

    @property
    def gap(self) -> float | None:
        """(objective - lower_bound) / objective."""
        return relative_gap(self.objective, self.lower_bound)

    def _repr_html_(self) -> str:
        from vrpopt.problem.notebook import answer_html

        return answer_html(self)

    def to_dict(self) -> dict[str, Any]:
        """The result in its JSON format."""
        return {
            "format": "vrpopt-result",
            "version": 1,
            "instance": self.instance,
            "method": self.method,
            "status": self.status,
            "objective": self.objective,
            "lower_bound": self.lower_bound,
            "gap": self.gap,
            "vehicles": self.vehicles,
            "vehicles_lower_bound": self.vehicles_lower_bound,
            "seconds": self.seconds,
            "stop_reason": self.stop_reason,
            "message": self.message,
            "seed": self.seed,
            "start": vars(self.start).copy(),
            "routes": [driven.to_dict() for driven in self.routes],
            "history": [moment._asdict() for moment in self.history],
        }


@dataclass(frozen=True, kw_only=True)
class GapReport:
    """How far a given plan is from optimal. `best` is the solve that started from it.

    The true gap lies between `proven_gap` and `gap`; the two meet when `best` is optimal.
    """

    objective: float
    vehicles: int
    best: Result

    @property
    def lower_bound(self) -> float | None:
        return self.best.lower_bound

    @property
    def gap(self) -> float | None:
        """The most that any plan could save, as a share of the given plan's cost."""
        return self._gap_to(self.lower_bound)

    @property
    def proven_gap(self) -> float | None:
        """What the best plan found does save, as a share of the given plan's cost."""
        return self._gap_to(self.best.objective)

    @property
    def status(self) -> Status:
        """The given plan's own status: "optimal" or "feasible"."""
        unbeaten = self.best.start.outcome == "kept"
        return "optimal" if unbeaten and self.best.status == "optimal" else "feasible"

    def _gap_to(self, cost: float | None) -> float | None:
        # Under "vehicles-first" a cheaper plan can be the worse one, and a gap of 0 would mislead.
        beaten = self.best.start.outcome == "improved"
        if beaten and (self.best.objective or 0.0) >= self.objective:
            return None
        return relative_gap(self.objective, cost)

    def _repr_html_(self) -> str:
        from vrpopt.problem.notebook import answer_html

        return answer_html(self)

    def to_dict(self) -> dict[str, Any]:
        return {
            "format": "vrpopt-gap",
            "version": 1,
            "status": self.status,
            "objective": self.objective,
            "vehicles": self.vehicles,
            "lower_bound": self.lower_bound,
            "gap": self.gap,
            "proven_gap": self.proven_gap,
            "best": self.best.to_dict(),
        }


Plan = Result | Iterable[RouteLike]


def solution_of(plan: Plan) -> Solution:
    """A plan in any of the forms that the public functions take."""
    if not isinstance(plan, Result):
        return as_solution(plan)
    if plan.solution is None:
        raise InputError(f"the result has no plan: its status is {plan.status}.")
    return plan.solution
