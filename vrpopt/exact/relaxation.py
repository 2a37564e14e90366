"""The linear relaxation over arcs: it gives the first bound, the cuts, and arcs to rule out."""

import math
import time
from dataclasses import replace
from typing import Any

import highspy
import numpy as np

from vrpopt.exact.cheap_bound import cheap_bound
from vrpopt.exact.cuts import Cut, Separator
from vrpopt.exact.fleet_bounds import radial_bound, vehicles_needed
from vrpopt.exact.goals import within_vehicle_cap
from vrpopt.exact.network import Network
from vrpopt.exact.scaling import scaled_costs
from vrpopt.exact.set_walks import compile_walks
from vrpopt.exact.size import is_too_large
from vrpopt.highs import new_highs, run_highs
from vrpopt.problem.matrices import Flags, Floats, Ints
from vrpopt.problem.run import Run

# Stop cutting when this many rounds together have raised the bound by less than _TAILING_OFF.
_PATIENCE = 8
_TAILING_OFF = 1e-4

Row = tuple[Ints, Floats, float, float]  # columns, coefficients, lower and upper limit


class Relaxation:
    """Degree and fleet constraints with one column for each type and arc, plus cuts."""

    def __init__(self, network: Network, run: Run) -> None:
        self.network, self._run = network, run
        self.bound = 0.0
        self._kinds, self._tails, self._heads = np.nonzero(network.usable)
        self._column = np.full(network.usable.shape, -1, dtype=np.int64)
        self._column[network.usable] = np.arange(len(self._kinds))
        self._unit = network.cost_unit()
        self._cost = scaled_costs(network.cost[network.usable], self._unit)
        self._upper = self._most_uses()
        self._reduced = np.zeros(len(self._cost))
        self._rows: list[Row] = []
        self._cuts: list[Cut] = []
        self._idle = np.zeros(0, dtype=int)  # for each cut, the rounds since it last had a price
        self._highs: Any = new_highs(presolve="off")
        self._highs.addVars(len(self._cost), np.zeros(len(self._cost)), self._upper)
        self._highs.changeColsCost(len(self._cost), np.arange(len(self._cost)), self._cost)
        self._add_rows(self._base_rows())
        self._base = len(self._rows)

    @property
    def cuts(self) -> list[Cut]:
        """The cuts that the bound has lately rested on."""
        return [cut for cut, idle in zip(self._cuts, self._idle, strict=True) if idle < 3]

    def tighten(self, seconds: float) -> None:
        """Solve and cut in turn, raising the run's bound, until the bound stalls."""
        deadline = time.perf_counter() + seconds
        separator, bounds = Separator(self.network, self._run.checkpoint), []
        while (flows := self._solve(deadline)) is not None:
            bounds.append(self.bound)
            stalled = len(bounds) > _PATIENCE and (
                bounds[-1] - bounds[-1 - _PATIENCE] <= _TAILING_OFF * self.bound
            )
            if stalled or self._run.should_stop() or not (cuts := separator.separate(flows)):
                return
            self._drop_idle_cuts()
            self._add_cuts(cuts)

    @property
    def surcharges(self) -> Floats:
        """[type, tail, head]: a plan costs at least `bound` plus these, summed over its arcs."""
        surcharges = np.full(self.network.usable.shape, math.inf)
        surcharges[self.network.usable] = np.maximum(self._reduced, 0) * self._unit
        return surcharges

    def room_below(self, ceiling: float) -> float:
        """The most that the surcharges of a plan cheaper than `ceiling` can add up to."""
        return ceiling * (1 + 1e-8) - self.network.cost_step - self.bound

    def worth_keeping(self, ceiling: float) -> Flags:
        """The arcs that a plan cheaper than `ceiling` may use."""
        surcharges = self.surcharges
        if self.network.reversible and not self.network.splits:
            # Any route may be turned round, so an edge is as dear as its dearer direction.
            surcharges = np.maximum(surcharges, surcharges.transpose(0, 2, 1))
        return surcharges <= self.room_below(ceiling)

    def _most_uses(self) -> Floats:
        network = self.network
        if not network.splits:
            return np.ones(len(self._cost))
        shared = network.nodes.splittable.copy()
        shared[0] = True
        fleet = np.array([vehicles_needed(network, kind) for kind in range(len(network.usable))])
        return np.where(shared[self._tails] & shared[self._heads], fleet[self._kinds], 1.0)

    def _base_rows(self) -> list[Row]:
        network, column = self.network, self._column

        def row(plus: Ints, lower: float, upper: float, minus: Ints | None = None) -> Row:
            parts = [part[part >= 0] for part in (plus, *(() if minus is None else (minus,)))]
            signs = np.repeat([1.0, -1.0][: len(parts)], [len(part) for part in parts])
            return np.concatenate(parts), signs, lower, upper

        rows = [row(column[:, 0, :], network.fewest_routes, network.most_routes)]
        for node in network.customers:
            rows.append(
                row(column[:, :, node], 1, math.inf if network.nodes.splittable[node] else 1)
            )
            rows += (row(column[k, :, node], 0, 0, column[k, node]) for k in network.kinds)
        return rows + [row(column[k, 0], 0, network.fleet.available[k]) for k in network.kinds]

    def _add_cuts(self, cuts: list[Cut]) -> None:
        rows: list[Row] = []
        for cut in cuts:
            columns = self._column[:, cut.tails, cut.heads]
            weights = np.broadcast_to(cut.weights[:, None], columns.shape)
            rows.append((columns[columns >= 0], weights[columns >= 0], cut.least, math.inf))
        self._add_rows(rows)
        self._cuts += cuts
        self._idle = np.concatenate([self._idle, np.zeros(len(cuts), dtype=int)])

    def _add_rows(self, rows: list[Row]) -> None:
        columns, values, lower, upper = zip(*rows, strict=True)
        starts = np.cumsum([0, *map(len, columns)])
        entries = np.concatenate(columns), np.concatenate(values)
        self._highs.addRows(len(rows), lower, upper, starts[-1], starts[:-1], *entries)
        self._rows += rows

    def _drop_idle_cuts(self) -> None:
        basic = highspy.HighsBasisStatus.kBasic
        slack = np.array(
            [s == basic for s in self._highs.getBasis().row_status[self._base :]], bool
        )
        drop = np.flatnonzero((self._idle >= 5) & slack)
        self._highs.deleteRows(len(drop), np.add(drop, self._base).astype(np.int32))
        for at in reversed(drop):
            del self._cuts[at], self._rows[self._base + at]
        self._idle = np.delete(self._idle, drop)

    def _solve(self, deadline: float) -> Floats | None:
        """The optimal flows, or None if the LP is infeasible or time ran out."""
        status = run_highs(self._highs, self._run, deadline - time.perf_counter())
        solution = self._highs.getSolution()
        if solution.dual_valid:
            self._price(np.array(solution.row_dual))
        if status != highspy.HighsModelStatus.kOptimal:
            return None
        flows = np.zeros(self.network.usable.shape)
        flows[self.network.usable] = solution.col_value
        return flows

    def _price(self, duals: Floats) -> None:
        """Compute the Lagrangian bound, which holds whatever the accuracy of the duals."""
        limits = np.array([row[2:] for row in self._rows])
        side = np.where(duals > 0, limits[:, 0], limits[:, 1])
        duals = np.where(np.isfinite(side), duals, 0.0)
        reduced, priced = self._cost.copy(), np.flatnonzero(duals)
        for at in priced:
            reduced[self._rows[at][0]] -= duals[at] * self._rows[at][1]
        terms = np.concatenate([duals[priced] * side[priced], np.minimum(reduced, 0) * self._upper])
        bound = (terms.sum() - 1e-13 * np.abs(terms).sum()) * self._unit
        self._idle = np.where(duals[self._base :] != 0, 0, self._idle + 1)
        if bound >= self.bound:
            self.bound, self._reduced = float(bound), reduced
            self._run.raise_bound(self.network.round_up(self.bound))


def relax(run: Run, network: Network, seconds: float) -> Relaxation | None:
    """Bound the cost by simple bounds and, if size and time allow, by the linear relaxation."""
    run.enter("relaxation")
    network = replace(within_vehicle_cap(run, network), fewest_routes=run.vehicle_bound)
    if is_too_large(network):
        run.raise_bound(cheap_bound(network))
        return None
    run.raise_bound(network.round_up(max(network.cheapest_entries, radial_bound(network))))
    if seconds <= 0 or run.should_stop():
        return None
    with run.setting_up():
        compile_walks()
    relaxation = Relaxation(network, run)
    relaxation.tighten(seconds)
    return relaxation
