"""`solve` and `gap`: the methods by name, and the order in which their phases run."""

import math
from collections.abc import Callable, Iterable

from vrpopt.exact.diagnosis import diagnose
from vrpopt.exact.methods import EXACT_METHODS, choose_method, load_bounding, load_method
from vrpopt.exact.network import Network
from vrpopt.problem.errors import InputError
from vrpopt.problem.instance import Instance
from vrpopt.problem.result import GapReport, Progress, Result
from vrpopt.problem.run import Budget, Run
from vrpopt.problem.solution import RouteLike
from vrpopt.problem.validation import as_count, require_choice
from vrpopt.supervision import (
    HEURISTICS,
    START_SHARE,
    Starter,
    StartOption,
    conclude,
    feasible_report,
    load_heuristic,
    require_instance,
    run_options,
    supervised,
)

METHODS = ("auto", *EXACT_METHODS, *HEURISTICS)

Phase = Callable[[Run, Network], None]


def solve(
    instance: Instance,
    *,
    method: str = "auto",
    time_limit: float | None = None,
    gap: float | None = None,
    seed: int = 0,
    workers: int | None = None,
    start: StartOption = None,
    iterations: int | None = None,
    on_progress: Callable[[Progress], None] | None = None,
) -> Result:
    """Find the best plan that the time allows, with a bound on how much better any plan can be.

    Args:
        method: "auto", "milp" or "cpsat" prove; "ga" and "tabu" only search.
        time_limit: seconds for all phases together, or `math.inf`. The default is 60, and then
            a heuristic also ends once it stops improving.
        gap: stop once the plan is proved to be within this share of optimal, such as 0.05.
        seed: for every random choice.
        workers: threads for CP-SAT. The default is the number of cores, up to 8.
        start: a feasible plan or a result; or "ga" (the default for exact methods), "tabu" or
            "none". The answer is never worse than the start.
        iterations: ends a heuristic method. With a seed, this makes its plan repeatable.
        on_progress: called with each new plan, bound or phase, possibly from another thread.

    Ctrl-C ends the solve and returns the best plan and bound so far.

    >>> import vrpopt
    >>> result = solve(vrpopt.read("E022"))
    >>> result.status, round(result.objective, 2), result.vehicles
    ('optimal', 375.28, 4)
    """
    require_instance(instance)
    require_choice(method, "method", METHODS)
    new_run = run_options(time_limit, gap, seed, workers, on_progress)
    if iterations is not None:
        iterations = as_count(iterations, "iterations", least=1)
        if method not in HEURISTICS:
            raise InputError(f"iterations limits {' and '.join(HEURISTICS)}, not {method}.")
    starter = Starter(instance, start, default="none" if method in HEURISTICS else "ga")
    if method in HEURISTICS:
        endless = time_limit is None or time_limit == math.inf
        phase = _search(method, Budget(math.inf, iterations, endless and not iterations), gap)
    elif method == "auto":
        phase = _auto(instance, starter.source)
    else:
        phase = load_method(method)

    run = new_run(instance)
    with supervised(run):
        starter.offer_given(run)
        network = diagnose(run)
        starter.search(run)
        run.checkpoint()
        phase(run, network)
    return conclude(run, method, starter, "iterations" if iterations else "finished")


def gap(
    instance: Instance,
    plan: Result | Iterable[RouteLike],
    *,
    method: str = "auto",
    time_limit: float | None = None,
    gap: float | None = None,
    seed: int = 0,
    workers: int | None = None,
    on_progress: Callable[[Progress], None] | None = None,
) -> GapReport:
    """How far a feasible plan is from optimal. The options are those of `solve`.

    >>> line = Instance.from_arrays(coordinates=[(0, 0), (1, 0), (2, 0)], capacity=1)
    >>> report = gap(line, [[1], [2]])
    >>> report.objective, report.lower_bound, round(report.gap, 3)
    (6.0, 4.0, 0.333)
    """
    require_instance(instance)
    given = feasible_report(instance, plan, "the plan")
    best = solve(
        instance,
        method=method,
        time_limit=time_limit,
        gap=0.0 if gap is None else gap,  # a target makes even a heuristic compute a bound
        seed=seed,
        workers=workers,
        start=given.solution,
        on_progress=on_progress,
    )
    return GapReport(objective=given.cost, vehicles=given.vehicles, best=best)


def _search(name: str, budget: Budget, gap_target: float | None) -> Phase:
    heuristic = load_heuristic(name)
    bound = None if gap_target is None else load_bounding()

    def phase(run: Run, network: Network) -> None:
        if bound is not None:
            bound(run, network, START_SHARE * run.remaining)
        run.enter(name)
        heuristic(run, budget)

    return phase


def _auto(instance: Instance, start_source: str) -> Phase:
    prove = load_method(choose_method(instance))
    ga = None if start_source == "none" else load_heuristic("ga")

    def phase(run: Run, network: Network) -> None:
        if ga is not None and start_source == "given":
            run.enter("ga")
            ga(run, Budget(START_SHARE * run.remaining, until_stalled=True))
        run.checkpoint()
        prove(run, network)
        if ga is not None and not run.should_stop():
            # The model was too large: a better plan is all that the remaining time can buy.
            run.enter("ga")
            ga(run, Budget(until_stalled=run.time_limit == math.inf))

    return phase
