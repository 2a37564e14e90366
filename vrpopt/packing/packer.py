"""Every way of answering a packing question, cheapest first, behind one cache.

Taking a customer out of a load keeps it valid, unless one of its boxes was another's support. So
what is learnt about parts of routes comes from the relaxation without stability, or from tails.
"""

import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING

from vrpopt.packing.bounds import overfull
from vrpopt.packing.cargo import Spot, Status, Stowage, first_unstable
from vrpopt.packing.refutations import Order, Refutations
from vrpopt.problem.arrays import to_tours
from vrpopt.problem.errors import SolverError
from vrpopt.problem.items import Placement
from vrpopt.problem.loading_rules import loading_violations
from vrpopt.problem.run import Run

if TYPE_CHECKING:
    from vrpopt.packing.exact import SettingUp

# Most questions are quick for one packer and slow for another, so they take turns of these seconds.
GLANCE_SECONDS = 0.02
_PATIENCE, _LEAST_GROWTH = (GLANCE_SECONDS, 0.2, 2.0), 2
# Item orders that the fast packer tries: when it is alone, at a glance, and for each second.
_LONE_EFFORT = 300
_GLANCE_EFFORT = 12
_EFFORT_A_SECOND = 4000
_MOST_EFFORT = 200_000


@dataclass(frozen=True, kw_only=True)
class Packing:
    """The status is "fits", with checked placements; "cannot-fit", proved; or "unknown"."""

    status: Status
    placements: tuple[Placement, ...] | None = None
    message: str | None = None

    @property
    def fits(self) -> bool:
        return self.status == "fits"


_OVERFULL = Packing(status="cannot-fit", message="The items take more room than the hold has.")
_REFUTED = Packing(status="cannot-fit", message="An exact search ruled out every placement.")
_UNKNOWN = Packing(
    status="unknown", message="The time ran out before a placement or a proof was found."
)


