"""Solve a Pyomo arc model on HiGHS, with a start, live progress and Ctrl-C."""

import math
from typing import Any

import highspy
import numpy as np

from vrpopt.exact.goals import Goal
from vrpopt.exact.layout import Row
from vrpopt.exact.milp.matrix import Matrix
from vrpopt.exact.milp.model import ArcModel
from vrpopt.exact.scaling import scaled_costs
from vrpopt.exact.search import Assignment, Listener, Outcome
from vrpopt.highs import (
    EMPTY,
    Status,
    new_mip_highs,
    require_orderly_end,
    run_highs,
    set_options,
)
from vrpopt.problem.run import Run

# With more coefficients, presolve removes next to nothing, and heeds neither Ctrl-C nor the clock.
_MOST_PRESOLVED = 400_000


class HighsEngine:
    def __init__(self, model: ArcModel, run: Run) -> None:
        self.layout, self._model, self._run = model.layout, model, run
        self._highs = new_mip_highs(run)
        self._matrix = Matrix(model.pyomo, self._highs, run.checkpoint)
        self._unit = 1.0
        self._start: Any = None

    def aim(self, goal: Goal) -> None:
        if goal == "cost":
            self._unit = self.layout.network.cost_unit(self._run.bound)
            costs = scaled_costs(self._matrix.coefficients(self._model.pyomo.cost), self._unit)
        else:
            self._unit, costs = 1.0, np.zeros(self._matrix.size)
            columns, weights, _ = self._sparse((dict.fromkeys(self.layout.departures, 1), 0))
            costs[columns] = weights
        self._highs.changeColsCost(len(costs), np.arange(len(costs)), costs)

    def add_row(self, row: Row) -> None:
        columns, weights, least = self._sparse(row)
        self._highs.addRow(least, math.inf, len(columns), columns, weights)

    def start_from(self, start: Assignment) -> bool | None:
        """Fix the start's variables, and let HiGHS work out all the others, the user's included."""
        highs, matrix = self._highs, self._matrix
        fixed = {matrix.column(variable): value for variable, value in self._model.values_of(start)}
        columns, values = np.array(list(fixed), dtype=np.int32), np.array(list(fixed.values()))
        lower, upper = matrix.lower[columns], matrix.upper[columns]
        self._start = None
        if ((values < lower - 1e-9) | (values > upper + 1e-9)).any():
            return False
        highs.changeColsBounds(len(columns), columns, values, values)
        set_options(highs, presolve="choose")
        status = run_highs(highs, self._run, math.inf)
        if status == Status.kOptimal:
            self._start = highs.getSolution()
        highs.changeColsBounds(len(columns), columns, lower, upper)
        return True if status == Status.kOptimal else False if status in EMPTY else None

    def solve(self, seconds: float, listener: Listener) -> Outcome:
        highs, warm = self._highs, self._start is not None
        highs.clearSolver()
        # With a good plan in hand, HiGHS's own search for one is time lost to the proof.
        set_options(
            highs,
            presolve="off" if highs.getNumNz() > _MOST_PRESOLVED else "choose",
            mip_heuristic_effort=0.0 if warm else 0.05,
            mip_heuristic_run_rins=not warm,
            mip_heuristic_run_rens=not warm,
            mip_heuristic_run_root_reduced_cost=not warm,
            mip_heuristic_run_feasibility_jump=not warm,
        )
        if warm:
            highs.setSolution(self._start)
            self._start = None

        def on_plan(event: Any) -> None:
            listener.plan(self._read(event.data_out.mip_solution))

        def on_progress(event: Any) -> None:
            if math.isfinite(bound := event.data_out.mip_dual_bound):
                listener.bound(bound * self._unit)

        highs.cbMipImprovingSolution.subscribe(on_plan)
        highs.cbMipInterrupt.subscribe(on_progress)
        try:
            status = run_highs(highs, self._run, seconds)
        finally:
            highs.cbMipImprovingSolution.unsubscribe(on_plan)
            highs.cbMipInterrupt.unsubscribe(on_progress)

        if status in EMPTY:
            return Outcome(True, math.inf, None)
        require_orderly_end(highs)
        info = highs.getInfo()
        found = info.primal_solution_status == highspy.kSolutionStatusFeasible
        best = self._read(highs.getSolution().col_value) if found else None
        bound = info.mip_dual_bound * self._unit if math.isfinite(info.mip_dual_bound) else 0.0
        return Outcome(status == Status.kOptimal, bound, best)

    def _sparse(self, row: Row) -> tuple[list[int], list[float], float]:
        terms, least = self._model.terms(row)
        return [self._matrix.column(x) for x, _ in terms], [weight for _, weight in terms], least

    def _read(self, values: Any) -> Assignment:
        return self._model.assignment(lambda variable: values[self._matrix.column(variable)])
