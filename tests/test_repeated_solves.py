"""Solves in one process, one after another and side by side, leave each other alone."""

import gc
import os
import subprocess
import sys
import threading
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import highspy
import pyomo.environ as pyo
import pytest

import vrpopt
from vrpopt.models import build_cpsat, build_milp
from vrpopt.packing.packer import Packer
from vrpopt.problem.run import Run

ROOT = Path(__file__).parent.parent
EXACT = ["auto", "milp", "cpsat", "partition"]
SEARCHES = [
    ("ga", "vrptw", 50),
    ("tabu", "sdvrp", 50),
    ("ga", "3l-cvrp", 3),
    ("tabu", "2l-cvrp", 30),
    ("chc-ga", "2l-cvrp", 3),
    ("cubic-ga", "vrptw", 3),
    ("roulette-ga", "vrpsdp", 3),
    ("multistage", "lcvrp", 30),
    ("three-phase", "3l-cvrp", 3),
]


def line():
    """Two customers fit a vehicle. Best: {1}, {2, 3} for 8; else 10."""
    return vrpopt.Instance.from_arrays(
        coordinates=[(x, 0) for x in range(4)], deliveries=[0, 5, 5, 5], capacity=10
    )


def side_by_side(jobs):
    barrier = threading.Barrier(len(jobs))
    with ThreadPoolExecutor(len(jobs)) as pool:
        return list(pool.map(lambda job: (barrier.wait(), job())[1], jobs))


def searches():
    instances = {variant: vrpopt.generate(variant, customers=13) for _, variant, _ in SEARCHES}
    return [
        lambda m=method, v=variant, n=count: vrpopt.solve(instances[v], method=m, iterations=n)
        for method, variant, count in SEARCHES
    ]


def proofs(variant="vrptw"):
    instance = vrpopt.generate(variant, customers=7, seed=3)
    return [
        lambda method=method: vrpopt.solve(instance, method=method, start="none", workers=2)
        for method in EXACT
    ]


def test_searches_on_shared_instances_give_in_threads_what_they_give_alone():
    jobs = searches()
    alone = [job().solution for job in jobs]
    assert [result.solution for result in side_by_side(2 * jobs)] == 2 * alone


@pytest.mark.parametrize("variant", ["vrptw", "2l-cvrp"])
def test_proofs_of_a_shared_instance_agree_in_threads(variant):
    results = side_by_side(2 * proofs(variant))
    assert {result.status for result in results} == {"optimal"}
    assert [r.objective for r in results] == pytest.approx([results[0].objective] * len(results))


def test_one_model_can_be_solved_and_written_in_several_threads(tmp_path):
    milp, cpsat, streams = build_milp(line()), build_cpsat(line()), (sys.stdout, sys.stderr)
    milp.model.x[2, 3, 0].fix(0)
    milp.model.mine = pyo.Constraint(expr=milp.arc(3, 2) == 0)
    cpsat.model.add(cpsat.arc(2, 3) + cpsat.arc(3, 2) == 0)
    solves = [milp.solve, cpsat.solve, lambda: milp.solve(solver="highs")] * 3
    writes = [lambda n=n: milp.write(tmp_path / f"{n}.lp") for n in range(3)]
    results = side_by_side(solves + writes)[: len(solves)]
    assert {(result.status, result.objective) for result in results} == {("optimal", 10)}
    assert len({path.read_text() for path in tmp_path.glob("*.lp")}) == 1
    assert (sys.stdout, sys.stderr) == streams
    assert gc.isenabled()


def test_stopping_one_solve_does_not_stop_another():
    def stop(_):
        raise StopIteration

    stopped, *others = side_by_side([lambda: vrpopt.solve(line(), on_progress=stop), *proofs()])
    assert stopped.stop_reason == "interrupted"
    assert {result.stop_reason for result in others} == {"proved"}


@pytest.mark.slow
def test_a_solve_frees_its_memory_without_waiting_for_the_collector():
    def held():
        kinds = Run, Packer, highspy.Highs
        return sorted(type(thing).__name__ for thing in gc.get_objects() if type(thing) in kinds)

    def everything():
        for job in searches() + proofs("2l-cvrp"):
            job()
        build_milp(line()).solve()

    gc.collect()
    before = held()
    gc.disable()
    try:
        everything()
        for thread in threading.enumerate():
            if thread.name.startswith("vrpopt"):
                thread.join()
        assert held() == before
    finally:
        gc.enable()


@pytest.mark.skipif(sys.platform != "linux", reason="reads /proc")
def test_solves_leave_no_thread_and_no_open_file():
    def counts():
        return threading.active_count(), len(os.listdir("/proc/self/fd"))

    jobs = [*proofs(), lambda: build_milp(line()).solve(solver="highs")]
    side_by_side(jobs)
    before = counts()
    side_by_side(jobs)
    assert all(now <= then for now, then in zip(counts(), before, strict=True))


FIRST_USE = """
from concurrent.futures import ThreadPoolExecutor
import vrpopt

instance = vrpopt.generate("2l-cvrp", customers=4)
methods = ["auto", "milp", "cpsat", "partition", "ga", "tabu"]
jobs = [lambda m=m: vrpopt.solve(instance, method=m) for m in methods]
jobs += [lambda: vrpopt.models.build_milp(instance).solve()]
jobs += [lambda: vrpopt.models.build_cpsat(instance).solve()]
with ThreadPoolExecutor(len(jobs)) as pool:
    print(*pool.map(lambda job: job().objective, jobs))
"""


@pytest.mark.slow
def test_the_first_solves_of_a_process_can_start_together():
    printed = subprocess.check_output([sys.executable, "-c", FIRST_USE], cwd=ROOT, text=True)
    assert len(printed.split()) == 8
    assert len({float(cost) for cost in printed.split()}) == 1


COMPILED_TOGETHER = """
from concurrent.futures import ThreadPoolExecutor
from vrpopt.jit import entry, kernel, prepare

@kernel
def twice(value):
    return 2 * value

@entry
def answer(value):
    return twice(value)

def job(value):
    prepare([(answer, (0,))], lambda: None)
    return answer(value)

with ThreadPoolExecutor(4) as pool:
    print(*pool.map(job, range(4)), len(answer.signatures))
"""


@pytest.mark.slow
def test_threads_that_need_one_kernel_compile_it_once(tmp_path):
    (script := tmp_path / "together.py").write_text(COMPILED_TOGETHER)
    environment = os.environ | {"PYTHONPATH": str(ROOT)}
    printed = subprocess.check_output([sys.executable, script], env=environment, text=True)
    assert printed.split() == ["0", "2", "4", "6", "1"]
