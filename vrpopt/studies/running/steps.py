"""What happens inside a worker process. The fields returned are those of `StudyRun`."""

import pickle
import random
import time
from typing import Any

import numpy as np

from vrpopt.checking import check
from vrpopt.problem.errors import InputError
from vrpopt.problem.instance import Instance
from vrpopt.problem.result import Progress, Result
from vrpopt.problem.solution import Solution, as_solution
from vrpopt.solver import solve
from vrpopt.studies.jobs import Job, seconds_allowed
from vrpopt.studies.method import supplied_keywords
from vrpopt.supervision import load_packer

Fields = dict[str, Any]

_FROM_RESULT = (
    "status",
    "objective",
    "lower_bound",
    "vehicles",
    "vehicles_lower_bound",
    "seconds",
    "stop_reason",
    "message",
    "solution",
    "history",
)
_VIOLATIONS_SHOWN = 3
_rehearsed: set[tuple[str, bool]] = set()


def rehearse(job: Job) -> None:
    """Import and compile what the job needs, and let `solve` refuse its options."""
    kind = job.recipe.key, job.instance.loading is None
    if kind in _rehearsed:
        return
    method, options = pickle.loads(job.recipe.pickled)
    if job.recipe.is_function:
        load_packer(job.instance)
    else:
        solve(job.instance, method=method, time_limit=0, **options)
    _rehearsed.add(kind)


def run_solver(job: Job, workers: int) -> Fields:
    method, options = pickle.loads(job.recipe.pickled)
    options = options | {"time_limit": job.time_limit, "seed": job.seed, "workers": workers}
    result = solve(job.instance, method=method, **options)
    fields = {name: getattr(result, name) for name in _FROM_RESULT}
    return fields | {"start_objective": result.start.objective}


def run_function(job: Job) -> tuple[Solution | None, float]:
    """A function's plan, still unchecked, and the seconds that it took."""
    function, options = pickle.loads(job.recipe.pickled)
    offered = {"seed": job.seed, "time_limit": seconds_allowed(job.time_limit)}
    options |= {name: offered[name] for name in supplied_keywords(function)}
    random.seed(job.seed)
    np.random.seed(job.seed % 2**32)
    began = time.perf_counter()
    plan = function(job.instance, **options)
    # A result's bound may be for another instance or model, so only its plan counts.
    plan = plan.solution if isinstance(plan, Result) else plan
    try:
        solution = None if plan is None else as_solution(plan)
    except InputError as error:
        raise InputError(f"the function did not return a plan: {error}") from None
    return solution, time.perf_counter() - began


def judge_plan(instance: Instance, plan: Solution | None, seconds: float) -> Fields:
    if plan is None:
        return {"status": "unknown", "seconds": seconds}
    report = check(instance, plan)
    if not report.feasible:
        shown, hidden = report.violations[:_VIOLATIONS_SHOWN], report.violations[_VIOLATIONS_SHOWN:]
        message = "; ".join(shown) + (f"; and {len(hidden)} more" if hidden else "")
        return {"status": "invalid", "seconds": seconds, "message": message, "solution": plan}
    return {
        "status": "feasible",
        "seconds": seconds,
        "objective": report.cost,
        "vehicles": report.vehicles,
        "solution": report.solution,
        "history": (Progress(seconds, "function", report.cost, None, report.vehicles),),
    }
