"""List every route that can be part of a better plan, once the gap leaves few enough of them."""

import math
from collections.abc import Sequence

import numpy as np

from vrpopt.exact.kernels.bits import Words
from vrpopt.exact.kernels.listing import Listing, Path, Waiting, list_routes
from vrpopt.exact.kernels.state import NONE, Entry, Side
from vrpopt.exact.network import MARGIN
from vrpopt.exact.partition.columns import Columns, numbered
from vrpopt.exact.partition.graphs import Direction
from vrpopt.exact.partition.pricing import arc_costs
from vrpopt.exact.partition.rows import ArcRow, Prices
from vrpopt.exact.partition.space import RouteSpace
from vrpopt.exact.partition.task import Task
from vrpopt.exact.partition.workspace import (
    Block,
    finish,
    label_types,
    new_side,
    paths_back,
    without_gaps,
)
from vrpopt.records import as_array, record, row_type, table

_SLOTS_A_LABEL = 4
# Doubling the gap multiplies the labels by more than this, so a small trial foretells a failure.
_GROWTH_WITH_GAP, _WORTH_A_TRIAL = 12, 200_000


class Enumerator:
    """Lists, for each set of customers, the cheapest order, if its reduced cost is low enough.

    Orders that count differently in one of the branching `decisions` are listed apart. So a plan
    that has a route swapped for the listed one is no dearer, and keeps to every row.
    """

    def __init__(
        self,
        task: Task,
        prices: Prices,
        most_cost: float,
        decisions: Sequence[ArcRow],
        block: Block,
    ) -> None:
        self._task, self._prices, self._most_cost, self._block = task, prices, most_cost, block
        self._keys = _path_keys(task.network.size, decisions)
        self.labels_made = 0

    def routes(self, space: RouteSpace, kind: int, backward: Side, most_labels: int) -> Columns:
        """The routes of one type, at their true costs. Raises TooManyLabels."""
        if most_labels > _WORTH_A_TRIAL and self._task.network.stowage is None:
            trial = self.new_listing(space, kind, most_labels // _GROWTH_WITH_GAP)
            trial.side.control.most_cost /= 2
            finish(list_routes, (trial, backward), self._task.checkpoint)
        listing = self.new_listing(space, kind, most_labels)
        finish(list_routes, (listing, backward), self._task.checkpoint)
        side, first = listing.side, len(listing.side.shelves) + 1
        self.labels_made += side.control.made
        labels, paths = (
            as_array(t)[first : side.control.made] for t in (side.labels, listing.paths)
        )
        closed = (labels["node"] == 0) & ~paths["beaten"]
        stops = without_gaps(paths_back(side, labels["parent"][closed])[:, ::-1])
        return numbered(np.full(len(stops), kind), paths["paid"][closed], stops)

    def new_listing(self, space: RouteSpace, kind: int, most_labels: int) -> Listing:
        task, network = self._task, self._task.network
        direction, nodes = Direction(space, kind, elementary=True), network.size
        graph = direction.priced(arc_costs(task, self._prices, kind), self._prices)
        kinds = [*label_types(graph), row_type(Path), (np.int32, (_SLOTS_A_LABEL,))]
        labels, used, bits, paths, slots = self._block.carve(kinds, most_labels + 2 * nodes + 16)
        unused = as_array(table(Entry, 8))
        side = new_side(graph, direction.starts, labels, used, bits, unused, unused)
        side.control.found, side.control.most_cost = nodes, self._most_cost
        paths[nodes] = (0, 0.0, 0.0, math.inf, NONE, False)
        slots = slots.reshape(-1)[: 1 << slots.size.bit_length() - 1]
        slots[:] = NONE

        costs, waiting = task.costs[kind], record(Waiting, clock=NONE)
        if network.waiting_matters:
            fleet = network.fleet
            waiting.clock = [resource.name for resource in space.resources].index("time")
            waiting.max_duration = fleet.max_duration[kind] * (1 + MARGIN) + network.windows.slack
            if not task.counting:
                waiting.time_cost = fleet.time_cost[kind]
                costs = fleet.distance_cost[kind] * network.instance.distances
                costs[0] += fleet.fixed_cost[kind]
        leaving = np.argsort(direction.tails, kind="stable")
        return Listing(
            side,
            paths,
            slots,
            leaving,
            first_leaving=np.searchsorted(direction.tails[leaving], np.arange(nodes + 1)),
            arc_costs=costs[direction.driven],
            arc_keys=self._keys[direction.driven],
            order_matters=np.array([resource.order_matters for resource in space.resources]),
            latest=network.windows.latest,
            waiting=waiting,
        )


def _path_keys(nodes: int, decisions: Sequence[ArcRow]) -> Words:
    """[tail, head]: random numbers whose sum names a path's customers and its counts in rows."""
    numbers = np.random.default_rng(0).integers(2**64, size=nodes + len(decisions), dtype=np.uint64)
    keys = np.tile(numbers[:nodes], (nodes, 1))
    for number, row in zip(numbers[nodes:], decisions, strict=True):
        keys[np.ix_(row.tails, row.heads)] += number
    return keys
