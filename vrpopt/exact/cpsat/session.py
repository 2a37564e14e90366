"""Solve a circuit model on CP-SAT, with a complete hint, live progress and Ctrl-C."""

import logging
import math
from typing import Any

from ortools.sat.python import cp_model

from vrpopt.exact.background import run_watched
from vrpopt.exact.cpsat.model import CircuitModel
from vrpopt.exact.layout import Row
from vrpopt.exact.search import Assignment, Goal, Listener, Outcome
from vrpopt.problem.errors import SolverError
from vrpopt.problem.run import Run

log = logging.getLogger("vrpopt.cpsat")


class CpSatSession:
    def __init__(self, model: CircuitModel, run: Run) -> None:
        self.layout, self._model, self._run = model.layout, model, run
        # A clone numbers its variables alike, so the model's own variables serve for both.
        self._cp = model.cp.clone()
        self._factor = model.cost_factor

    def aim(self, goal: Goal) -> None:
        if goal == "vehicles":
            self._factor = 1.0
            self._cp.minimize(self._model.drives(self.layout.departures))

    def add_row(self, row: Row) -> None:
        self._cp.add(self._model.holds(row))

    def start_from(self, start: Assignment) -> bool | None:
        """Fix the start's arcs, and let CP-SAT work out all the other variables for the hint."""
        self._cp.proto.clear_solution_hint()
        fixed, used = self._cp.clone(), set(start.arcs)
        fixed.add_bool_and([x if arc in used else ~x for arc, x in self._model.x.items()])
        solver = self._new_solver(self._run.remaining, workers=1)
        status = self._call(solver, fixed)
        if status not in (cp_model.OPTIMAL, cp_model.FEASIBLE):
            return False if status == cp_model.INFEASIBLE else None
        values = list(solver.response_proto.solution)
        self._cp.proto.solution_hint.vars.extend(range(len(values)))
        self._cp.proto.solution_hint.values.extend(values)
        return True

    def solve(self, seconds: float, listener: Listener) -> Outcome:
        solver = self._new_solver(min(seconds, self._run.remaining), self._run.workers)
        solver.best_bound_callback = lambda bound: listener.bound(bound / self._factor)
        status = self._call(solver, self._cp, _PlanCallback(self, listener))
        if status == cp_model.INFEASIBLE:
            return Outcome(True, math.inf, None)
        if status == cp_model.UNKNOWN:
            return Outcome(False, 0.0, None)  # whatever bound there was has been reported
        bound = solver.best_objective_bound / self._factor
        return Outcome(status == cp_model.OPTIMAL, bound, self.read(solver))

    def read(self, solver: Any) -> Assignment:
        model, values = self._model, list(solver.response_proto.solution)
        delivered, picked_up = (
            {visit: values[share.index] / model.load_factor for visit, share in shares.items()}
            for shares in (model.delivered, model.picked_up)
        )
        return Assignment([a for a, x in model.x.items() if values[x.index]], delivered, picked_up)

    def _new_solver(self, seconds: float, workers: int) -> cp_model.CpSolver:
        solver = cp_model.CpSolver()
        parameters = solver.parameters
        parameters.max_time_in_seconds = min(seconds, 1e9)
        parameters.random_seed = self._run.seed % 2**31
        parameters.catch_sigint_signal = False
        parameters.absolute_gap_limit = 0
        parameters.num_workers = workers
        # A few workers have no full LP among them by default, and so no routing cuts.
        if workers < 8:
            parameters.linearization_level = 2
            parameters.subsolvers.extend(["max_lp", "pseudo_costs"])
        if workers == 2 and self._cp.proto.has_solution_hint():
            # With a good plan in hand, the second core does more for the proof than for plans.
            parameters.num_full_subsolvers = 2
        if log.isEnabledFor(logging.DEBUG):
            parameters.log_search_progress, parameters.log_to_stdout = True, False
            solver.log_callback = lambda line: log.debug("%s", line)
        return solver

    def _call(self, solver: cp_model.CpSolver, cp: cp_model.CpModel, callback: Any = None) -> Any:
        status = run_watched(
            lambda: solver.solve(cp, callback), self._run.should_stop, solver.stop_search
        )
        if status == cp_model.MODEL_INVALID:
            raise SolverError(
                f"CP-SAT refused the model: {cp.validate() or solver.solution_info()}"
            )
        return status


class _PlanCallback(cp_model.CpSolverSolutionCallback):
    def __init__(self, session: CpSatSession, listener: Listener) -> None:
        super().__init__()
        self._session, self._listener = session, listener

    def on_solution_callback(self) -> None:
        self._listener.plan(self._session.read(self))
