"""The course of a solve with a compact model, whichever solver is behind it."""

import math
from collections.abc import Callable
from dataclasses import replace

from vrpopt.exact.cuts import Cut
from vrpopt.exact.layout import Layout, count_arcs, tour_arcs
from vrpopt.exact.network import Network
from vrpopt.exact.relaxation import Relaxation, cheapest_entries
from vrpopt.exact.search import Goal, Search, Session, assignment_of
from vrpopt.problem.arrays import to_tours
from vrpopt.problem.run import Run

# Beyond this many arc variables a model takes gigabytes to build, and proves nothing.
MOST_ARCS = 300_000

OpenSession = Callable[[Layout, list[Cut], Run], Session]


def size_complaint(network: Network, ceiling: float = math.inf) -> str | None:
    arcs = count_arcs(network, ceiling)
    if arcs <= MOST_ARCS:
        return None
    return f"A compact model would have {arcs:,} arc variables; the limit is {MOST_ARCS:,}."


def pursue_goals(run: Run, pursue: Callable[[Goal, float], None]) -> None:
    """Settle the vehicles, if they come first, and the cost. Neither may starve the other."""
    if not run.vehicles_settled:
        pursue("vehicles", run.remaining / 2)
    if not run.should_stop() and not run.vehicles_settled and run.best is None:
        pursue("vehicles", run.remaining)
    while not run.should_stop():
        pursue("cost", run.remaining)
        if run.should_stop() or run.vehicles_settled or run.best is None:
            return
        vehicles = run.best.vehicles
        pursue("vehicles", run.remaining)
        if run.best.vehicles == vehicles:
            return


def route_limit(run: Run, network: Network) -> float:
    """The most routes in a plan that could replace the best one."""
    if run.instance.objective == "vehicles-first" and run.best is not None:
        return min(network.most_routes, run.best.vehicles)
    return network.most_routes


def relax(run: Run, network: Network, seconds: float) -> Relaxation | None:
    """Bound the cost by the linear relaxation; if that is too large, by the cheapest arcs."""
    run.enter("relaxation")
    network = replace(
        network, fewest_routes=run.vehicle_bound, most_routes=route_limit(run, network)
    )
    run.raise_bound(network.round_up(cheapest_entries(network)))
    if network.usable.sum() > MOST_ARCS or run.should_stop():
        return None
    relaxation = Relaxation(network, run)
    relaxation.tighten(seconds)
    return relaxation


def solve_compact(run: Run, network: Network, name: str, open_session: OpenSession) -> None:
    """Build a model of just the plans that could beat the best so far, and solve it."""

    def pursue(goal: Goal, seconds: float) -> None:
        ends = run.elapsed + seconds
        relaxation = relax(run, network, seconds / 2)
        run.checkpoint()
        if relaxation is None:
            run.message = size_complaint(network)
            return
        kept, ceiling = relaxation.network, math.inf
        start = None if run.best is None else to_tours(run.instance, run.best.solution)
        if goal == "cost" and run.best is not None:
            ceiling = run.best.cost
            usable = relaxation.worth_keeping(ceiling)
            for tail, head, kind in (a for t in start or () for a in tour_arcs(t, t.kind)):
                usable[kind, tail, head] = True
                usable[kind, head, tail] |= kept.reversible
            kept = kept.restricted(usable)
        if complaint := size_complaint(kept, ceiling):
            run.message = complaint
            return
        run.enter("model")
        session = open_session(Layout(kept, start, ceiling), relaxation.cuts, run)
        run.enter(name)
        Search(run, session, goal, ceiling).pursue(ends - run.elapsed)

    pursue_goals(run, pursue)


def solve_as_built(run: Run, name: str, open_session: Callable[[Run], Session]) -> None:
    """Solve a model that the user may have extended, and that therefore keeps all its arcs."""

    def pursue(goal: Goal, seconds: float) -> None:
        ends = run.elapsed + seconds
        run.enter(name)
        session = open_session(run)
        layout = session.layout
        if math.isfinite(limit := route_limit(run, layout.network)):
            session.add_row((dict.fromkeys(layout.departures, -1), -int(limit)))
        Search(run, session, goal).pursue(ends - run.elapsed)

    pursue_goals(run, pursue)


def admits_best(run: Run, open_session: Callable[[Run], Session]) -> bool:
    """Whether the model allows the run's best plan.

    This runs outside the deadline: otherwise a short limit would lose a good start.
    """
    assert run.best is not None
    session = open_session(Run(run.instance))
    start = assignment_of(session.layout, run.best)
    return start is not None and bool(session.start_from(start))
