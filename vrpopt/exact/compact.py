"""The course of a solve with a compact model, whichever solver is behind it."""

import math
from collections.abc import Callable

from vrpopt.exact.cuts import Cut
from vrpopt.exact.fleet_bounds import cheapest_route
from vrpopt.exact.goals import Attempt, Goal, pursue_goals, vehicle_cap
from vrpopt.exact.layout import Layout, count_arcs, layer_kinds, tour_arcs
from vrpopt.exact.network import Network
from vrpopt.exact.relaxation import relax
from vrpopt.exact.search import Engine, Search, assignment_of
from vrpopt.exact.size import arc_complaint
from vrpopt.problem.arrays import to_tours
from vrpopt.problem.report import Report
from vrpopt.problem.run import Run

OpenEngine = Callable[[Layout, list[Cut]], Engine]


def model_complaint(network: Network, ceiling: float = math.inf) -> str | None:
    """With split delivery each vehicle has its own arcs, so a small instance can have too many."""
    return arc_complaint(count_arcs(network, ceiling), "A compact model")


def solve_compact(run: Run, network: Network, name: str, open_engine: OpenEngine) -> None:
    """Build a model of just the plans that could beat the best so far, and solve it."""

    def attempt(this: Attempt) -> bool:
        relaxation = relax(run, network, (this.ends - run.elapsed) / 2)
        run.checkpoint()
        if relaxation is None:
            run.message = model_complaint(network)
            return False
        kept, ceiling = relaxation.network, math.inf
        start = [] if run.best is None else to_tours(run.instance, run.best.solution)
        if this.goal == "cost" and run.best is not None:
            ceiling = run.best.cost
            usable = relaxation.worth_keeping(ceiling)
            for tail, head, kind in (a for t in start for a in tour_arcs(t, t.kind)):
                usable[kind, tail, head] = True
                usable[kind, head, tail] |= kept.reversible
            kept = kept.restricted(usable)
        if complaint := model_complaint(kept, ceiling):
            run.message = complaint
            return False
        run.enter("model")
        engine = open_engine(Layout(kept, layer_kinds(kept, start, ceiling)), relaxation.cuts)
        run.enter(name)
        return Search(run, engine, this, ceiling).pursue()

    pursue_goals(run, attempt)


def solve_as_built(run: Run, name: str, open_engine: Callable[[], Engine], extended: bool) -> None:
    """Solve a model that the user may have extended, and that therefore keeps all its arcs."""

    def attempt(this: Attempt) -> bool:
        run.enter(name)
        engine = open_engine()
        if math.isfinite(cap := vehicle_cap(run)):
            engine.add_row((dict.fromkeys(engine.layout.departures, -1), -int(cap)))
        ceiling = _beyond_the_layers(run, engine.layout, this.goal) if extended else math.inf
        return Search(run, engine, this, ceiling).pursue()

    pursue_goals(run, attempt)


def _beyond_the_layers(run: Run, layout: Layout, goal: Goal) -> float:
    """A bound on the plans with more vehicles of a type than the model has.

    The instance never needs them, but added constraints can.
    """
    network, bound = layout.network, math.inf
    for kind in network.kinds if network.splits else ():
        more = len(layout.layers_of(kind)) + 1
        if more <= min(network.fleet.available[kind], network.most_routes, vehicle_cap(run)):
            bound = min(bound, more * (cheapest_route(network, kind) if goal == "cost" else 1))
            run.message = (
                "With split delivery and added constraints, a proof may need every vehicle in the "
                "model. Give each vehicle type a count close to what a plan can use."
            )
    return bound


def admits(engine: Engine, plan: Report) -> bool | None:
    """Whether the model allows the plan. None if the time ran out first."""
    start = assignment_of(engine.layout, plan)
    return False if start is None else engine.start_from(start)
