"""Solve a Pyomo arc model on any solver that Pyomo can drive."""

import copy
import math
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from typing import Any

import pyomo.environ as pyo
from pyomo.opt import TerminationCondition

from vrpopt.background import run_watched
from vrpopt.exact.goals import Goal
from vrpopt.exact.layout import Row
from vrpopt.exact.milp.model import PYOMO_LOCK, ArcModel
from vrpopt.exact.search import Assignment, Listener, Outcome
from vrpopt.problem.errors import InputError
from vrpopt.problem.run import Run
from vrpopt.problem.tolerance import OPTIMALITY_GAP

# Most solvers stop at a gap of 1e-4 unless told otherwise, each in its own words.
_GAP_OPTIONS = {
    "highs": "mip_rel_gap",
    "gurobi": "MIPGap",
    "cbc": "ratioGap",
    "glpk": "mipgap",
    "scip": "limits/gap",
}
_POLL_SECONDS = 0.02
_EMPTY = (TerminationCondition.infeasible, TerminationCondition.infeasibleOrUnbounded)


def require_solver(name: str) -> None:
    known = isinstance(name, str) and name in pyo.SolverFactory
    if not known or not pyo.SolverFactory(name).available(exception_flag=False):
        raise InputError(f"Pyomo has no working solver named {name!r} on this machine.")


class PyomoEngine:
    def __init__(self, model: ArcModel, run: Run, name: str, options: Mapping[str, Any]) -> None:
        self.layout, self._run, self._name = model.layout, run, name
        self._model = copy.copy(model)
        with self._turn():
            self._model.pyomo = self._pyomo = model.pyomo.clone()
        self._model.x = dict(self._pyomo.x.items())
        self._pyomo.refused = pyo.ConstraintList()
        gaps = {key: OPTIMALITY_GAP / 10 for word, key in _GAP_OPTIONS.items() if word in name}
        self._options = gaps | dict(options)
        self._warm, self._unit = False, 1.0

    def aim(self, goal: Goal) -> None:
        if goal == "vehicles":
            self._pyomo.cost.expr = self._model.drives(self.layout.departures)
        else:
            self._unit = self.layout.network.cost_unit(self._run.bound)
            self._pyomo.cost.expr = self._pyomo.cost.expr / self._unit

    def add_row(self, row: Row) -> None:
        self._pyomo.refused.add(self._model.holds(row))

    def start_from(self, start: Assignment) -> bool | None:
        self._warm = False
        self._pyomo.the_start = fixings = pyo.ConstraintList()
        for variable, value in self._model.values_of(start):
            fixings.add(variable == value)
        try:
            outcome = self._call(math.inf)
        finally:
            self._pyomo.del_component(fixings)
        self._warm = outcome.best is not None
        return True if self._warm else False if outcome.finished else None

    def solve(self, seconds: float, listener: Listener) -> Outcome:
        return self._call(seconds)

    @contextmanager
    def _turn(self) -> Iterator[None]:
        while not PYOMO_LOCK.acquire(timeout=_POLL_SECONDS):
            self._run.checkpoint()
        try:
            yield
        finally:
            PYOMO_LOCK.release()

    def _call(self, seconds: float) -> Outcome:
        with self._turn():
            return self._call_alone(min(seconds, self._run.remaining))

    def _call_alone(self, seconds: float) -> Outcome:
        solver = pyo.SolverFactory(self._name)
        keywords: dict[str, Any] = {"load_solutions": False, "options": self._options}
        if math.isfinite(seconds):
            keywords["timelimit"] = math.ceil(seconds)  # some solvers take whole seconds only
        if self._warm and getattr(solver, "warm_start_capable", bool)():
            keywords["warmstart"] = True
        results = run_watched(lambda: solver.solve(self._pyomo, **keywords), bool, bool)
        ending = results.solver.termination_condition
        if ending in _EMPTY:
            return Outcome(True, math.inf, None)
        bound = results.problem.lower_bound
        bound = float(bound) if bound is not None and math.isfinite(bound) else 0.0
        if not len(results.solution):
            return Outcome(False, bound * self._unit, None)
        self._pyomo.solutions.load_from(results)
        best = self._model.assignment(lambda variable: variable.value or 0.0)
        # A solver's own word "optimal" is not enough: it may mean within its default gap.
        closed = bound >= pyo.value(self._pyomo.cost) * (1 - OPTIMALITY_GAP)
        return Outcome(ending == TerminationCondition.optimal and closed, bound * self._unit, best)
