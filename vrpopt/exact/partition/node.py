"""One node of the search tree: bound it as tightly as pays, then settle it or split it."""

import logging
import math
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from vrpopt.exact.partition.branching import Brancher, Split, unsettled
from vrpopt.exact.partition.chooser import Chooser
from vrpopt.exact.partition.columns import NO_COLUMNS, Columns, arcs_of, joined, numbered
from vrpopt.exact.partition.cuts import CutFinder
from vrpopt.exact.partition.enumeration import Enumerator
from vrpopt.exact.partition.generation import Certificate, generate
from vrpopt.exact.partition.listed import ListPricer
from vrpopt.exact.partition.master import USED, Master
from vrpopt.exact.partition.pricing import Pricer
from vrpopt.exact.partition.rows import ArcRow, Row, SubsetRow
from vrpopt.exact.partition.selection import Select
from vrpopt.exact.partition.space import RouteSpace
from vrpopt.exact.partition.task import Task
from vrpopt.exact.partition.vetting import cheapest_directions
from vrpopt.exact.partition.workspace import TooManyLabels, Workspace

log = logging.getLogger("vrpopt.partition")

# Arcs are fixed, and routes listed, again once the gap has shrunk to these shares.
NARROWING_GAP = 0.8
LISTING_GAP = 0.7
MOST_LABELS_TO_LIST = 150_000
MOST_ROUTES_FOR_MIP = 500
# Cutting ends after so many rounds that each closed less than this share of the gap.
SLOW_ROUNDS = 3
SLOW_SHARE = 0.02
# The work of one exact pricing at which no subset row is added, and at which the last are undone.
HARD_PRICING = 200e6
HOPELESS_PRICING = 2e9
CANDIDATES = 16


@dataclass
class Node:
    """The plans that keep to the rows and use only these routes. None costs less than `bound`."""

    bound: float
    routes: RouteSpace | Columns
    rows: tuple[Row, ...]
    columns: Columns
    stand_in_price: float
    basis: Any = None
    decision: ArcRow | None = None  # not yet among the rows
    forced: tuple[Split, ...] = ()
    depth: int = 0
    # The gaps at which arcs were last fixed, and at which the routes were too many to list.
    narrowed_at: float = math.inf
    unlistable_at: float = math.inf

    @property
    def nbytes(self) -> int:
        return self.routes.nbytes + 2 * self.columns.nbytes + 1000 * len(self.rows)


