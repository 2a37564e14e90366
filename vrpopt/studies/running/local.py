"""Run jobs on this machine, with no more threads in all than it has cores."""

from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor, as_completed
from contextlib import closing

from vrpopt.studies.jobs import Job
from vrpopt.studies.record import StudyRun
from vrpopt.studies.running.crew import Crew
from vrpopt.studies.running.tasks import perform, prepare
from vrpopt.supervision import usable_cores


def run_locally(
    samples: Sequence[Job],
    jobs: Sequence[Job],
    keep: Callable[[StudyRun], None],
    grace: float,
    processes: int | None,
) -> None:
    processes, threads = share_cores(usable_cores(), processes, samples)
    with ThreadPoolExecutor(processes) as pool, closing(Crew(threads)) as crew:
        crew.run(prepare, samples)
        # The pool's threads keep the runs, so Ctrl-C cannot fall between a run and the store.
        futures = [pool.submit(lambda j: keep(crew.run(perform, j, grace)), job) for job in jobs]
        for future in as_completed(futures):
            future.result()


def share_cores(cores: int, processes: int | None, jobs: Sequence[Job]) -> tuple[int, int]:
    """How many runs go on at once, and the threads of one that does not ask for a number."""
    if processes is not None:
        return processes, max(1, cores // processes)
    asked = [job.recipe.options.get("workers") for job in jobs if not job.recipe.is_function]
    widest = max([1, *(number for number in asked if isinstance(number, int))])
    return max(1, cores // widest), 1
