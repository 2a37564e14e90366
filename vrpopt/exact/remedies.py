"""What would give an infeasible instance a plan, shown by solving it with one limit eased."""

import math
from collections.abc import Callable, Iterator
from contextlib import closing, contextmanager, suppress
from typing import NamedTuple

from vrpopt.exact.diagnosis import diagnose
from vrpopt.exact.easings import Change, Easing, easings
from vrpopt.exact.methods import load_method
from vrpopt.exact.network import Network
from vrpopt.exact.settings import Settings
from vrpopt.problem.checker import judge
from vrpopt.problem.errors import SolverError
from vrpopt.problem.instance import Instance
from vrpopt.problem.limits import is_large
from vrpopt.problem.run import Budget, Run, Stopped
from vrpopt.problem.solution import Solution
from vrpopt.problem.wording import joined

_SHARE = 0.1
_MOST_SECONDS = 5.0
_NARROWING_ROUNDS = 6
# An amount that is not whole is narrowed until it is known to within this share.
_CLOSE_ENOUGH = 0.1

Search = Callable[[Run, Network, Budget], object]


class Remedy(NamedTuple):
    """A changed instance, and a plan for it that has passed the checker."""

    change: Change
    plan: Solution


def suggest_remedies(run: Run, search: Search | None) -> list[Remedy]:
    """Add to an infeasible run's message what would do, within a small share of its time.

    `search` is a heuristic. Where it finds no plan, or there is none, CP-SAT goes on.
    """
    if not run.infeasible or is_large(run.instance.customers):
        return []
    ends = run.elapsed + min(_SHARE * run.time_limit, run.remaining / 2, _MOST_SECONDS)

    def attempt(easing: Easing, amount: float, shares: int) -> Remedy | bool:
        """A remedy, or else whether it is proved that the amount is not enough."""
        if run.interrupted or run.elapsed >= ends:
            return False
        trial = _Trial(run, easing.eased(run.instance, amount), (ends - run.elapsed) / shares)
        with closing(trial), suppress(Stopped):
            _find_any_plan(trial, search)
        return _remedy(run.instance, easing, trial) or trial.infeasible

    undecided = list(easings(run.instance))
    found: dict[Easing, Remedy] = {}
    futile = []
    for last_pass in (False, True):  # the second gets the time that quick refutations left over
        for tried, easing in enumerate(pending := undecided.copy()):
            outcome = attempt(easing, math.inf, len(pending) - tried + (not last_pass))
            if isinstance(outcome, Remedy):
                found[easing] = outcome
            elif outcome:
                undecided.remove(easing)
                futile += [easing.name] if easing.name else []
        if found:
            break

    failed = dict.fromkeys(found, 0.0)  # for each, the largest amount that gave no plan
    for easing in _NARROWING_ROUNDS * list(found):
        if amount := _between(easing, failed[easing], found[easing].change.amount):
            outcome = attempt(easing, amount, len(found) + 2)
            if isinstance(outcome, Remedy) and outcome.change.amount < found[easing].change.amount:
                found[easing] = outcome
            else:
                failed[easing] = amount

    if found:
        ways = "; or ".join(remedy.change.words for remedy in found.values())
        run.message = f"{run.message} There is a plan {ways}."
    elif futile:
        lifted = joined((f"only {name}" for name in futile), "or")
        run.message = f"{run.message} It is not enough to lift {lifted}."
    return list(found.values())


class _Trial(Run):
    """A solve of an eased instance, which ends with its first plan or with the main run."""

    def __init__(self, main: Run, instance: Instance, seconds: float) -> None:
        super().__init__(instance, time_limit=seconds, seed=main.seed, workers=main.workers)
        self._main = main
        self.reporter.close()  # in the log, its plan would pass for one of the instance itself

    def should_stop(self) -> bool:
        self._main.should_stop()  # always true, but it gives the progress callback its turn
        return self.best is not None or self._main.interrupted or super().should_stop()

    @contextmanager
    def setting_up(self) -> Iterator[None]:
        with self._main.setting_up(), super().setting_up():
            yield


def _find_any_plan(trial: Run, search: Search | None) -> None:
    network = diagnose(trial)
    trial.checkpoint()
    if search is not None:
        with trial.within(trial.remaining / 2):
            search(trial, network, Budget(trial.remaining, until_stalled=True))
        trial.checkpoint()
    with trial.setting_up():
        prove = load_method("cpsat", Settings())
    prove(trial, network)


def _remedy(instance: Instance, easing: Easing, trial: Run) -> Remedy | None:
    if trial.best is None:
        return None
    plan = trial.best.solution
    if judge(instance, plan).feasible:
        raise SolverError(
            "a checked plan contradicts the proof that there is none. "
            "This is a fault in vrpopt; please report the instance."
        )
    change = easing.fitted(instance, trial.best)
    return Remedy(change, plan) if judge(change.instance, plan).feasible else None


def _between(easing: Easing, failed: float, enough: float) -> float | None:
    """The next amount to try, unless the two are close."""
    if easing.whole:
        return (failed + enough) // 2 if enough - failed > 1 else None
    return (failed + enough) / 2 if enough - failed > _CLOSE_ENOUGH * enough else None
