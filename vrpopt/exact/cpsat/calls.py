"""Calling CP-SAT on a routing model: its parameters, a time limit, and Ctrl-C."""

import logging
from functools import partial
from typing import Any

from ortools.sat.python import cp_model

from vrpopt.background import run_watched
from vrpopt.problem.errors import SolverError
from vrpopt.problem.run import Run

log = logging.getLogger("vrpopt.cpsat")


def new_solver(run: Run, seconds: float, workers: int, *, has_plan: bool) -> cp_model.CpSolver:
    solver = cp_model.CpSolver()
    parameters = solver.parameters
    parameters.max_time_in_seconds = max(0.0, min(seconds, run.remaining, 1e9))
    parameters.random_seed = run.seed % 2**31
    parameters.catch_sigint_signal = False
    parameters.absolute_gap_limit = 0
    parameters.num_workers = workers
    # A few workers have no full LP among them by default, and so no routing cuts.
    if workers < 8:
        parameters.linearization_level = 2
        parameters.subsolvers.extend(["max_lp", "pseudo_costs"])
    if workers == 2 and has_plan:
        # With a good plan in hand, the second core does more for the proof than for plans.
        parameters.num_full_subsolvers = 2
    if log.isEnabledFor(logging.DEBUG):
        parameters.log_search_progress, parameters.log_to_stdout = True, False
        solver.log_callback = lambda line: log.debug("%s", line)
    return solver


def call_solver(
    solver: cp_model.CpSolver, model: cp_model.CpModel, run: Run, callback: Any = None
) -> Any:
    search = partial(solver.solve, model, callback)
    status = run_watched(search, run.should_stop, solver.stop_search, run.last_checkpoint)
    if status == cp_model.MODEL_INVALID:
        raise SolverError(f"CP-SAT refused the model: {model.validate() or solver.solution_info()}")
    return status
