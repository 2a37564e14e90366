"""Hand a Pyomo model to HiGHS as a matrix.

Pyomo's own interface cannot be interrupted while it translates, and loses the plan and the bound
on Ctrl-C.
"""

import math
from collections.abc import Callable
from typing import Any

import numpy as np
import pyomo.environ as pyo
from pyomo.core.expr import decompose_term
from pyomo.repn import generate_standard_repn

from vrpopt.problem.errors import InputError
from vrpopt.problem.matrices import Floats


class Matrix:
    """Loads the variables and active constraints of `pyomo` into `highs`."""

    def __init__(self, pyomo: Any, highs: Any, checkpoint: Callable[[], None]) -> None:
        for unsupported in pyomo.component_objects(active=True):
            if unsupported.ctype.__name__ in ("SOSConstraint", "LogicalConstraint", "Disjunction"):
                raise InputError(
                    f'"{unsupported.name}" is a {unsupported.ctype.__name__}, which HiGHS cannot '
                    "take. Write it as linear constraints."
                )
        self._variables = list(pyomo.component_data_objects(pyo.Var))
        self._columns = {id(variable): at for at, variable in enumerate(self._variables)}
        starts, columns, values, lower, upper = [], [], [], [], []  # type: ignore[var-annotated]
        for rule in pyomo.component_data_objects(pyo.Constraint, active=True):
            checkpoint()
            least, body, most = rule.to_bounded_expression(evaluate_bounds=True)
            terms, coefficients, constant = self._linear(body, rule)
            starts.append(len(columns))
            columns += terms
            values += coefficients
            lower.append(-math.inf if least is None else least - constant)
            upper.append(math.inf if most is None else most - constant)

        self.size = len(self._variables)
        self.lower, self.upper = np.array([_bounds(variable) for variable in self._variables]).T
        whole = [variable.is_integer() for variable in self._variables]
        require_ok(highs.addVars(self.size, self.lower, self.upper))
        highs.changeColsIntegrality(
            self.size, np.arange(self.size), np.array(whole, dtype=np.uint8)
        )
        require_ok(highs.addRows(len(starts), lower, upper, len(columns), starts, columns, values))

    def column(self, variable: Any) -> int:
        return self._columns[id(variable)]

    def coefficients(self, objective: Any) -> Floats:
        """An objective's coefficient for every column, fixed variables included."""
        dense = np.zeros(self.size)
        for weight, variable in decompose_term(objective.expr)[1]:
            if variable is not None:
                dense[self.column(variable)] += weight
        return dense

    def _linear(self, expression: Any, owner: Any) -> tuple[list[int], list[float], float]:
        form = generate_standard_repn(expression, quadratic=False)
        if not form.is_linear():
            raise InputError(f'"{owner.name}" is not linear, so HiGHS cannot take it.')
        try:
            terms = [self._columns[id(variable)] for variable in form.linear_vars]
        except KeyError:
            raise InputError(f'"{owner.name}" uses a variable of another model.') from None
        return terms, list(form.linear_coefs), form.constant


def require_ok(status: Any) -> None:
    if status.name == "kError":
        raise InputError("HiGHS refused the model: a coefficient or limit is out of its range.")


def _bounds(variable: Any) -> tuple[float, float]:
    if variable.fixed:
        return variable.value, variable.value
    lower, upper = variable.bounds
    return -math.inf if lower is None else lower, math.inf if upper is None else upper
