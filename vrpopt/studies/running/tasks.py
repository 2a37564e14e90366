"""What a study asks of a worker, here or on a cluster: get ready, and make one run."""

import math
import platform
from collections import defaultdict
from collections.abc import Sequence
from datetime import UTC, datetime
from functools import cache
from importlib import metadata

from vrpopt.problem.errors import InputError
from vrpopt.problem.validation import label
from vrpopt.studies.jobs import Job, seconds_allowed
from vrpopt.studies.record import StudyRun
from vrpopt.studies.running import steps
from vrpopt.studies.running.worker import CallError, Worker

_LOADING_SECONDS = 900.0
_PACKAGES = ("vrpopt", "highspy", "numba", "numpy", "ortools", "pyomo")


def prepare(worker: Worker, jobs: Sequence[Job]) -> None:
    """Compile in one process what all will load. A method that suits no instance is an error."""
    by_method: dict[str, list[Job]] = defaultdict(list)
    for job in jobs:
        by_method[job.recipe.name].append(job)
    for name, own in by_method.items():
        refusals, ready = [], set()
        for job in own:
            if (plain := job.instance.loading is None) not in ready:
                try:
                    worker.call(steps.rehearse, job, seconds=_LOADING_SECONDS)
                    ready.add(plain)
                except CallError as error:
                    if not worker.alive:
                        return  # the runs will meet this too, and become failed rows
                    refusals.append(error)
        if not ready:
            raise InputError(f"the method {label(name)} cannot run: {refusals[0]}.")


def perform(worker: Worker, job: Job, grace: float) -> StudyRun:
    seconds = seconds_allowed(job.time_limit) + grace
    threads = worker.threads
    try:
        worker.call(steps.rehearse, job, seconds=_LOADING_SECONDS)
        if job.recipe.is_function:
            plan, taken = worker.call(steps.run_function, job, seconds=seconds)
            fields = worker.call(steps.judge_plan, job.instance, plan, taken, seconds=math.inf)
        else:
            threads = job.recipe.options.get("workers") or threads
            fields = worker.call(steps.run_solver, job, threads, seconds=seconds)
    except CallError as error:
        return failure(job, str(error), threads)
    return _record(job, threads, fields)


def failure(job: Job, cause: str, threads: int) -> StudyRun:
    return _record(job, threads, {"status": "failed", "message": cause})


def _record(job: Job, threads: int, fields: steps.Fields) -> StudyRun:
    return StudyRun(
        instance=job.instance.name,
        method=job.recipe.name,
        seed=job.seed,
        key=job.key,
        instance_hash=job.instance_hash,
        algorithm=job.recipe.algorithm,
        options=job.recipe.options,
        time_limit=job.time_limit,
        workers=threads,
        versions=_versions(),
        finished_at=datetime.now(UTC).isoformat(timespec="seconds"),
        **fields,
    )


@cache
def _versions() -> dict[str, str]:
    packages = {name: metadata.version(name) for name in _PACKAGES}
    return packages | {"python": platform.python_version()}
