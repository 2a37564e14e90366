"""The linear relaxation of set partitioning, over many more columns than the LP ever holds."""

import math
from typing import Any, NamedTuple

import highspy
import numpy as np

from vrpopt.exact.highs import new_highs, run_highs
from vrpopt.exact.network import Network
from vrpopt.exact.scaling import scaled_costs
from vrpopt.problem.errors import SolverError
from vrpopt.problem.matrices import Flags, Floats, Ints
from vrpopt.problem.run import Run

_COLUMNS_A_ROUND = 300
_CUTS_A_ROUND = 40
_MOST_CUTS = 400
_VIOLATION = 0.05


class Selection(NamedTuple):
    """Choose columns of least cost whose rows lie within the limits. Only below `cutoff` counts."""

    matrix: Flags
    lower: Floats
    upper: Floats
    costs: Floats
    unit: float
    cutoff: float
    most_nodes: int = 2**31 - 1  # of HiGHS's search tree


class Choice(NamedTuple):
    finished: bool
    bound: float
    columns: list[int] | None


class Master:
    """The rows: each customer, each type's count, the fleet, and then the subset-row cuts.

    After `solve`, no plan of the live columns costs less than `bound`, and none with a given live
    column less than `bound` plus its `surcharge`.
    """

    def __init__(
        self, run: Run, network: Network, members: Flags, kinds: Ints, costs: Floats, unit: float
    ) -> None:
        self._run, self._network = run, network
        self.costs = costs.copy()
        self.live = np.arange(len(costs))
        self.surcharge = np.zeros(len(costs))
        self.bound = 0.0
        self._members, self._kinds = members, kinds
        self._live_members, self._live_kinds = members, kinds
        self._duals = np.zeros(0)
        self._triples: list[tuple[int, ...]] = []
        self._most_routes = min(network.most_routes, network.size - 1)
        ones, types = np.ones(network.size - 1), network.fleet.available
        self._lower = np.concatenate([ones, np.zeros(len(types)), [network.fewest_routes]])
        self._upper = np.concatenate([ones, types, [self._most_routes]])
        self._unit = unit

        self._highs: Any = new_highs(presolve="off")
        self._highs.addRows(len(self._lower), self._lower, self._upper, 0, [], [], [])
        # A stand-in for each row that needs routes keeps the LP feasible, at a forbidding price.
        self._stand_ins = len(needy := np.flatnonzero(self._lower))
        price = 10 * float(scaled_costs(np.array(self.dearest_plan), unit)) + 1
        for row in needy:
            self._highs.addCol(price, 0, math.inf, 1, [row], [1.0])
        self._loaded: dict[int, int] = {}  # each column's place in the LP

    @property
    def dearest_plan(self) -> float:
        return float(self._most_routes * self.costs[self.live].max(initial=0))

    def solve(self) -> dict[int, float]:
        """Price columns in until none improves. Returns the columns used, with their values."""
        while True:
            status = run_highs(self._highs, self._run, math.inf)
            self._run.checkpoint()
            if status != highspy.HighsModelStatus.kOptimal:
                self._highs.clearSolver()  # a fresh start mends most numerical trouble
                status = run_highs(self._highs, self._run, math.inf)
                self._run.checkpoint()
            if status != highspy.HighsModelStatus.kOptimal:
                raise SolverError(f"HiGHS failed: {self._highs.modelStatusToString(status)}.")
            solution = self._highs.getSolution()
            reduced = self._price(np.array(solution.row_dual) * self._unit)
            promising = np.flatnonzero(reduced < -1e-9 * self._unit)
            if len(promising) > 10 * _COLUMNS_A_ROUND:
                best = np.argpartition(reduced[promising], 10 * _COLUMNS_A_ROUND)
                promising = promising[best[: 10 * _COLUMNS_A_ROUND]]
            ranked = self.live[promising[np.argsort(reduced[promising])]].tolist()
            fresh = [column for column in ranked if column not in self._loaded]
            if not fresh:
                values = solution.col_value
                return {c: values[at] for c, at in self._loaded.items() if values[at] > 1e-7}
            self._load(fresh[:_COLUMNS_A_ROUND])

    def reprice(self, column: int, cost: float) -> None:
        """Raise a column's cost; to infinity, to remove it."""
        if cost == math.inf:
            self.keep(self.live != column)
            return
        self.costs[column] = max(cost, self.costs[column])
        if column in self._loaded:
            self._highs.changeColCost(
                self._loaded[column], scaled_costs(self.costs[column], self._unit)
            )

    def remove_supersets(self, kind: int, nodes: tuple[int, ...]) -> None:
        self.keep((self._live_kinds != kind) | ~self._live_members[list(nodes)].all(axis=0))

    def keep(self, wanted: Flags) -> None:
        """Remove the live columns that are not wanted."""
        if wanted.all():
            return
        loaded = np.fromiter(self._loaded, int, len(self._loaded))
        for column in np.intersect1d(loaded, self.live[~wanted]).tolist():
            self._highs.changeColBounds(self._loaded[column], 0, 0)
        self.live, self.surcharge = self.live[wanted], self.surcharge[wanted]
        self._live_members, self._live_kinds = (
            self._live_members[:, wanted],
            self._live_kinds[wanted],
        )

    def add_cuts(self, used: dict[int, float]) -> bool:
        """Of three customers, at most one route serves two or more (Jepsen and others)."""
        if len(self._triples) >= _MOST_CUTS:
            return False
        split = [column for column, value in used.items() if value < 1 - 1e-6]
        members, values = self._members[:, split], np.array([used[column] for column in split])
        together = (members * values) @ members.T
        violated = {}
        for a, b in np.argwhere(np.triu(together, 1)).tolist():
            self._run.checkpoint()
            sums = together[a, b] + together[a] + together[b]
            sums -= 2 * (members @ (values * (members[a] & members[b])))
            sums[[a, b]] = 0
            for c in np.flatnonzero(sums > 1 + _VIOLATION).tolist():
                violated[tuple(sorted((a, b, c)))] = sums[c]
        chosen: list[tuple[int, ...]] = []
        for triple in sorted(violated, key=lambda triple: -violated[triple]):
            if len(chosen) < _CUTS_A_ROUND and all(len({*triple, *other}) > 4 for other in chosen):
                chosen.append(triple)
        columns, places = list(self._loaded), np.array(list(self._loaded.values()))
        for triple in chosen:
            entries = places[_two_of(self._members[:, columns], triple)]
            self._highs.addRow(-math.inf, 1, len(entries), entries, np.ones(len(entries)))
        self._triples += chosen
        self._lower = np.append(self._lower, np.full(len(chosen), -math.inf))
        self._upper = np.append(self._upper, np.ones(len(chosen)))
        return bool(chosen)

    def selection(self, columns: Ints, cutoff: float) -> Selection:
        """The integer problem over some columns, with the cuts that the bound rests on."""
        rows = np.ones(len(self._lower), dtype=bool)
        cuts = slice(len(rows) - len(self._triples), None)
        rows[cuts] = self._duals[cuts] != 0
        matrix = self._matrix(columns.tolist())[rows]
        return Selection(
            matrix, self._lower[rows], self._upper[rows], self.costs[columns], self._unit, cutoff
        )

    def _matrix(self, columns: list[int]) -> Flags:
        members = self._members[:, columns]
        types = self._kinds[columns] == np.arange(len(self._network.usable))[:, None]
        cuts = [_two_of(members, triple) for triple in self._triples]
        return np.vstack([members[1:], types, np.ones(len(columns), dtype=bool), *cuts])

    def _load(self, columns: list[int]) -> None:
        matrix, count = self._matrix(columns).T, len(columns)
        starts, rows = np.cumsum([0, *matrix.sum(axis=1)[:-1]]), np.nonzero(matrix)[1]
        bounds, costs = (
            (np.zeros(count), np.full(count, math.inf)),
            scaled_costs(self.costs[columns], self._unit),
        )
        self._highs.addCols(count, costs, *bounds, len(rows), starts, rows, np.ones(len(rows)))
        for column in columns:
            self._loaded[column] = self._stand_ins + len(self._loaded)

    def _price(self, duals: Floats) -> Floats:
        """Reduced costs, and from them the Lagrangian bound, which holds for any duals."""
        side = np.where(duals > 0, self._lower, self._upper)
        self._duals = duals = np.where(np.isfinite(side), duals, 0.0)
        customers, types = self._network.size - 1, len(self._network.usable)
        reduced = self.costs[self.live] - duals[customers + types]
        reduced -= duals[customers + self._live_kinds]
        for visits, dual in zip(self._live_members[1:], duals[:customers], strict=True):
            reduced -= dual * visits
        for triple, dual in zip(self._triples, duals[customers + types + 1 :], strict=True):
            if dual:
                reduced -= dual * _two_of(self._live_members, triple)
        terms = duals[duals != 0] * side[duals != 0]
        bound = terms.sum() - 1e-13 * np.abs(terms).sum()
        self.bound = float(bound + self._most_routes * reduced.min(initial=0))
        self.surcharge = np.maximum(reduced, 0)
        return np.asarray(reduced, dtype=np.float64)


def _two_of(members: Flags, triple: tuple[int, ...]) -> Flags:
    a, b, c = (members[node] for node in triple)
    return np.asarray((a & b) | (c & (a | b)))
