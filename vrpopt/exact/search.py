"""Drive a compact model to a proof: solve, check, cut off what the checker refuses, repeat.

A model is a relaxation of the instance, by its solver's tolerances or its rounding. So its bound
always holds, and a plan of its own counts only once the checker has measured it.
"""

import math
import time
from collections.abc import Callable
from typing import Literal, NamedTuple, Protocol

from vrpopt.exact.layout import Arc, Layout, Row, Visit, tour_arcs
from vrpopt.problem.arrays import Tour, to_solution, to_tours
from vrpopt.problem.completion import tidy
from vrpopt.problem.report import Report
from vrpopt.problem.route_rules import drive, route_violations
from vrpopt.problem.run import Run

Goal = Literal["cost", "vehicles"]


class Assignment(NamedTuple):
    """A plan in a model's variables: the arcs used, and the amounts at split customers."""

    arcs: list[Arc]
    deliveries: dict[Visit, float]
    pickups: dict[Visit, float]


class Outcome(NamedTuple):
    """How one solver call ended. `finished`: `best` is optimal, or None as the model is empty."""

    finished: bool
    bound: float
    best: Assignment | None


class Listener(NamedTuple):
    """What a session reports to while it solves. Bounds are in units of the goal."""

    plan: Callable[[Assignment], object]
    bound: Callable[[float], None]


class Session(Protocol):
    """A model loaded into its solver. Nothing done here changes the model that the user holds."""

    layout: Layout

    def aim(self, goal: Goal) -> None: ...

    def add_row(self, row: Row) -> None: ...

    def start_from(self, start: Assignment) -> bool | None:
        """Complete the start for the next solve: False if the model refuses it, None if unknown."""

    def solve(self, seconds: float, listener: Listener) -> Outcome: ...


def assignment_of(layout: Layout, report: Report) -> Assignment | None:
    placed = layout.place(to_tours(layout.network.instance, report.solution))
    if placed is None:
        return None
    start = Assignment([], {}, {})
    for tour, layer in placed:
        start.arcs.extend(tour_arcs(tour, layer))
        amounts = zip(tour.nodes, tour.deliveries or (), tour.pickups or (), strict=True)
        for node, delivered, picked_up in amounts:
            if layout.network.nodes.splittable[node]:
                start.deliveries[node, layer], start.pickups[node, layer] = delivered, picked_up
    return start


class Search:
    """One goal on one session. No plan outside the session's model is better than `ceiling`."""

    def __init__(self, run: Run, session: Session, goal: Goal, ceiling: float = math.inf) -> None:
        self._run, self._session, self._goal, self._ceiling = run, session, goal, ceiling
        self._layout = session.layout
        session.aim(goal)

    def pursue(self, seconds: float) -> None:
        run, session = self._run, self._session
        deadline = time.perf_counter() + seconds
        while not self._settled() and (left := deadline - time.perf_counter()) > 0:
            if run.best is not None and (start := assignment_of(self._layout, run.best)):
                session.start_from(start)
            outcome = session.solve(left, Listener(self._offer, self._raise_bound))
            report = None if outcome.best is None else self._offer(outcome.best)
            self._raise_bound(outcome.bound)
            if not outcome.finished or outcome.best is None or report is None:
                return
            if not self._settled():
                self._cut_off(outcome.best, report)

    def _settled(self) -> bool:
        return self._run.should_stop() or (self._goal == "vehicles" and self._run.vehicles_settled)

    def _raise_bound(self, bound: float) -> None:
        bound = min(bound, self._ceiling)
        if bound == math.inf:
            self._run.prove_infeasible(
                "No plan meets every constraint with this fleet: the exact search ruled all out."
            )
        elif self._goal == "cost":
            self._run.raise_bound(self._layout.network.round_up(bound))
        elif bound > 0:
            self._run.raise_vehicle_bound(math.ceil(bound - 1e-4))

    def _offer(self, found: Assignment) -> Report:
        instance = self._run.instance
        placed = self._layout.trace(found.arcs)
        if self._layout.network.splits:
            tours = (self._with_amounts(tour, layer, found) for tour, layer in placed)
            if report := self._run.offer(to_solution(instance, tours)):
                return report
        # Amounts that are off by the solver's tolerance are left for the checker to work out.
        return self._run.offer(to_solution(instance, (tour for tour, _ in placed)))

    def _with_amounts(self, tour: Tour, layer: int, found: Assignment) -> Tour:
        network = self._layout.network

        def amounts(shares: dict[Visit, float], whole: list[float]) -> tuple[float, ...]:
            return tuple(
                tidy(shares[node, layer]) if (node, layer) in shares else whole[node]
                for node in tour.nodes
            )

        return tour._replace(
            deliveries=amounts(found.deliveries, network.whole_delivery.tolist()),
            pickups=amounts(found.pickups, network.whole_pickup.tolist()),
        )

    def _cut_off(self, found: Assignment, report: Report) -> None:
        """Remove a model optimum that is infeasible, or dearer in truth than in the model."""
        layout = self._layout
        if report.feasible:
            self._ceiling = min(
                self._ceiling, report.cost if self._goal == "cost" else report.vehicles
            )
        faulty = [tour for tour, _ in layout.trace(found.arcs) if not self._drivable(tour)]
        rows = [row for tour in faulty for row in layout.forbid_route(tour)]
        for row in rows or [layout.forbid_plan(found.arcs)]:
            self._session.add_row(row)

    def _drivable(self, tour: Tour) -> bool:
        """Whether the route is feasible by itself, with nothing moved at its split customers."""
        instance = self._run.instance
        (route,) = to_solution(instance, [self._with_amounts(tour, 0, Assignment([], {}, {}))])
        vehicle = instance.vehicle_types[tour.kind]
        return not any(route_violations(instance, drive(instance, route, vehicle), vehicle))
