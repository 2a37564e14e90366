"""Run jobs on Dask distributed, one for each thread of its workers.

A Dask thread only looks after a process of ours, so a run that crashes costs no Dask worker. The
runs of a Dask worker that dies are handed to another by the scheduler.
"""

import logging
import uuid
from collections.abc import Callable, Sequence
from contextlib import suppress
from typing import Any

from vrpopt.problem.errors import InputError, VrpoptError
from vrpopt.problem.extras import import_extra
from vrpopt.studies.jobs import Job
from vrpopt.studies.record import StudyRun
from vrpopt.studies.running.crew import Crew
from vrpopt.studies.running.tasks import failure, perform, prepare

log = logging.getLogger("vrpopt.studies")

_THREADS = 1
# In each Dask worker: the processes of each study, which several clients may be running.
_crews: dict[str, Crew] = {}


def run_on_cluster(
    samples: Sequence[Job],
    jobs: Sequence[Job],
    keep: Callable[[StudyRun], None],
    grace: float,
    address: str,
) -> None:
    study = uuid.uuid4().hex
    with _connect(address) as client:
        try:
            _prepare_hosts(client, study, samples)
            _gather(client, study, jobs, keep, grace)
        finally:
            with suppress(Exception):  # the cluster may be what failed
                client.run(_dismiss, study, on_error="ignore")


def _connect(address: str) -> Any:
    distributed = import_extra("distributed", "dask")
    try:
        return distributed.Client(address, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(f"cannot reach a Dask scheduler at {address}: {error}.") from None


def _prepare_hosts(client: Any, study: str, samples: Sequence[Job]) -> None:
    """Compile once on each machine."""
    from distributed import KilledWorker
    from distributed.comm import get_address_host

    if not client.nthreads():
        log.warning("The scheduler has no workers yet. Waiting for one.")
        client.wait_for_workers(1)
    anywhere = {"allow_other_workers": True, "pure": False}
    futures = [
        client.submit(_in_crew, study, prepare, samples, workers=[host], **anywhere)
        for host in set(map(get_address_host, client.nthreads()))
    ]
    with suppress(KilledWorker):
        client.gather(futures)


def _gather(
    client: Any, study: str, jobs: Sequence[Job], keep: Callable[[StudyRun], None], grace: float
) -> None:
    from distributed import KilledWorker, as_completed
    from distributed.client import FutureCancelledError

    waiting = {
        client.submit(_in_crew, study, perform, job, grace, key=f"vrpopt-{study}-{job.key}"): job
        for job in jobs
    }
    for future in as_completed(list(waiting), loop=client.loop):
        try:
            keep(future.result())
        except KilledWorker:
            keep(failure(waiting[future], "each Dask worker that took it died", _THREADS))
        except FutureCancelledError:
            raise VrpoptError("the scheduler is gone. Run the study again to resume.") from None
        future.release()  # or the scheduler would repeat the run when its worker dies


def _in_crew(study: str, task: Callable[..., Any], *arguments: Any) -> Any:
    return _crews.setdefault(study, Crew(_THREADS)).run(task, *arguments)


def _dismiss(study: str) -> None:
    # The closed crew stays, to turn away the jobs that the worker has already been sent.
    _crews.setdefault(study, Crew(_THREADS)).close()
