"""Solve a circuit model on CP-SAT, with a complete hint, live progress and Ctrl-C."""

import math
from typing import Any

from ortools.sat.python import cp_model

from vrpopt.exact.coordinates import floor_spot
from vrpopt.exact.cpsat.calls import call_solver, new_solver
from vrpopt.exact.cpsat.model import CircuitModel
from vrpopt.exact.goals import Goal
from vrpopt.exact.layout import Row
from vrpopt.exact.search import Assignment, Listener, Outcome
from vrpopt.problem.run import Run


class CpsatEngine:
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
        for piece, ((x, y), turned, shapes) in self._model.items.items():
            spot = start.spots[piece]
            for variable, value in ((x, spot[0]), (y, spot[1]), (turned, shapes.index(spot[3:5]))):
                fixed.add(variable == value)
        solver = new_solver(self._run, math.inf, workers=1, has_plan=False)
        status = call_solver(solver, fixed, self._run)
        if status not in (cp_model.OPTIMAL, cp_model.FEASIBLE):
            return False if status == cp_model.INFEASIBLE else None
        values = list(solver.response_proto.solution)
        self._cp.proto.solution_hint.vars.extend(range(len(values)))
        self._cp.proto.solution_hint.values.extend(values)
        return True

    def solve(self, seconds: float, listener: Listener) -> Outcome:
        solver = new_solver(
            self._run, seconds, self._run.workers, has_plan=self._cp.proto.has_solution_hint()
        )
        solver.best_bound_callback = lambda bound: listener.bound(bound / self._factor)
        status = call_solver(solver, self._cp, self._run, _PlanCallback(self, listener))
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
        spots = {
            piece: floor_spot(values[x.index], values[y.index], shapes[values[turned.index]])
            for piece, ((x, y), turned, shapes) in model.items.items()
        }
        arcs = [arc for arc, literal in model.x.items() if values[literal.index]]
        return Assignment(arcs, delivered, picked_up, spots)


class _PlanCallback(cp_model.CpSolverSolutionCallback):
    def __init__(self, engine: CpsatEngine, listener: Listener) -> None:
        super().__init__()
        self._engine, self._listener = engine, listener

    def on_solution_callback(self) -> None:
        self._listener.plan(self._engine.read(self))
