"""Find the routes of negative reduced cost, and the arcs that no better plan uses."""

import math
from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from vrpopt.exact.kernels.joining import Join, find_earliest, join_labels
from vrpopt.exact.kernels.labelling import grow_labels
from vrpopt.exact.kernels.state import NONE, Side
from vrpopt.exact.partition.columns import NO_COLUMNS, Columns, concatenated
from vrpopt.exact.partition.graphs import Direction
from vrpopt.exact.partition.rows import Prices
from vrpopt.exact.partition.space import RouteSpace
from vrpopt.exact.partition.task import Task
from vrpopt.exact.partition.workspace import (
    Workspace,
    finish,
    labelling_side,
    paths_back,
    without_gaps,
)
from vrpopt.problem.matrices import Flags, Floats
from vrpopt.records import as_array, table

_MOST_JOINS = 20_000


class Stage(NamedTuple):
    """How roughly to search: see `Control`. A node keeps only so many of its cheapest arcs."""

    lax: bool
    beam: int
    arcs: int | None


EXACT = Stage(lax=False, beam=NONE, arcs=None)
STAGES = (Stage(lax=True, beam=1, arcs=10), Stage(lax=False, beam=4, arcs=15), EXACT)


class Found(NamedTuple):
    """Some routes of negative reduced cost. None is cheaper than `least`, which is at most 0."""

    columns: Columns
    least: float


class Pricer:
    def __init__(
        self, task: Task, space: RouteSpace, workspace: Workspace, last_work: int = 0
    ) -> None:
        self._task, self.space, self._workspace = task, space, workspace
        self._mirrored, self._open = task.network.reversible, space.open
        self._directions = {
            kind: [
                Direction(space, kind, backward=backward)
                for backward in (False, True)[: 1 if self._mirrored else 2]
            ]
            for kind in np.flatnonzero(self._open.any(axis=(1, 2))).tolist()
        }
        self._joins = table(Join, _MOST_JOINS)
        self.most_work = math.inf
        self.last_work = last_work

    def price(self, prices: Prices, stage: Stage) -> Found:
        parts, least, self.last_work = [NO_COLUMNS], 0.0, 0
        share = columns_a_round(prices) // min(max(len(self._directions), 1), 4)
        for kind in self._directions:
            forward, backward = self._halves(kind, prices, stage)
            finish(join_labels, (forward, backward, self._joins), self._task.checkpoint)
            least = min(least, forward.control.best if stage == EXACT else -math.inf)
            self.last_work += forward.control.work + (not self._mirrored) * backward.control.work
            parts.append(self._routes(kind, forward, backward, share))
        self._workspace.work += self.last_work
        return Found(concatenated(parts), least)

    def narrowed(
        self, prices: Prices, most_cost: float, most_work: float
    ) -> Iterator[tuple[RouteSpace, int, Side]]:
        """Type by type, close what only routes above this reduced cost use.

        Each time comes the space so far, the type, and backward labels for all its other routes.
        """
        earliest = self.space.earliest.copy()
        for kind, directions in self._directions.items():
            forward, backward = self._halves(kind, prices, EXACT)
            pairs = [(forward, backward), (backward, forward)][: len(directions)]
            for direction, (side, other) in zip(directions, pairs, strict=True):
                control = side.control
                as_array(side.graph.arcs)["pulled"] = direction.tails
                control.begin, control.end = control.end, side.graph.limits[0]
                control.most_cost, control.busy = most_cost, True
                finish(grow_labels, (side, other), self._task.checkpoint, most_work)
            for own, (direction, (side, other)) in enumerate(zip(directions, pairs, strict=True)):
                amounts = np.empty(len(direction.tails))
                finish(find_earliest, (side, other, amounts), self._task.checkpoint)
                earliest[own, kind, direction.tails, direction.heads] = amounts
                self._workspace.work += side.control.work
            if self._mirrored:
                earliest[1, kind] = earliest[0, kind]
            yield replace(self.space, earliest=earliest.copy()), kind, backward

    def _halves(self, kind: int, prices: Prices, stage: Stage) -> tuple[Side, Side]:
        """Labels from both ends up to where they meet. Reversible routes need only one set."""
        workspace, costs = self._workspace, arc_costs(self._task, prices, kind)
        if stage.arcs is not None:
            prizes = prices.charges[kind, 0] * (not self._mirrored)
            merits = np.where(self._open[kind], costs + (prizes[:, None] - prizes) / 2, math.inf)
            costs = np.where(_cheapest_arcs(merits, stage.arcs), costs, math.inf)
        halfway = 0.5 if self._mirrored else workspace.halfway.get(kind, 0.5)
        sides = []
        for direction, block, share in zip(
            self._directions[kind],
            (workspace.forward, workspace.backward),
            (halfway, 1 - halfway),
            strict=False,
        ):
            side = labelling_side(direction.priced(costs, prices), direction.starts, block)
            side.control.end = share * side.graph.limits[0] * (1 + 1e-13)
            side.control.lax, side.control.beam = stage.lax, stage.beam
            finish(grow_labels, (side, side), self._task.checkpoint, self.most_work)
            sides.append(side)
        forward, backward = sides[0], sides[-1]
        if not stage.lax:
            lead = math.log((1 + forward.control.work) / (1 + backward.control.work))
            workspace.halfway[kind] = min(max(halfway - 0.01 * min(max(lead, -3), 3), 0.1), 0.9)
        return forward, backward

    def _routes(self, kind: int, forward: Side, backward: Side, most: int) -> Columns:
        joins = as_array(self._joins)[: forward.control.found]
        joins = joins[np.argsort(joins["cost"], kind="stable")[: most * (1 + self._mirrored)]]
        halves = (
            paths_back(forward, joins["forward"])[:, ::-1],
            paths_back(backward, joins["backward"]),
        )
        return self._task.columns(np.full(len(joins), kind), without_gaps(np.hstack(halves)))


def columns_a_round(prices: Prices) -> int:
    return max(100, 2 * prices.charges.shape[1] - 100)


def _cheapest_arcs(costs: Floats, count: int) -> Flags:
    """The depot's arcs, and those that are among the cheapest of either end."""
    rank = min(count, len(costs) - 1)
    leaving = np.partition(costs, rank, axis=1)[:, [rank]]
    entering = np.partition(costs, rank, axis=0)[[rank]]
    kept = (costs <= leaving) | (costs <= entering)
    kept[0] = kept[:, 0] = True
    return np.asarray(kept)


def arc_costs(task: Task, prices: Prices, kind: int) -> Floats:
    """Reduced costs. For reversible routes they are the same both ways, and give the same sums."""
    costs = task.costs[kind] + prices.charges[kind]
    return np.asarray((costs + costs.T) / 2 if task.network.reversible else costs)
