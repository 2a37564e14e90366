"""`ga` with several workers."""

import threading

import pytest

import vrpopt
from tests.heuristics.strict import StrictRun
from vrpopt.heuristics import run_ga
from vrpopt.problem.run import Budget

INSTANCE = vrpopt.generate("cvrp", customers=40)


def test_an_iteration_limit_gives_one_plan_for_any_number_of_workers():
    runs = [StrictRun(INSTANCE, workers=workers) for workers in (1, 3)]
    for run in runs:
        run_ga(run, Budget(iterations=50))
    assert runs[0].best.solution == runs[1].best.solution


def test_every_worker_searches():
    run, threads = StrictRun(INSTANCE, workers=3), set()
    offer = run.offer

    def offer_until_all_have(solution):
        threads.add(threading.get_ident())
        run.interrupted |= len(threads) == 3
        return offer(solution)

    run.offer = offer_until_all_have
    run_ga(run, Budget(until_stalled=True))
    assert len(threads) == 3
    assert run.best.feasible


@pytest.mark.parametrize("on_calling_thread", [True, False])
def test_an_error_on_one_island_ends_an_endless_search(on_calling_thread):
    run, caller = StrictRun(INSTANCE, workers=2), threading.current_thread()

    def fail(solution):
        if (threading.current_thread() is caller) == on_calling_thread:
            raise KeyError("from a callback")

    run.offer = fail
    with pytest.raises(KeyError, match="from a callback"):
        run_ga(run, Budget())
    assert not [thread for thread in threading.enumerate() if "island" in thread.name]
