"""Find out what a column that the model has picked really costs.

A column stands for a set of customers, at the cost of its cheapest order that has not failed yet.
"""

import math
from collections import Counter
from collections.abc import Iterator

import numpy as np

from vrpopt.exact.loading_cuts import SHRINKING_SHARE
from vrpopt.exact.partition.columns import Columns, columns_of
from vrpopt.exact.partition.orders import orders_by_cost
from vrpopt.exact.partition.task import Task
from vrpopt.packing.packer import Packer, packer_of
from vrpopt.problem.arrays import Tour, driving_cost

# A set with so many undecided orders waits for a more patient attempt.
_MOST_UNDECIDED_ORDERS = 3


class Vetter:
    """`proven` has, by key, the routes whose cost is final. Pooled routes have one order."""

    def __init__(self, task: Task, columns: Columns, *, reorder: bool) -> None:
        self._task, self._columns, self._reorder = task, columns, reorder
        self._run, self._network, self._seconds = (
            task.run,
            task.network,
            task.attempt.packing_seconds,
        )
        self._packer = None if task.network.stowage is None else packer_of(task.run)
        self._next: dict[int, Tour] = {}
        self._orders: dict[int, Iterator[tuple[Tour, float]]] = {}
        self.proven: dict[int, Tour] = {}
        self.bad_sets: list[Tour] = []
        self._undecided: Counter[int] = Counter()

    @property
    def doubtful(self) -> bool:
        """Whether an order was passed over without a proof that it cannot load."""
        return bool(self._undecided)

    def vet(self, column: int) -> float | None:
        """None if the column's order works; else the cost of its next order, or infinity."""
        at = int(np.searchsorted(self._columns.keys, np.uint64(column)))
        tour = self._next.get(column) or self._columns.tour(at)
        if driving_cost(self._run.instance, tour) is not None:
            if self._packer is None:
                self.proven[column] = tour
                return None
            answer = self._packer.load(tour.kind, tour.nodes, self._seconds)
            if answer.status == "fits":
                self.proven[column] = tour._replace(placements=answer.placements)
                return None
            if answer.status == "unknown":
                self._undecided[column] += 1
                self._task.doubtful = True
            given_up = self._undecided[column] >= _MOST_UNDECIDED_ORDERS
            if given_up or not self._reorder or self._no_order_loads(self._packer, tour):
                return math.inf
        return self._advance(column, tour) if self._reorder else math.inf

    def _no_order_loads(self, packer: Packer, tour: Tour) -> bool:
        """Learn what can be learnt from a route that did not load."""
        kind, brief = tour.kind, SHRINKING_SHARE * self._seconds
        if packer.known_bad(kind, tour.nodes):
            if packer.rules_out_set(kind, tour.nodes, brief):
                core = packer.shrink(
                    tour.nodes, lambda part: packer.rules_out_set(kind, part, brief)
                )
                self.bad_sets.append(Tour(kind, core))
                return True
            packer.shrink(tour.nodes, lambda part: packer.rules_out_order(kind, part, brief))
        return not packer.order_matters

    def _advance(self, column: int, failed: Tour) -> float:
        def hopeless(nodes: tuple[int, ...]) -> bool:
            return self._packer is not None and self._packer.known_bad(failed.kind, nodes)

        if column not in self._orders:
            orders = orders_by_cost(self._network, failed, hopeless, self._task.checkpoint)
            self._orders[column] = (order for order in orders if order[0] != failed)
        self._next[column], cost = next(self._orders[column], (failed, math.inf))
        return cost


def cheapest_directions(task: Task, routes: Columns) -> tuple[list[Tour], bool]:
    """Each route in the cheaper direction that works, or nothing if some route has none.

    With it comes whether a direction was passed over that may well load.
    """
    tours, doubtful = [], False
    for tour in map(routes.tour, range(routes.size)):
        directions = dict.fromkeys([tour, tour._replace(nodes=tour.nodes[::-1])])
        costs = ((way, driving_cost(task.run.instance, way)) for way in directions)
        options = columns_of(
            sorted(((w, c) for w, c in costs if c is not None), key=lambda o: o[1])
        )
        vetter = Vetter(task, options, reorder=False)
        working = next((key for key in range(options.size) if vetter.vet(key) is None), None)
        if working is None:
            return [], vetter.doubtful
        tours.append(vetter.proven[working])
        doubtful |= vetter.doubtful
    return tours, doubtful
