"""The set-partitioning model in Pyomo, on HiGHS."""

import math
from typing import Any

import highspy
import numpy as np
import pyomo.environ as pyo

from vrpopt.exact.milp.matrix import Matrix
from vrpopt.exact.partition.selection import Choice, Selection
from vrpopt.exact.scaling import scaled_costs
from vrpopt.highs import EMPTY, new_mip_highs, require_orderly_end, run_highs, set_options
from vrpopt.problem.run import Run

_HEURISTICS = "rins", "rens", "root_reduced_cost", "feasibility_jump"


def build_selection(selection: Selection) -> Any:
    """Each customer is on one chosen route, and the routes do not outnumber the vehicles."""
    model = pyo.ConcreteModel(name="partition")
    model.chosen = pyo.Var(range(len(selection.costs)), domain=pyo.Binary)
    model.never = pyo.Var(bounds=(0, 0))
    chosen = list(model.chosen.values())
    model.rows = pyo.ConstraintList()
    for row, lower, upper in zip(selection.matrix, selection.lower, selection.upper, strict=True):
        terms = zip(np.flatnonzero(row).tolist(), row[row != 0].tolist(), strict=True)
        used = pyo.quicksum((times * chosen[at] for at, times in terms), model.never)
        model.rows.add((float(lower), used, float(upper)))
    costs = zip(selection.costs.tolist(), chosen, strict=True)
    model.cost = pyo.Objective(expr=pyo.quicksum(cost * variable for cost, variable in costs))
    return model


def select(selection: Selection, run: Run, seconds: float) -> Choice:
    model, highs = build_selection(selection), new_mip_highs(run)
    matrix, unit = Matrix(model, highs, run.checkpoint), selection.unit
    costs = scaled_costs(matrix.coefficients(model.cost), unit)
    highs.changeColsCost(len(costs), np.arange(len(costs)), costs)
    # Presolve spends long on these dense rows and removes little.
    set_options(
        highs,
        objective_bound=selection.cutoff / unit,
        presolve="off",
        mip_max_nodes=selection.most_nodes,
    )
    if selection.proving:
        # With a plan in hand that is most likely optimal, HiGHS's heuristics only cost time.
        set_options(highs, mip_heuristic_effort=0.0)
        set_options(highs, **{f"mip_heuristic_run_{name}": False for name in _HEURISTICS})
    status = run_highs(highs, run, seconds)
    if status in (*EMPTY, highspy.HighsModelStatus.kObjectiveBound):
        return Choice(True, selection.cutoff, None)
    require_orderly_end(highs)
    info, columns = highs.getInfo(), None
    if info.primal_solution_status == highspy.kSolutionStatusFeasible:
        values = highs.getSolution().col_value
        columns = [at for at, x in model.chosen.items() if values[matrix.column(x)] > 0.5]
    bound = info.mip_dual_bound * unit if math.isfinite(info.mip_dual_bound) else 0.0
    return Choice(
        status == highspy.HighsModelStatus.kOptimal, min(bound, selection.cutoff), columns
    )
