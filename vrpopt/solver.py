"""`solve` and `gap`: the methods by name, and the order in which their phases run."""

import math
from collections.abc import Callable
from contextlib import suppress
from itertools import count, pairwise
from typing import Any, get_args

from vrpopt.exact.cheap_bound import cheap_bound
from vrpopt.exact.coordinates import require_formulation
from vrpopt.exact.diagnosis import diagnose
from vrpopt.exact.methods import (
    EXACT_METHODS,
    brief_starts,
    later_loaders,
    load_auto,
    load_bounding,
    load_method,
    start_seconds,
)
from vrpopt.exact.network import Network
from vrpopt.exact.remedies import suggest_remedies
from vrpopt.exact.settings import Backend, Formulation, Settings, Sideline
from vrpopt.exact.size import refuse, size_complaint
from vrpopt.precompiling import precompiling
from vrpopt.problem.errors import InputError
from vrpopt.problem.instance import Instance
from vrpopt.problem.report import Report
from vrpopt.problem.result import GapReport, Plan, Result, StopReason
from vrpopt.problem.run import Budget, Run, Stopped
from vrpopt.problem.validation import as_count, as_number, label, require_choice
from vrpopt.supervision import (
    HEURISTICS,
    START_SHARE,
    Heuristic,
    OnProgress,
    ParametersOption,
    Starter,
    StartOption,
    conclude,
    feasible_report,
    load_heuristic,
    load_packer,
    new_run,
    search_for_start,
    supervised,
)

METHODS = ("auto", *EXACT_METHODS, *HEURISTICS)

_TRY_STARTS, _TRY_SECONDS = 3, 1.0

# A method at work. One that can end for several reasons says which it was.
_Phase = Callable[[Run, Network], StopReason | None]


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
    parameters: ParametersOption = None,
    formulation: Formulation | None = None,
    backend: Backend | None = None,
    memory_mb: float | None = None,
    on_progress: OnProgress = None,
) -> Result:
    """Find the best plan that the time allows, with a bound on how much better any plan can be.

    Args:
        method: "auto", "milp", "cpsat" and "partition" prove; "ga" and "tabu" only search, as
            do the published "chc-ga", "cubic-ga", "roulette-ga", "multistage" and "three-phase".
        time_limit: seconds for all phases together, or `math.inf`. The default is 60, and then
            "ga" and "tabu" also end once they stop improving.
        gap: stop once the plan is proved to be within this share of optimal, such as 0.05.
        seed: for every random choice.
        workers: threads. The default is the number of cores, up to 8.
        start: a feasible plan or a result; the name of a heuristic ("ga" is the default for
            exact methods); or "none". The answer is never worse than the start.
        iterations: ends a heuristic method. With a seed, this makes its plan repeatable.
        parameters: for the published algorithm that is the method, or else the start: an object
            from `vrpopt.papers`, or a dict of its fields.
        formulation: how "milp" and "cpsat" model 2D items: "cuts" (default) or "coordinates".
        backend: the solver behind "partition": "highs" (default) or "cpsat".
        memory_mb: the most that "partition" may take for its search. The default is 2000.
        on_progress: called with each new plan, bound or phase, and every second or so without
            one, possibly from another thread. It may raise `StopIteration` to end the solve.

    Ctrl-C, like `StopIteration`, ends the solve and returns the best plan and bound so far. An
    exact method refuses an instance that is too large for it, where "auto" falls back on "ga".

    >>> import vrpopt
    >>> result = solve(vrpopt.read("E022"))
    >>> result.status, round(result.objective, 2), result.vehicles
    ('optimal', 375.28, 4)
    """
    run = new_run(instance, time_limit, gap, seed, workers, on_progress)
    require_choice(method, "method", METHODS)
    if iterations is not None:
        iterations = as_count(iterations, "iterations", least=1)
        if method not in HEURISTICS:
            raise InputError(f"iterations limits {', '.join(HEURISTICS)}, not {method}.")
    settings = _settings(instance, method, formulation, backend, memory_mb)
    budget = _budget(method, time_limit, iterations)
    return _solve(run, method, start, budget, settings, parameters, bounded=gap is not None)


def gap(
    instance: Instance,
    plan: Plan,
    *,
    method: str = "auto",
    time_limit: float | None = None,
    gap: float | None = None,
    seed: int = 0,
    workers: int | None = None,
    on_progress: OnProgress = None,
) -> GapReport:
    """How far a feasible plan is from optimal. The options are those of `solve`.

    >>> line = Instance.from_arrays(coordinates=[(0, 0), (1, 0), (2, 0)], capacity=1)
    >>> report = gap(line, [[1], [2]])
    >>> report.objective, report.lower_bound, round(report.gap, 3)
    (6.0, 4.0, 0.333)
    """
    run = new_run(instance, time_limit, gap, seed, workers, on_progress)
    require_choice(method, "method", METHODS)
    settings = _settings(instance, method, None, None, None)
    with run.setting_up():
        load_packer(instance)
    given = feasible_report(run, plan, "the plan")
    best = _solve(run, method, given, _budget(method, time_limit), settings, None, bounded=True)
    return GapReport(objective=given.cost, vehicles=given.vehicles, best=best)


