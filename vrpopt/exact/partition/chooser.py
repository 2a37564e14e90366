"""Choose the best plan among listed routes, vetting only those that the model picks."""

import math
from collections.abc import Callable, Iterable, Iterator

import numpy as np

from vrpopt.exact.partition.columns import NO_COLUMNS, Columns, numbered
from vrpopt.exact.partition.cuts import CutFinder
from vrpopt.exact.partition.generation import Certificate, generate_columns
from vrpopt.exact.partition.listed import ListPricer
from vrpopt.exact.partition.master import USED, Master
from vrpopt.exact.partition.pairs import Pair, undecided_pair
from vrpopt.exact.partition.rows import fleet_rows
from vrpopt.exact.partition.selection import Select, selection_of, selector
from vrpopt.exact.partition.task import Task
from vrpopt.exact.partition.vetting import Vetter
from vrpopt.problem.matrices import Flags

# The integer model begins with the columns of least reduced cost, and takes more as it must.
_FIRST_SELECTION = 500
_SELECTION_GROWTH = 3
# The integer model begins anew whenever its plan does not load. After so many, the node branches.
_MOST_UPSETS = 2
_MOST_SUBSET_ROWS = 400
# Costs so far above the unit may have been capped, so the model is solved again in a larger one.
_OUTGROWN_UNIT = 1e4
# Over a pool the effort is capped by counts, not by the clock, so that a seed fixes the plan.
_POOL_SELECTION = 1500
_POOL_NODES = 200


def choose_from_pool(task: Task, pool: Columns) -> None:
    """Offer the best plan of these routes that a fixed effort finds."""
    costs = np.ones(pool.size) if task.counting else pool.costs
    listed = ListPricer(numbered(pool.kinds, costs, pool.stops))
    master = Master(task, fleet_rows(task), NO_COLUMNS, task.first_scale)
    Chooser(task, master, listed, selector("highs")).choose()


class Chooser:
    """With `on_bound`, each route stands for all orders of its customers, and bounds on the plans
    made of them are reported. Without, the routes are a heuristic's pool."""

    def __init__(
        self,
        task: Task,
        master: Master,
        listed: ListPricer,
        select: Select,
        on_bound: Callable[[float], None] | None = None,
        vetter: Vetter | None = None,
    ) -> None:
        self._task, self._master, self._listed, self._select = task, master, listed, select
        self._on_bound, self._complete = on_bound, on_bound is not None
        self.vetter = vetter or Vetter(task, listed.columns, reorder=self._complete)
        self._upsets = 0 if vetter is None else _MOST_UPSETS
        self._pair: Pair | None = None
        self._size, self._unit = _FIRST_SELECTION, 0.0

    def choose(self) -> Pair | None:
        """Settle these routes, or name two customers to branch on."""
        self._catch_up()
        with self.vetter:
            while self._step():
                pass
        return self._pair

    def _catch_up(self) -> None:
        """Take in what the vetter has found out at other nodes."""
        routes, costs = self._listed.columns, self.vetter.costs
        places = np.flatnonzero(np.isin(routes.keys, np.fromiter(costs, np.uint64)))
        known = np.zeros(routes.size)
        known[places] = [costs[key] for key in routes.keys[places].tolist()]
        self._keep(known < math.inf)
        dearer = (known > routes.costs) & (known < math.inf) & (not self._task.counting)
        for key in routes.keys[dearer].tolist():
            self._listed.raise_cost(key, costs[key], self._master)

    def _step(self) -> bool:
        """False if there is nothing more to do."""
        task, master = self._task, self._master
        certificate = generate_columns(task, master, self._listed, self._report)
        if task.closes(certificate.bound):
            return False
        columns, values = master.support
        used = columns.keys[np.argsort(-values, kind="stable")].tolist()
        if self._keep(self._listed.worthwhile(certificate, task.worth_trying)):
            return True
        if any(self._repricings(used, final=False)):
            return True
        whole = not master.stand_ins_used and (values > 1 - USED).all()
        if whole and (self._falls_through(used) or self._offer(used)):
            return True
        if self._cut():
            return True
        if self._complete and self._upsets >= _MOST_UPSETS and task.network.stowage is not None:
            self._pair = undecided_pair(task, master)
        return self._pair is None and self._branch(certificate)

    def _report(self, bound: float) -> None:
        if self._on_bound is not None and not self.vetter.doubtful:
            self._on_bound(bound)

    def _keep(self, wanted: Flags) -> bool:
        """Remove the other routes. True if the LP was using one."""
        return self._listed.keep(wanted, self._master)

    def _repricings(self, keys: list[int], *, final: bool) -> Iterator[bool]:
        """Vet the routes. For each order that fails, say whether its route has become dearer."""
        listed, vetter = self._listed, self.vetter
        for key, cost in vetter.failures(keys, final=final):
            while vetter.bad_sets:
                kind, nodes = vetter.bad_sets.pop()[:2]
                self._keep((listed.columns.kinds != kind) | ~listed.columns.visit_all(nodes))
            if cost == math.inf:
                self._keep(listed.columns.keys != key)
                yield True
            else:
                yield not self._task.counting and listed.raise_cost(key, cost, self._master)

    def _falls_through(self, keys: list[int]) -> bool:
        """Whether a route of this plan is dearer than it was taken for. Quick tests go first."""
        quick = [any(self._repricings([key], final=False)) for key in keys]
        return any(quick) or any(self._repricings(keys, final=True))

    def _offer(self, keys: Iterable[int]) -> bool:
        return self._task.offer(self.vetter.proven[key] for key in keys)

    def _cut(self) -> bool:
        master = self._master
        if not self._complete or len(master.rows.subsets) >= _MOST_SUBSET_ROWS:
            return False
        rows = CutFinder(self._task).subset_rows(master, limited=False)
        master.add_rows(rows)
        return bool(rows)

    def _branch(self, certificate: Certificate) -> bool:
        """Solve the integer model over the most promising routes. False if that was the end."""
        task, routes = self._task, self._listed.columns
        if not routes.size:
            self._report(math.inf)
            return False
        reduced = certificate.prices.reduced_costs(routes)
        ranked = np.argsort(reduced, kind="stable")
        columns, left_out = routes.take(ranked[: self._size]), ranked[self._size :]
        beyond = certificate.bound + reduced[left_out[0]] if len(left_out) else math.inf
        ceiling = task.ceiling
        selection = selection_of(self._master, columns, ceiling - 0.9 * task.step)
        self._unit = max(self._unit, selection.unit)
        selection = selection._replace(
            unit=self._unit, proving=self._complete and ceiling < math.inf
        )
        if not self._complete:
            selection = selection._replace(most_nodes=_POOL_NODES)
        choice = self._select(selection, task.run.beside(task.is_over), task.seconds_left)
        # Nothing at the cutoff or below means nothing that beats the best plan.
        bound = min(ceiling if choice.bound >= selection.cutoff else choice.bound, beyond)
        self._report(bound)
        if task.closes(bound):
            return False
        if choice.columns and columns.costs[choice.columns].sum() <= selection.cutoff:
            picked = columns.keys[choice.columns].tolist()
            if self._falls_through(picked):
                self._upsets += 1
                return True
            self._offer(picked)
        if bound < math.inf and task.unit(bound) > _OUTGROWN_UNIT * self._unit:
            self._unit = task.unit(bound)
            return True
        self._size *= _SELECTION_GROWTH
        more = len(left_out) > 0 and (self._complete or self._size <= _POOL_SELECTION)
        return not task.closes(bound) and choice.finished and more
