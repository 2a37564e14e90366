"""The `partition` method, over all routes; and the same model over a heuristic's pool."""

import math
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from typing import TypeVar

from vrpopt.background import run_watched
from vrpopt.exact.goals import Attempt, pursue_goals, typical_stops
from vrpopt.exact.network import Network
from vrpopt.exact.partition.chooser import choose_from_pool
from vrpopt.exact.partition.columns import NO_COLUMNS, Columns, columns_of
from vrpopt.exact.partition.generation import generate_columns
from vrpopt.exact.partition.listed import ListPricer
from vrpopt.exact.partition.master import Master
from vrpopt.exact.partition.node import Node
from vrpopt.exact.partition.rows import entry_row, fleet_rows
from vrpopt.exact.partition.space import whole_space
from vrpopt.exact.partition.task import AttemptOver, Task
from vrpopt.exact.partition.tree import Tree
from vrpopt.exact.partition.workspace import TooManyLabels
from vrpopt.exact.relaxation import Relaxation, relax
from vrpopt.exact.settings import Settings, Sideline
from vrpopt.problem.arrays import Tour, to_tours
from vrpopt.problem.run import Run
from vrpopt.problem.validation import figure

Value = TypeVar("Value")

# In customers times stops a route.
_SLOW_GENERATION = 1400


def solve(run: Run, network: Network, settings: Settings, sideline: Sideline | None = None) -> None:
    def attempt(this: Attempt) -> bool:
        relaxation = relax(run, network, _relaxation_seconds(run, network, this))
        run.checkpoint()
        task = Task(run, network, this)
        run.enter("partition")
        try:
            root = _in_own_thread(task, partial(_root, task, relaxation))
            Tree(task, settings, sideline).search(root)
        except TooManyLabels:
            run.message = (
                f"The search for routes needs more than {figure(settings.memory_mb)} MB. "
                "Raise the memory limit, or use cpsat or milp."
            )
            return False
        except AttemptOver:
            pass
        return task.doubtful

    pursue_goals(run, attempt)


def recombine(run: Run, network: Network, seconds: float) -> None:
    """Put the best plan together from the routes in the run's pool. This proves nothing."""
    if network.splits or not len(run.pool):
        return
    ends = run.elapsed + seconds
    run.enter("recombination")
    pool = _pool_of(run)
    for goal in ("vehicles", "cost")[run.vehicles_settled :]:
        task = Task(run, network, Attempt(goal, ends, 0.0))  # type: ignore[arg-type]
        with suppress(AttemptOver):
            _in_own_thread(task, partial(choose_from_pool, task, pool))


def _relaxation_seconds(run: Run, network: Network, attempt: Attempt) -> float:
    """The relaxation over arcs gives a first bound where column generation is slow to give one.

    It also sees more of the cost of waiting than pricing does.
    """
    customers = network.size - 1
    if customers * typical_stops(run, network) < _SLOW_GENERATION and not network.waiting_costs:
        return 0.0
    return min((attempt.ends - run.elapsed) / 5, customers**2 / 5000)


def _root(task: Task, relaxation: Relaxation | None) -> Node:
    """Its master starts from those routes of the pool that the pool's own LP wants."""
    space, rows, scale = whole_space(task), fleet_rows(task), task.first_scale
    if relaxation is not None and not task.counting:
        rows += (entry_row(task, *cut.entered) for cut in relaxation.cuts if cut.entered)
        if task.ceiling < math.inf:
            space = space.without(~relaxation.worth_keeping(task.ceiling))
    pool = _pool_of(task.run)
    pool = task.columns(pool.kinds, pool.stops)
    pool = pool.take(space.admits(pool) & (pool.costs <= scale.price))
    master = Master(task, rows, NO_COLUMNS, scale)
    if pool.size:
        generate_columns(task, master, ListPricer(pool), lambda _: None)
    return Node(0.0, space, master.rows.listed, master.columns, scale, master.basis)


def _pool_of(run: Run) -> Columns:
    if (best := run.best) is not None:
        for tour, driven in zip(to_tours(run.instance, best.solution), best.routes, strict=True):
            run.pool.add(Tour(tour.kind, tour.nodes), driven.cost)
    return columns_of(run.pool)


def _in_own_thread(task: Task, work: Callable[[], Value]) -> Value:
    return run_watched(work, task.run.should_stop, lambda: None)
