"""A run that ends at any moment claims no more than is true, and one that goes on still proves."""

import itertools
from functools import cache

import pytest

import vrpopt
from tests.brute_force import tiny_case, tiny_loaded_case
from tests.exact.proofs import assert_proves, seeds
from vrpopt.exact.diagnosis import diagnose
from vrpopt.exact.methods import EXACT_METHODS, load_method
from vrpopt.exact.settings import Settings
from vrpopt.problem.run import Run

each_kind = pytest.mark.parametrize("items", [False, True], ids=["plain", "items"])


@pytest.fixture(autouse=True)
def a_second_passes_at_each_look_at_the_clock(monkeypatch):
    clock_of = cache(lambda run: itertools.count())
    monkeypatch.setattr(Run, "elapsed", property(lambda run: float(next(clock_of(run.reporter)))))


def case(seed, items):
    return tiny_loaded_case(4000 + seed) if items else tiny_case(4000 + seed, "never")


def solve_cold(instance, method, limit):
    """A start at the optimum would hide a bound that is too high."""
    return vrpopt.solve(instance, method=method, start="none", time_limit=limit, workers=1)


def growing_limits():
    limit = 1
    while True:
        yield limit
        limit += 1 + limit // 4


@each_kind
@pytest.mark.parametrize("method", EXACT_METHODS)
@pytest.mark.parametrize("seed", seeds(2, 12))
def test_a_run_cut_short_has_a_valid_bound(seed, method, items):
    instance, optimum = case(seed, items)
    for limit in growing_limits():
        result = solve_cold(instance, method, limit)
        if result.status in ("optimal", "infeasible"):
            break
        if optimum is not None and instance.objective == "cost":
            assert (result.lower_bound or 0) <= optimum.cost * (1 + 1e-6)
    assert_proves(result, instance, optimum)


@pytest.mark.slow
@pytest.mark.parametrize(("name", "optimum"), [("A/A-n32-k5", 784), ("A/A-n33-k5", 661)])
def test_column_generation_cut_short_has_a_valid_bound(benchmarks, name, optimum):
    instance, bounds = vrpopt.read(benchmarks / f"cvrp/{name}.vrp"), set()
    for limit in itertools.count(1, 13):
        result = solve_cold(instance, "partition", limit)
        bounds.add(result.lower_bound or 0)
        if result.status == "optimal":
            break
    assert max(bounds) == optimum
    assert any(0.9 * optimum < bound < optimum for bound in bounds)


@pytest.mark.parametrize("seed", seeds(4, 30))
def test_what_the_packer_keeps_from_broken_tries_rules_out_no_plan(seed):
    instance, optimum = case(seed, items=True)
    run, prove = Run(instance), load_method("partition", Settings())
    network = diagnose(run)
    for limit in growing_limits():
        with run.within(limit):
            run.checkpoint()
            prove(run, network)
        if run.proved:
            break
    assert run.infeasible == (optimum is None)
    if optimum is not None:
        assert run.best.cost == pytest.approx(optimum.cost, rel=1e-6)
