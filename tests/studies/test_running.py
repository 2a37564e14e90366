import os
import random
import re
import signal
import subprocess
import sys
import threading
import time
from pathlib import Path

import pytest

import vrpopt
from tests.studies.made import CORNER, DIRECT, TOUR
from vrpopt.studies import Method, Study, read_runs
from vrpopt.studies.running.local import share_cores

ROOT = Path(__file__).parents[2]
posix = pytest.mark.skipif(os.name != "posix", reason="sends signals")


def study_of(*methods, instances=(CORNER,), **options):
    return Study(instances, methods, reference=None, **options)


def wait_for(condition):
    deadline = time.monotonic() + 120
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.02)


def test_each_mishap_stays_in_its_own_row():
    def talks(instance):
        print("thinking")
        return sys.stdin.read() or TOUR

    methods = {
        "raises": lambda instance: 1 / 0,
        "exits": lambda instance: sys.exit(3),
        "crashes": lambda instance: os._exit(7),
        "forgets": lambda instance: [[1, 2]],
        "babbles": lambda instance: 14,
        "gives up": lambda instance: None,
        "nests": lambda instance: Study([instance], ["ga"]).run(None),
        "talks": talks,
    }
    result = study_of(*(Method(f, name=name) for name, f in methods.items())).run(None, jobs=2)
    runs = {run.method: run for run in result.runs}
    statuses = ["failed", "failed", "failed", "invalid", "failed", "unknown", "failed", "feasible"]
    assert [run.status for run in result.runs] == statuses
    assert re.match(r"ZeroDivisionError: .* \(in <lambda>, .*line \d+\)", runs["raises"].message)
    assert "exit status 7" in runs["crashes"].message
    assert "inside a study's run" in runs["nests"].message
    assert "customer 3" in runs["forgets"].message
    assert "did not return a plan" in runs["babbles"].message
    assert (runs["forgets"].objective, runs["talks"].objective) == (None, 14)
    assert len(result.tables[-1].rows) == 7


def test_a_run_that_hangs_is_stopped():
    hangs = Method(lambda instance: threading.Event().wait(), name="hangs", time_limit=0)
    runs = study_of(hangs, lambda instance: TOUR).run(None, jobs=1, grace=0.1).runs
    assert [run.status for run in runs] == ["failed", "feasible"]
    assert "stopped after 0.1 s" in runs[0].message


def test_a_function_gets_its_seed_its_limit_its_options_and_few_threads():
    def tell(instance, seed, time_limit, depth):
        threads = os.environ["OMP_NUM_THREADS"]
        raise vrpopt.InputError(f"{seed} {time_limit} {depth} {threads} {random.random()}")

    (run,) = study_of(Method(tell, depth=2), seeds=[5], time_limit=3).run(None).runs
    assert run.message == f"5 3.0 2 1 {random.Random(5).random()}"


def test_processes_and_threads_share_the_cores():
    plain, wide = (list(study_of(Method("cpsat", **o))._jobs()) for o in ({}, {"workers": 4}))
    assert share_cores(8, None, plain) == (8, 1)
    assert share_cores(8, 2, plain) == (2, 4)
    assert share_cores(8, None, wide)[0] == 2
    assert share_cores(2, 5, plain) == (5, 1)


def test_only_new_changed_and_failed_runs_are_made(tmp_path):
    store, needed = tmp_path / "runs.jsonl", tmp_path / "needed"

    def mine(instance, seed):
        return needed.read_text() if seed == 1 and not needed.exists() else DIRECT

    def made_by(study):
        before = len(read_runs(store)) if store.exists() else 0
        assert study.run(store, jobs=1).complete
        return [(run.seed, run.status) for run in read_runs(store)[before:]]

    assert made_by(study_of(mine, seeds=2)) == [(0, "feasible"), (1, "failed")]
    needed.touch()
    assert made_by(study_of(mine, seeds=3)) == [(1, "feasible"), (2, "feasible")]
    renamed = study_of(Method(mine, name="new"), instances=[CORNER.replace(name="other")])
    assert made_by(renamed) == []
    assert [(run.instance, run.method) for run in renamed.run(store).runs] == [("other", "new")]
    assert made_by(study_of(mine, instances=[CORNER.replace(min_stops=2)])) == [(0, "invalid")]


