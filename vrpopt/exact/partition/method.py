"""The `partition` method, over all routes; and the same model over a heuristic's pool."""

import math
from importlib import import_module

import numpy as np

from vrpopt.exact.goals import Attempt, pursue_goals, within_vehicle_cap
from vrpopt.exact.network import Network
from vrpopt.exact.partition.chooser import Chooser, Select
from vrpopt.exact.partition.columns import columns_of
from vrpopt.exact.partition.enumeration import enumerate_routes
from vrpopt.exact.partition.master import Choice, Selection
from vrpopt.exact.relaxation import relax
from vrpopt.exact.settings import Backend, Settings
from vrpopt.problem.arrays import Tour, to_tours
from vrpopt.problem.run import Run
from vrpopt.problem.validation import figure


def solve(run: Run, network: Network, settings: Settings) -> None:
    def attempt(this: Attempt) -> bool:
        relaxation = relax(run, network, (this.ends - run.elapsed) / 4)
        run.checkpoint()
        surcharges, most = np.zeros(network.usable.shape), math.inf
        if relaxation is not None and this.goal == "cost" and run.best is not None:
            surcharges, most = relaxation.surcharges, relaxation.room_below(run.best.cost)
        run.enter("enumeration")
        columns = enumerate_routes(run, network, surcharges, most, settings.memory_mb)
        if columns is None:
            run.message = (
                f"There are too many routes to list within {figure(settings.memory_mb)} MB. "
                "Raise the memory limit, or use cpsat or milp."
            )
            return False
        run.enter("partition")
        limited = within_vehicle_cap(run, network)
        return Chooser(
            run, limited, columns, this, _selector(settings.backend), complete=True
        ).choose()

    pursue_goals(run, attempt)


def recombine(run: Run, network: Network, seconds: float) -> None:
    """Put the best plan together from the routes in the run's pool. This proves nothing."""
    if network.splits or not len(run.pool):
        return
    ends = run.elapsed + seconds
    run.enter("recombination")
    if run.best is not None:
        for tour, driven in zip(
            to_tours(run.instance, run.best.solution), run.best.routes, strict=True
        ):
            run.pool.add(Tour(tour.kind, tour.nodes), driven.cost)
    columns, select = columns_of(run.pool), _selector("highs")
    for goal in ("vehicles", "cost")[run.vehicles_settled :]:
        limited = within_vehicle_cap(run, network)
        attempt = Attempt(goal, ends, 0.0)  # type: ignore[arg-type]
        Chooser(run, limited, columns, attempt, select, complete=False).choose()


def _selector(backend: Backend) -> Select:
    """The integer model's solver, imported only if the linear program leaves a need for it."""

    def select(selection: Selection, run: Run, seconds: float) -> Choice:
        with run.setting_up():
            solve_on: Select = import_module(f"vrpopt.exact.partition.{backend}_selection").select
        return solve_on(selection, run, seconds)

    return select
