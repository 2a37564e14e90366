"""Ruin and recreate, and taking it back. Kernels run here as the Python that they are."""

import numpy as np
import pytest

import vrpopt
from tests.heuristics.strict import StrictRun
from tests.tiny import tiny_instance
from vrpopt.heuristics import run_ga
from vrpopt.heuristics.annealing import keep_routes, restore_routes
from vrpopt.heuristics.driver import fleet_is_usable
from vrpopt.heuristics.plans import is_served, store
from vrpopt.heuristics.rebuilding import recreate, reinsert, ruin_around
from vrpopt.heuristics.routes import clear, total_cost
from vrpopt.heuristics.setup import build_state
from vrpopt.heuristics.state import CURRENT, NONE
from vrpopt.problem.run import Budget
from vrpopt.records import as_array

CUSTOMERS = 7
OTHER_VARIANTS = ["vrptw", "lcvrp", "sdvrp", "vrpsdp"]


def snapshot(state):
    store(state, CURRENT)
    stops = as_array(state.plans)[CURRENT, : state.scores[CURRENT].length].tolist()
    visits = as_array(state.sites)["visits"].tolist()
    return stops, visits, as_array(state.kinds)["free"].tolist(), total_cost(state)


@pytest.mark.parametrize("split", ["never", "any"])
@pytest.mark.parametrize("seed", range(5))
@np.errstate(over="ignore")
def test_a_step_is_kept_or_taken_back_in_full(seed, split):
    instance = tiny_instance(seed, split=split, customers=CUSTOMERS)
    assert fleet_is_usable(instance)
    state = build_state(instance, seed)
    clear(state)
    recreate(state)
    keep_routes(state, NONE)
    # Steps that are cut short, and whole ones that are kept or not.
    for centre, (most, kept) in enumerate([(0, False), (np.inf, True), (np.inf, False)], 1):
        before, since = snapshot(state), state.control.clock
        assert reinsert(state, ruin_around(state, centre), most) == (most > 0)
        if kept:
            keep_routes(state, since)
        else:
            restore_routes(state, since)
            assert snapshot(state) == before
        assert all(is_served(state, site) for site in range(1, CUSTOMERS + 1))


@pytest.mark.parametrize(
    "variant", ["cvrp", *(pytest.param(name, marks=pytest.mark.slow) for name in OTHER_VARIANTS)]
)
def test_annealed_founders_improve_a_large_plan_and_repeat(variant):
    instance = vrpopt.generate(variant, customers=260)

    def best(iterations):
        run = StrictRun(instance)
        run_ga(run, Budget(iterations=iterations))
        return run.best

    annealed, first = best(70), best(1)
    assert annealed.vehicles < first.vehicles or annealed.cost < first.cost
    assert annealed.solution == best(70).solution
