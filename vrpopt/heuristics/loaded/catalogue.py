"""The loaded routes that a search has met, priced by the linear relaxation of set partitioning."""

import math
from typing import Any, NamedTuple

import numpy as np

from vrpopt.highs import Status, new_highs, run_highs
from vrpopt.problem.arrays import Tour, fleet_arrays
from vrpopt.problem.matrices import Floats
from vrpopt.problem.run import Run

_FIRST_ROWS = 256
_MOST_ROUTES = 200_000
_COLUMNS_A_ROUND = 200
# The linear program starts afresh once it holds so many columns for each of its rows.
_MOST_COLUMNS_A_ROW = 40
_TOLERANCE = 1e-6
# New columns leave the last basis feasible.
_PRIMAL_SIMPLEX = 4


class Prices(NamedTuple):
    """Dual values, under which no plan of catalogued routes costs less than `bound`."""

    sites: Floats
    kinds: Floats
    fleet: float
    # Each route's cost less the prices of its customers, its type and the fleet.
    surcharges: Floats
    bound: float


def _key(tour: Tour) -> tuple[int, ...]:
    return tour.kind, *sorted(tour.nodes)


class Catalogue:
    """The cheapest known order of each set of customers. A row of `sites` ends in zeros."""

    def __init__(self, run: Run) -> None:
        self._run, self._size = run, len(run.instance.customers) + 1
        self._available = fleet_arrays(run.instance).available
        self._rows: dict[tuple[int, ...], int] = {}
        self.sites = np.zeros((_FIRST_ROWS, 2), np.int32)
        self.kinds = np.zeros(_FIRST_ROWS, np.int64)
        self.costs = np.full(_FIRST_ROWS, math.inf)
        self._highs: Any = None
        self._unit = 1.0
        self._in_program: set[int] = set()
        self._surcharges = np.zeros(0)

    def add(self, tour: Tour, cost: float) -> None:
        key, stops = _key(tour), len(tour.nodes)
        if key not in self._rows and len(self._rows) == _MOST_ROUTES:
            return
        row = self._rows.setdefault(key, len(self._rows))
        if row == len(self.costs):
            self.sites = np.pad(self.sites, ((0, row), (0, 0)))
            self.kinds = np.pad(self.kinds, (0, row))
            self.costs = np.pad(self.costs, (0, row), constant_values=math.inf)
        if stops >= self.sites.shape[1]:
            self.sites = np.pad(self.sites, ((0, 0), (0, stops + 1 - self.sites.shape[1])))
        if cost < self.costs[row]:
            self.sites[row, :stops], self.kinds[row], self.costs[row] = tour.nodes, tour.kind, cost
            self._in_program.discard(row)

    def rows_of(self, tours: list[Tour]) -> list[int]:
        """The rows that serve these routes' customers; none if the catalogue lacks any."""
        keys = [_key(tour) for tour in tours]
        return [self._rows[key] for key in keys] if all(key in self._rows for key in keys) else []

    def tour(self, row: int) -> Tour:
        return Tour(int(self.kinds[row]), tuple(filter(None, self.sites[row].tolist())))

    def prices(self, routes: int, ceiling: float) -> Prices | None:
        """For plans of at most so many routes, one of which costs `ceiling`. None if stopped."""
        if self._highs is None or self._highs.getNumCol() > _MOST_COLUMNS_A_ROW * self._size:
            self._begin_program(ceiling)
        fewest = routes if self._run.instance.exact_fleet else 0
        self._highs.changeRowBounds(0, fewest, routes)
        count = len(self._rows)
        sites, kinds = self.sites[:count], self.kinds[:count]
        while run_highs(self._highs, self._run, math.inf) == Status.kOptimal:
            duals = np.array(self._highs.getSolution().row_dual) * self._unit
            fleet, duals[0] = float(duals[0]), 0.0
            by_site, by_kind = duals[: self._size], duals[self._size :]
            surcharges = self.costs[:count] - by_site[sites].sum(axis=1) - by_kind[kinds] - fleet
            wanted = np.flatnonzero(surcharges < -_TOLERANCE * self._unit)
            ranked = wanted[np.argsort(surcharges[wanted], kind="stable")].tolist()
            fresh = [row for row in ranked if row not in self._in_program]
            if not fresh:
                self._surcharges = np.maximum(surcharges, 0)
                bound = self._highs.getObjectiveValue() * self._unit
                return Prices(by_site, by_kind, fleet, self._surcharges, bound)
            self._enter(fresh[:_COLUMNS_A_ROUND])
        return None

    def _begin_program(self, ceiling: float) -> None:
        """The rows are the fleet, the customers, and the vehicle types."""
        self._highs = new_highs(presolve="off", simplex_strategy=_PRIMAL_SIMPLEX)
        self._unit = ceiling / self._size
        lower = np.concatenate([np.ones(self._size), np.zeros(len(self._available))])
        upper = np.concatenate([np.ones(self._size), self._available])
        self._highs.addRows(len(lower), lower, upper, 0, [], [], [])
        # Stand-ins, each as dear as a whole plan, keep the program feasible.
        for row in range(self._size):
            self._highs.addCol(self._size, 0, math.inf, 1, [row], [1.0])
        self._in_program.clear()
        self._enter(np.argsort(self._surcharges, kind="stable")[: 5 * self._size].tolist())

    def _enter(self, rows: list[int]) -> None:
        count, sites = len(rows), self.sites[rows]
        entries = np.column_stack([np.zeros(count, int), sites, self._size + self.kinds[rows]])
        used = entries > 0
        used[:, 0] = True
        starts = np.cumsum(used.sum(axis=1)) - used.sum(axis=1)
        costs, bounds = self.costs[rows] / self._unit, (np.zeros(count), np.full(count, math.inf))
        self._highs.addCols(
            count, costs, *bounds, used.sum(), starts, entries[used], np.ones(used.sum())
        )
        self._in_program.update(rows)
