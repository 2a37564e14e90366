"""Drive a compact model to a proof: solve, check, cut off what the checker refuses, repeat.

A model is a relaxation of the instance, by its solver's tolerances or its rounding. So its bound
always holds, and a plan of its own counts only once the checker has measured it.
"""

import math
from collections.abc import Callable
from typing import NamedTuple, Protocol

from vrpopt.exact.coordinates import Piece
from vrpopt.exact.goals import Attempt, Goal, report_bound, vehicle_cap
from vrpopt.exact.layout import Arc, Layout, Row, Visit, tour_arcs
from vrpopt.exact.loading_cuts import SHRINKING_SHARE, unloadable_rows, whole_route_rows
from vrpopt.packing.cargo import Spot
from vrpopt.packing.packer import Packer, packer_of
from vrpopt.problem.arrays import Tour, driving_cost, to_solution, to_tours
from vrpopt.problem.completion import tidy
from vrpopt.problem.report import Report
from vrpopt.problem.run import Run


class Assignment(NamedTuple):
    """A plan in a model's variables: its arcs, amounts at split customers, and any coordinates."""

    arcs: list[Arc]
    deliveries: dict[Visit, float]
    pickups: dict[Visit, float]
    spots: dict[Piece, Spot]


class Outcome(NamedTuple):
    """How one solver call ended. `finished`: `best` is optimal, or None as the model is empty."""

    finished: bool
    bound: float
    best: Assignment | None


class Listener(NamedTuple):
    """What an engine reports to while it solves. Bounds are in units of the goal."""

    plan: Callable[[Assignment], object]
    bound: Callable[[float], None]


class Engine(Protocol):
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
    start = Assignment([], {}, {}, {})
    for tour, layer in placed:
        start.arcs.extend(tour_arcs(tour, layer))
        for p in tour.placements or ():
            piece = layout.network.instance.node(p.customer), p.item
            start.spots[piece] = p.x, p.y, p.z, p.length, p.width, p.height or 1
        amounts = zip(tour.nodes, tour.deliveries or (), tour.pickups or (), strict=True)
        for node, delivered, picked_up in amounts:
            if layout.network.nodes.splittable[node]:
                start.deliveries[node, layer], start.pickups[node, layer] = delivered, picked_up
    return start


class Search:
    """One attempt on one engine. No plan outside the engine's model is better than `ceiling`."""

    def __init__(
        self, run: Run, engine: Engine, attempt: Attempt, ceiling: float = math.inf
    ) -> None:
        self._run, self._engine, self._attempt, self._ceiling = run, engine, attempt, ceiling
        self._layout, self._cap = engine.layout, vehicle_cap(run)
        self._packer = None if run.instance.loading is None else packer_of(run)
        self._unloaded: dict[Tour, None] = {}  # routes met on the way that have no placements
        self._doubtful = False
        engine.aim(attempt.goal)

    def pursue(self) -> bool:
        """Search until settled or out of time. True if an undecided route was left out."""
        run, engine = self._run, self._engine
        while not self._settled() and (left := self._attempt.ends - run.elapsed) > 0:
            if run.best is not None and (start := assignment_of(self._layout, run.best)):
                engine.start_from(start)
            outcome = engine.solve(left, Listener(self._offer, self._raise_bound))
            self._raise_bound(outcome.bound)
            if outcome.best is None:
                break
            report = self._offer(outcome.best, self._attempt.packing_seconds)
            # Past the ceiling, no further cut can raise the bound.
            capped = report.feasible and (self._doubtful or outcome.bound >= self._ceiling)
            if not outcome.finished or self._settled() or capped:
                break
            self._cut_off(outcome.best, outcome.bound)
        return self._doubtful

    def _settled(self) -> bool:
        run = self._run
        if self._attempt.goal == "vehicles":
            return run.should_stop() or run.vehicles_settled
        # With fewer vehicles in the best plan, this model answers the wrong question.
        return run.should_stop() or vehicle_cap(run) != self._cap

    def _raise_bound(self, bound: float) -> None:
        report_bound(self._run, self._layout.network, self._attempt.goal, min(bound, self._ceiling))

    def _offer(self, found: Assignment, packing_seconds: float = 0.0) -> Report:
        instance = self._run.instance
        placed = self._layout.trace(found.arcs)
        if self._layout.network.splits:
            tours = (self._with_amounts(tour, layer, found) for tour, layer in placed)
            if report := self._run.offer(to_solution(instance, tours)):
                return report
        # Amounts that are off by the solver's tolerance are left for the checker to work out.
        tours = (self._with_placements(tour, found, packing_seconds) for tour, _ in placed)
        return self._run.offer(to_solution(instance, tours))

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

    def _with_placements(self, tour: Tour, found: Assignment, seconds: float) -> Tour:
        if self._packer is None:
            return tour
        if found.spots:
            stowage = self._packer.stowage
            order = stowage.unloading(tour.nodes)
            spots = [
                found.spots[node, at] for node in order for at in range(len(stowage.items[node]))
            ]
            self._packer.consider(tour.kind, tour.nodes, spots)
        answer = self._packer.load(tour.kind, tour.nodes, seconds)
        if answer.status != "fits":
            self._unloaded[tour] = None
        return tour._replace(placements=answer.placements)

    def _cut_off(self, found: Assignment, bound: float) -> None:
        """Remove a model optimum that is infeasible, or dearer in truth than in the model."""
        layout = self._layout
        tours = [tour for tour, _ in layout.trace(found.arcs)]
        faulty = [tour for tour in tours if not self._drivable(tour)]
        rows = [row for tour in faulty for row in layout.forbid_route(tour)]
        if self._packer is not None:
            rows += self._loading_rows(self._packer, tours, bound)
        if not rows:
            # No route is at fault, so the plan goes as a whole, and the bound must remember it.
            if report := self._offer(found):
                value = report.cost if self._attempt.goal == "cost" else report.vehicles
                self._ceiling = min(self._ceiling, value)
            rows = [layout.forbid_plan(found.arcs)]
        for row in rows:
            self._engine.add_row(row)

    def _loading_rows(self, packer: Packer, tours: list[Tour], bound: float) -> list[Row]:
        """Rows against the optimum's routes that do not load, and any others that cannot."""
        seconds = self._attempt.packing_seconds
        rows: list[Row] = []
        unloaded, self._unloaded = self._unloaded, {}
        for tour in unloaded:
            allowed = seconds if tour in tours else SHRINKING_SHARE * seconds
            status = packer.load(tour.kind, tour.nodes, allowed).status
            if status == "cannot-fit":
                rows += unloadable_rows(self._layout, packer, tour, seconds)
            elif status == "unknown" and tour in tours:
                self._doubtful, self._ceiling = True, min(self._ceiling, bound)
                rows += whole_route_rows(self._layout, packer, tour)
        return rows

    def _drivable(self, tour: Tour) -> bool:
        """Whether the route is feasible by itself, with nothing moved at its split customers."""
        bare = self._with_amounts(tour, 0, Assignment([], {}, {}, {}))
        return driving_cost(self._run.instance, bare) is not None
