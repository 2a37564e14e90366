"""Find out what a route that the model has picked really costs.

A listed route stands for a set of customers, at the cost of its cheapest order that has not failed.
"""

import math
from collections import Counter
from collections.abc import Iterator, Sequence
from concurrent.futures import FIRST_COMPLETED, Future, ThreadPoolExecutor, wait
from functools import partial
from itertools import permutations
from typing import Literal, NamedTuple, Self

import numpy as np

from vrpopt.exact.loading_cuts import SHRINKING_SHARE
from vrpopt.exact.partition.columns import Columns, columns_of
from vrpopt.exact.partition.orders import orders_by_cost
from vrpopt.exact.partition.task import Task
from vrpopt.packing.packer import Packer, packer_of
from vrpopt.problem.arrays import Tour, driving_cost

# A set with so many undecided orders waits for a more patient attempt.
_MOST_UNDECIDED_ORDERS = 3
# A route of a fractional solution may never be part of a plan, so it gets only this much patience.
_TENTATIVE_SHARE = 0.4
# Refuting every order at once is so much harder than refuting one that it seldom pays to wait.
_GLANCE_SHARE = 0.025
_UTMOST_SHARE = 0.2  # of the time so far
_MOST_TO_PERMUTE = 3
_POLL_SECONDS = 0.05


class _Finding(NamedTuple):
    outcome: Literal["works", "order fails", "set fails", "unknown"]
    tour: Tour
    seconds: float