SCRIPT = """
import os, pathlib, time
from vrpopt.studies import Study

def mine(instance, seed):
    with open("calls", "a") as calls:
        calls.write(f"{seed}")
    if seed == 2 and not os.path.exists("worker"):
        pathlib.Path("worker").write_text(str(os.getpid()))
        time.sleep(600)
    return [[customer.id] for customer in instance.customers]

result = Study(["cvrp-small"], [mine], seeds=4, reference=None).run("runs.jsonl", jobs=1)
print(result.complete, len(result.runs))
"""


@posix
@pytest.mark.parametrize(("blow", "said"), [("SIGINT", "False 2\n"), ("SIGKILL", "")])
def test_a_stopped_script_resumes_and_leaves_no_process(blow, said, tmp_path):
    (tmp_path / "script.py").write_text(SCRIPT)

    def start():
        return subprocess.Popen(
            [sys.executable, "script.py"],
            cwd=tmp_path,
            env=os.environ | {"PYTHONPATH": str(ROOT)},
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            text=True,
            preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
        )

    first = start()
    wait_for((tmp_path / "worker").exists)
    first.send_signal(getattr(signal, blow))
    # The worker shares this pipe, which therefore closes only when it has gone too.
    assert first.communicate(timeout=120)[0] == said
    assert [run.seed for run in read_runs(tmp_path / "runs.jsonl")] == [0, 1]
    assert start().communicate(timeout=120)[0] == "True 4\n"
    assert (tmp_path / "calls").read_text() == "01223"


def test_a_method_that_refuses_one_instance_fails_there_alone():
    windows = vrpopt.read("vrptw-small")
    runs = study_of("multistage", instances=[windows, CORNER]).run(None, jobs=1).runs
    assert [(run.status, run.objective) for run in runs] == [("failed", None), ("feasible", 14)]
    assert "does not cover time windows" in runs[0].message


def test_a_bad_option_stops_the_study_before_any_run(tmp_path):
    study = study_of(lambda instance: TOUR, Method("milp", iterations=5))
    with pytest.raises(vrpopt.InputError, match='"milp" cannot run: iterations limits'):
        study.run(tmp_path / "runs.jsonl")
    assert not list(tmp_path.iterdir())


LOCK = threading.Lock()


@pytest.mark.parametrize(
    ("attempt", "cause"),
    [
        (lambda: Study("E022", ["ga"]), "instances must be a list"),
        (lambda: Study([CORNER], []), "methods is empty"),
        (lambda: Study([CORNER, CORNER], ["ga"]), '2 instances are called "corner"'),
        (lambda: study_of("ga", Method("ga", iterations=1)), '2 methods are called "ga"'),
        (lambda: study_of("genetic"), 'must be one of auto.*not "genetic"'),
        (lambda: study_of("ga", seeds=0), "seeds.*1 or more"),
        (lambda: study_of("ga", seeds=[1, 1]), "seeds has 1 more than once"),
        (lambda: Method("ga", iteration=5), 'Did you mean "iterations"'),
        (lambda: Method("ga", seed=5), "set the study's seeds"),
        (lambda: Method("milp", start=TOUR), "start must be a name"),
        (lambda: Method(lambda instance, depth: None), "missing a required argument: 'depth'"),
        (lambda: study_of(lambda instance: LOCK).run(None), "cannot be sent to another process"),
        (lambda: study_of("ga").adjust(only=["E022"]), "must be one of corner"),
        (lambda: study_of("ga").run(None, jobs=2, scheduler="a"), "jobs is for this machine"),
        (lambda: study_of("ga").run(ROOT / "missing" / "runs"), "its folder does not exist"),
    ],
)
def test_bad_input_is_named(attempt, cause):
    with pytest.raises(vrpopt.InputError, match=cause):
        attempt()


def test_the_manuals_example_runs(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    page = (ROOT / "docs" / "studies.md").read_text(encoding="utf-8")
    exec(re.search(r"```python\n(.*?)```", page, re.S)[1], {"__name__": "__main__"})
    assert capsys.readouterr().out.endswith("auto 0.0 optimum\n")
