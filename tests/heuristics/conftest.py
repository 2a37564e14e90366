import pytest

from tests.heuristics.strict import STALLED, StrictRun
from vrpopt import Solution
from vrpopt.heuristics import run_ga, run_tabu


@pytest.fixture(params=[run_ga, run_tabu], ids=["ga", "tabu"])
def search(request):
    def run_search(instance, budget=STALLED, *, start=None, **options):
        run = StrictRun(instance, **options)
        if start is not None:
            run.offer(Solution(start))
        request.param(run, budget)
        return run

    return run_search
