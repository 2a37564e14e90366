"""What every exact method does around its model: the order of the goals, and packing patience."""

import math
from collections.abc import Callable
from dataclasses import replace
from typing import Literal, NamedTuple

from vrpopt.exact.network import Network
from vrpopt.problem.run import Run

Goal = Literal["cost", "vehicles"]

_FIRST_PACKING_SECONDS = 0.5
_PACKING_GROWTH = 6


class Attempt(NamedTuple):
    """One go at a goal, until `ends` on the run's clock, with so long for each packing question.

    A route that stays undecided is left out for the rest of the attempt. From then on the
    attempt still finds plans, but its bound stays where it was.
    """

    goal: Goal
    ends: float
    packing_seconds: float


# Makes an attempt, and says whether it left out an undecided route.
Attempter = Callable[[Attempt], bool]


def pursue_goals(run: Run, attempt: Attempter) -> None:
    """Settle the vehicles, if they come first, and the cost. Neither may starve the other."""
    if not run.vehicles_settled:
        _pursue(run, attempt, "vehicles", run.remaining / 2)
        if run.best is None:
            _pursue(run, attempt, "vehicles", run.remaining)
    while not run.should_stop():
        vehicles = vehicle_cap(run)
        _pursue(run, attempt, "cost", run.remaining)
        if not run.vehicles_settled and vehicle_cap(run) == vehicles:
            _pursue(run, attempt, "vehicles", run.remaining)
        if vehicle_cap(run) == vehicles:
            return


def vehicle_cap(run: Run) -> float:
    """The most routes that the objective allows in a plan that replaces the best one."""
    if run.instance.objective == "vehicles-first" and run.best is not None:
        return run.best.vehicles
    return math.inf


def within_vehicle_cap(run: Run, network: Network) -> Network:
    return replace(network, most_routes=min(network.most_routes, vehicle_cap(run)))


def typical_stops(run: Run, network: Network) -> float:
    """The customers on an average route of the best plan, or else of the smallest fleet."""
    return (network.size - 1) / (network.fewest_routes if run.best is None else run.best.vehicles)


def report_bound(run: Run, network: Network, goal: Goal, bound: float) -> None:
    """Record a bound on the goal. Infinity means that there is no plan."""
    if bound == math.inf:
        run.prove_infeasible(
            "No plan meets every constraint with this fleet: the exact search ruled all out."
        )
    elif goal == "cost":
        run.raise_bound(network.round_up(bound))
    elif bound > 0:
        run.raise_vehicle_bound(math.ceil(bound - 1e-4))


def _pursue(run: Run, attempt: Attempter, goal: Goal, seconds: float) -> None:
    ends, packing_seconds = run.elapsed + seconds, _FIRST_PACKING_SECONDS
    while not run.should_stop() and attempt(Attempt(goal, ends, packing_seconds)):
        run.message = "Some routes could be neither packed nor ruled out; the bound counts them."
        # Past a day, more time is not what an undecided route lacks.
        if packing_seconds > min(ends - run.elapsed, 86_400):
            return
        packing_seconds *= _PACKING_GROWTH
