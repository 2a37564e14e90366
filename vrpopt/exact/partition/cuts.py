"""Find rounded capacity cuts and subset rows that the master's solution violates."""

import math
from collections import Counter

import numpy as np

from vrpopt.chance import new_dice
from vrpopt.exact.fleet_bounds import measures, whole_vehicles
from vrpopt.exact.kernels.bits import packed
from vrpopt.exact.kernels.separation import find_triples, mark_memory
from vrpopt.exact.partition.columns import Columns
from vrpopt.exact.partition.master import USED, Master
from vrpopt.exact.partition.rows import ArcRow, Row, SubsetRow, entry_row
from vrpopt.exact.partition.task import Task
from vrpopt.exact.set_walks import VIOLATION, underserved_sets
from vrpopt.problem.matrices import Flags, Floats, Ints

_CAPACITY_CUTS_A_ROUND = 50
_SUBSET_ROWS_A_ROUND = 80
_SUBSET_ROWS_A_CUSTOMER = 6
_MOST_TRIPLES, _TRIPLES_TO_RANK = 100_000, 4000
# Cutting ends after so many rounds that each closed less than this share of the gap.
_SLOW_ROUNDS, _SLOW_SHARE = 3, 0.02
# The rounds for which capacity cuts are not sought once none was found.
_REST_AFTER_NO_CUT = 3


class CutRounds:
    """Which cuts a node gets next. Capacity cuts come first, as they cost pricing nothing."""

    def __init__(self, task: Task) -> None:
        self._task, self._finder = task, CutFinder(task)
        self._objective, self._slow_rounds = -math.inf, 0
        self._began_subsets, self._rest = False, 0
        self.latest: list[SubsetRow] = []

    def next_round(self, master: Master, *, subsets: bool, limited: bool) -> list[Row] | None:
        """None once cutting no longer pays."""
        # A poor plan makes every round look slow.
        gap = min(self._task.worth_trying, 1.05 * master.objective) - self._objective
        slow = master.objective - self._objective <= _SLOW_SHARE * gap < math.inf
        self._objective = master.objective
        self._slow_rounds += slow and self._began_subsets
        if self._slow_rounds >= _SLOW_ROUNDS:
            return None
        cuts = [] if self._rest else self._finder.capacity_cuts(master)
        self._rest = max(self._rest - 1, 0) if self._rest or cuts else _REST_AFTER_NO_CUT
        self._began_subsets |= slow or len(cuts) < 5 or bool(master.rows.subsets)
        self.latest = []
        if subsets and self._began_subsets:
            self.latest = self._finder.subset_rows(master, limited=limited)
        return [*cuts, *self.latest]

    def give_up(self) -> None:
        self.latest, self._slow_rounds = [], _SLOW_ROUNDS


class CutFinder:
    def __init__(self, task: Task) -> None:
        self._task, network = task, task.network
        loads = [m.size / m.room[network.kinds].max() for m in measures(network)]
        self._loads = [load for load in loads if load.sum() > 1]
        self._dice = new_dice(0)

    def capacity_cuts(self, master: Master) -> list[ArcRow]:
        """A set is entered by as many vehicles as its load needs, rounded up."""
        columns, values = master.support
        flow = columns.flows(values, master.rows.shape).sum(axis=0)
        found: dict[bytes, tuple[float, Flags, float]] = {}
        for loads in self._loads:
            sets, violations = underserved_sets(flow, loads, self._dice)
            for members, violation in zip(sets, violations.tolist(), strict=True):
                vehicles = float(whole_vehicles(loads[members].sum()))
                found[members.tobytes()] = violation / members.sum() ** 0.25, members, vehicles
        ranked = sorted(found.values(), key=lambda cut: -cut[0])[:_CAPACITY_CUTS_A_ROUND]
        return [entry_row(self._task, members, vehicles) for _, members, vehicles in ranked]

    def subset_rows(self, master: Master, *, limited: bool) -> list[SubsetRow]:
        """Of three customers, at most one route serves two or more."""
        nodes = self._task.network.size
        columns, values = master.support
        split = values < 1 - USED
        columns, values = columns.take(split), values[split]
        visits = columns.members(nodes)
        triples, sums = np.empty((_MOST_TRIPLES, 3), dtype=np.int64), np.empty(_MOST_TRIPLES)
        together = np.empty((nodes, nodes))
        count = find_triples(packed(visits), values, together, 1 + VIOLATION, triples, sums)
        chosen = self._spread(triples[:count], sums[:count])
        if not limited:
            return [SubsetRow(members, None) for members in chosen]
        known = {row.members: row.memory for row in master.rows.subsets}
        return [
            SubsetRow(members, self._memory(members, columns, known.get(members)))
            for members in chosen
        ]

    def _spread(self, triples: Ints, sums: Floats) -> list[tuple[int, ...]]:
        """The most violated and closest together, but only a few for each customer."""
        if len(sums) > _TRIPLES_TO_RANK:
            top = np.argpartition(-sums, _TRIPLES_TO_RANK)[:_TRIPLES_TO_RANK]
            triples, sums = triples[top], sums[top]
        distances = self._task.network.instance.distances
        spans = distances[triples, np.roll(triples, 1, axis=1)].sum(axis=1)
        order = np.lexsort((spans, -np.round(sums, 3)))
        chosen: list[tuple[int, ...]] = []
        counts: Counter[int] = Counter()
        for members in triples[order].tolist():
            if max(map(counts.__getitem__, members)) < _SUBSET_ROWS_A_CUSTOMER:
                chosen.append(tuple(members))
                counts.update(members)
                if len(chosen) == _SUBSET_ROWS_A_ROUND:
                    break
        return chosen

    def _memory(self, members: tuple[int, ...], columns: Columns, known: Ints | None) -> Ints:
        """The fewest arcs that keep these routes' coefficients, and those known before."""
        nodes = self._task.network.size
        inside, memory = np.zeros(nodes, dtype=bool), np.zeros((nodes, nodes), dtype=bool)
        inside[list(members)] = True
        mark_memory(columns.stops, inside, memory)
        memory[np.ix_(members, members)] = True
        if known is not None:
            memory.flat[known] = True
        return np.flatnonzero(memory | memory.T)
