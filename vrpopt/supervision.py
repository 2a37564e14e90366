"""What surrounds every solve: its options, its start, Ctrl-C, and the final result."""

import math
import os
import signal
import sys
import threading
import traceback
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager, suppress
from dataclasses import replace
from importlib import import_module
from typing import Any

from vrpopt.checking import pack_and_judge
from vrpopt.exact.methods import load_recombination
from vrpopt.exact.network import Network
from vrpopt.packing.cargo import Stowage
from vrpopt.packing.packer import Packer
from vrpopt.papers import ChcGa, CubicGa, Multistage, Parameters, RouletteGa, ThreePhase
from vrpopt.problem.entities import Customer, Depot, VehicleType
from vrpopt.problem.errors import InputError
from vrpopt.problem.instance import Instance, require_instance
from vrpopt.problem.items import Hold, Item
from vrpopt.problem.limits import is_large
from vrpopt.problem.report import Report
from vrpopt.problem.reporter import log
from vrpopt.problem.result import (
    Plan,
    Progress,
    Result,
    Start,
    StartOutcome,
    Status,
    StopReason,
    solution_of,
)
from vrpopt.problem.run import Budget, Run, Stopped
from vrpopt.problem.validation import as_count, as_entity, as_limit, as_number, require_choice

# Each heuristic, with the class of its parameters if it is a published algorithm.
HEURISTICS: dict[str, type[Parameters] | None] = {
    "ga": None,
    "tabu": None,
    "chc-ga": ChcGa,
    "cubic-ga": CubicGa,
    "roulette-ga": RouletteGa,
    "multistage": Multistage,
    "three-phase": ThreePhase,
}
DEFAULT_SECONDS = 60.0

# The share of the time that a heuristic may take to find an exact method's start.
START_SHARE = 0.3
_RECOMBINATION_SHARE = 0.06

StartOption = str | Plan | None
ParametersOption = Parameters | Mapping[str, Any] | None
OnProgress = Callable[[Progress], object] | None
Heuristic = Callable[[Run, Network, Budget], StopReason]
_Search = Callable[[Run, Budget], StopReason]


def new_run(
    instance: Instance,
    time_limit: float | None,
    gap: float | None,
    seed: int,
    workers: int | None,
    on_progress: OnProgress,
) -> Run:
    """Check the options, and start the clock."""
    require_instance(instance)
    seconds = DEFAULT_SECONDS if time_limit is None else as_limit(time_limit, "time_limit")
    target = 0.0 if gap is None else as_number(gap, "gap")
    if target >= 1:
        raise InputError(f"gap is a share of the cost, below 1: write 0.05 for 5%, not {gap}.")
    if on_progress is not None and not callable(on_progress):
        raise InputError(f"on_progress must be a function, not {on_progress!r}.")
    threads = min(8, usable_cores()) if workers is None else as_count(workers, "workers", least=1)
    return Run(
        instance,
        time_limit=math.inf if seconds is None else seconds,
        gap_target=target,
        seed=as_count(seed, "seed"),
        workers=threads,
        on_progress=on_progress,
    )


def load_heuristic(
    name: str, instance: Instance, parameters: ParametersOption = None, *, as_start: bool = False
) -> Heuristic:
    """A heuristic, compiled and ready, so that none of that counts against a time limit.

    `ga` and `tabu` finish with set partitioning over the routes that they met. A start without
    items skips that: the exact method is about to do the same, and more. A published algorithm
    does what its paper does. On a large instance there is no room for it.
    """
    search: _Search
    if (kind := HEURISTICS[name]) is None:
        search, recombines = (
            _load_general(name, instance),
            not as_start or instance.loading is not None,
        )
    else:
        chosen = as_entity(kind, {} if parameters is None else parameters, "parameters")
        search = import_module("vrpopt.heuristics.papers").load(name, instance, chosen)
        recombines = isinstance(chosen, ThreePhase) and chosen.set_partitioning
    recombine = load_recombination() if recombines and not is_large(instance.customers) else None

    def heuristic(run: Run, network: Network, budget: Budget) -> StopReason:
        run.enter(name)
        if recombine is None or network.splits:
            return search(run, budget)
        seconds = min(budget.seconds, run.remaining)
        ends = run.elapsed + seconds
        earlier_message = run.message
        ending = search(run, replace(budget, seconds=(1 - _RECOMBINATION_SHARE) * seconds))
        run.checkpoint()
        try:
            recombine(run, network, ends - run.elapsed)
        finally:
            if run.best is not None:
                run.message = earlier_message  # the search may have said that it met no plan
        return ending

    return heuristic


def _load_general(name: str, instance: Instance) -> _Search:
    heuristics = import_module("vrpopt.heuristics")
    heuristics.compile_kernels(items=instance.loading is not None)

    def search(run: Run, budget: Budget) -> StopReason:
        getattr(heuristics, f"run_{name}")(run, budget)
        return "iterations" if budget.iterations else "finished" if budget.until_stalled else "time"

    return search


def search_for_start(heuristic: Heuristic, run: Run, network: Network, enough: float) -> None:
    """Search until stalled, or for `enough` seconds if they yield a plan."""
    ends = run.elapsed + START_SHARE * run.remaining
    heuristic(run, network, Budget(min(enough, ends - run.elapsed), until_stalled=True))
    if run.best is None and enough < math.inf and run.elapsed < ends:
        heuristic(run, network, Budget(ends - run.elapsed, until_stalled=True))


