"""The set-partitioning model on CP-SAT."""

import math

import numpy as np
from ortools.sat.python import cp_model

from vrpopt.exact.cpsat.calls import call_solver, new_solver
from vrpopt.exact.partition.selection import Choice, Selection
from vrpopt.exact.scaling import grid_for
from vrpopt.problem.run import Run


def select(selection: Selection, run: Run, seconds: float) -> Choice:
    model = cp_model.CpModel()
    chosen = [model.new_bool_var("") for _ in selection.costs]
    for row, lower, upper in zip(selection.matrix, selection.lower, selection.upper, strict=True):
        run.checkpoint()
        present = [chosen[at] for at in np.flatnonzero(row).tolist()]
        used = cp_model.LinearExpr.weighted_sum(present, row[row != 0].tolist())
        model.add_linear_constraint(used, int(max(lower, -1e9)), int(min(upper, 1e9)))
    grid = grid_for(selection.costs, selection.costs.max(), 0.0, 2.0**40)
    cost = cp_model.LinearExpr.weighted_sum(chosen, [grid.down(c) for c in selection.costs])
    model.minimize(cost)
    if selection.cutoff < selection.costs.sum():
        model.add(cost <= grid.up(selection.cutoff))

    solver = new_solver(run, seconds, run.workers, has_plan=math.isfinite(selection.cutoff))
    status = call_solver(solver, model, run)
    if status == cp_model.INFEASIBLE:
        return Choice(True, selection.cutoff, None)
    if status == cp_model.UNKNOWN:
        return Choice(False, 0.0, None)
    bound = min(solver.best_objective_bound / grid.factor, selection.cutoff)
    columns = [at for at, literal in enumerate(chosen) if solver.value(literal)]
    return Choice(status == cp_model.OPTIMAL, bound, columns)
