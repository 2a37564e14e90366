"""Calling HiGHS: options that cannot fail in silence, a time limit, and Ctrl-C."""

import logging
import threading
from typing import Any

import highspy

from vrpopt.background import run_watched
from vrpopt.problem.errors import SolverError
from vrpopt.problem.run import Run
from vrpopt.problem.tolerance import OPTIMALITY_GAP

log = logging.getLogger("vrpopt.highs")

Status = highspy.HighsModelStatus
EMPTY = (Status.kInfeasible, Status.kUnboundedOrInfeasible)  # costs are bounded below by zero


def new_mip_highs(run: Run) -> Any:
    highs = new_highs(
        mip_rel_gap=OPTIMALITY_GAP / 10, mip_abs_gap=0.0, random_seed=run.seed % 2**31
    )
    if log.isEnabledFor(logging.DEBUG):
        set_options(highs, output_flag=True, log_to_console=False)
        highs.cbLogging.subscribe(lambda event: log.debug("%s", event.message.rstrip()))
    return highs


def require_orderly_end(highs: Any) -> None:
    status = highs.getModelStatus()
    if status not in (Status.kOptimal, Status.kTimeLimit, Status.kInterrupt, Status.kSolutionLimit):
        raise SolverError(f"HiGHS failed: {highs.modelStatusToString(status)}.")


def new_highs(*, interruptible: bool = True, **options: object) -> Any:
    """Being interruptible costs a call to Python at every pivot."""
    highs: Any = highspy.Highs()  # type: ignore[no-untyped-call]
    set_options(highs, output_flag=False, threads=1, **options)
    # highspy's own switch ties the solver into a cycle, which holds its memory long after use.
    highs.cancelled = cancelled = threading.Event()
    if interruptible:
        for callback in (highs.cbSimplexInterrupt, highs.cbIpmInterrupt, highs.cbMipInterrupt):
            callback.subscribe(lambda event: cancelled.is_set() and event.interrupt())
    return highs


def set_options(highs: Any, **options: object) -> None:
    for name, value in options.items():
        if highs.setOptionValue(name, value) != highspy.HighsStatus.kOk:
            raise SolverError(f"HiGHS refused the option {name} = {value!r}.")


def run_highs(highs: Any, run: Run, seconds: float) -> Any:
    """Solve for up to `seconds`, or until the run should stop; return the model's status.

    HiGHS keeps one pool of workers for each calling thread, and fails if its size changes. A new
    thread for each call keeps us clear of whatever else in the process uses HiGHS.
    """
    set_options(highs, time_limit=highs.getRunTime() + max(0.0, min(seconds, run.remaining)))
    run_watched(highs.run, run.should_stop, highs.cancelled.set, run.last_checkpoint)
    return highs.getModelStatus()