def _solve(
    run: Run,
    method: str,
    start: StartOption | Report,
    budget: Budget,
    settings: Settings,
    parameters: ParametersOption,
    *,
    bounded: bool,
) -> Result:
    """`budget` is for a method that only searches, and `bounded` has it compute a bound too."""
    instance, too_large = run.instance, None
    for_method, for_start = _share_parameters(parameters, method, start)
    if method == "auto":
        too_large = size_complaint(instance, "A proof")
    elif method in EXACT_METHODS:
        refuse(size_complaint(instance, method))
    proves = method not in HEURISTICS and not too_large
    later = later_loaders(method, instance, settings) if proves and run.workers > 1 else []
    with precompiling(later, run.setting_up):
        starter = Starter(run, start, "ga" if proves else "none", for_start)
    with run.setting_up():
        if method in HEURISTICS:
            phase = _search(load_heuristic(method, instance, for_method), budget, bounded)
        elif too_large:
            phase = _search(load_heuristic("ga", instance), budget, bounded=True)
        elif method == "auto":
            phase = _auto(instance, starter.source, settings)
        else:
            phase = load_method(method, settings)

    ending = None
    with supervised(run, method):
        try:
            starter.offer_given(run)
            network = diagnose(run)
            if proves and not run.infeasible:
                run.raise_bound(cheap_bound(network))  # for a run that ends during its start
            brief = method == "auto" and starter.source == "ga"
            starter.search(run, network, start_seconds(run, settings) if brief else math.inf)
            run.checkpoint()
            ending = phase(run, network)
        except Stopped:
            if not run.infeasible:
                raise
        if run.infeasible:
            _suggest_remedies(run, searches=bool({method, starter.source} & {"ga", "tabu"}))
    if too_large and not run.infeasible:
        run.message = f"{too_large} So ga did the search, and the bound is a simple one."
    return conclude(run, method, starter, ending or "finished")


def _suggest_remedies(run: Run, *, searches: bool) -> None:
    """Without `searches`, `ga` may not be compiled yet, and a hint is not worth that wait."""
    with run.setting_up():
        ga = load_heuristic("ga", run.instance, as_start=True) if searches else None
    suggest_remedies(run, ga)


def _budget(method: str, time_limit: float | None, iterations: int | None = None) -> Budget:
    # The paper of three-phase uses the whole minute, improving or not.
    endless = time_limit == math.inf or (time_limit is None and method != "three-phase")
    return Budget(math.inf, iterations, until_stalled=endless and iterations is None)


def _settings(
    instance: Instance,
    method: str,
    formulation: Formulation | None,
    backend: Backend | None,
    memory_mb: float | None,
) -> Settings:
    """The choices for exact methods. One that the method would ignore is an error."""
    given: dict[str, Any] = {"formulation": formulation, "backend": backend, "memory_mb": memory_mb}
    given = {name: value for name, value in given.items() if value is not None}
    for name in given:
        owners = ("auto", "milp", "cpsat") if name == "formulation" else ("auto", "partition")
        if method not in owners:
            raise InputError(f"{name} is an option of {', '.join(owners)}, not of {method}.")
    settings = Settings(**given)
    require_formulation(instance, settings.formulation)
    require_choice(settings.backend, "backend", get_args(Backend))
    shared = next(filter(instance.may_split, instance.customers), None)
    if method == "partition" and shared is not None:
        raise InputError(
            f"partition does not cover split delivery, and customer {label(shared.id)} may be "
            "split. Use cpsat or milp."
        )
    return settings._replace(memory_mb=as_number(settings.memory_mb, "memory_mb"))


def _share_parameters(
    parameters: ParametersOption, method: str, start: StartOption | Report
) -> tuple[ParametersOption, ParametersOption]:
    """The parameters of the method, and those of the start."""
    if parameters is None or HEURISTICS.get(method):
        return parameters, None
    if isinstance(start, str) and HEURISTICS.get(start):
        return None, parameters
    published = ", ".join(filter(HEURISTICS.get, HEURISTICS))
    raise InputError(
        f"parameters is an option of {published}, as the method or the start, not of {method}."
    )


def _search(heuristic: Heuristic, budget: Budget, bounded: bool) -> _Phase:
    bound = load_bounding() if bounded else None

    def phase(run: Run, network: Network) -> StopReason:
        if bound is not None:
            bound(run, network, START_SHARE * run.remaining)
            run.checkpoint()
        return heuristic(run, network, budget)

    return phase


def _auto(instance: Instance, start_source: str, settings: Settings) -> _Phase:
    prove = load_auto(instance, settings)
    ga = None if start_source == "none" else load_heuristic("ga", instance, as_start=True)

    def phase(run: Run, network: Network) -> None:
        if ga is not None and start_source == "given":
            search_for_start(ga, run, network, start_seconds(run, settings))
        run.checkpoint()
        if ga is not None:
            for brief, longer in pairwise([*brief_starts(run, settings), math.inf]):
                # Most small instances need no better start. The packer keeps what a try learns.
                with run.within(_TRY_STARTS * brief + _TRY_SECONDS):
                    prove(run, network, None)
                run.checkpoint()
                search_for_start(ga, run, network, longer)
                run.checkpoint()
        prove(run, network, None if ga is None else _sideline(ga, run, network))
        if ga is not None and not run.should_stop():
            # The models were too large: a better plan is all that the remaining time can buy.
            ga(run, network, Budget(until_stalled=run.time_limit == math.inf))

    return phase


def _sideline(ga: Heuristic, run: Run, network: Network) -> Sideline:
    seeds = count(run.seed + 1)  # with the same seed, each stint would repeat the last

    def search(should_end: Callable[[], bool]) -> None:
        stint = run.beside(should_end)
        stint.seed, stint.workers = next(seeds), 1
        with suppress(Stopped):
            ga(stint, network, Budget())

    return search
