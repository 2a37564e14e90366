"""One solve in progress: its deadline, its best checked plan and its bounds."""

import math
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from typing import Any

from vrpopt.problem.checker import judge
from vrpopt.problem.errors import SolverError
from vrpopt.problem.instance import Instance
from vrpopt.problem.pool import RoutePool
from vrpopt.problem.report import Report
from vrpopt.problem.reporter import Reporter
from vrpopt.problem.result import Progress, relative_gap
from vrpopt.problem.solution import Solution
from vrpopt.problem.tolerance import OPTIMALITY_GAP, exceeds

# Solvers raise their bound thousands of times; closer moments of one plan share a history entry.
_HISTORY_SPACING = 0.05
# How long past the limit the test of a start may go on, so that a short limit does not lose it.
_OVERTIME_SECONDS = 0.4

# Threads that import the same packages in different orders can get half-made modules.
SETUP_LOCK = threading.RLock()


class Stopped(Exception):  # noqa: N818
    """Unwinds work that cannot be finished before the run must end."""


@dataclass(frozen=True)
class Budget:
    """What a heuristic may spend. With `until_stalled` it also ends once it stops improving."""

    seconds: float = math.inf
    iterations: int | None = None
    until_stalled: bool = False


class Run:
    """The state that all phases of a solve share. A plan gets in only through the checker."""

    def __init__(
        self,
        instance: Instance,
        *,
        time_limit: float = math.inf,
        gap_target: float = 0.0,
        seed: int = 0,
        workers: int = 1,
        on_progress: Callable[[Progress], object] | None = None,
    ) -> None:
        self.instance = instance
        self.time_limit = time_limit
        self.gap_target = gap_target
        self.seed = seed
        self.workers = workers
        self.pool = RoutePool()
        self.packer: Any = None  # made on first use, by `packing.packer.packer_of`
        self.best: Report | None = None
        self.bound: float | None = None
        self.vehicle_bound = 1
        self.infeasible = False
        self.interrupted = False
        self.message: str | None = None
        self.history: list[Progress] = []
        self.reporter = Reporter(instance.name, on_progress)
        self._phase = "start"
        self._whole_limit = time_limit
        self._in_overtime = False
        self._lock = threading.RLock()
        self._pause_lock = threading.RLock()
        self._began = time.perf_counter()
        self._paused_at: float | None = None

    @property
    def elapsed(self) -> float:
        paused_at = self._paused_at
        return time.perf_counter() - self._began if paused_at is None else paused_at

    @property
    def remaining(self) -> float:
        return max(0.0, self.time_limit - self.elapsed)

    @property
    def vehicles_settled(self) -> bool:
        """Whether the objective has nothing more to gain from the number of vehicles."""
        if self.instance.objective == "cost":
            return True
        return self.best is not None and self.best.vehicles <= self.vehicle_bound

    @property
    def gap(self) -> float:
        gap = relative_gap(None if self.best is None else self.best.cost, self.bound)
        return math.inf if gap is None else gap

    @property
    def proved(self) -> bool:
        return self.infeasible or (self.vehicles_settled and self.gap <= OPTIMALITY_GAP)

    @property
    def on_target(self) -> bool:
        return self.vehicles_settled and self.gap <= self.gap_target

    def should_stop(self) -> bool:
        if self.reporter.is_due(self.elapsed):
            self._announce()
        return self._is_over() or self.remaining == 0 or self.proved or self.on_target

    def checkpoint(self) -> None:
        if self.should_stop():
            raise Stopped

    def last_checkpoint(self) -> None:
        """Like `checkpoint`, but only for Ctrl-C and the end of the whole time limit."""
        if self._is_over():
            raise Stopped

    def close(self) -> None:
        """Let go of what refers back to the run, so that its memory is freed with it."""
        with self._lock:
            self.reporter.close()
            self.packer = None

    @contextmanager
    def setting_up(self) -> Iterator[None]:
        """Stop the clock for an import or a compilation, which no time limit counts."""
        with self._pause_lock:
            self._paused_at = paused_at = self.elapsed
            try:
                with SETUP_LOCK:
                    yield
            finally:
                self._began, self._paused_at = time.perf_counter() - paused_at, None

    def beside(self, should_end: Callable[[], bool]) -> "Run":
        """A view for work that may end sooner. It shares the plan and the clock, and no more."""
        return _SideRun(self, should_end)

    @contextmanager
    def within(self, seconds: float) -> Iterator[None]:
        """Give a block only so much of the remaining time, and go on after it."""
        limit, self.time_limit = self.time_limit, min(self.time_limit, self.elapsed + seconds)
        try:
            with suppress(Stopped):
                yield
        finally:
            self.time_limit = limit

    @contextmanager
    def overtime(self) -> Iterator[None]:
        """Let a block that secures a plan outlast a first Ctrl-C, and the limit by a moment."""
        limit, self._in_overtime = self.time_limit, True
        self.time_limit = self._whole_limit = limit + _OVERTIME_SECONDS
        try:
            yield
        finally:
            self.time_limit = self._whole_limit = limit
            self._in_overtime = False

    def enter(self, phase: str) -> None:
        self._phase = phase
        self._announce()

    def offer(self, solution: Solution) -> Report:
        """Check a plan, and keep it if it is feasible and better than the best so far."""
        report = judge(self.instance, solution)
        self.take(report)
        return report

    def take(self, report: Report) -> None:
        """Like `offer`, for a plan that the checker has just seen."""
        with self._lock:
            if report.feasible and self._beats_best(report):
                self.best = report
                self._record()

    def retract(self) -> None:
        """Forget the best plan, which breaks a constraint that the checker does not know."""
        self.best, self.history = None, []

    def raise_bound(self, bound: float) -> None:
        """Record that no plan costs less than `bound`.

        Under "vehicles-first" this speaks of the plans with no more vehicles than the best.
        """
        with self._lock:
            if math.isfinite(bound) and (self.bound is None or bound > self.bound):
                self.bound = max(0.0, float(bound))
                self._record()

    def raise_vehicle_bound(self, vehicles: int) -> None:
        with self._lock:
            self.vehicle_bound = max(self.vehicle_bound, vehicles)
            self._verify()

    def prove_infeasible(self, reason: str) -> None:
        self.infeasible, self.message = True, reason
        self._verify()

    def snapshot(self) -> Progress:
        best, bound = self.best, self.bound
        if best is None:
            return Progress(self.elapsed, self._phase, None, bound, None)
        if bound is not None and self.gap <= OPTIMALITY_GAP:
            bound = best.cost
        return Progress(self.elapsed, self._phase, best.cost, bound, best.vehicles)

    def _is_over(self) -> bool:
        return (self.interrupted and not self._in_overtime) or self.elapsed >= self._whole_limit

    def _beats_best(self, report: Report) -> bool:
        if self.best is None:
            return True
        if self.instance.objective == "vehicles-first" and report.vehicles != self.best.vehicles:
            return report.vehicles < self.best.vehicles
        return exceeds(self.best.cost, report.cost)

    def _verify(self) -> None:
        """A checked plan that beats a proof exposes a fault, which must never be papered over."""
        best = self.best
        if best is not None and (
            self.infeasible
            or self.vehicle_bound > best.vehicles
            or (self.bound or 0.0) > best.cost * (1 + OPTIMALITY_GAP)
        ):
            raise SolverError(
                f"a checked plan (cost {best.cost}, {best.vehicles} vehicles) contradicts the "
                f"solver's proof (bound {self.bound}, {self.vehicle_bound} vehicles, infeasible: "
                f"{self.infeasible}). This is a fault in vrpopt; please report the instance."
            )

    def _record(self) -> None:
        self._verify()
        now, recent = self.snapshot(), self.history[-2:]
        crowded = len(recent) == 2 and now.seconds - recent[0].seconds < _HISTORY_SPACING
        if crowded and recent[0].objective == recent[1].objective == now.objective:
            self.history.pop()
        self.history.append(now)
        self._announce()

    def _announce(self) -> None:
        with self._lock:
            self.reporter.tell(self.snapshot())
            if self.reporter.ending is not None:
                self.interrupted = True


class _SideRun(Run):
    def __init__(self, main: Run, should_end: Callable[[], bool]) -> None:
        self._main, self._should_end, self.pool = main, should_end, RoutePool()

    def __getattr__(self, name: str) -> Any:
        return getattr(self._main, name)

    def should_stop(self) -> bool:
        return self._should_end() or self._main.should_stop()

    def setting_up(self) -> Any:
        return self._main.setting_up()

    def enter(self, phase: str) -> None:
        pass

    def offer(self, solution: Solution) -> Report:
        return self._main.offer(solution)