class Packer:
    """Answers for one instance. `nodes` are in visiting order, and `kind` is a vehicle type."""

    def __init__(
        self,
        stowage: Stowage,
        seed: int = 0,
        should_stop: Callable[[], bool] = bool,
        setting_up: "SettingUp | None" = None,
    ) -> None:
        # Only instances with items pay for importing Numba and CP-SAT here.
        from vrpopt.packing.exact import ExactPacker
        from vrpopt.packing.fast import FastPacker

        self.stowage = stowage
        self.fast = FastPacker(stowage, seed, should_stop)
        self.exact = ExactPacker(seed, should_stop, setting_up)
        # By whether the order counts: a relaxation, and a fast packer that spares its exact search.
        self._relaxed: dict[bool, tuple[Stowage, FastPacker]] = {}
        for ordered in (False, True):
            relaxed = stowage.relaxed(ordered=ordered)
            same = relaxed.rules == stowage.rules
            fast = self.fast if same else FastPacker(relaxed, seed, should_stop)
            self._relaxed[ordered] = relaxed, fast
        self._answers: dict[tuple[int, Order], Packing] = {}
        # For each question, relaxed ones too: what came of it, and the seconds it was given.
        self._tried: dict[tuple[int, Order, str], tuple[Status, float]] = {}
        by_hold = {hold: Refutations() for hold in stowage.holds}
        self._refuted = [by_hold[hold] for hold in stowage.holds]

    @property
    def order_matters(self) -> bool:
        return self.stowage.rules.lifo != "none"

    def load(self, kind: int, nodes: Sequence[int], seconds: float) -> Packing:
        """Pack a route. With no seconds, only the bounds and the fast packer are asked."""
        return self._load(kind, self._order(nodes), seconds)

    def remember(self, kind: int, nodes: Sequence[int], placements: Sequence[Placement]) -> None:
        """Keep the placements of a route that has passed the checker."""
        if order := self._order(nodes):
            self._answers[kind, order] = Packing(status="fits", placements=tuple(placements))
            self.fast.remember(kind, order, self.stowage.spots(order, placements))

    def consider(self, kind: int, nodes: Sequence[int], spots: Sequence[Spot]) -> None:
        """Keep placements that were found elsewhere, if the checker accepts them."""
        unloading = self.stowage.unloading(nodes)
        placements = self.stowage.placements(unloading, spots)
        if self._fault(kind, unloading, placements) is None:
            self.remember(kind, nodes, placements)

    def rules_out_set(self, kind: int, nodes: Sequence[int], seconds: float) -> bool:
        """Whether it is proved that no route with all of these customers can be loaded."""
        members = tuple(sorted(self.stowage.unloading(nodes)))
        if self._refuted[kind].has_set_in(members):
            return True
        if self._relaxation(kind, members, seconds, ordered=False) != "cannot-fit":
            return False
        self._refuted[kind].add_set(members)
        return True

    def rules_out_order(self, kind: int, nodes: Sequence[int], seconds: float) -> bool:
        """Whether it is proved that no route visiting these customers in order can be loaded."""
        order = self._order(nodes)
        return self._refuted[kind].has_part_of(order) or self._order_fails(kind, order, seconds)

    def known_to_fail_as_part(self, kind: int, nodes: Sequence[int]) -> bool:
        """Like `rules_out_order`, from what has been proved already."""
        return self._refuted[kind].has_part_of(self._order(nodes))

    def known_to_fail(self, kind: int, nodes: Sequence[int]) -> bool:
        """Whether it has been proved that this whole route cannot be loaded."""
        return self._refuted[kind].rules_out(self._order(nodes))

    def shorten_tail(self, kind: int, nodes: Sequence[int], seconds: float) -> None:
        """Unload a route that has failed, stop by stop, for as long as the rest fails too."""
        order = self._order(nodes)[1:]
        while self.order_matters and self._load(kind, order, seconds).status == "cannot-fit":
            order = order[1:]

    def shrink(self, nodes: Sequence[int], fails: Callable[[Order], bool]) -> Order:
        """Drop customers, those with least to load first, for as long as the rest still fail."""
        core, volumes = tuple(nodes), self.stowage.volumes
        for node in sorted(nodes, key=lambda node: volumes[node]):
            rest = tuple(other for other in core if other != node)
            if rest and (not volumes[node] or fails(rest)):
                core = rest
        return core

    def _order(self, nodes: Sequence[int]) -> Order:
        order = self.stowage.unloading(nodes)
        return order if self.order_matters else tuple(sorted(order))

    def _load(self, kind: int, order: Order, seconds: float) -> Packing:
        known = self._answers.get((kind, order), _UNKNOWN)
        # A compiled search may have loaded the route since it was last asked about.
        if known.status == "unknown" and (spots := self.fast.pack(kind, order, 0)):
            known = self._answers[kind, order] = self._fits(kind, order, spots)
        deadline = time.perf_counter() + seconds
        for patience in _turns(seconds):
            spent = self._tried.get((kind, order, "all"), ("", -1))[1]
            if known.status == "unknown" and spent < patience:
                allowed = _up_to(patience, deadline)
                known = self._answers[kind, order] = self._answer(kind, order, allowed)
                self._tried[kind, order, "all"] = known.status, patience
        return known

    def _answer(self, kind: int, order: Order, seconds: float) -> Packing:
        deadline = time.perf_counter() + seconds
        if not order:
            return Packing(status="fits", placements=())
        cargo, refuted = self.stowage.cargo(kind, order), self._refuted[kind]
        if refuted.rules_out(order):
            return _REFUTED
        if overfull(cargo):
            refuted.add_set(order)
            return _OVERFULL
        if (spots := self.fast.pack(kind, order, _effort(seconds))) is not None:
            return self._fits(kind, order, spots)

        stable = cargo.rules.stability != "none"
        if self._order_fails(kind, order, (deadline - time.perf_counter()) / (1 + stable)):
            return _REFUTED
        if (found := self._answers.get((kind, order), _UNKNOWN)).status == "fits" or not stable:
            return found
        status, spots = self.exact.decide(cargo, deadline - time.perf_counter())
        if status == "fits":
            return self._fits(kind, order, spots)
        if status == "unknown":
            return _UNKNOWN
        if self.order_matters:
            refuted.add_tail(order)
        return _REFUTED

    def _fits(self, kind: int, order: Order, spots: Sequence[Spot]) -> Packing:
        placements = self.stowage.placements(order, spots)
        if fault := self._fault(kind, order, placements):
            raise SolverError(f"a packer's load {fault}. This is a fault in vrpopt.")
        self.fast.remember(kind, order, spots)
        return Packing(status="fits", placements=placements)

    def _fault(self, kind: int, order: Order, placements: Sequence[Placement]) -> str | None:
        instance = self.stowage.instance
        stops = [(instance.ids[node], self.stowage.items[node]) for node in order]
        hold = instance.vehicle_types[kind].hold
        assert hold is not None
        assert instance.loading is not None
        return next(loading_violations(stops, placements, hold, instance.loading), None)

    def _order_fails(self, kind: int, order: Order, seconds: float) -> bool:
        if self._relaxation(kind, order, seconds, ordered=self.order_matters) != "cannot-fit":
            return False
        if not self.order_matters:
            self._refuted[kind].add_set(order)
            return True
        # On a floor, the mirror image of a load serves the same customers in reverse.
        for way in (order, order[::-1]) if self.stowage.flat else (order,):
            self._refuted[kind].add_order(way)
        return True

    def _relaxation(self, kind: int, order: Order, seconds: float, *, ordered: bool) -> Status:
        """The question without stability and, unless `ordered`, without the unloading order."""
        key = kind, order, "ordered" if ordered else "unordered"
        status, spent = self._tried.get(key, ("unknown", -1.0))
        if not order or self._answers.get((kind, order), _UNKNOWN).status == "fits":
            return "fits"
        if status != "unknown" or seconds <= spent:
            return status
        relaxed, fast = self._relaxed[ordered]
        cargo = relaxed.cargo(kind, order)
        if overfull(cargo):
            status = "cannot-fit"
        else:
            deadline = time.perf_counter() + seconds
            for patience in (each for each in _turns(seconds) if each > spent):
                found = fast.pack(kind, order, _effort(patience))
                allowed = _up_to(patience, deadline)
                status, spots = ("fits", found) if found else self.exact.decide(cargo, allowed)
                if status != "unknown":
                    break
            in_order = status == "fits" and (ordered or not self.order_matters)
            if in_order and first_unstable(self.stowage.cargo(kind, order), spots) is None:
                self._answers[kind, order] = self._fits(kind, order, spots)
        self._tried[key] = status, seconds
        return status


def _effort(seconds: float) -> int:
    if 0 < seconds <= GLANCE_SECONDS:
        return _GLANCE_EFFORT
    return int(min(max(_EFFORT_A_SECOND * seconds, _LONE_EFFORT), _MOST_EFFORT))


def _turns(seconds: float) -> tuple[float, ...]:
    return (*(step for step in _PATIENCE if _LEAST_GROWTH * step <= seconds), seconds)


def _up_to(seconds: float, deadline: float) -> float:
    return max(0.0, min(seconds, deadline - time.perf_counter()))


def packer_of(run: Run) -> Packer:
    """The one packer, and so the one cache, that all phases of a run share."""
    if run.packer is None:
        run.packer = Packer(Stowage(run.instance), run.seed, run.should_stop, run.setting_up)
    packer: Packer = run.packer
    for tour in to_tours(run.instance, run.best.solution) if run.best else ():
        packer.remember(tour.kind, tour.nodes, tour.placements or ())
    return packer
