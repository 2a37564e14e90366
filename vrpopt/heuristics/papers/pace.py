"""Cut compiled work into short slices, between which Python watches the clock."""

import time
from collections.abc import Callable, Iterable, Iterator
from typing import TypeVar

from vrpopt.problem.arrays import Tour, to_solution, to_tours
from vrpopt.problem.result import StopReason
from vrpopt.problem.run import Budget, Run, Stopped

State = TypeVar("State")

_SLICE_SECONDS = 0.015
_SLICE_GROWTH = 8


class Pace:
    """One search's hold on its run. The clock ends a search, but never changes its course."""

    def __init__(self, run: Run, budget: Budget) -> None:
        self.run, self.budget, self.instance = run, budget, run.instance
        self.start = [] if run.best is None else to_tours(run.instance, run.best.solution)
        self.ending: StopReason = "finished"
        self._deadline = run.elapsed + budget.seconds

    def allowed(self, planned: int) -> int:
        """How many of the planned iterations the budget leaves."""
        if self.budget.iterations is None or self.budget.iterations >= planned:
            return planned
        self.ending = "iterations"
        return self.budget.iterations

    def checkpoint(self) -> None:
        if self.run.should_stop() or self.run.elapsed >= self._deadline:
            self.ending = "time"
            raise Stopped

    def slices(self, steps: int) -> Iterator[tuple[int, int]]:
        """Ranges that cover the steps, each sized by the time that the one before it took."""
        first, size = 0, 1
        while first < steps:
            self.checkpoint()
            began = time.perf_counter()
            yield first, min(first + size, steps)
            first += size
            room = _SLICE_SECONDS / max(time.perf_counter() - began, 1e-6)
            size = max(1, int(size * min(room, _SLICE_GROWTH)))

    def repeat(self, work: Callable[[State, int, int], None], state: State, steps: int) -> None:
        for first, end in self.slices(steps):
            work(state, first, end)

    def offer(self, tours: Iterable[Tour]) -> None:
        self.run.offer(to_solution(self.instance, tours))