def load_packer(instance: Instance) -> None:
    """Import and compile the packers now, if the instance needs them."""
    if instance.loading is not None:
        customer, vehicle = (
            Customer(1, 0, 1, items=(Item(1, 1),)),
            VehicleType(capacity=1, hold=Hold(1, 1)),
        )
        Packer(Stowage(Instance(Depot(0, 0, 0), [customer], [vehicle])))


def feasible_report(run: Run, plan: Plan, what: str) -> Report:
    solution = solution_of(plan)
    with run.overtime():
        report = pack_and_judge(run.instance, solution, out_of_time=lambda: run.remaining == 0)
    if not report.feasible:
        raise InputError(f"{what} is not feasible: {'; '.join(report.violations)}.")
    return report


class Starter:
    """A solve's start: a given plan, a heuristic's plan, or none."""

    def __init__(
        self,
        run: Run,
        start: StartOption | Report,
        default: str,
        parameters: ParametersOption = None,
    ) -> None:
        with run.setting_up():
            load_packer(run.instance)
        start = default if start is None else start
        self.plan: Report | None = None
        self.rejected = False
        self._heuristic: Heuristic | None = None
        if isinstance(start, str):
            require_choice(start, "start, if it is not a plan,", (*HEURISTICS, "none"))
            self.source = start
            if start != "none":
                with run.setting_up():
                    self._heuristic = load_heuristic(start, run.instance, parameters, as_start=True)
        else:
            self.source = "given"
            self.plan = (
                start if isinstance(start, Report) else feasible_report(run, start, "the start")
            )

    def offer_given(self, run: Run) -> None:
        if self.plan is not None:
            run.take(self.plan)

    def search(self, run: Run, network: Network, enough: float = math.inf) -> None:
        if self._heuristic is not None and not run.should_stop():
            with suppress(Stopped):
                search_for_start(self._heuristic, run, network, enough)
            self.plan, run.message = run.best, None  # a start that failed is not the last word

    def outcome(self, run: Run) -> Start:
        if self.plan is None:
            return Start(source=self.source, objective=None, outcome="none")
        fate: StartOutcome = "kept" if run.best is self.plan else "improved"
        fate = "rejected" if self.rejected else fate
        return Start(source=self.source, objective=self.plan.cost, outcome=fate)


@contextmanager
def supervised(run: Run, method: str) -> Iterator[None]:
    """End the block quietly when time is up or on Ctrl-C. A second Ctrl-C raises as usual."""
    pressed = False

    def on_interrupt(*_: object) -> None:
        nonlocal pressed
        run.interrupted = pressed = True
        signal.signal(signal.SIGINT, signal.default_int_handler)

    ours = (
        threading.current_thread() is threading.main_thread()
        and signal.getsignal(signal.SIGINT) is signal.default_int_handler
    )
    options = method, run.time_limit, run.seed, run.workers
    log.info("%s: method %s, time limit %g s, seed %d, workers %d", run.instance.name, *options)
    try:
        if ours:
            signal.signal(signal.SIGINT, on_interrupt)
        yield
    except Stopped as stopped:
        # Passed on by a thread's future, it would be in a cycle with all that the search held.
        traceback.clear_frames(stopped.__traceback__)
    except KeyboardInterrupt:
        if pressed:
            raise
        run.interrupted = True
    finally:
        if ours:
            signal.signal(signal.SIGINT, signal.default_int_handler)
        run.close()
    ending, run.reporter.ending = run.reporter.ending, None
    wants_the_plan = StopIteration if pressed else (StopIteration, KeyboardInterrupt)
    if ending is not None and not isinstance(ending, wants_the_plan):
        raise ending


def conclude(run: Run, method: str, starter: Starter, otherwise: StopReason = "finished") -> Result:
    last = run.snapshot()
    status: Status
    if run.best is None:
        status = "infeasible" if run.infeasible else "unknown"
    else:
        status = "optimal" if run.proved else "feasible"
    endings: list[tuple[bool, StopReason]] = [
        (run.proved, "proved"),
        (run.interrupted, "interrupted"),
        (run.on_target, "gap"),
        # Solvers keep their own clocks, and may return a moment before ours runs out.
        (run.remaining < min(0.05, 0.01 * run.time_limit) or run.remaining == 0, "time"),
    ]
    counts_vehicles = run.instance.objective == "vehicles-first" and not run.infeasible
    result = Result(
        instance=run.instance.name,
        method=method,
        status=status,
        objective=last.objective,
        lower_bound=None if run.infeasible else last.lower_bound,
        vehicles_lower_bound=run.vehicle_bound if counts_vehicles else None,
        seconds=last.seconds,
        stop_reason=next((reason for holds, reason in endings if holds), otherwise),
        message=None if status == "optimal" else run.message,
        seed=run.seed,
        start=starter.outcome(run),
        routes=() if run.best is None else run.best.routes,
        history=(*run.history, last),
    )
    log.info(
        "%s, %.2f s: %s (stop reason: %s), cost %s, bound %s.%s",
        *(result.instance, result.seconds, status, result.stop_reason),
        *("none" if v is None else f"{v:.10g}" for v in (result.objective, result.lower_bound)),
        f" {result.message}" if result.message else "",
    )
    return result


def usable_cores() -> int:
    return len(os.sched_getaffinity(0)) if sys.platform == "linux" else os.cpu_count() or 1
