"""Decide a packing question: by clause learning first, and then by CP-SAT."""

import time
from collections.abc import Callable
from contextlib import AbstractContextManager
from itertools import count

from vrpopt.packing.cargo import Cargo, Decision
from vrpopt.packing.cpsat.packer import CpsatPacker
from vrpopt.packing.learning.packer import LearningPacker

# Clause learning takes some seconds to compile on first use, which a few questions do not repay.
_QUESTIONS_BEFORE_LEARNING = 60
# CP-SAT also reasons on areas, which settles some questions that clause learning never would.
_LEARNING_SHARE = 0.7
_MOST_LEARNING_SECONDS = 30.0
# With less, CP-SAT would get hardly more than it takes to build its model.
_LEAST_CPSAT_SECONDS = 0.03

SettingUp = Callable[[], AbstractContextManager[None]]


class ExactPacker:
    """`setting_up` stops the caller's clock. Without it, nothing is compiled unasked."""

    def __init__(
        self, seed: int, should_stop: Callable[[], bool], setting_up: SettingUp | None
    ) -> None:
        self._should_stop, self._setting_up = should_stop, setting_up
        self._cpsat, self._questions = CpsatPacker(seed, should_stop), count()
        self._learning: LearningPacker | None = None

    def start_learning(self) -> None:
        self._learning = LearningPacker(self._should_stop)

    def decide(self, cargo: Cargo, seconds: float) -> Decision:
        suits = seconds > 0 and LearningPacker.takes(cargo)
        if suits and self._setting_up and next(self._questions) == _QUESTIONS_BEFORE_LEARNING:
            with self._setting_up():
                self.start_learning()
        deadline = time.perf_counter() + seconds
        if suits and self._learning is not None:
            first_try = min(_LEARNING_SHARE * seconds, _MOST_LEARNING_SECONDS)
            status, spots = self._learning.decide(cargo, first_try)
            if status != "unknown":
                return status, spots
        if (left := deadline - time.perf_counter()) < _LEAST_CPSAT_SECONDS:
            return "unknown", ()
        return self._cpsat.decide(cargo, left)
