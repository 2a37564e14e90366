"""Decide a packing question: by clause learning first, and then by CP-SAT."""

import time
from collections.abc import Callable

from vrpopt.packing.cargo import Cargo, Decision
from vrpopt.packing.cpsat.packer import CpsatPacker
from vrpopt.packing.learning.packer import LearningPacker

# CP-SAT also reasons on areas, which settles some questions that clause learning never would.
_LEARNING_SHARE = 0.7
_MOST_LEARNING_SECONDS = 30.0
# With less, CP-SAT would get hardly more than it takes to build its model.
_LEAST_CPSAT_SECONDS = 0.03


class ExactPacker:
    def __init__(self, seed: int, should_stop: Callable[[], bool]) -> None:
        self._learning, self._cpsat = LearningPacker(should_stop), CpsatPacker(seed, should_stop)

    def decide(self, cargo: Cargo, seconds: float) -> Decision:
        deadline = time.perf_counter() + seconds
        if seconds > 0 and self._learning.takes(cargo):
            first_try = min(_LEARNING_SHARE * seconds, _MOST_LEARNING_SECONDS)
            status, spots = self._learning.decide(cargo, first_try)
            if status != "unknown":
                return status, spots
        if (left := deadline - time.perf_counter()) < _LEAST_CPSAT_SECONDS:
            return "unknown", ()
        return self._cpsat.decide(cargo, left)
