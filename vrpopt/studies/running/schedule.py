"""Make the runs that a store lacks."""

from collections.abc import Callable, Sequence
from contextlib import ExitStack, suppress

from vrpopt.studies.jobs import Job
from vrpopt.studies.record import StudyRun
from vrpopt.studies.running.cluster import run_on_cluster
from vrpopt.studies.running.local import run_locally
from vrpopt.studies.running.progress import showing_progress
from vrpopt.studies.store import Store


def complete(
    jobs: Sequence[Job],
    store: Store,
    *,
    processes: int | None,
    scheduler: str | None,
    grace: float,
    progress: bool,
) -> None:
    """Ctrl-C ends this quietly. A failed run is tried again: its cause may have gone."""
    distinct = {job.key: job for job in jobs}
    finished = {key for key, run in store.runs.items() if run.status != "failed"}
    due = [job for key, job in distinct.items() if key not in finished]
    needed = {job.recipe.name for job in due}
    samples = {(j.recipe.name, j.instance_hash): j for j in jobs if j.recipe.name in needed}
    listeners: list[Callable[[StudyRun], None]] = [store.add]

    def keep(run: StudyRun) -> None:
        for listener in listeners:
            listener(run)

    with suppress(KeyboardInterrupt), ExitStack() as stack:
        if progress:
            bar = showing_progress(len(distinct) - len(due), len(distinct))
            listeners.append(stack.enter_context(bar))
        if due and scheduler is not None:
            run_on_cluster(list(samples.values()), due, keep, grace, scheduler)
        elif due:
            run_locally(list(samples.values()), due, keep, grace, processes)
