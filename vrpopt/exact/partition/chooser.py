"""Choose the best plan among given columns, vetting only those that the model picks."""

import math
from collections.abc import Callable, Iterable

import numpy as np

from vrpopt.exact.goals import Attempt, report_bound, vehicle_cap
from vrpopt.exact.network import Network
from vrpopt.exact.partition.columns import Columns
from vrpopt.exact.partition.master import Choice, Master, Selection
from vrpopt.exact.partition.vetting import Vetter
from vrpopt.problem.arrays import to_solution
from vrpopt.problem.run import Run
from vrpopt.problem.tolerance import OPTIMALITY_GAP

Select = Callable[[Selection, Run, float], Choice]

# The integer model begins with the columns of least reduced cost, and takes more as it must.
_FIRST_SELECTION = 500
_SELECTION_GROWTH = 3
# Over a pool the effort is capped by counts, not by the clock, so that a seed fixes the plan.
_POOL_SELECTION = 1500
_POOL_NODES = 200


class Chooser:
    """With `complete`, the columns hold every plan that beats the best, so bounds are reported."""

    def __init__(
        self,
        run: Run,
        network: Network,
        columns: Columns,
        attempt: Attempt,
        select: Select,
        *,
        complete: bool,
    ) -> None:
        self._run, self._network, self._attempt = run, network, attempt
        self._select, self._complete = select, complete
        self._counting = attempt.goal == "vehicles"
        self._step = 1.0 if self._counting else network.cost_step
        costs = np.ones(len(columns.costs)) if self._counting else columns.costs
        unit = 1.0 if self._counting else network.cost_unit(run.bound)
        self._master = Master(
            run, network, columns.members(network.size), columns.kinds, costs, unit
        )
        self._vetter = Vetter(run, network, columns, attempt.packing_seconds, reorder=complete)
        self._cap = vehicle_cap(run)
        self._ceiling = math.inf
        self._note_best()
        self._size = _FIRST_SELECTION

    def choose(self) -> bool:
        """Search until settled or out of time. True if an undecided route was left out."""
        master = self._master
        while self._run.elapsed < self._attempt.ends and (self._counting or self._same_fleet()):
            used = master.solve()
            if self._closes(master.bound if master.bound <= master.dearest_plan + 1 else math.inf):
                break
            if self._drop_dear_columns(used) or self._vet(sorted(used, key=lambda c: -used[c])):
                continue
            if all(value > 1 - 1e-6 for value in used.values()) and self._offer(used):
                continue
            if not (self._complete and master.add_cuts(used)) and not self._branch():
                break
        return self._vetter.doubtful

    def _same_fleet(self) -> bool:
        return vehicle_cap(self._run) == self._cap

    def _note_best(self) -> bool:
        best, before = self._run.best, self._ceiling
        if best is not None:
            self._ceiling = min(self._ceiling, best.vehicles if self._counting else best.cost)
        return self._ceiling < before

    def _closes(self, bound: float) -> bool:
        """Report a bound on the live columns, and say whether it leaves nothing to find."""
        bound = min(bound, self._ceiling)
        if self._complete and not self._vetter.doubtful:
            report_bound(self._run, self._network, self._attempt.goal, bound)
        if math.isfinite(bound):
            bound = math.ceil(bound - 1e-4) if self._counting else self._network.round_up(bound)
        return bound >= self._ceiling * (1 - OPTIMALITY_GAP / 2)

    def _worth_trying(self) -> float:
        """The most that a plan which beats the best one can cost."""
        return self._ceiling * (1 + 1e-8) - self._step

    def _drop_dear_columns(self, used: Iterable[int]) -> bool:
        """Remove the columns that only dearer plans use. True if the LP was using one."""
        master = self._master
        master.keep(master.bound + master.surcharge <= self._worth_trying())
        return not np.isin(list(used), master.live).all()

    def _vet(self, columns: Iterable[int]) -> bool:
        """Vet columns until one turns out dearer than it was taken for, or time is up."""
        for column in columns:
            while (
                column not in self._vetter.proven and (cost := self._vetter.vet(column)) is not None
            ):
                self._run.checkpoint()
                while self._vetter.bad_sets:
                    self._master.remove_supersets(*self._vetter.bad_sets.pop()[:2])
                if cost == math.inf or (not self._counting and cost > self._master.costs[column]):
                    self._master.reprice(column, cost)
                    return True
                if self._run.elapsed >= self._attempt.ends:
                    return True
        return False

    def _offer(self, columns: Iterable[int]) -> bool:
        tours = (self._vetter.proven[column] for column in columns)
        self._run.offer(to_solution(self._run.instance, tours))
        return self._note_best()

    def _branch(self) -> bool:
        """Solve the integer model over the most promising columns. False if that was the end."""
        master, run = self._master, self._run
        if not len(master.live):
            return not self._closes(math.inf)
        ranked = np.argsort(master.surcharge, kind="stable")
        columns, left_out = master.live[ranked[: self._size]], ranked[self._size :]
        beyond = master.bound + master.surcharge[left_out[0]] if len(left_out) else math.inf
        selection = master.selection(columns, self._ceiling - 0.9 * self._step)
        if not self._complete:
            selection = selection._replace(most_nodes=_POOL_NODES)
        choice = self._select(selection, run, self._attempt.ends - run.elapsed)
        # Nothing at the cutoff or below means nothing that beats the best plan.
        bound = self._ceiling if choice.bound >= selection.cutoff else choice.bound
        if self._closes(min(bound, beyond)):
            return False
        picked = columns[choice.columns].tolist() if choice.columns else []
        if picked and master.costs[picked].sum() <= selection.cutoff:
            if self._vet(picked):
                return True
            self._offer(picked)
        self._size *= _SELECTION_GROWTH
        more = len(left_out) > 0 and (self._complete or self._size <= _POOL_SELECTION)
        return not self._closes(min(bound, beyond)) and choice.finished and more
