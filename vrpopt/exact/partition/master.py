"""The linear relaxation of set partitioning over some of the routes, kept in one HiGHS model."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np

from vrpopt.exact.partition.columns import NO_COLUMNS, Columns, concatenated
from vrpopt.exact.partition.rows import ArcRow, Row, Rows
from vrpopt.exact.partition.task import CostScale, Task
from vrpopt.exact.scaling import scaled_costs
from vrpopt.highs import Status, new_highs, set_options
from vrpopt.problem.errors import SolverError
from vrpopt.problem.matrices import Flags, Floats

USED = 1e-6

_DUAL, _PRIMAL = 1, 4  # HiGHS's simplex strategies
_SECONDS_A_SLICE = 0.25
_SPARE_COLUMNS = 600
_DEAREST_STAND_IN = 1e9


class Master:
    """Stand-ins keep the LP feasible at a forbidding price: one for each customer, and one for
    all other rows together. No bound rests on HiGHS's accuracy, as each is worked out from the
    duals. Use a master only in a thread that is ours: see `run_highs`.
    """

    def __init__(
        self, task: Task, rows: Sequence[Row], columns: Columns, scale: CostScale, basis: Any = None
    ) -> None:
        self._task = task
        self.rows, self.columns = Rows(task.costs.shape, ()), NO_COLUMNS
        self.unit, self._price = scale
        self.objective, self.stand_ins_used = math.inf, True
        self.values, self.duals, self._reduced = np.zeros(0), np.zeros(0), np.zeros(0)
        self._keys: set[int] = set()
        self._strategy = _DUAL
        self._highs: Any = new_highs(
            interruptible=False,
            presolve="off",
            simplex_scale_strategy=0,
            simplex_dual_edge_weight_strategy=1,
        )
        count = self.rows.customers
        self._first = count + 1  # the place of the first route
        self._highs.addRows(count, np.ones(count), np.ones(count), 0, [], [], [])
        costs, places = np.full(self._first, self._price / self.unit), np.arange(self._first)
        self._highs.addCols(
            self._first, costs, *_unbounded(self._first), count, places, places, np.ones(count)
        )
        self.add_rows(rows)
        self.add_columns(columns)
        self._strategy = _DUAL
        if basis is not None:
            self._highs.setBasis(basis)

    @property
    def scale(self) -> CostScale:
        return CostScale(self.unit, self._price)

    @property
    def basis(self) -> Any:
        return self._highs.getBasis()

    @property
    def support(self) -> tuple[Columns, Floats]:
        """The routes that the solution uses, and their values."""
        used = self.values > USED
        return self.columns.take(used), self.values[used]

    def whole_plan(self) -> Columns | None:
        """A route for each part, if the solution divides the customers in just one way."""
        columns, nodes = self.support[0], self.rows.customers + 1
        visits = columns.members(nodes)
        parts = np.unique(np.vstack([columns.kinds, visits]), axis=1, return_index=True)[1]
        if self.stand_ins_used or not columns.elementary.all() or visits[:, parts].sum() >= nodes:
            return None
        return columns.take(parts)

    def solve(self) -> None:
        if self._run(self._strategy) != Status.kOptimal:
            self._highs.clearSolver()  # a fresh start mends most numerical trouble
            if (status := self._run(_DUAL)) != Status.kOptimal:
                raise SolverError(f"HiGHS failed: {self._highs.modelStatusToString(status)}.")
        solution = self._highs.getSolution()
        values = np.array(solution.col_value)
        self.objective = self._highs.getObjectiveValue() * self.unit
        self.values, self.stand_ins_used = values[self._first :], values[: self._first].max() > USED
        self.duals = np.array(solution.row_dual) * self.unit
        self._reduced = np.array(solution.col_dual)[self._first :]
        self._strategy = _PRIMAL

    def add_columns(self, columns: Columns) -> int:
        """Add those that are new, and say how many they are."""
        places = {key: at for at, key in enumerate(columns.keys.tolist()) if key not in self._keys}
        if not places:
            return 0
        self._keys.update(places)
        new = columns.take(np.fromiter(places.values(), np.int64))
        starts, rows, values = self.rows.matrix(new)
        costs = scaled_costs(new.costs, self.unit)
        self._highs.addCols(new.size, costs, *_unbounded(new.size), len(rows), starts, rows, values)
        self.columns = concatenated([self.columns, new])
        self.values = np.append(self.values, np.zeros(new.size))
        self._reduced = np.append(self._reduced, np.zeros(new.size))
        return new.size

    def keep_columns(self, wanted: Flags) -> bool:
        """Remove the others. True if the solution was using one of them."""
        unwanted = np.flatnonzero(~wanted)
        if not len(unwanted):
            return False
        was_using = bool((self.values[unwanted] > USED).any())
        self._highs.deleteCols(len(unwanted), unwanted + self._first)
        self._keys.difference_update(self.columns.keys[unwanted].tolist())
        self.columns = self.columns.take(wanted)
        self.values, self._reduced = self.values[wanted], self._reduced[wanted]
        return was_using

    def reprice(self, key: int, cost: float) -> None:
        for at in np.flatnonzero(self.columns.keys == key).tolist():
            self.columns.costs[at] = cost
            self._highs.changeColCost(self._first + at, scaled_costs(np.array(cost), self.unit))

    def drop_dear_columns(self) -> None:
        """Each pivot takes time for every column, and pricing brings back those that are missed."""
        kept = len(self.rows) + _SPARE_COLUMNS
        if self.columns.size > 1.5 * kept:
            self.keep_columns(self._reduced <= max(np.partition(self._reduced, kept)[kept], 1e-6))

    def add_rows(self, rows: Sequence[Row]) -> None:
        if not rows:
            return
        first = len(self.rows)
        self.rows = Rows(self.rows.shape, [*self.rows.listed, *rows])
        self._append_rows(self.rows, first, self.rows.lower[first:], self.rows.upper[first:])
        self.duals = np.append(self.duals, np.zeros(len(rows)))
        self._strategy = _DUAL

    def drop_slack_cuts(self) -> None:
        basic = self._highs.getBasicVariables()[1]
        slack = set((-1 - basic[basic < 0]).tolist())
        numbered = enumerate(self.rows.listed, start=self.rows.customers)
        kept = {at: row for at, row in numbered if not (row.is_cut and at in slack)}
        dropped = [at for at in range(self.rows.customers, len(self.rows)) if at not in kept]
        self._highs.deleteRows(len(dropped), dropped)
        self.rows, self.duals = (
            Rows(self.rows.shape, [*kept.values()]),
            np.delete(self.duals, dropped),
        )

    def raise_price(self, bound: float) -> bool:
        """Make the stand-ins dearer, unless that would be too much for HiGHS."""
        unit = max(self.unit, self._task.unit(bound))
        if 10 * self._price > _DEAREST_STAND_IN * unit:
            return False
        self._price, self.unit = 10 * self._price, unit
        costs = scaled_costs(np.append(np.full(self._first, self._price), self.columns.costs), unit)
        self._highs.changeColsCost(len(costs), np.arange(len(costs)), costs)
        return True

    def probe(self, rows: Sequence[ArcRow], pivots: int) -> Floats:
        """Estimate the objective with each of these rows in turn, without any new route."""
        first, count = len(self.rows), len(rows)
        trial = Rows(self.rows.shape, rows)
        free = np.full(count, math.inf)
        self._append_rows(trial, trial.customers, -free, free)
        basis, objectives = self.basis, np.zeros(count)
        set_options(self._highs, simplex_iteration_limit=pivots)
        for at, row in enumerate(rows):
            self._highs.changeRowBounds(first + at, row.lower, row.upper)
            self._run(_DUAL)
            objectives[at] = self._highs.getObjectiveValue() * self.unit
            self._highs.changeRowBounds(first + at, -math.inf, math.inf)
            self._highs.setBasis(basis)
        set_options(self._highs, simplex_iteration_limit=2**31 - 1)
        self._highs.deleteRows(count, np.arange(first, first + count))
        return objectives

    def _append_rows(self, rows: Rows, first: int, lower: Floats, upper: Floats) -> None:
        starts, places, values = rows.matrix(self.columns, first)
        columns = np.repeat(self._first + np.arange(self.columns.size), np.diff(starts))
        needy = np.flatnonzero(rows.lower[first:] > 0)
        columns = np.append(np.full(len(needy), self._first - 1), columns)
        places, values = np.append(needy, places), np.append(rows.lower[first:][needy], values)
        order = np.argsort(places.astype(np.uint16), kind="stable")
        row_starts = np.searchsorted(places[order], np.arange(len(lower)))
        entries = columns[order], values[order]
        self._highs.addRows(len(lower), lower, upper, len(order), row_starts, *entries)

    def _run(self, strategy: int) -> Any:
        seconds = _SECONDS_A_SLICE
        while True:
            self._task.checkpoint()
            limit = self._highs.getRunTime() + min(seconds, max(self._task.seconds_left, 0.01))
            set_options(self._highs, simplex_strategy=strategy, time_limit=limit)
            self._highs.run()
            if (status := self._highs.getModelStatus()) != Status.kTimeLimit:
                return status
            seconds = min(2 * seconds, 1.0)


def _unbounded(count: int) -> tuple[Floats, Floats]:
    return np.zeros(count), np.full(count, math.inf)
