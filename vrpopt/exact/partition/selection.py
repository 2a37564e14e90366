"""The integer model over listed routes, as either back end gets it."""

from collections.abc import Callable
from importlib import import_module
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from vrpopt.exact.partition.columns import Columns
from vrpopt.exact.partition.master import Master
from vrpopt.exact.partition.rows import Rows
from vrpopt.exact.settings import Backend
from vrpopt.problem.matrices import Floats
from vrpopt.problem.run import Run


class Selection(NamedTuple):
    """Choose columns of least cost whose rows lie within the limits. Only below `cutoff` counts."""

    matrix: NDArray[np.int16]
    lower: Floats
    upper: Floats
    costs: Floats
    unit: float
    cutoff: float
    most_nodes: int = 2**31 - 1  # of HiGHS's search tree
    proving: bool = False


class Choice(NamedTuple):
    finished: bool
    bound: float
    columns: list[int] | None


Select = Callable[[Selection, Run, float], Choice]


def selection_of(master: Master, columns: Columns, cutoff: float) -> Selection:
    """The master's rows, without the cuts that its bound does not rest on."""
    duals = master.duals[master.rows.customers :]
    listed = [
        row for row, dual in zip(master.rows.listed, duals, strict=True) if dual or not row.is_cut
    ]
    rows = Rows(master.rows.shape, listed)
    starts, places, values = rows.matrix(columns)
    matrix = np.zeros((len(rows), columns.size), dtype=np.int16)
    matrix[places, np.repeat(np.arange(columns.size), np.diff(starts))] = values
    return Selection(matrix, rows.lower, rows.upper, columns.costs, master.unit, cutoff)


def selector(backend: Backend) -> Select:
    """The integer model's solver, imported only if the linear program leaves a need for it."""

    def select(selection: Selection, run: Run, seconds: float) -> Choice:
        with run.setting_up():
            solve_on: Select = import_module(f"vrpopt.exact.partition.{backend}_selection").select
        return solve_on(selection, run, seconds)

    return select
