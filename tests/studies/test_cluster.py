import os
import signal
import socket
import time

import pytest

import vrpopt
from tests.studies.made import CORNER, DIRECT
from vrpopt.studies import Study, read_runs

pytestmark = pytest.mark.slow


@pytest.fixture
def cluster():
    from distributed import LocalCluster

    with LocalCluster(
        n_workers=2, threads_per_worker=1, host="127.0.0.1", dashboard_address=None
    ) as started:
        yield started


def test_a_study_outlives_a_killed_worker_and_a_crashed_run(cluster, tmp_path):
    store, killed, direct = tmp_path / "runs.jsonl", tmp_path / "killed", DIRECT

    def mine(instance, seed):
        if seed == 3 and not killed.exists():
            killed.touch()
            os.kill(os.getppid(), signal.SIGKILL)  # the Dask worker that started this process
            time.sleep(600)
        if seed == 5:
            os._exit(7)
        return direct

    result = Study([CORNER], [mine], seeds=8).run(store, scheduler=cluster.scheduler_address)
    assert killed.exists()
    assert [run.objective for run in result.runs] == [24] * 5 + [None, 24, 24, 14]
    assert "exit status 7" in result.runs[5].message
    assert len(read_runs(store)) == 9

    bad = Study([CORNER], [vrpopt.studies.Method("milp", iterations=5)])
    with pytest.raises(vrpopt.InputError, match="cannot run: iterations"):
        bad.run(store, scheduler=cluster.scheduler_address)


def test_a_scheduler_that_is_not_there_is_named():
    import dask

    with socket.socket() as silent, dask.config.set({"distributed.comm.timeouts.connect": "0.2s"}):
        silent.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{silent.getsockname()[1]}"
        with pytest.raises(vrpopt.InputError, match="cannot reach a Dask scheduler"):
            Study([CORNER], ["ga"]).run(None, scheduler=address)
