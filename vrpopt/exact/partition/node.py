"""One node of the search tree: bound it as tightly as pays, then settle it or split it."""

import logging
import math
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from vrpopt.exact.partition.branching import Brancher, Split, unsettled
from vrpopt.exact.partition.chooser import Chooser, choose_from_pool
from vrpopt.exact.partition.columns import Columns
from vrpopt.exact.partition.cuts import CutRounds
from vrpopt.exact.partition.generation import Certificate, generate_columns
from vrpopt.exact.partition.listed import ListPricer
from vrpopt.exact.partition.master import Master
from vrpopt.exact.partition.pairs import Pairing
from vrpopt.exact.partition.pricing import Pricer
from vrpopt.exact.partition.reduction import Gaps, Reducer
from vrpopt.exact.partition.rows import ArcRow, Row, with_full_memory
from vrpopt.exact.partition.selection import Select
from vrpopt.exact.partition.space import RouteSpace
from vrpopt.exact.partition.task import CostScale, Task
from vrpopt.exact.partition.unloadable import unloadable_set_rows
from vrpopt.exact.partition.vetting import Vetter, cheapest_directions
from vrpopt.exact.partition.workspace import TooManyLabels, Workspace

log = logging.getLogger("vrpopt.partition")

# With more listed routes than this, our own cuts and branching are quicker than the integer model.
_MOST_ROUTES_FOR_MIP = 200
_FIRST_LISTED_COLUMNS = 500
# The work of one pricing at which no subset row is added, and at which some are taken back.
_HARD_PRICING, _HOPELESS_PRICING = 200e6, 2e9
# Where the best plan is this far above the bound, the master's own routes may well beat it.
_POOR_PLAN = 1.03


@dataclass
class Node:
    """The plans that keep to the rows and use only these routes.

    None of them that beats the best plan costs less than `bound`.
    """

    bound: float
    routes: RouteSpace | Columns
    rows: tuple[Row, ...]
    columns: Columns
    scale: CostScale
    basis: Any = None
    decision: ArcRow | Pairing | None = None  # not yet applied
    vetter: Vetter | None = None  # of the listed routes, once their costs are those of loading
    forced: tuple[Split, ...] = ()
    depth: int = 0
    gaps: Gaps = Gaps()  # noqa: RUF009

    @property
    def nbytes(self) -> int:
        """Two siblings share their routes."""
        return self.routes.nbytes // 2 + 2 * self.columns.nbytes + 1000 * len(self.rows)