class Explorer:
    def __init__(
        self, task: Task, node: Node, workspace: Workspace, brancher: Brancher, select: Select
    ) -> None:
        self._task, self._node, self._workspace = task, node, workspace
        self._brancher, self._select = brancher, select
        self._cuts = CutFinder(task)
        self._master = Master(task, node.rows, node.columns, node.stand_in_price, node.basis)
        self._pricer: Pricer | ListPricer
        if isinstance(node.routes, RouteSpace):
            self._pricer = Pricer(task, node.routes, workspace)
        else:
            self._pricer = ListPricer(node.routes)
        self._slow_rounds = 0
        self._before_cuts = -math.inf
        self._last_subset_rows: list[SubsetRow] = []

    def explore(self) -> list[Node]:
        """The node's children. With none, its bound says whether it is settled."""
        task, node = self._task, self._node
        if node.decision is not None:
            self._decide(node.decision)
        while True:
            certificate = self._converge()
            self._log()
            if task.closes(node.bound):
                return []
            if self._tighten_space():
                continue
            whole = self._offer_if_whole()
            if task.closes(node.bound):
                return []
            if self._reduce(certificate, desperate=whole):
                continue
            if isinstance(listed := self._pricer, ListPricer) and (
                whole or task.network.stowage or listed.columns.size <= MOST_ROUTES_FOR_MIP
            ):
                Chooser(task, self._master, listed, self._select, self._raise_bound).choose()
                return []
            if not self._cut() and (children := self._branch(whole)) is not None:
                return children

    def _raise_bound(self, bound: float) -> None:
        self._node.bound = max(self._node.bound, bound)

    def _decide(self, row: ArcRow) -> None:
        self._master.add_rows([row])
        if row.upper == 0:
            if isinstance(pricer := self._pricer, Pricer):
                self._search_in(pricer.space.without(row.arcs))
            else:
                routes = pricer.columns
                closed = row.arcs & ~np.eye(len(row.tails), dtype=bool)
                pricer.keep(~closed[arcs_of(routes.kinds, routes.stops)].any(axis=1), self._master)

    def _converge(self) -> Certificate:
        """If the latest subset rows make pricing too hard, do without them."""
        while True:
            master, pricer = self._master, self._pricer
            if isinstance(pricer, Pricer):
                pricer.most_work = HOPELESS_PRICING if self._last_subset_rows else math.inf
            try:
                return generate(self._task, master, pricer, self._raise_bound)
            except TooManyLabels:
                if not (unwanted := self._last_subset_rows or master.rows.subsets):
                    raise
            rows = [row for row in master.rows.listed if row not in unwanted]
            self._master = Master(self._task, rows, master.columns, master.price)
            self._last_subset_rows, self._slow_rounds = [], SLOW_ROUNDS

    def _search_in(self, space: RouteSpace) -> bool:
        """Price in a smaller space from now on. True if the solution is not in it."""
        self._pricer = Pricer(self._task, space, self._workspace)
        return self._master.keep_columns(space.admits(self._master.columns))

    def _tighten_space(self) -> bool:
        if not isinstance(self._pricer, Pricer):
            return False
        space, used = self._pricer.space, self._master.support[0]
        tighter = space.with_limits_for(used)
        return tighter is not space and self._search_in(tighter)

    def _offer_if_whole(self) -> bool:
        """Whether the solution is one division of the customers, in whatever directions."""
        task, (columns, values) = self._task, self._master.support
        visits = columns.members(task.network.size)
        sets = np.unique(np.vstack([columns.kinds, visits]), axis=1, return_index=True)[1]
        elementary = visits.sum() == (columns.stops > 0).sum()
        if self._master.stand_ins_used or not elementary or visits[:, sets].sum() >= len(visits):
            return False
        tours, self._undecided = cheapest_directions(task, columns.take(sets))
        if tours:
            task.offer(tours)
        return True

    def _reduce(self, certificate: Certificate, desperate: bool) -> bool:
        """Rule out what no better plan uses. True if the master must be solved again."""
        task, node, pricer = self._task, self._node, self._pricer
        if isinstance(pricer, ListPricer):
            return pricer.keep(pricer.worthwhile(certificate, task.worth_trying), self._master)
        gap = max(task.worth_trying - certificate.bound, 0.0) + 1e-9 * self._master.unit
        if gap > NARROWING_GAP * node.narrowed_at:
            return False
        node.narrowed_at, space, parts = gap, pricer.space, [NO_COLUMNS]
        listing = gap <= LISTING_GAP * node.unlistable_at and MOST_LABELS_TO_LIST > 0
        decisions = [row for row in self._master.rows.over_arcs if not row.is_cut]
        enumerator = Enumerator(task, certificate.prices, gap, decisions, self._workspace.listing)
        most = 2**30 if task.network.stowage else MOST_LABELS_TO_LIST
        pricer.most_work = max(20 * pricer.last_work, 100e6)
        try:
            for space, kind, backward in pricer.narrowed(certificate.prices, gap):
                if listing:
                    try:
                        room = max(most - enumerator.labels_made, 0)
                        parts.append(enumerator.routes(space, kind, backward, room))
                    except TooManyLabels:
                        listing, node.unlistable_at = False, gap
        except TooManyLabels:
            listing = False
        if not listing:
            return self._search_in(space)
        self._use_list(numbered(*joined(parts)[:3]), certificate)
        return True

    def _use_list(self, routes: Columns, certificate: Certificate) -> None:
        """Listed routes are elementary and need no labelling, so subset rows can remember all."""
        master = self._master
        rows = [*master.rows.over_arcs]
        rows += (SubsetRow(m, None) for m in dict.fromkeys(r.members for r in master.rows.subsets))
        cheapest = np.argsort(certificate.prices.reduced_costs(routes), kind="stable")
        first = routes.take(cheapest[: len(master.rows) + 500])
        self._master, self._pricer = (
            Master(self._task, rows, first, master.price),
            ListPricer(routes),
        )
        self._slow_rounds, self._last_subset_rows = 0, []

    def _cut(self) -> bool:
        master, pricer = self._master, self._pricer
        gap = min(self._task.worth_trying, 1.05 * master.objective) - self._before_cuts
        slow = master.objective - self._before_cuts < SLOW_SHARE * gap
        self._before_cuts = master.objective
        using_subsets = bool(master.rows.subsets)
        self._slow_rounds += slow and using_subsets
        if self._slow_rounds >= SLOW_ROUNDS:
            return False
        rows: list[Row] = [*self._cuts.capacity_cuts(master)]
        self._last_subset_rows = []
        if (slow or using_subsets or len(rows) < 5) and pricer.last_work < HARD_PRICING:
            limited = isinstance(pricer, Pricer)
            self._last_subset_rows = self._cuts.subset_rows(master, limited=limited)
        if slow and not self._last_subset_rows and not using_subsets:
            self._slow_rounds += 1
        rows += self._last_subset_rows
        used = master.support[0]
        master.drop_slack_cuts()
        master.add_rows(rows)
        if isinstance(pricer, Pricer) and pricer.last_work < HARD_PRICING:
            space = pricer.space.without_cycles_of(used)
            if space is not pricer.space:
                self._search_in(space)
                return True
        return bool(rows)

    def _branch(self, whole: bool) -> list[Node] | None:
        """None if, instead, the space has lost routes with cycles."""
        task, node, master, pricer = self._task, self._node, self._master, self._pricer
        master.solve()
        master.drop_slack_cuts()
        master.drop_dear_columns()
        master.solve()
        split = next(iter(self._brancher.candidates(master, CANDIDATES)), None)
        if split is None and not whole and isinstance(pricer, Pricer):
            space = pricer.space.without_cycles_of(master.support[0], most=task.network.size)
            if space is not pricer.space:
                self._search_in(space)
                return None
        split = split or unsettled(task, master, node.forced)
        if split is None:
            if whole and not self._undecided:
                self._raise_bound(math.inf)  # its only plan has been offered
            return []
        log.debug("branching on %s", split)
        down, up = split.rows(task)
        child = replace(
            node,
            routes=pricer.space if isinstance(pricer, Pricer) else pricer.columns,
            rows=master.rows.listed,
            columns=master.columns,
            stand_in_price=master.price,
            basis=master.basis,
            depth=node.depth + 1,
        )
        return [
            replace(child, decision=up, forced=(*node.forced, split)),
            replace(child, decision=down),
        ]

    def _log(self) -> None:
        if log.isEnabledFor(logging.DEBUG):
            master, pricer = self._master, self._pricer
            if isinstance(pricer, Pricer):
                routes = f"{pricer.space.open.sum()} arcs, work {pricer.last_work:,}"
            else:
                routes = f"{pricer.columns.size} listed routes"
            log.debug(
                "%.2f s, depth %d: bound %.6g of %.6g; %d rows over arcs, %d subset rows; %s",
                *(self._task.run.elapsed, self._node.depth, self._node.bound, self._task.ceiling),
                *(len(master.rows.over_arcs), len(master.rows.subsets), routes),
            )