class Vetter:
    """`proven` has, by key, the routes whose cost is final, and `costs` those whose cost has risen.
    Pooled routes have one order.

    With several workers, the routes that are next in line are packed while the model is solved.
    """

    def __init__(self, task: Task, columns: Columns, *, reorder: bool) -> None:
        self._task, self._columns, self._reorder = task, columns, reorder
        self._packer = None if task.network.stowage is None else packer_of(task.run)
        self._workers = task.run.workers if self._packer and reorder else 1
        self._asked: dict[int, Future[_Finding]] = {}
        self._next: dict[int, Tour] = {}
        self._orders: dict[int, Iterator[tuple[Tour, float]]] = {}
        self._outlasted: dict[int, float] = {}  # the seconds that did not decide the present order
        self._undecided: Counter[int] = Counter()
        self.proven: dict[int, Tour] = {}
        self.costs: dict[int, float] = {}
        self.bad_sets: list[Tour] = []

    def __enter__(self) -> Self:
        self._threads = ThreadPoolExecutor(self._workers, thread_name_prefix="vrpopt-packer")
        return self

    def __exit__(self, *_: object) -> None:
        self._threads.shutdown()

    @property
    def doubtful(self) -> bool:
        """Whether an order was passed over without a proof that it cannot load."""
        return bool(self._undecided)

    def failures(self, keys: Sequence[int], *, final: bool) -> Iterator[tuple[int, float]]:
        """Each route whose order fails, with the cost of its next order, or infinity.

        Unless this is `final`, a route that stays undecided keeps its cost, which harms no bound.
        """
        final = final or not self._reorder
        usual = self._task.attempt.packing_seconds * (1 if final else _TENTATIVE_SHARE)
        # The first route that is passed over ends the rise of the bound, so it is worth a wait.
        longest = min(_UTMOST_SHARE * self._task.run.elapsed, self._task.seconds_left)
        utmost = max(usual, longest) if final and self._reorder else usual
        while waiting := [key for key in keys if self._is_open(key, math.inf if final else usual)]:
            seconds = usual if self.doubtful else utmost
            key, finding = self._first_finding(waiting, seconds)
            if finding.outcome == "works":
                self.proven[key] = finding.tour
                self._orders.pop(key, None)
            elif finding.outcome != "unknown":
                yield key, self._advance(key, finding.tour, finding.outcome == "set fails")
            elif final and finding.seconds >= seconds:
                self._undecided[key] += 1
                self._task.doubtful = True
                hopeless = self._undecided[key] >= _MOST_UNDECIDED_ORDERS
                yield key, self._advance(key, finding.tour, hopeless)
            else:
                self._outlasted[key] = finding.seconds

    def _is_open(self, key: int, seconds: float) -> bool:
        return key not in self.proven and self._outlasted.get(key, -1) < seconds

    def _first_finding(self, keys: list[int], seconds: float) -> tuple[int, _Finding]:
        while True:
            self._task.checkpoint()
            if self._workers == 1:
                return keys[0], self._examine(keys[0], seconds)
            busy = [future for future in self._asked.values() if not future.done()]
            for key in [key for key in keys if key not in self._asked][: self._workers - len(busy)]:
                self._asked[key] = self._threads.submit(self._examine, key, seconds)
                busy.append(self._asked[key])
            for key in keys:
                if key in self._asked and self._asked[key].done():
                    return key, self._asked.pop(key).result()
            wait(busy, _POLL_SECONDS, FIRST_COMPLETED)

    def _examine(self, key: int, seconds: float) -> _Finding:
        at = int(np.searchsorted(self._columns.keys, np.uint64(key)))
        tour = self._next.get(key) or self._columns.tour(at)
        if driving_cost(self._task.run.instance, tour) is None:
            return _Finding("order fails", tour, seconds)
        if self._packer is None:
            return _Finding("works", tour, seconds)
        answer = self._packer.load(tour.kind, tour.nodes, seconds)
        if answer.status == "fits":
            return _Finding("works", tour._replace(placements=answer.placements), seconds)
        if answer.status == "unknown":
            return _Finding("unknown", tour, seconds)
        learning = min(seconds, self._task.attempt.packing_seconds)
        whole_set = self._reorder and self._learn_from(self._packer, tour, learning)
        return _Finding("set fails" if whole_set else "order fails", tour, seconds)

    def _learn_from(self, packer: Packer, tour: Tour, seconds: float) -> bool:
        """Find the smallest part of a route that fails too. True if no order of it loads."""
        kind, brief = tour.kind, SHRINKING_SHARE * seconds
        if packer.known_to_fail_as_part(kind, tour.nodes):
            glance = _GLANCE_SHARE * seconds if packer.order_matters else brief
            if packer.rules_out_set(kind, tour.nodes, glance):
                core = packer.shrink(
                    tour.nodes, lambda part: packer.rules_out_set(kind, part, glance)
                )
                self.bad_sets.append(Tour(kind, core))
                return True
            packer.shrink(tour.nodes, lambda part: packer.rules_out_order(kind, part, brief))
        else:
            packer.shorten_tail(kind, tour.nodes, brief)
        return not packer.order_matters

    def _advance(self, key: int, failed: Tour, hopeless: bool) -> float:
        cost = math.inf
        if self._reorder and not hopeless:
            if key not in self._orders:
                doomed = partial(self._doomed, failed.kind)
                orders = orders_by_cost(self._task.network, failed, doomed, self._task.checkpoint)
                self._orders[key] = (order for order in orders if order[0] != failed)
            self._next[key], cost = next(self._orders[key], (failed, math.inf))
        if cost == math.inf:
            self._orders.pop(key, None)
        self.costs[key] = cost
        self._outlasted[key] = math.inf if cost == math.inf else -1
        return cost

    def _doomed(self, kind: int, path: tuple[int, ...], rest: Sequence[int]) -> bool:
        """Whether it is known that no way of going on through the rest can be loaded."""
        if (packer := self._packer) is None:
            return False
        owners = packer.stowage.unloading(rest)
        if len(owners) <= _MOST_TO_PERMUTE:
            return all(packer.known_to_fail(kind, path + end) for end in permutations(owners))
        return any(packer.known_to_fail_as_part(kind, (*path, node)) for node in owners)


def cheapest_directions(task: Task, routes: Columns) -> tuple[list[Tour], bool]:
    """Each route in the cheaper direction that works, or nothing if some route has none.

    With it comes whether a direction was passed over that may well load.
    """
    tours, doubtful = [], False
    for tour in map(routes.tour, range(routes.size)):
        ways = dict.fromkeys([tour, tour._replace(nodes=tour.nodes[::-1])])
        costs = {
            way: cost for way in ways if (cost := driving_cost(task.run.instance, way)) is not None
        }
        options = columns_of(sorted(costs.items(), key=lambda option: option[1]))
        with Vetter(task, options, reorder=False) as vetter:
            working = (
                key for key in range(options.size) if not [*vetter.failures([key], final=True)]
            )
            key = next(working, None)
        if key is None:
            return [], vetter.doubtful
        tours.append(vetter.proven[key])
        doubtful |= vetter.doubtful
    return tours, doubtful