class Explorer:
    def __init__(
        self, task: Task, node: Node, workspace: Workspace, brancher: Brancher, select: Select
    ) -> None:
        self._task, self._node, self._workspace = task, node, workspace
        self._brancher, self._select = brancher, select
        self._cuts, self._reducer = CutRounds(task), Reducer(task, workspace, node.gaps)
        self._master = Master(task, node.rows, node.columns, node.scale, node.basis)
        self._pricer = (
            Pricer(task, node.routes, workspace)
            if isinstance(node.routes, RouteSpace)
            else ListPricer(node.routes)
        )

    def explore(self) -> list[Node]:
        """The node's children. With none, its bound says whether it is settled."""
        task, node = self._task, self._node
        if isinstance(node.decision, Pairing):
            assert isinstance(self._pricer, ListPricer)
            self._pricer.keep(node.decision.admits(self._pricer.columns), self._master)
            return self._choose(self._pricer)
        if node.decision is not None:
            self._decide(node.decision)
        while True:
            certificate = self._converge()
            self._log()
            if task.closes(node.bound):
                return []
            if self._activate_limits():
                continue
            plan = self._master.whole_plan()
            undecided = plan is not None and self._offer(plan)
            if task.closes(node.bound):
                return []
            if self._reduce(certificate):
                continue
            if isinstance(listed := self._pricer, ListPricer) and (
                plan or task.network.stowage or listed.columns.size <= _MOST_ROUTES_FOR_MIP
            ):
                return self._choose(listed)
            if self._cut():
                continue
            split = self._brancher.fractional_split(self._master, self._pricer)
            # Routes with cycles can add up to whole numbers without making a plan.
            if split is None and self._forbid_cycles(at_any_price=True):
                continue
            if split := split or unsettled(task, self._master, node.forced):
                return self._children(split)
            if plan is not None and not undecided:
                self._raise_bound(math.inf)  # its only plan has been offered
            return []

    def _raise_bound(self, bound: float) -> None:
        self._node.bound = max(self._node.bound, bound)

    def _choose(self, listed: ListPricer) -> list[Node]:
        chooser = Chooser(
            self._task, self._master, listed, self._select, self._raise_bound, self._node.vetter
        )
        if (pair := chooser.choose()) is None:
            return []
        child = replace(self._child(), vetter=chooser.vetter)
        return [replace(child, decision=Pairing(*pair, together)) for together in (False, True)]

    def _decide(self, row: ArcRow) -> None:
        self._master.add_rows([row])
        if row.upper != 0:
            return
        if isinstance(pricer := self._pricer, Pricer):
            self._search_in(pricer.space.without(row.arcs))
        else:
            pricer.keep(~pricer.columns.use_any(row.arcs), self._master)

    def _converge(self) -> Certificate:
        """If subset rows make pricing too hard, do without the latest, and then without any."""
        while True:
            master, pricer = self._master, self._pricer
            if isinstance(pricer, Pricer):
                pricer.most_work = _HOPELESS_PRICING if master.rows.subsets else math.inf
            try:
                return generate_columns(self._task, master, pricer, self._raise_bound)
            except TooManyLabels:
                if not (unwanted := self._cuts.latest or master.rows.subsets):
                    raise
            rows = [row for row in master.rows.listed if row not in unwanted]
            self._master = Master(self._task, rows, master.columns, master.scale)
            self._cuts.give_up()

    def _search_in(self, space: RouteSpace) -> bool:
        """Price in a smaller space from now on. True if the master's solution is not in it."""
        assert isinstance(self._pricer, Pricer)
        if space is self._pricer.space:
            return False
        self._pricer = Pricer(self._task, space, self._workspace, self._pricer.last_work)
        return self._master.keep_columns(space.admits(self._master.columns))

    def _activate_limits(self) -> bool:
        if not isinstance(pricer := self._pricer, Pricer):
            return False
        return self._search_in(pricer.space.with_limits_for(self._master.support[0]))

    def _forbid_cycles(self, *, at_any_price: bool) -> bool:
        if not isinstance(pricer := self._pricer, Pricer):
            return False
        return self._search_in(
            pricer.space.without_cycles_of(self._master.support[0], at_any_price)
        )

    def _offer(self, plan: Columns) -> bool:
        """Offer the plan at its true cost. True if that left a packing question undecided."""
        tours, undecided = cheapest_directions(self._task, plan)
        if tours:
            self._task.offer(tours)
        return undecided

    def _reduce(self, certificate: Certificate) -> bool:
        """Rule out what no better plan uses. True if the master must be solved again."""
        task, master, pricer = self._task, self._master, self._pricer
        if isinstance(pricer, ListPricer):
            return pricer.keep(pricer.worthwhile(certificate, task.worth_trying), master)
        routes = self._reducer.reduce(pricer, master, certificate)
        if isinstance(routes, RouteSpace):
            return self._search_in(routes)
        cheapest = np.argsort(certificate.prices.reduced_costs(routes), kind="stable")
        first = routes.take(cheapest[: len(master.rows) + _FIRST_LISTED_COLUMNS])
        # Without labelling, a subset row's memory costs nothing.
        self._master = Master(task, with_full_memory(master.rows), first, master.scale)
        self._pricer, self._cuts = ListPricer(routes), CutRounds(task)
        return True

    def _cut(self) -> bool:
        easy, labelled = self._pricer.last_work < _HARD_PRICING, isinstance(self._pricer, Pricer)
        if labelled and self._brancher.fleet_is_open(self._master):
            return False
        if unloadable := unloadable_set_rows(self._task, self._master):
            self._master.add_rows(unloadable)
            return True
        rows = self._cuts.next_round(self._master, subsets=easy, limited=labelled)
        if rows is None:
            return False
        self._master.drop_slack_cuts()
        self._master.add_rows(rows)
        return (easy and self._forbid_cycles(at_any_price=False)) or bool(rows)

    def _children(self, split: Split) -> list[Node]:
        task, node, master = self._task, self._node, self._master
        poor = task.ceiling > _POOR_PLAN * node.bound and split.quantity.name != "vehicles"
        if poor and node.depth.bit_count() <= 1:
            choose_from_pool(task, master.columns.take(master.columns.elementary))
        child = self._child()
        down, up = split.rows(task)
        return [
            replace(child, decision=down),
            replace(child, decision=up, forced=(*node.forced, split)),
        ]

    def _child(self) -> Node:
        node, master, pricer = self._node, self._master, self._pricer
        return replace(
            node,
            routes=pricer.space if isinstance(pricer, Pricer) else pricer.columns,
            rows=master.rows.listed,
            columns=master.columns,
            scale=master.scale,
            basis=master.basis,
            depth=node.depth + 1,
            gaps=self._reducer.gaps,
        )

    def _log(self) -> None:
        if not log.isEnabledFor(logging.DEBUG):
            return
        rows, pricer = self._master.rows, self._pricer
        if isinstance(pricer, Pricer):
            routes = f"{pricer.space.open.sum()} arcs, work {pricer.last_work:,}"
        else:
            routes = f"{pricer.columns.size} listed routes"
        log.debug(
            "%.2f s, depth %d: bound %.6g of %.6g; %d rows over arcs, %d subset rows; %s",
            *(self._task.run.elapsed, self._node.depth, self._node.bound, self._task.ceiling),
            *(len(rows.over_arcs), len(rows.subsets), routes),
        )
